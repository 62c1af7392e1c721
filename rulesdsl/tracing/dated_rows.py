"""An input's rows of some days."""

from datetime import date

from rulesdsl.data.rows import Rows
from rulesdsl.engine.days import dating_column
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.functions.moments import FIRST_TIMED, LAST_TIMED, moment_in
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import DAY, Kind


def dated_rows(spec: Input, sets: Sets, first: date, last: date) -> Rows | None:
    """The input's rows that are dated from `first` to `last`. None for an input whose rows have no day."""
    if (column := dating_column(spec, sets.evaluator.rulebook)) is None:
        return None
    if spec.columns[column].type.kind != Kind.TIMESTAMP:
        low, high = first.toordinal(), last.toordinal()
    elif last < FIRST_TIMED or first > LAST_TIMED:
        low, high = 1, 0  # between which there is nothing
    else:
        zone = sets.evaluator.clock.zone
        low = moment_in(zone, max(first, FIRST_TIMED), 0)
        high = moment_in(zone, min(last, LAST_TIMED), DAY) - 1
    rows = sets.tables[spec.name].between(column, low, high)
    return rows.filter(rows[column].series.is_between(low, high).fill_null(False))
