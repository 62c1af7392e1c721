"""Where a formula is worked out."""

from datetime import date
from typing import NamedTuple

from tests.reference.shapes import NO_ROW, Shape, Shapes


class Row(NamedTuple):
    cells: dict
    rank: tuple  # its order among the rows of every key, should they be pooled

    def adding(self, cells):
        return Row(self.cells | cells, self.rank)


class Viewpoint(NamedTuple):
    """Who is asking, which settles the fixings that can be seen."""

    day: date
    benchmark: str | None = None
    level: tuple = (0, 0)  # the place of the time in the benchmark's schedule, and of the level in its waterfall


class Place(NamedTuple):
    day: date | None
    keys: dict
    viewpoint: Viewpoint | None
    shapes: Shapes
    local: dict | None = None  # a benchmark's and a level's own values
    waiting: tuple = ()  # the chained values that are being worked out, each as its name, day and keys
    row: Row | None = None
    shape: Shape = NO_ROW
    peers: tuple = ()  # the rows that the row at hand stands among
    per: tuple = ()  # the formulas by which they are divided

    def without_row(self):
        return self._replace(row=None, shape=NO_ROW, peers=(), per=())

    def each_row(self, rows, shape, per=()):
        return [self._replace(row=row, shape=shape, peers=tuple(rows), per=tuple(per)) for row in rows]

    def at_keys(self, keys):
        return self._replace(keys=self.keys | keys)
