"""Fixings as users get them."""

import datetime
import os
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from attrs import field, frozen

from rulesdsl.functions.showing import as_datetime, show
from rulesdsl.functions.zones import find_zone, for_callers
from rulesdsl.graph.rulebook import OutputColumn, Rulebook, output_dimensions
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.output.listing import Cell, Listing, as_csv, as_frame, write_listing
from rulesdsl.problems import Problem

if TYPE_CHECKING:
    import polars as pl

    from rulesdsl.engine.run import Determined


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
class Layout:
    """A rulebook's output columns."""

    dimensions: tuple[str, ...]
    further: tuple[str, ...]
    timed: bool

    @classmethod
    def of(cls, rulebook: Rulebook) -> "Layout":
        publications = [benchmark.publication for benchmark in rulebook.benchmarks.values()]
        further = dict.fromkeys(column.value.name for each in publications for column in each.columns)
        return cls(tuple(output_dimensions(rulebook)), tuple(further), any(each.at for each in publications))

    def listing(self, fixings: Sequence[Fixing]) -> Listing:
        dimensions, further, timed = self.dimensions, self.further, self.timed
        rows = [
            (
                f.date,
                f.benchmark,
                *map(f.key.get, dimensions),
                f.value,
                f.level,
                f.status,
                *map(f.columns.get, further),
                *[f.publish_at] * timed,
                f.reason or None,
            )
            for f in fixings
        ]
        return Listing(
            ["date", "benchmark", *dimensions, "value", "level", "status", *further, *["publish_at"] * timed, "reason"],
            rows,
        )


@frozen
class Results:
    """The fixings of a run, by date, benchmark and key."""

    fixings: tuple[Fixing, ...] = field(repr=lambda fixings: f"<{len(fixings)} fixings>")
    warnings: tuple[Problem, ...]
    _layout: Layout = field(repr=False)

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
    return results._layout.listing(results.fixings)


def fixings_of(rulebook: Rulebook, determined: Sequence["Determined"]) -> list[Fixing]:
    zone = find_zone(rulebook.time_zone)

    @cache
    def moment(nanoseconds: int | None) -> datetime.datetime | None:
        if nanoseconds is None:
            return None
        return for_callers(as_datetime(nanoseconds, zone), rulebook.time_zone)

    def cell(column: OutputColumn, value: Scalar) -> Cell:
        type = column.value.formula.type
        if value is None or type.kind in (Kind.NUMBER, Kind.TEXT, Kind.FLAG, Kind.DATE):
            return value  # type: ignore[no-any-return]
        return moment(value) if type.kind == Kind.TIMESTAMP else show(value, type, zone)

    return [
        Fixing(
            at[0],
            benchmark.name,
            dict(zip(benchmark.by, key, strict=True)),
            value,
            level.id if level else None,
            reason,
            moment(publish_at),
            {c.value.name: cell(c, v) for c, v in zip(benchmark.publication.columns, cells, strict=True)}
            if cells
            else {},
        )
        for (benchmark, key, at, level, _, value, reason), publish_at, cells in determined
    ]
