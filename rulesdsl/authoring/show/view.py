"""What is found out about one name, before it is laid out for a terminal, a program or a page."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, tzinfo
from typing import NamedTuple

from attrs import frozen

from rulesdsl.engine.rows.lineage import Rounds
from rulesdsl.graph.types import Scalar, Type
from rulesdsl.problems import Place
from rulesdsl.reading.readings import SheetReading

# Columns that are ours. The brackets keep them apart from the rulebook's.
FILE, LINE, RULE, REASON = "(file)", "(line)", "(rule)", "(reason)"
SEES_THE_DAY = "It reads the day's own fixings, and here sees them all. A level sees only those of earlier levels."


class Question(NamedTuple):
    day: date
    keys: Mapping[str, str]  # by dimension, as declared
    most_rows: int | None = None  # to list; the others are only counted


class Grid(NamedTuple):
    """Rows of typed cells. A row has no entry for a column that it lacks."""

    columns: Mapping[str, Type]
    rows: Sequence[Mapping[str, Scalar]]
    total: int  # with those that are not listed


NO_ROWS = Grid({}, (), 0)


class StepCount(NamedTuple):
    number: int  # as written, from 1; 0 is the set's `from`
    keyword: str
    english: str
    place: Place
    rows: int | None  # after it; None if it, or a step before it, stops with an error
    removed: int | None
    is_dated: bool  # whether the rows have a day yet


@frozen
class View:
    name: str
    kind: str  # input, set, value or parameter
    question: Question
    zone: tzinfo
    dimensions: Collection[str]  # that the rows vary by
    rows: Grid
    notes: Sequence[str] = ()
    readings: Sequence[SheetReading] = ()  # of an input
    step: int | None = None
    steps: Sequence[StepCount] = ()
    removed: Grid = NO_ROWS
    rounds: Sequence[tuple[str, Rounds]] = ()  # each with its keys in words
