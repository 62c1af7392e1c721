"""An input's rows of one day, as they were read."""

import polars as pl

from rulesdsl.authoring.show.grids import ORIGIN, records_of
from rulesdsl.authoring.show.view import Grid, Question, View
from rulesdsl.data.integers import positions
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.engine.days import dating_column
from rulesdsl.engine.run import Run
from rulesdsl.engine.standing_inputs import belongs_to_no_day
from rulesdsl.graph.rulebook import HISTORY, Input, output_dimensions
from rulesdsl.graph.types import DATE, NUMBER, TEXT, UNITS, Scalar
from rulesdsl.reading.readings import SheetReading
from rulesdsl.spelling import fold
from rulesdsl.tracing.dated_rows import dated_rows


def view_of_input(run: Run, spec: Input, question: Question) -> View:
    table, column = run.job.inputs.tables[spec.name], dating_column(spec, run.rulebook)
    rows = dated_rows(spec, run.sets, question.day, question.day)
    if column is None or rows is None or belongs_to_no_day(spec, column, run.rulebook):
        rows, note = table.rows(), "Its rows belong to no one day, so those of all days are listed."
    else:
        note = f"These are the rows whose `{column}` is on the day. The input has {table.height:,} in all."
    for dimension, key in question.keys.items():
        if dimension in spec.columns:
            rows = rows.filter(_are_of_key(run, spec, rows, dimension, key))
    listed = rows.take(positions(rows.height)[: question.most_rows])
    records = records_of(listed, spec.columns, map(table.place, listed[ROW].series))
    types = {name: column.type for name, column in spec.columns.items()}
    grid = Grid({**ORIGIN, **types}, records, rows.height)
    return View(
        spec.name, "input", question, run.evaluator.clock.zone, spec.columns, grid, [note], _readings(run, spec.name)
    )


def _readings(run: Run, name: str) -> list[SheetReading]:
    reader = run.job.inputs.reader
    return reader.readings.get(name, []) if reader else []


def _are_of_key(run: Run, spec: Input, rows: Rows, dimension: str, key: str) -> pl.Series:
    verdicts = []
    for cell in rows[dimension].to_list():
        if cell is None:
            verdicts.append(spec.columns[dimension].blank_means_every)
        else:
            verdicts.append(run.space.canonical(dimension, str(cell)) == key)
    return pl.Series(verdicts, dtype=pl.Boolean)


def view_of_history(run: Run, question: Question) -> View:
    """The supplied fixings that the day's rules can see, the latest first."""
    records: list[dict[str, Scalar]] = []
    for (name, day), keyed in run.job.inputs.history.items():
        benchmark = run.rulebook.benchmarks[name]
        for key, published in keyed.items():
            keys = dict(zip(benchmark.by, key, strict=True))
            is_wanted = all(fold(keys.get(dimension, own)) == fold(own) for dimension, own in question.keys.items())
            if day < run.job.days[0] and is_wanted:
                value = None if published.value is None else published.value / UNITS[benchmark.rounding.unit]
                records.append({"date": day, "benchmark": name, **keys, "value": value, "level": published.level})
    records.sort(key=lambda record: str(record["date"]), reverse=True)
    dimensions = dict.fromkeys(output_dimensions(run.rulebook), TEXT)
    columns = {"date": DATE, "benchmark": TEXT, **dimensions, "value": NUMBER, "level": TEXT}
    note = f"These are the supplied fixings from before {run.job.days[0]}, in their published units."
    grid = Grid(columns, records[: question.most_rows], len(records))
    return View(HISTORY, "input", question, run.evaluator.clock.zone, dimensions, grid, [note], _readings(run, HISTORY))
