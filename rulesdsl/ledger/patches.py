"""JSON as columns, and columns as a patch of others. docs/ledger-format.md defines both.

From one day to the next, a chain's rows may all change their file's name, their line and their place among the figures.
So whole rows seldom repeat, where their columns do.
"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

from rulesdsl.ledger.store import canonical

Step: TypeAlias = str | int | None  # an object's key, a position in a list, or every item of a list
Path: TypeAlias = tuple[Step, ...]
Columns: TypeAlias = dict[Path, list[str]]
Piece: TypeAlias = str | list[int]  # a cell, or the start and length of a stretch of the earlier column
Patch: TypeAlias = list[tuple[Sequence[Step], list[Piece]]]

_TEXT, _INTEGER, _LIST, _OBJECT, _OTHER = "s", "i", "l", "o", "j"
# Long stretches are sought first, since a column of few different cells has a short one in many places.
_STRETCHES = (256, 32, 4)


def columns_of(content: object) -> Columns:
    """For each path into parsed JSON, a cell for every value that stands there."""
    columns: Columns = {}
    waiting: list[tuple[Path, list[Any]]] = [((), [content])]
    while waiting:
        path, values = waiting.pop()
        columns[path] = _cells(values)
        waiting += (((*path, step), inner) for step, inner in _inside(values, path).items())
    return columns


def content_of(columns: Columns) -> Any:
    """What `columns_of` was given."""
    (content,) = _values(columns, ())
    return content


def patch_between(earlier: Columns, later: Columns) -> Patch:
    return [(path, _pieces(earlier.get(path, []), cells)) for path, cells in later.items()]


def patched(earlier: Columns, patch: Patch) -> Columns:
    """The later columns that `patch_between` was given."""
    columns: Columns = {}
    for steps, pieces in patch:
        path = tuple(steps)
        cells = columns[path] = []
        for piece in pieces:
            if isinstance(piece, str):
                cells.append(piece)
            else:
                start, length = piece
                cells += earlier[path][start : start + length]
    return columns


def _is_a_row(path: Path) -> bool:
    """A list that is an item of a list has a column for each position."""
    return bool(path) and path[-1] is None


def _cells(values: list[Any]) -> list[str]:
    written = cache(canonical)
    cells, last_integer = [], 0
    for value in values:
        if isinstance(value, str):
            cells.append(_TEXT + value)
        elif isinstance(value, dict):
            cells.append(_OBJECT + written(tuple(value)))
        elif isinstance(value, list):
            cells.append(f"{_LIST}{len(value)}")
        elif value is None or isinstance(value, bool):
            cells.append(_OTHER + written(value))
        elif isinstance(value, int):
            cells.append(f"{_INTEGER}{value - last_integer}")
            last_integer = value
        else:
            cells.append(_OTHER + canonical(value))
    return cells


def _inside(values: list[Any], path: Path) -> Mapping[Step, list[Any]]:
    """What the objects and lists among these values hold, by the step that leads to it."""
    inside: dict[Step, list[Any]] = defaultdict(list)
    is_a_row = _is_a_row(path)
    for value in values:
        if isinstance(value, dict):
            for key, inner in value.items():
                inside[key].append(inner)
        elif isinstance(value, list) and is_a_row:
            for position, inner in enumerate(value):
                inside[position].append(inner)
        elif isinstance(value, list) and value:
            inside[None] += value
    return inside


def _values(columns: Columns, path: Path) -> list[Any]:
    # Each is reversed, so that its next value is popped.
    inside = cache(lambda step: _values(columns, (*path, step))[::-1])
    parsed, is_a_row = cache(json.loads), _is_a_row(path)
    values: list[Any] = []
    last_integer = 0
    for cell in columns[path]:
        kind, text = cell[0], cell[1:]
        if kind == _TEXT:
            values.append(text)
        elif kind == _OBJECT:
            values.append({key: inside(key).pop() for key in parsed(text)})
        elif kind == _LIST:
            values.append([inside(position if is_a_row else None).pop() for position in range(int(text))])
        elif kind == _INTEGER:
            last_integer += int(text)
            values.append(last_integer)
        else:
            values.append(parsed(text))
    return values


def _pieces(earlier: list[str], later: list[str]) -> list[Piece]:
    @cache
    def starts_of(length: int) -> dict[tuple[str, ...], int]:
        """Where each of the earlier column's blocks of this length first stands."""
        starts = range(0, len(earlier) - length + 1, length)
        return {tuple(earlier[start : start + length]): start for start in reversed(starts)}

    def between(low: int, high: int, lengths: tuple[int, ...]) -> list[Piece]:
        if not lengths:
            return list(later[low:high])
        length, shorter = lengths[0], lengths[1:]
        pieces: list[Piece] = []
        done = at = low
        while at + length <= high:
            start = starts_of(length).get(tuple(later[at : at + length]))
            if start is None:
                at += 1
                continue
            while at > done and start > 0 and earlier[start - 1] == later[at - 1]:
                at, start = at - 1, start - 1
            count = _common_length(earlier, start, later, at, high)
            pieces += [*between(done, at, shorter), [start, count]]
            done = at = at + count
        return pieces + between(done, high, shorter)

    if later == earlier:
        return [[0, len(later)]]
    return between(0, len(later), _STRETCHES)


def _common_length(earlier: list[str], start: int, later: list[str], at: int, high: int) -> int:
    """For how many cells the two agree from these places, with `later` ending at `high`."""
    longest = min(len(earlier) - start, high - at)
    return next((count for count in range(longest) if earlier[start + count] != later[at + count]), longest)
