"""The rows that each input had on each day, who sent them, and which were late or lost."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from functools import cache

from attrs import evolve

from rulesdsl.auditing.review.survey.findings import Exclusion, Supplied, Survey
from rulesdsl.auditing.review.survey.listening import Listener
from rulesdsl.data.rows import Rows
from rulesdsl.engine.coordinates import Batch
from rulesdsl.engine.days import dating_column
from rulesdsl.engine.narrowing import numbers_in, values_in
from rulesdsl.engine.rows.lineage import TRACE, ids_of
from rulesdsl.functions.moments import moment_in
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Cell
from rulesdsl.graph.rulebook import Input, Rulebook
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import descendants
from rulesdsl.tracing.dated_rows import dated_rows


def survey_inputs(survey: Survey, listener: Listener, days: Collection[date], counts_rows: bool) -> None:
    """Notes who sent rows that are dated on these days, and who was late.

    With `counts_rows` it counts the rows too, unless that day and input have been counted.
    """
    rulebook = listener.evaluator.rulebook
    for spec in rulebook.inputs.values():
        rows, dates = _rows_around(spec, listener, days)
        contributors = listener.contributors(rows, spec.contributor) if spec.contributor else [None] * rows.height
        volumes = {name: numbers_in(rows[name]) for name in _volume_columns(rulebook, spec.name)}
        found: dict[date, dict[str | None, Supplied]] = {}
        for position, (day, contributor) in enumerate(zip(dates, contributors, strict=True)):
            if day is None or day not in days:
                continue
            of_day = found.setdefault(day, {})
            if contributor not in of_day:
                of_day[contributor] = Supplied()
            supplied = of_day[contributor]
            supplied.rows += 1
            for name, amounts in volumes.items():
                supplied.volumes[name] = supplied.volumes.get(name, 0) + (amounts[position] or 0)
        for day, of_day in found.items():
            survey.present.update((day, contributor) for contributor in of_day if contributor)
            if counts_rows:
                survey.supplied.setdefault((day, spec.name), of_day)
        if arrival := _arrival_column(spec):
            survey.has_deadline = True
            for day, contributor, time in zip(dates, contributors, values_in(rows[arrival], int), strict=True):
                if day is not None and day in listener.days and contributor and time is not None:
                    moment = time
                    if rows[arrival].kind == Kind.TIME:
                        moment = moment_in(listener.evaluator.clock.zone, day, time)
                    if _is_after_deadline(spec, day, moment, listener):
                        survey.late.add((day, contributor))
    for column in listener.columns:
        if column in rulebook.dimensions:
            for day in listener.days:
                members = (listener.name(column, key) for key in listener.space.keys(column, day))
                survey.panels.setdefault(day, set()).update(members)


def listen_to(pipeline: s.Pipeline, listener: Listener) -> None:
    """Works out a set, so that the listener hears of its losses. Raises what the engine raises."""
    batch = Batch(tuple(sorted(listener.days)))
    listener.frame(pipeline, batch)
    windows = [index for index, step in enumerate(pipeline.steps) if isinstance(step, s.Window)]
    if windows[:1] == [0] and isinstance(pipeline.source, s.InputRows):
        spec = listener.evaluator.rulebook.inputs[pipeline.source.name]
        held = listener.frame(first_steps(pipeline, 1), batch)
        inside = set(zip(listener.days_of(held), ids_of(held), strict=True))
        rows, dates = _rows_around(spec, listener, listener.days)
        ids = listener.input_rows(spec.name, rows)[TRACE].series.to_list()
        for day, row, contributor in zip(dates, ids, listener.contributors(rows), strict=True):
            if day is not None and day in listener.days and (day, row) not in inside:
                listener.lost[Exclusion(day, pipeline.name, "window", "excluded")][row] = contributor


def take_losses(survey: Survey, listener: Listener, counts_rows: bool) -> None:
    """A row that fails a test of when it arrived is late. With `counts_rows`, adds all that the listener heard."""
    timed = _tests_of_arrival(listener.evaluator.rulebook)
    for exclusion, rows in listener.lost.items():
        if counts_rows:
            survey.exclusions[exclusion] = Counter(rows.values())
        if (exclusion.set, exclusion.rule) in timed:
            survey.late.update((exclusion.day, contributor) for contributor in rows.values() if contributor)


def first_steps(pipeline: s.Pipeline, count: int) -> s.RowSet:
    """The set as it is after this many of its steps."""
    if not count:
        return pipeline.source
    if count == len(pipeline.steps):
        return pipeline
    return evolve(pipeline, steps=pipeline.steps[:count], shape=pipeline.steps[count - 1].shape)


def _rows_around(spec: Input, listener: Listener, days: Collection[date]) -> tuple[Rows, list[date | None]]:
    """At least the input's rows of these days, and the day of each. An input with no dates gives none."""
    column = dating_column(spec, listener.evaluator.rulebook)
    rows = dated_rows(spec, listener, min(days), max(days))
    if column is None or rows is None:
        rows = listener.tables[spec.name].rows()
        return rows, [None] * rows.height
    return rows, listener.dates(rows[column])


@cache
def _volume_columns(rulebook: Rulebook, name: str) -> list[str]:
    """An input's plain numbers that have a `scale`, or that a rule adds up or weighs by."""
    amounts = set()
    for node in descendants(rulebook):
        if isinstance(node, Aggregate):
            amount = node.value if node.function == "sum" else node.weight
            if isinstance(amount, Cell):
                amounts.add(amount.column)
        elif isinstance(node, s.Trim) and node.weight:
            amounts.add(node.weight)
    return [
        column.name
        for column in rulebook.inputs[name].columns.values()
        if column.type.kind == Kind.NUMBER and not column.type.unit and (column.scale or column.name in amounts)
    ]


def _arrival_column(spec: Input) -> str | None:
    """The only time or timestamp of an input that has contributors and a deadline."""
    times = [name for name, column in spec.columns.items() if column.type.kind in (Kind.TIME, Kind.TIMESTAMP)]
    return times[0] if spec.contributor and spec.deadline and len(times) == 1 else None


def _is_after_deadline(spec: Input, day: date, moment: int, listener: Listener) -> bool:
    """A deadline that differs by key counts at its latest."""
    assert spec.deadline is not None
    places = [listener.space.at(day, {})]
    if spec.deadline.needs.dimensions:
        places = listener.space.grid(spec.deadline.needs.dimensions | {"date"}, Batch((day,)))
    deadlines = [listener.evaluator.value(spec.deadline, at) for at in places]
    return bool(deadlines) and all(isinstance(deadline, int) and moment > deadline for deadline in deadlines)


@cache
def _tests_of_arrival(rulebook: Rulebook) -> set[tuple[str, str]]:
    """The sets and tests that read an arrival column, directly or through derived columns."""
    return {
        (pipeline.name, test.name)
        for pipeline in rulebook.sets.values()
        for step in pipeline.steps
        for test in s.tests_of(step)
        if _reads_any(test.condition, set(_timed_columns(pipeline, rulebook)))
    }


def _timed_columns(source: s.RowSet, rulebook: Rulebook) -> Iterator[str]:
    if isinstance(source, s.InputRows):
        if column := _arrival_column(rulebook.inputs[source.name]):
            yield column
    elif isinstance(source, s.SetRef):
        yield from _timed_columns(rulebook.sets[source.name], rulebook)
    elif isinstance(source, s.MovedSet):
        yield from _timed_columns(source.source, rulebook)
    elif isinstance(source, s.Pipeline):
        timed = set(_timed_columns(source.source, rulebook))
        for step in source.steps:
            if isinstance(step, s.Derive) and _reads_any(step.column.formula, timed):
                timed.add(step.column.name)
        yield from timed


def _reads_any(formula: object, columns: set[str]) -> bool:
    return any(isinstance(node, Cell) and node.column in columns for node in descendants(formula))
