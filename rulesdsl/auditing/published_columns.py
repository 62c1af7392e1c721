"""The rulebook's further output columns, as a published file has them."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import TypeAlias

from attrs import evolve

from rulesdsl.data.table import Table
from rulesdsl.engine.fixings import FixingId
from rulesdsl.engine.narrowing import complete, values_in
from rulesdsl.functions.showing import as_datetime, exact_decimal, show
from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Input, InputColumn, OutputColumn, Rulebook, output_dimensions
from rulesdsl.graph.types import UNITS, Kind, Scalar, Type
from rulesdsl.output.listing import Cell
from rulesdsl.spelling import fold

# By a column's name, its cell for each fixing. A column that is blank throughout has no entry.
PublishedColumns: TypeAlias = dict[str, dict[FixingId, Cell]]
_PLACES = 400  # more than any input may have


def with_output_columns(spec: Input, rulebook: Rulebook) -> Input:
    """The declaration of a file of fixings, with the output columns as optional ones."""
    types: dict[str, set[Type]] = {}
    for benchmark in rulebook.benchmarks.values():
        for column in benchmark.publication.columns:
            types.setdefault(column.value.name, set()).add(_type_in_files(column))
    columns = dict(spec.columns)
    for name, own in types.items():
        # Benchmarks may publish one column in different units.
        kinds = {type.kind for type in own}
        type = own.pop() if len(own) == 1 else Type(kinds.pop() if len(kinds) == 1 else Kind.TEXT)
        columns.setdefault(name, InputColumn(name, type, rulebook.about, optional=True))
    return evolve(spec, columns=columns)


def _type_in_files(column: OutputColumn) -> Type:
    kind = column.value.formula.type.kind
    if column.rounding:
        return Type(Kind.NUMBER, None if column.rounding.unit == "number" else column.rounding.unit)
    return Type(kind) if kind in (Kind.FLAG, Kind.DATE, Kind.TIME, Kind.TIMESTAMP) else Type(Kind.TEXT, verbatim=True)


def published_columns(rulebook: Rulebook, spec: Input, table: Table) -> PublishedColumns:
    """From a table that has been read as fixings without error."""
    rows, found = table.rows(), PublishedColumns()
    names = {column.value.name for each in rulebook.benchmarks.values() for column in each.publication.columns}
    for name in [name for name in spec.columns if name in names]:
        if rows[name].series.null_count() < rows.height:
            cells, type = rows[name].to_list(), spec.columns[name].type
            found[name] = {id: _cell(cells[row], type, rulebook) for row, id in _fixings_in(table, rulebook)}
    return found


def _fixings_in(table: Table, rulebook: Rulebook) -> Iterator[tuple[int, FixingId]]:
    rows = table.rows()
    texts = {name: values_in(rows[name], str) for name in output_dimensions(rulebook)}
    named = values_in(rows["benchmark"], str)
    for row, day in enumerate(complete(values_in(rows["date"], date))):
        keys = {name: key for name, own in texts.items() if (key := own[row]) is not None}
        for benchmark in rulebook.benchmarks.values():
            if set(benchmark.by) == set(keys) and fold(named[row] or benchmark.name) == fold(benchmark.name):
                yield row, (benchmark.name, day, tuple(keys[name] for name in benchmark.by))


def _cell(value: Scalar, type: Type, rulebook: Rulebook) -> Cell:
    """As a run's results have it."""
    if value is None or isinstance(value, bool | str | date):
        return value
    assert isinstance(value, int | Fraction)
    if type.kind == Kind.TIMESTAMP:
        return as_datetime(int(value), find_zone(rulebook.time_zone))
    if type.kind == Kind.TIME:
        return show(value, type)
    return exact_decimal(value / UNITS[type.unit or "number"], _PLACES)
