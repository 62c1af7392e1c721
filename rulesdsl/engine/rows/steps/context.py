"""What every step is given besides its rows."""

from typing import NamedTuple

from rulesdsl.data.column import Column
from rulesdsl.data.integers import true_positions
from rulesdsl.data.rows import position_column
from rulesdsl.engine.coordinates import Axes, Batch, axes_of
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame, spread
from rulesdsl.engine.rows.gathering import FrameOf
from rulesdsl.engine.rows.lineage import FROM, Witness
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.formulas import Value
from rulesdsl.graph.sets import Step
from rulesdsl.graph.types import Kind


class StepContext(NamedTuple):
    batch: Batch
    evaluator: Evaluator
    frame_of: FrameOf  # for another set
    witness: Witness | None  # only while a fixing is traced

    @property
    def space(self) -> KeySpace:
        return self.evaluator.space

    def entering(self, step: Step, frame: Frame, axes: Axes | None = None) -> ColumnEvaluator:
        """The rows that a step works on, with every coordinate that it needs. The witness is told of them."""
        rows = self.rows(self.numbered(self.spread(step, frame, axes)))
        if self.witness:
            self.witness.worked_on(rows)
        return rows

    def spread(self, step: Step, frame: Frame, axes: Axes | None = None) -> Frame:
        return spread(frame, axes_of(step.shape.needs) if axes is None else axes, self.batch, self.space)

    def numbered(self, frame: Frame) -> Frame:
        """While it is traced, each row carries its position, so that those which are lost can be told."""
        if self.witness is None:
            return frame
        return frame.with_columns({FROM: position_column(frame.height)})

    def rows(self, frame: Frame) -> ColumnEvaluator:
        return ColumnEvaluator(self.evaluator, frame)


def new_column(value: Value, rows: ColumnEvaluator, kind: Kind | None = None) -> Column:
    try:
        return rows.of(value.formula, kind)
    except Failure as failure:
        raise failure.within(f"the column `{value.name}`") from None


def required(column: Column, cause: Undefined, step: Step, text: str, rows: ColumnEvaluator) -> Column:
    """The column, if no value is missing. `text` is its formula, and `cause` what to raise if one is."""
    if column.series.has_nulls():
        raise rows.failure(cause, step.about.place, text, true_positions(column.series.is_null())[0])
    return column
