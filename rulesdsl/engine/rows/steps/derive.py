"""The `derive` step, one column at a time."""

from functools import partial

from rulesdsl.engine.coordinates import axes_of
from rulesdsl.engine.narrowing import complete, values_in
from rulesdsl.engine.rows.frames import Frame, placed_by
from rulesdsl.engine.rows.steps.context import StepContext, new_column
from rulesdsl.graph.formulas import Value
from rulesdsl.graph.sets import Derive


def run_derive(step: Derive, frame: Frame, context: StepContext) -> Frame:
    value = step.column
    axes = axes_of(step.shape.needs)
    if step.places:
        axes = (axes - {value.name}) | axes_of(value.formula.needs)
    rows = context.entering(step, frame, axes)
    # A column that cannot fail is worked out only if a rule reads it.
    make = partial(new_column, value, rows)
    frame = rows.frame.with_columns({value.name: make() if value.formula.needs.may_fail else make})
    if witness := context.witness:
        frame = witness.derived(frame, value, rows)
    if not step.places:
        return frame
    if value.name in context.space.dimensions:
        _note_unknown_keys(value, frame, context)
    return placed_by(frame, value.name, context.batch, context.space)


def _note_unknown_keys(value: Value, frame: Frame, context: StepContext) -> None:
    space, column = context.space, frame.rows[value.name]
    for text in complete(values_in(column.like(column.series.drop_nulls().unique()), str)):
        if space.canonical(value.name, text) not in space.keys(value.name):
            context.evaluator.notes.unknown_keys.add((value.formula, value.name, text))
