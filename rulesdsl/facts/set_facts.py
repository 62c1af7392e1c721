"""The facts about a named set: its source, its steps, and their order."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from rulesdsl.facts.fact import Fact, Found, Path, Sort, Teller, formulas_in
from rulesdsl.facts.step_order import Sides, StepOrder, floats
from rulesdsl.facts.structure import step_keyword, structure
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import Rulebook


class _Names(NamedTuple):
    step: str
    tests: list[str]


class SetFacts(Teller):
    def __init__(self, rulebook: Rulebook, day: date | None) -> None:
        super().__init__(rulebook, day)
        self._order = StepOrder(rulebook)

    def of(self, pipeline: s.Pipeline) -> Found:
        path, source = (f"set `{pipeline.name}`",), pipeline.source
        said = f"drawn from {self.english.rows(source)}"
        yield path, Fact(said, structure(source), exactly=f"drawn from `{source.text}`")
        yield from self.notes(path, pipeline.about)
        steps, names = pipeline.steps, _names_of(pipeline.steps)
        # An `eligible` step goes by its tests, whose names last when another step is put before it.
        called = [
            own.tests if isinstance(step, s.Eligible) else [own.step] for step, own in zip(steps, names, strict=True)
        ]
        order: list[list[str]] = []
        for index, (step, own) in enumerate(zip(steps, names, strict=True)):
            if isinstance(step, s.Derive):
                yield from self._column((*path, own.step), step)
            else:
                yield from self._step(path, step, own)
            if isinstance(step, s.Derive) and floats(step):
                yield _place((*path, own.step), self._order.of_column(pipeline, step), called)
            else:
                order.append(sorted({*called[index], *own.tests}))
        yield (*path, "the order of the steps"), Fact("", order, Sort.ORDER)
        if found := self._order.first_window(pipeline):
            replaces, is_usual = found
            said = "the one whose window it is in" if replaces else "its own date, as the window is not the first step"
            yield (*path, "the day of a row"), Fact(said, replaces, Sort.CONSEQUENCE, implied=is_usual)

    def _column(self, path: Path, step: s.Derive) -> Found:
        yield from self.formula(path, step.column.formula)
        yield from self.notes(path, step.column.about)
        if step.about.assumptions or step.about.description:
            yield from self.notes((*path, "its step"), step.about)
        else:
            yield from self.unhashed_notes((*path, "its step"), step.about)

    def _step(self, path: Path, step: s.Step, names: _Names) -> Found:
        own = (*path, names.step)
        if not isinstance(step, s.Eligible):
            # `structure` writes `carry: []` as it writes no `carry`.
            detail = "carries one row" if isinstance(step, s.Window) and step.carry == () else None
            yield own, Fact(self.english.step(step), structure(step), detail=detail, exactly=formulas_in(step))
        yield from self.notes(own, step.about)
        tests = s.tests_of(step)
        called = [[name] if self.current(test.span) else [] for name, test in zip(names.tests, tests, strict=True)]
        for index, name in enumerate(names.tests):
            yield from self.test((*path, name), tests[index])
            if called[index] and (sides := self._order.of_test(tests, index)):
                yield _place((*path, name), sides, called)
        for column in s.listed_columns(step):
            yield from self.value(own, column, "column")


def _names_of(steps: Sequence[s.Step]) -> list[_Names]:
    """What each step and each of its tests is called. A name that comes again is numbered."""
    taken = Counter[str]()

    def numbered(name: str) -> str:
        taken[name] += 1
        return name if taken[name] == 1 else f"{name} (number {taken[name]})"

    names = []
    for step in steps:
        own = f"column `{step.column.name}`" if isinstance(step, s.Derive) else f"the {step_keyword(step)} step"
        names.append(_Names(numbered(own), [numbered(f"test `{test.name}`") for test in s.tests_of(step)]))
    return names


def _place(path: Path, sides: Sides, called: list[list[str]]) -> tuple[Path, Fact]:
    meaning = [sorted(name for index in side for name in called[index]) for side in (sides.earlier, sides.later)]
    return (*path, "the place"), Fact("", meaning, Sort.PLACE, implied=sides.is_usual)
