"""One step of a set, from the rows before it to the rows after it."""

from functools import partial

from rulesdsl.data.column import Column, encode
from rulesdsl.engine.coordinates import DAY_SLOT, Scope, Space
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.rows.columns import Columns, all_true
from rulesdsl.engine.rows.frames import Frame, keeping, placed_by, widened
from rulesdsl.engine.rows.gathering import FrameOf
from rulesdsl.engine.rows.partitions import Ids, for_matching
from rulesdsl.engine.rows.steps.join import join
from rulesdsl.engine.rows.steps.preceding import preceding
from rulesdsl.engine.rows.steps.replay import Book
from rulesdsl.engine.rows.steps.trim import trim
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Value


def prepared(step: s.Step, frame: Frame, scope: Scope, scalars: Scalars) -> Columns:
    """The rows that a step works on, with every coordinate that its formulas need."""
    slots = scalars.space.slots(step.shape.needs)
    if isinstance(step, s.Derive) and step.places:
        slots -= {scalars.space.slot.get(step.column.name, DAY_SLOT)}
        slots |= scalars.space.slots(step.column.formula.needs)
    return Columns(scalars, widened(frame, slots, scope, scalars.space))


def run_step(step: s.Step, columns: Columns, scope: Scope, scalars: Scalars, frame_of: FrameOf) -> Frame:
    frame = columns.frame
    match step:
        case s.Eligible():
            return frame.filter(all_true(columns.verdicts(step.tests), frame.height))
        case s.Derive(column=value):
            # A column that cannot fail is worked out only if a rule reads it.
            make = partial(_column, value, columns)
            frame = frame.with_columns({value.name: make() if value.formula.needs.may_fail else make})
            if not step.places:
                return frame
            _note_unknown_keys(value, frame, scalars)
            return placed_by(frame, value.name, scope, scalars.space)
        case s.Pick():
            return _pick(step, columns)
        case s.Group():
            return _group(step, columns, scalars.space)
        case s.Join():
            return join(step, frame, scope, scalars.space, frame_of)
        case s.Preceding():
            return preceding(step, columns, scalars)
        case s.Trim():
            return trim(step, columns)
    assert isinstance(step, s.Replay)
    if not frame.height:
        empty = {name: encode([], type.kind) for name, type in step.shape.columns.items()}
        return frame.with_columns(empty)
    book = Book(step, columns, scalars)
    return book.best_quotes() if step.best_quotes else book.orders()


def group_ids(step: s.Group, frame: Frame) -> Ids:
    return Ids.of_places(frame).split([for_matching(frame.rows[name], step.shape.columns[name]) for name in step.per])


def _column(value: Value, columns: Columns) -> Column:
    try:
        return columns.of(value.formula)
    except Failure as failure:
        raise failure.within(f"the column `{value.name}`") from None


def _note_unknown_keys(value: Value, frame: Frame, scalars: Scalars) -> None:
    space, column = scalars.space, frame.rows[value.name]
    if value.name in space.dimensions:
        for text in column.decode(column.series.drop_nulls().unique().to_list()):
            if space.canonical(value.name, text) not in space.keys(value.name):
                scalars.notes.unknown_keys.add((value.formula, value.name, text))


def _pick(step: s.Pick, columns: Columns) -> Frame:
    ids, by = columns.partition(step.per), list(map(columns.of, step.by))
    is_chosen = Ids.are_last if step.latest else lambda ids: ids.series.is_first_distinct()
    if len(by) < 2 and all(column.series.is_sorted() for column in by):
        return columns.frame.filter(is_chosen(ids))
    order = Ids.alike(columns.frame.height).split(by).order()
    return columns.frame.take(order.filter(is_chosen(ids.take(order))).sort())


def _group(step: s.Group, columns: Columns, space: Space) -> Frame:
    leaders = columns.some(group_ids(step, columns.frame).firsts())
    figures = {value.name: _column(value, leaders) for value in step.columns}
    return keeping(leaders.frame, step.per, space).with_columns(figures)
