"""What every format is read into: a grid of texts, a block of rows at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple, Protocol

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.data.integers import IntegerType, positions, recast, true_positions
from rulesdsl.problems import Place
from rulesdsl.reading import limits
from rulesdsl.reading.problem_log import Log

# Starts the text of a cell that its source held as a number, so that no decimal mark is in doubt.
# No text file can hold this character.
NUMERIC = "\0"
_SLOTS = 1 << 16
_PRIME = 2_654_435_761


class Cells(NamedTuple):
    """A column of texts. Each distinct one is held, and later parsed, once."""

    texts: pl.Series  # each in use
    codes: pl.Series  # for each row, a position in `texts`
    in_order: bool = True  # of first appearance

    @classmethod
    def of_list(cls, texts: Iterable[str]) -> "Cells":
        seen: dict[str, int] = {}
        codes = [seen.setdefault(text, len(seen)) for text in texts]
        return cls(pl.Series(list(seen), dtype=pl.String), pl.Series(codes, dtype=INDEX))

    @classmethod
    def of_series(cls, texts: pl.Series) -> "Cells":
        """`texts` holds no null. A sample finds most of the distinct ones, which spares a pass over all."""
        height = len(texts)
        if height <= limits.SAMPLE_TEXTS:
            return cls.of_list(texts.to_list())
        if texts[0] == texts[height // 2] == texts[-1] and (texts == texts.head(1)).all():
            return cls.repeat(texts[0], height)
        # A hash only proposes a code, which is twice as quick as a dictionary. Comparing the texts decides.
        hashes = texts.hash()
        slots = recast(recast(hashes, pl.UInt16), INDEX)
        sample = _scattered_positions(limits.SAMPLE_TEXTS, height)
        sampled = sample[slots[sample].arg_unique()]
        if 10 * len(sampled) > 9 * len(sample):
            return cls._of_many(texts, hashes)
        common = texts[sampled].rechunk()
        table = pl.Series([0], dtype=INDEX).new_from_index(0, _SLOTS)
        codes = table.scatter(slots[sampled], positions(len(common)))[slots].rechunk()
        if not (found := common[codes] == texts).all():
            missed = true_positions(~found)
            if 20 * len(missed) > 19 * height:
                return cls._of_many(texts, hashes)
            rare = cls.of_series(texts[missed])
            codes = codes.scatter(missed, rare.codes.cast(INDEX) + len(common))
            common = pl.concat([common, rare.texts], rechunk=True)
        return cls(common, recast(codes, _narrowest_type(len(common))), in_order=False)

    @classmethod
    def _of_many(cls, texts: pl.Series, hashes: pl.Series) -> "Cells":
        rows = pl.DataFrame({"hash": hashes}).with_row_index()
        first = rows.select(pl.col("index").first().over("hash")).to_series()
        if not (texts[first] == texts).all():
            return cls.of_list(texts.to_list())
        is_first = first == rows["index"]
        return cls(texts.filter(is_first).rechunk(), (is_first.cum_sum() - 1)[first].rechunk())

    @classmethod
    def repeat(cls, text: str, height: int) -> "Cells":
        return cls(pl.Series([text], dtype=pl.String), pl.Series([0], dtype=pl.UInt8).new_from_index(0, height))

    def ordered(self) -> "Cells":
        """The same cells, with `texts` in order of first appearance."""
        if self.in_order:
            return self
        order = self.codes.unique(maintain_order=True)
        return Cells(self.texts[order], order.arg_sort().cast(self.codes.dtype)[self.codes])

    def expanded(self) -> pl.Series:
        """The text of each row."""
        return self.texts[self.codes]

    def take(self, positions: pl.Series) -> "Cells":
        return Cells.of_series(self.texts[self.codes[positions]])

    def spread(self, verdicts: Sequence[bool]) -> pl.Series:
        """For each row, the verdict on its text."""
        return pl.Series(verdicts, dtype=pl.Boolean)[self.codes]


@lru_cache(maxsize=4)
def _scattered_positions(count: int, height: int) -> pl.Series:
    """A sample of the rows. Even steps could fall in with a cycle of the file, and meet only some of its texts."""
    return recast(pl.int_range(0, count * _PRIME, _PRIME, eager=True) % height, INDEX).sort()


def _narrowest_type(count: int) -> IntegerType:
    if count < 1 << 8:
        return pl.UInt8
    return pl.UInt16 if count < 1 << 16 else INDEX


class Block(NamedTuple):
    """Consecutive rows of a sheet, at least one."""

    cells: Mapping[int, Cells]  # by position in the row, from 0
    lines: range | pl.Series
    share_read: float = 1.0  # of the sheet, once this block is done
    # Of a workbook: the lines that it does not show, and by position those whose cell is merged with the one above.
    hidden: frozenset[int] = frozenset()
    merged: Mapping[int, frozenset[int]] = MappingProxyType({})

    @classmethod
    def of_rows(
        cls, rows: Sequence[Sequence[str]], lines: Sequence[int], wanted: Iterable[int], share_read: float = 1.0
    ) -> "Block":
        """A block of the `wanted` positions of rows of texts. `lines` numbers the rows. Short rows end in blanks."""
        cells = {n: Cells.of_list([row[n] if n < len(row) else "" for row in rows]) for n in wanted}
        unbroken = range(lines[0], lines[-1] + 1)
        return cls(cells, unbroken if len(unbroken) == len(lines) else pl.Series(lines, dtype=pl.Int64), share_read)

    def take(self, positions: pl.Series) -> "Block":
        cells = {n: column.take(positions) for n, column in self.cells.items()}
        return self._replace(cells=cells, lines=lines_at(self.lines, positions))


def lines_at(lines: range | pl.Series, positions: pl.Series) -> pl.Series:
    return positions.cast(pl.Int64) + lines.start if isinstance(lines, range) else lines[positions]


class Display(NamedTuple):
    """What a workbook's number format adds to a value: 1,500,000 may be shown as `1.5 mn`."""

    words: str
    divisor: int


# By position in the row, each display that the column uses, with the last line that does.
Displays = Mapping[int, Mapping[Display, int]]
NO_DISPLAYS: Displays = MappingProxyType({})


class Heading(NamedTuple):
    """A row that may be the header. Line 0 stands before the first row."""

    line: int
    cells: Sequence[str]
    last_line: int
    own: int | None = None  # if only this many cells are the table's own, and the rest come from around it
    displays: Displays = NO_DISPLAYS  # of the whole sheet


class Footnotes(Protocol):
    """What a sheet asks and tells about the lines at its end."""

    def is_note(self, cells: Sequence[str]) -> bool: ...

    def skip(self, line: int, cells: Sequence[str]) -> None: ...


def count_footnotes(rows: Sequence[Sequence[str]], is_note: Callable[[Sequence[str]], bool]) -> int:
    """How many of the last rows are notes or empty. `rows` stand below the header."""
    notes = []
    count = 0
    for cells in reversed(rows):
        if filled := [cell for cell in cells if cell.strip()]:
            if not is_note(cells):
                return count
            notes.append(filled)
            if len(notes) > limits.FOOTNOTE_ROWS:
                return 0
        count += 1
    # With no row above them, lines of several cells are more likely rows whose columns were mistaken.
    return count if all(len(filled) == 1 for filled in notes) else 0


class Sheet(Protocol):
    """One way to see a source as a grid: a workbook's sheet, or a text file cut at one separator."""

    tab: str  # a workbook's name for it, or empty
    separator: str  # of a delimited file, or empty

    def headings(self) -> Iterator[Heading]:
        """The rows that may be the header, from the top. A format that names its columns gives one, at line 0."""

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log, footnotes: Footnotes) -> Iterator[Block]:
        """The rows between the header's last line and any footnotes, with the cells at the `wanted` positions.

        Bad lines go to `log`. Afterwards the sheet holds no more than `place` needs.
        """

    def place(self, line: int, position: int | None = None) -> Place:
        """Where a message should point for a line, or for the cell at a position in it."""
