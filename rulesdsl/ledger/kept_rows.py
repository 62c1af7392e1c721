"""Choices of the input rows that a record keeps, for a finished run of one day."""

from collections.abc import Iterable, Iterator

from rulesdsl.data.rows import ROW
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.run import Run
from rulesdsl.tracing.accounts import Account, other_rows
from rulesdsl.tracing.dated_rows import dated_rows
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT


def rows_read(run: Run, accounts: Iterable[Account]) -> set[RowId]:
    """The rows that an explanation with these accounts lists."""
    listed = list(accounts)
    return {*other_rows(run, listed), *(row for account in listed for row in account.fates)}


def rows_of_the_last_days(run: Run, days_back: int) -> set[RowId]:
    """Each input's rows of the day, and of the latest `days_back` days before on which it has any.

    An input that has no dates gives all its rows.
    """
    today, inputs = run.job.days[-1], run.job.inputs
    found: set[RowId] = set()
    for index, (name, table) in enumerate(inputs.tables.items()):
        earlier = sorted((day for day in inputs.covered.get(name, ()) if day < today), reverse=True)
        for day in (today, *earlier[:days_back]):
            rows = dated_rows(run.rulebook.inputs[name], run.sets, day, day)
            numbers = range(table.height) if rows is None else rows[ROW].series.to_list()
            found.update(index * ROWS_OF_AN_INPUT + number for number in numbers)
    return found


def every_row(run: Run) -> Iterator[RowId]:
    for index, table in enumerate(run.job.inputs.tables.values()):
        for number in range(table.height):
            yield index * ROWS_OF_AN_INPUT + number
