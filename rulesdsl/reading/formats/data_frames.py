"""Data frames and Parquet files as sheets. A row's line is its number, from 1."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from rulesdsl.problems import Place, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.typed_cells import spell
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log
from rulesdsl.reading.sheet import NUMERIC, Block, Cells, Footnotes, Heading
from rulesdsl.spelling import printable

# Gives the columns at some positions, for some rows.
_Fetch = Callable[[Sequence[int], range], list[Cells]]
_WALL_TIME = "%Y-%m-%dT%H:%M:%S%.f"


class FrameSheet:
    tab = separator = ""

    def __init__(self, name: str, headers: Sequence[str], height: int, fetch: _Fetch) -> None:
        self._name = name
        self._headers = headers
        self._height = height
        self._fetch = fetch

    def headings(self) -> Iterator[Heading]:
        yield Heading(0, self._headers, 0)

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log, footnotes: Footnotes) -> Iterator[Block]:
        for start in range(0, self._height, limits.BLOCK_ROWS):
            rows = range(start, min(start + limits.BLOCK_ROWS, self._height))
            with _refusing_damage(self._name):
                cells = dict(zip(wanted, self._fetch(wanted, rows), strict=True))
            yield Block(cells, range(rows.start + 1, rows.stop + 1), rows.stop / self._height)

    def place(self, line: int, position: int | None = None) -> Place:
        return Place(self._name, line, 0 if position is None or not line else position + 1)


def parquet_sheets(file: DataFile, options: Options) -> list[FrameSheet]:
    with _refusing_damage(file.name):
        origin = file.origin.absolute() if isinstance(file.origin, Path) else file.origin
        scan = pl.scan_parquet(origin, glob=False, hive_partitioning=False)
        headers = scan.collect_schema().names()
        height = scan.select(pl.len()).collect().item()

    def fetch(wanted: Sequence[int], rows: range) -> list[Cells]:
        columns = scan.select(pl.nth(wanted)).slice(rows.start, len(rows)).collect(engine="in-memory").get_columns()
        if len(columns[0]) != len(rows):
            raise pl.exceptions.ComputeError("it holds fewer rows than it states")
        return list(map(_cells, columns))

    return [FrameSheet(file.name, headers, height, fetch)]


def frame_sheet(source: Any, name: str) -> FrameSheet:
    """A pandas, Polars or Arrow table as a sheet. pandas and Arrow are optional, so they are told by their methods."""
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        # A date is often the index.
        indexed = any(level is not None and level not in source.columns for level in source.index.names)
        table = source.reset_index(allow_duplicates=True) if indexed else source
        return FrameSheet(name, list(map(str, table.columns)), len(table), partial(_from_pandas, table))
    with _refusing_damage(name):
        if isinstance(source, pl.LazyFrame):
            frame = source.collect(engine="in-memory")
        elif isinstance(source, pl.DataFrame):
            frame = source
        elif hasattr(source, "__arrow_c_stream__") and hasattr(source, "schema"):
            frame = pl.DataFrame(source)
        else:
            message = f"An input cannot be read from a {type(source).__name__}."
            raise refusal("bad-source", message, Place(name), "Give a path, or a Polars, pandas or Arrow table.")

    def fetch(wanted: Sequence[int], rows: range) -> list[Cells]:
        return [_cells(frame.to_series(n).slice(rows.start, len(rows))) for n in wanted]

    return FrameSheet(name, frame.columns, frame.height, fetch)


def _from_pandas(table: Any, wanted: Sequence[int], rows: range) -> list[Cells]:
    """Through the distinct values, which needs no Arrow and lets a column mix types."""
    found = []
    for n in wanted:
        column = table.iloc[rows.start : rows.stop, n]
        # A list or record cannot be factorized.
        if column.dtype == object or column.dtype.type in (list, dict):
            blanks = column.isna().tolist()
            found.append(Cells.of_list("" if b else spell(cell) for cell, b in zip(column, blanks, strict=True)))
            continue
        # To pandas, NaN is how a blank is held. Its code is -1, which takes the last text.
        codes, distinct = column.factorize()
        held = column.dtype.categories.dtype if column.dtype.name == "category" else column.dtype
        if str(held).lower() in ("float32", "float[pyarrow]"):
            texts = _texts(pl.Series(distinct.tolist(), dtype=pl.Float32)).to_list()
        else:
            texts = list(map(spell, distinct.tolist()))
        found.append(Cells.of_series(pl.Series([*texts, ""], dtype=pl.String)[pl.Series(codes)]))
    return found


def _cells(column: pl.Series) -> Cells:
    if column.dtype in (pl.String, pl.Categorical, pl.Enum, pl.Null):
        cells = Cells.of_series(column.cast(pl.String).fill_null(""))
        if not cells.texts.str.contains(NUMERIC, literal=True).any():
            return cells
    elif not column.dtype.is_nested() and column.dtype != pl.Object:
        distinct = column.unique(maintain_order=True)
        return Cells.of_series(column.replace_strict(distinct, _texts(distinct), return_dtype=pl.String).fill_null(""))
    return Cells.of_list(map(spell, column.to_list()))


def _texts(values: pl.Series) -> pl.Series:
    dtype = values.dtype
    if isinstance(dtype, pl.Datetime):
        return _zoned_texts(values) if dtype.time_zone else values.dt.to_string(_WALL_TIME)
    if dtype in (pl.Date, pl.Time):
        return values.dt.to_string("iso")
    if dtype.is_numeric() and dtype != pl.Float64:
        return NUMERIC + values.cast(pl.String)
    return pl.Series(list(map(spell, values.to_list())), dtype=pl.String)


def _zoned_texts(values: pl.Series) -> pl.Series:
    """Each with its offset, so the instant is the same whatever Polars' own zone database says.

    An offset is written in whole minutes, so a time whose offset has seconds is written in UTC.
    """
    in_utc = values.dt.convert_time_zone("UTC")
    has_whole_minutes = values.dt.second() == in_utc.dt.second()
    local, universal = (each.dt.to_string(f"{_WALL_TIME}%:z") for each in (values, in_utc))
    return local.zip_with(has_whole_minutes.fill_null(True), universal)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, OverflowError) as error:
        reason = printable(str(error).partition("\n")[0][:200])
        raise refusal("unreadable-file", f"The table cannot be read: {reason}.", Place(name)) from None
