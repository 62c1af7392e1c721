"""The distinct texts of a column, block after block, to exact values."""

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX, LARGEST, Coded, Column, Scaled, encode, stack
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.reading import limits
from rulesdsl.reading.cells.bulk import names_in_bulk, numbers_in_bulk, timestamps_in_bulk
from rulesdsl.reading.cells.notation import Notation
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.problem_log import BadCell
from rulesdsl.reading.sheet import Cells

_REMEMBERED = 50_000
# Stands in for a text column's codec, which is known only once the whole input is read.
PENDING = Coded(())


class Converted(NamedTuple):
    cells: Cells
    meanings: Column  # one for each of their texts, missing where it is at fault
    faults: dict[int, BadCell]  # the first few, by the text's position


class Converter:
    def __init__(self, parser: CellParser) -> None:
        self.parser = parser
        self.kind = parser.column.type.kind
        self._remembered: dict[str, Scalar] = {}
        self._codes: dict[Scalar, int] = {}
        self._denominator = 1

    def codec(self) -> Coded:
        """The codec of a text or list column, once every block is converted."""
        return Coded(tuple(self._codes), has_one_spelling=self.parser.column.type.folds)

    def convert(self, cells: Cells, notation: Notation) -> Converted:
        if notation != self.parser.notation:
            self.parser.notation = notation
            self._remembered.clear()
        # Order decides which spelling of a new name is kept, and which faults are the first.
        named = self.kind in (Kind.TEXT, Kind.LIST)
        if named and not cells.in_order and not self._remembered.keys() >= set(cells.texts.to_list()):
            cells = cells.ordered()
        faults: dict[int, BadCell] = {}
        meanings = self._names(cells.texts, faults) if named else self._quantities(cells.texts, faults)
        if faults and not cells.in_order:
            return self.convert(cells.ordered(), notation)
        return Converted(cells, meanings, faults)

    def convert_mixed(self, cells: Cells, notations: Sequence[Notation], chosen: pl.Series) -> Converted:
        """For a column whose rows differ in notation. `chosen` holds each row's position in `notations`."""
        cells = cells.ordered()
        parts = [self.convert(cells, notation) for notation in notations]
        count = len(cells.texts)
        faults = {n * count + at: fault for n, part in enumerate(parts) for at, fault in part.faults.items()}
        texts = pl.concat([cells.texts] * len(parts), rechunk=True)
        codes = cells.codes.cast(INDEX) + chosen.cast(INDEX) * count
        return Converted(Cells(texts, codes), stack([part.meanings for part in parts]), faults)

    def _quantities(self, texts: pl.Series, faults: dict[int, BadCell]) -> Column:
        many = len(texts) >= limits.BULK_TEXTS
        quick = None
        if many and self.kind == Kind.NUMBER:
            # The first few usually settle the decimal mark.
            self._parse(texts.head(20).to_list(), range(20), {})
            quick = numbers_in_bulk(texts, self.parser)
        elif many and self.kind == Kind.TIMESTAMP:
            quick = timestamps_in_bulk(texts, self.parser)
        if quick is None:
            meanings = encode(self._parse(texts.to_list(), range(len(texts)), faults), self.kind)
        elif quick.series.has_nulls():
            left = quick.series.is_null().arg_true()
            rest = encode(self._parse(texts[left].to_list(), left.to_list(), faults), self.kind)
            order = pl.int_range(len(texts), dtype=INDEX, eager=True)
            order = order.scatter(left, pl.int_range(len(texts), len(texts) + len(left), dtype=INDEX, eager=True))
            meanings = stack([quick, rest]).take(order)
        else:
            meanings = quick
        return self._rescaled(meanings) if self.kind == Kind.NUMBER else meanings

    def _names(self, texts: pl.Series, faults: dict[int, BadCell]) -> Column:
        values: list[Scalar]
        if len(texts) >= limits.BULK_TEXTS and self.kind == Kind.TEXT and self.parser.is_free_text:
            values = names_in_bulk(texts, self.parser)
            left = [n for n, value in enumerate(values) if value is None]
            for n, value in zip(left, self._parse([texts[n] for n in left], left, faults), strict=True):
                values[n] = value
        else:
            values = self._parse(texts.to_list(), range(len(texts)), faults)
        known = self._codes
        codes = [None if value is None else known.setdefault(value, len(known)) for value in values]
        return Column(pl.Series(codes, dtype=INDEX), PENDING, self.kind)

    def _parse(self, texts: list[str], positions: range | list[int], faults: dict[int, BadCell]) -> list[Scalar]:
        """The value of each text. A bad one gives None, and goes into `faults` under its position."""
        if len(self._remembered) > _REMEMBERED:
            self._remembered.clear()
        remembered = self._remembered
        values = []
        for text, position in zip(texts, positions, strict=False):
            if text not in remembered and len(faults) < limits.PROBLEMS_REPORTED:
                try:
                    remembered[text] = self.parser.parse(text)
                except BadCell as fault:
                    faults[position] = fault
            values.append(remembered.get(text))
        return values

    def _rescaled(self, meanings: Column) -> Column:
        """Under the denominator of earlier blocks where that fits, so that blocks join without arithmetic."""
        if not isinstance(meanings.codec, Scaled):
            return meanings
        common = lcm(self._denominator, meanings.codec.denominator)
        factor = common // meanings.codec.denominator
        if factor > 1 and (common > LARGEST or max(meanings.magnitude, 1) * factor > LARGEST):
            return meanings
        self._denominator = common
        return Column(meanings.series * factor, Scaled(common), Kind.NUMBER) if factor > 1 else meanings
