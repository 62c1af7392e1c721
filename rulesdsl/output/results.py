"""Fixings as users get them."""

import datetime
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal, cast

from attrs import field, frozen

from rulesdsl.functions.showing import as_datetime, show
from rulesdsl.functions.zones import find_zone, for_callers
from rulesdsl.graph.rulebook import Rulebook, output_dimensions
from rulesdsl.graph.types import Kind, Scalar, Type
from rulesdsl.output.listing import Cell, Listing, as_csv, as_frame, write_listing
from rulesdsl.problems import Problem

if TYPE_CHECKING:
    import polars as pl

    from rulesdsl.engine.run import Determined

_SHOWN_AS_THEY_ARE = (Kind.NUMBER, Kind.TEXT, Kind.FLAG, Kind.DATE)  # the engine has rounded each number


@frozen
class Fixing:
    """One benchmark's result for one day and key."""

    date: datetime.date
    benchmark: str
    key: Mapping[str, str]
    value: Decimal | None  # in the published unit, with every published place; None for No Fix
    level: str | None
    reason: str = ""  # for No Fix
    publish_at: datetime.datetime | None = None
    columns: Mapping[str, Cell] = field(factory=dict)  # the rulebook's further output columns

    @property
    def status(self) -> Literal["fixed", "no_fix"]:
        return "no_fix" if self.value is None else "fixed"


@frozen
class ResultColumns:
    """A rulebook's output columns."""

    dimensions: tuple[str, ...]
    further: tuple[str, ...]
    timed: bool  # whether any benchmark has a time of publication

    @classmethod
    def of(cls, rulebook: Rulebook) -> "ResultColumns":
        publications = [benchmark.publication for benchmark in rulebook.benchmarks.values()]
        further = dict.fromkeys(column.value.name for each in publications for column in each.columns)
        return cls(tuple(output_dimensions(rulebook)), tuple(further), any(each.at for each in publications))

    def listing(self, fixings: Sequence[Fixing]) -> Listing:
        names = ["date", "benchmark", *self.dimensions, "value", "level", "status", *self.further]
        if self.timed:
            names.append("publish_at")
        names.append("reason")
        return Listing(names, [self._row(fixing) for fixing in fixings])

    def _row(self, fixing: Fixing) -> tuple[Cell, ...]:
        row: list[Cell] = [fixing.date, fixing.benchmark, *map(fixing.key.get, self.dimensions)]
        row += (fixing.value, fixing.level, fixing.status)
        row += map(fixing.columns.get, self.further)
        if self.timed:
            row.append(fixing.publish_at)
        row.append(fixing.reason or None)
        return tuple(row)


@frozen
class Results:
    """The fixings of a run, by date, benchmark and key."""

    fixings: tuple[Fixing, ...] = field(repr=lambda fixings: f"<{len(fixings)} fixings>")
    warnings: tuple[Problem, ...]
    _columns: ResultColumns = field(repr=False)
    digest: str | None = None  # of one day's figures as a ledger would take them, for an approval to quote

    def __iter__(self) -> Iterator[Fixing]:
        return iter(self.fixings)

    def __len__(self) -> int:
        return len(self.fixings)

    def to_csv(self) -> str:
        return as_csv(listing_of(self))

    def to_polars(self) -> "pl.DataFrame":
        """The output columns. `value` is a decimal with as many places as any benchmark has."""
        return as_frame(listing_of(self))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes .csv, .json, .xlsx or .parquet, as the name says."""
        write_listing(listing_of(self), Path(path))


def label_of(fixing: Fixing) -> str:
    return " ".join([fixing.benchmark, *fixing.key.values()])


def listing_of(results: Results) -> Listing:
    return results._columns.listing(results.fixings)


def fixings_of(rulebook: Rulebook, determined: Iterable["Determined"]) -> list[Fixing]:
    zone = find_zone(rulebook.time_zone)

    @cache
    def moment(nanoseconds: int | None) -> datetime.datetime | None:
        if nanoseconds is None:
            return None
        return for_callers(as_datetime(nanoseconds, zone), rulebook.time_zone)

    def cell(type: Type, value: Scalar | Decimal) -> Cell:
        if value is None or type.kind in _SHOWN_AS_THEY_ARE:
            return cast(Cell, value)
        if type.kind == Kind.TIMESTAMP:
            assert isinstance(value, int)
            return moment(value)
        assert not isinstance(value, Decimal)
        return show(value, type, zone)

    @cache
    def further(benchmark: str) -> Callable[[Sequence[Scalar | Decimal]], dict[str, Cell]]:
        columns = rulebook.benchmarks[benchmark].publication.columns
        names, types = [each.value.name for each in columns], [each.value.formula.type for each in columns]
        if all(type.kind in _SHOWN_AS_THEY_ARE for type in types):
            return lambda values: dict(zip(names, cast("Sequence[Cell]", values), strict=True))
        return lambda values: dict(zip(names, map(cell, types, values), strict=True))

    return [
        Fixing(
            at.today,
            benchmark.name,
            dict(zip(benchmark.by, key, strict=True)),
            value,
            level.id if level else None,
            reason,
            moment(publish_at),
            further(benchmark.name)(cells) if cells else {},
        )
        for (benchmark, key, at, level, _, value, reason), publish_at, cells in determined
    ]
