"""A column whose decimal mark was taken from the other columns, where its own figures suggest thousands."""

from collections.abc import Mapping
from fractions import Fraction

from rulesdsl.data.rows import ROW
from rulesdsl.data.table import Table
from rulesdsl.functions.arithmetic import absolute
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.problems import Place
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.problem_log import Log, quoted


def warn_of_borrowed_marks(parsers: Mapping[str, CellParser], table: Table, log: Log) -> None:
    """Beside `7,5` in another column, `9,000` is nine. Beside `4000` in its own, that is hard to believe."""
    for name, parser in parsers.items():
        text = parser.convention.first_in_doubt
        if parser.column.type.kind != Kind.NUMBER or not parser.convention.is_borrowed or text is None:
            continue
        largest = max(_size(each) for part in table.distinct(name) for each in part.to_list())
        value = parser.parse(text)
        if _size(value) < 1000 * parser.worth_of_one <= largest:
            message = (
                f"The mark in {quoted(text)} in column `{name}` is read as a decimal mark, as it is in other columns. "
                "But this column also has figures in the thousands."
            )
            remedy = "If the mark groups thousands, take it out. If not, give the option `decimal`."
            log.warn("ambiguous-decimal", message, _place_of(value, name, table), remedy)


def _place_of(value: Scalar, name: str, table: Table) -> Place:
    """Of the first cell with this value, or else of the column's first."""
    for rows in table.parts():
        if value in (values := rows[name].to_list()):
            return table.place(rows[ROW].series[values.index(value)], name)
    return table.place(0, name)


def _size(value: Scalar) -> int | Fraction:
    return absolute(value) if isinstance(value, int | Fraction) else 0
