"""The rules that an explanation names, in the words of the methodology's page and under its anchors."""

from collections.abc import Iterable, Iterator
from typing import Any

from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Test, Value
from rulesdsl.tracing.accounts import Account
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.rules import Rules
from rulesdsl.wording.voice import sentence


def rules_of(accounts: Iterable[Account], english: Rules) -> list[dict[str, Any]]:
    """Each set whose steps the fixings' rows came through."""
    figures = {look.figure for account in accounts for look in account.looks}
    met = {step for figure in figures for step, _ in figure.stages}
    return [
        {
            "name": name,
            "anchor": anchor("set", name),
            "text": f"{pipeline.about.description} Start from {english.rows(pipeline.source)}.".strip(),
            "cite": pipeline.about.cite,
            "steps": [each for number in range(len(pipeline.steps)) for each in _step(pipeline, number, english)],
        }
        for name, pipeline in english.rulebook.sets.items()
        if met.intersection(pipeline.steps)
    ]


def _step(pipeline: s.Pipeline, index: int, english: Rules) -> Iterator[dict[str, Any]]:
    """Its sentence, and then its columns and tests. `name` is what a row's fate calls it, after the set's name."""
    step = pipeline.steps[index]
    cite = step.column.about.cite if isinstance(step, s.Derive) else ""
    if not isinstance(step, s.Eligible):
        yield _entry(_keyword(step), anchor("step", pipeline.name, str(index + 1)), english.step(step), cite, step)
    for column in getattr(step, "columns", ()):
        assert isinstance(column, Value)
        said = f"It is {english.defined(column.formula)}"
        yield _entry(column.name, anchor("column", pipeline.name, column.name), said, column.about.cite, step)
    for test in s.tests_of(step):
        yield _entry(test.name, anchor("test", pipeline.name, test.name), _demand(test, english), test.about.cite, step)


def _demand(test: Test, english: Rules) -> str:
    return f"A row passes if {english.condition(test.condition)}"


def _keyword(step: s.Step) -> str:
    if isinstance(step, s.Derive):
        return step.column.name
    if isinstance(step, s.Pick):
        return "latest" if step.latest else "earliest"
    return type(step).__name__.lower()


def _entry(name: str, place: str, said: str, cite: str, step: s.Step) -> dict[str, Any]:
    return {"name": name, "anchor": place, "text": sentence(said), "cite": cite or step.about.cite}
