"""A rulebook as separate facts, in a form that ignores layout, comments and the order of keys."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

from rulesdsl.functions.showing import show
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Formula, Test, Value
from rulesdsl.graph.provenance import ALWAYS, About, Span
from rulesdsl.graph.rulebook import Benchmark, Dimension, Input, Parameter, Rulebook
from rulesdsl.graph.walk import row_reads
from rulesdsl.reports.structure import structure
from rulesdsl.reports.wording.rules import Rules, span_words
from rulesdsl.reports.wording.voice import Voice

__all__ = ["Fact", "Path", "facts", "fingerprint", "parameter_values", "structure"]

Path = tuple[str, ...]


class Fact(NamedTuple):
    said: str
    meaning: Any  # what is compared; it is JSON
    is_order: bool = False  # `meaning` lists groups of names, whose order within a group is free


def fingerprint(rulebook: Rulebook) -> str:
    """Changes with any rule, figure or note, and with nothing else."""
    meanings = sorted((path, fact.meaning) for path, fact in facts(rulebook).items())
    return hashlib.sha256(json.dumps(meanings).encode()).hexdigest()


def facts(rulebook: Rulebook, day: date | None = None) -> dict[Path, Fact]:
    """With a day, only what is in force on it."""
    return dict(_Facts(rulebook, day).all())


def parameter_values(parameter: Parameter, values: Mapping[Path, object]) -> str:
    """Keys that share a value are told together."""
    keys: dict[str, list[str]] = {}
    for key, value in values.items():
        keys.setdefault(show(value, parameter.type), []).append(".".join(key))
    return (
        next(iter(keys))
        if len(keys) == 1
        else "; ".join(f"{value} for {', '.join(own)}" for value, own in keys.items())
    )


Found = Iterator[tuple[Path, Fact]]


def _plain(path: Path, said: str) -> tuple[Path, Fact]:
    return path, Fact(said, said)


class _Facts:
    def __init__(self, rulebook: Rulebook, day: date | None) -> None:
        self.book, self.day, self.english = rulebook, day, Rules(rulebook, Voice())

    def all(self) -> Found:
        book = self.book
        for name in ("id", "title", "source", "time_zone"):
            yield _plain((f"the {name.replace('_', ' ')}",), " ".join(getattr(book, name).split()))
        yield _plain(("the rulebook's life",), span_words(book.span))
        calendar = book.calendar
        days = [sorted(json.dumps(structure(rule)) for rule in rules) for rules in (calendar.closed, calendar.open)]
        meaning = [
            sorted(calendar.weekend),
            calendar.country,
            calendar.market,
            calendar.subdivision,
            sorted(calendar.categories),
            days,
        ]
        yield ("the calendar",), Fact(self.english.calendar(calendar), meaning)
        for path, about in (
            ((), book.about),
            (("the rulebook's life",), book.span_about),
            (("the calendar",), calendar.about),
        ):
            yield from self.notes(path, about)
        yield from (fact for each in book.dimensions.values() for fact in self.dimension(each))
        yield from (fact for each in book.parameters.values() for fact in self.parameter(each))
        yield from (fact for each in book.inputs.values() for fact in self.input(each))
        yield from (fact for each in book.sets.values() for fact in self.set(each))
        yield from (fact for each in book.values.values() if not each.local for fact in self.value((), each, "value"))
        yield from (
            fact for each in book.benchmarks.values() if self.current(each.span) for fact in self.benchmark(each)
        )
        for alert in book.alerts:
            path = (f"warning `{alert.name}`",)
            yield (
                path,
                Fact(
                    f"“{alert.message}”, when {self.english.condition(alert.when)}",
                    [structure(alert.when), alert.message],
                ),
            )
            yield from self.notes(path, alert.about)

    def current(self, span: Span) -> bool:
        return self.day is None or self.day in span

    def dated(self, path: Path, span: Span) -> Found:
        if self.day is None and span != ALWAYS:
            yield _plain((*path, "the dates in force"), span_words(span))

    def notes(self, path: Path, about: About) -> Found:
        for label, text in (
            ("description", about.description),
            ("citation", about.cite),
            ("assumption", " ".join(about.assumptions)),
        ):
            if text:
                yield _plain((*path, f"the {label}"), f"“{' '.join(text.split())}”")

    def formula(self, path: Path, formula: Formula | None) -> Found:
        if formula is not None:
            yield path, Fact(self.english.defined(formula), structure(formula))

    def value(self, path: Path, value: Value, kind: str) -> Found:
        yield from self.formula(path := (*path, f"{kind} `{value.name}`"), value.formula)
        yield from self.notes(path, value.about)

    def test(self, path: Path, test: Test) -> Found:
        if self.current(test.span):
            yield path, Fact(self.english.condition(test.condition), structure(test.condition))
            yield from self.dated(path, test.span)
            yield from self.notes(path, test.about)

    def dimension(self, dimension: Dimension) -> Found:
        path, values = (f"dimension `{dimension.name}`",), [v for v in dimension.values if self.current(v.span)]
        yield _plain(path, f"listed in `{dimension.listed_in}`" if dimension.listed_in else "listed in the rulebook")
        yield (*path, "the order of the values"), Fact("", [[value.name] for value in values], True)
        yield from self.notes(path, dimension.about)
        for value in values:
            own = (*path, f"`{value.name}`")
            said = [
                f"{name} {show(value.attributes[name], type)}" for name, type in sorted(dimension.attributes.items())
            ]
            said += [f"also written {alias}" for alias in sorted(value.aliases)]
            yield _plain(own, ", ".join(["published" if value.published else "not published", *said]))
            yield from self.dated(own, value.span)
            yield from self.notes(own, value.about)

    def parameter(self, parameter: Parameter) -> Found:
        path, settings = (f"parameter `{parameter.name}`",), parameter.settings
        if self.day is not None:
            settings = tuple(setting for setting in settings if setting.first <= self.day)[-1:]
        for index, setting in enumerate(settings):
            own = (*path, f"the value from {setting.first}") if index else path
            meaning = [list(parameter.by), sorted([list(key), str(value)] for key, value in setting.values.items())]
            yield own, Fact(parameter_values(parameter, setting.values), meaning)
            yield from self.notes(own, setting.about) if index else ()
        if parameter.placeholder:
            yield _plain((*path, "the mark"), "a placeholder")
        if parameter.type.choices:
            yield _plain((*path, "the choices"), ", ".join(sorted(parameter.type.choices)))
        yield from self.notes(path, parameter.about)

    def input(self, spec: Input) -> Found:
        path = (f"input `{spec.name}`",)
        unique = f", with one row for each {', '.join(sorted(spec.unique))}" if spec.unique else ""
        yield _plain(path, ("optional" if spec.optional else "required") + unique)
        yield from self.notes(path, spec.about)
        for column in spec.columns.values():
            own = (*path, f"column `{column.name}`")
            type = column.type
            meaning = [type.kind.value, type.unit, sorted(type.choices or ()), type.dimension, type.verbatim]
            yield (
                own,
                Fact(
                    self.english.column(column),
                    [*meaning, column.optional, str(column.default), column.blank_means_every],
                ),
            )
            if spellings := sorted(
                [*column.aliases, *(f"{alias} for {choice}" for alias, choice in column.choice_aliases.items())]
            ):
                yield _plain((*own, "the other spellings"), ", ".join(spellings))
            yield from self.notes(own, column.about)
        yield from (
            fact for test in spec.requirements for fact in self.test((*path, f"requirement `{test.name}`"), test)
        )

    def set(self, pipeline: s.Pipeline) -> Found:
        path = (f"set `{pipeline.name}`",)
        yield path, Fact(f"drawn from {self.english.rows(pipeline.source)}", structure(pipeline.source))
        yield from self.notes(path, pipeline.about)
        order: list[list[str]] = []
        taken: dict[str, int] = {}

        def label(name: str) -> str:
            taken[name] = taken.get(name, 0) + 1
            return name if taken[name] == 1 else f"{name} (number {taken[name]})"

        for step in pipeline.steps:
            if isinstance(step, s.Derive):
                name = label(f"column `{step.column.name}`")
                yield from self.formula((*path, name), step.column.formula)
                yield from self.notes((*path, name), step.column.about)
                yield from (
                    self.notes((*path, name, "its step"), step.about)
                    if step.about.assumptions or step.about.description
                    else ()
                )
                # Where a column is derived matters only if it reads other rows.
                order += [[name]] * any(isinstance(read, Aggregate) for read in row_reads(step.column.formula))
                continue
            kind = (
                ("latest" if step.latest else "earliest") if isinstance(step, s.Pick) else type(step).__name__.lower()
            )
            own = (*path, label(f"the {kind} step"))
            tests = s.tests_of(step)
            names = [label(f"test `{test.name}`") for test in tests]
            if not isinstance(step, s.Eligible):
                yield own, Fact(self.english.step(step), structure(step))
            order.append(sorted(names) if isinstance(step, s.Eligible) else sorted([own[-1], *names]))
            yield from self.notes(own, step.about)
            yield from (
                fact for name, test in zip(names, tests, strict=True) for fact in self.test((*path, name), test)
            )
            yield from (
                (fact for column in step.columns for fact in self.value(own, column, "column"))
                if isinstance(step, s.Group | s.Preceding)
                else ()
            )
        yield (*path, "the order of the steps"), Fact("", order, True)

    def benchmark(self, benchmark: Benchmark) -> Found:
        path, publication = (f"benchmark `{benchmark.name}`",), benchmark.publication
        yield _plain(path, f"“{benchmark.title}”{' by ' * bool(benchmark.by)}{', '.join(benchmark.by)}")
        yield from self.dated(path, benchmark.span)
        yield from self.formula((*path, "the schedule"), benchmark.when)
        yield from self.notes(path, benchmark.about)
        yield from (fact for value in benchmark.values for fact in self.value(path, value, "value"))
        levels = [level for level in benchmark.levels if self.current(level.span)]
        yield (*path, "the order of the levels"), Fact("", [[f"level `{level.id}`"] for level in levels], True)
        for level in levels:
            own = (*path, f"level `{level.id}`")
            yield from self.formula(own, level.value) if level.value else [_plain(own, "not adopted")]
            yield from [_plain((*own, "the title"), f"“{level.title}”")] if level.title else ()
            yield from self.dated(own, level.span)
            yield from self.notes(own, level.about)
            yield from (fact for value in level.values for fact in self.value(own, value, "value"))
            yield from (
                fact for test in level.thresholds for fact in self.test((*own, f"threshold `{test.name}`"), test)
            )
        yield (*path, "the rounding"), Fact(self.english.rounding(benchmark.rounding), structure(benchmark.rounding))
        yield from self.notes((*path, "the rounding"), benchmark.rounding.about)
        yield from self.formula((*path, "the time of publication"), publication.at)
        yield from self.notes((*path, "publication"), publication.about)
        yield from [_plain((*path, "approval"), "required before publication")] if publication.approval else ()
        yield from [_plain((*path, "privacy"), "never released")] if publication.private else ()
        policy = publication.corrections
        yield (
            (*path, "the correction policy"),
            Fact(self.english.corrections(policy), structure(policy) if policy and policy.allowed else None),
        )
        yield from self.notes((*path, "the correction policy"), policy.about) if policy else ()
        for column in publication.columns:
            yield from self.value(path, column.value, "output column")
            if column.rounding:
                rounded = (*path, f"output column `{column.value.name}`", "the rounding")
                yield rounded, Fact(self.english.rounding(column.rounding), structure(column.rounding))
