"""Sets whose input rows can be followed through the steps."""

from rulesdsl.data.column import LARGEST, WHOLE, Column
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.engine.rows.lineage import TRACE
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.graph.types import DAY, Kind
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT


class FollowedSets(Sets):
    def input_rows(self, name: str, rows: Rows) -> Rows:
        """Each with its id."""
        ids = rows[ROW].series + list(self.tables).index(name) * ROWS_OF_AN_INPUT
        return super().input_rows(name, rows).with_columns({TRACE: Column(ids, WHOLE, Kind.NUMBER)})

    def rows_near(self, name: str, column: str, low: int, high: int) -> Rows:
        """A day more at each end, so that a row which just misses a window is seen to miss it."""
        is_timed = self.evaluator.rulebook.inputs[name].columns[column].type.kind == Kind.TIMESTAMP
        margin = DAY if is_timed else 0
        return super().rows_near(name, column, max(low - margin, -LARGEST), min(high + margin, LARGEST))
