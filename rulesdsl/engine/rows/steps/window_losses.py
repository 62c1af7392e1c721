"""What a `window` tells its witness of the rows outside it."""

import polars as pl

from rulesdsl.data.column import INDEX, Column, repeat
from rulesdsl.data.integers import positions
from rulesdsl.engine.coordinates import DATE, axes_of
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.rows.lineage import FROM, Losses, positions_lost
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.functions.showing import show
from rulesdsl.graph.sets import Window
from rulesdsl.graph.types import Kind


def lost_to_window(step: Window, before: Frame, after: Frame, context: StepContext) -> Losses:
    """Of the rows that entered the step, those that it lost. Where it gives them their days, for each day."""
    zone, is_known = context.evaluator.clock.zone, axes_of(step.on.needs) <= before.axes
    on = context.rows(before).of(step.on) if is_known else repeat(None, step.on.type.kind, before.height)
    if DATE in before.axes or DATE not in after.axes:
        lost, days = positions_lost(before, after), None
    else:
        lost, days = _lost_by_day(on, after, context)
    unless = ""
    if step.carry is not None:
        each = f" for each {' and '.join(f'`{part.text}`' for part in step.carry)}" if step.carry else ""
        unless = f", and only the last row before it{each} is carried in"

    def reason(index: int) -> str:
        if not is_known:
            return f"`{step.on.text}` is outside the window{unless}"
        (value,) = on.decode([on.series[lost[index]]])
        return f"`{step.on.text}` is {show(value, step.on.type, zone)}, outside the window{unless}"

    return Losses(lost, "excluded", "window", reason, cases=lambda some: on.series[lost[some]].to_list(), days=days)


def _lost_by_day(on: Column, after: Frame, context: StepContext) -> tuple[pl.Series, pl.Series]:
    """The position of a row and the ordinal of a day, for each row that has to do with a day and is not in it.

    A dated row has to do with its own day, and with any day whose window holds another row of its date.
    """
    if on.kind == Kind.TIMESTAMP:
        on = apply_kernel("date_of", [on], Kind.DATE, context.evaluator.clock.zone) or on
    days = pl.DataFrame({"day": [day.toordinal() for day in context.batch.days]}, {"day": pl.Int64})
    ordinals = pl.Series([at.today.toordinal() for at in after.coordinates], dtype=pl.Int64)
    inside = pl.DataFrame({"day": ordinals[after.at], "row": after.rows[FROM].series})
    rows = pl.DataFrame({"row": positions(len(on)).cast(pl.Int64), "date": on.series})
    if on.kind == Kind.DATE:
        touched = pl.concat([days.with_columns(date="day"), inside.select("day", date=on.series[inside["row"]])])
        near = touched.unique().join(rows, on="date")
    else:
        near = days.join(rows, how="cross")
    lost = near.join(inside, on=["day", "row"], how="anti").sort("day", "row").rechunk()
    return lost["row"].cast(INDEX), lost["day"]
