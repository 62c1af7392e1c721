"""The columns of a `preceding` step, which may read their own values in the row before.

Their types are guessed, and they are compiled again until the guess is what comes out.
"""

from attrs import evolve

from rulesdsl.compiler.context import Compilation, Scope
from rulesdsl.compiler.row_sets import widened
from rulesdsl.compiler.rules import compile_value
from rulesdsl.graph.formulas import Aggregate, Cell, Needs, Value
from rulesdsl.graph.sets import Shape
from rulesdsl.graph.types import Kind, Type
from rulesdsl.graph.walk import descendants, row_reads
from rulesdsl.syntax.tree import Entries


def compile_preceding_columns(
    book: Compilation, shape: Shape, alias: str, written: Entries
) -> tuple[Shape, tuple[Value, ...]]:
    """The columns written under the step's `derive`, and `shape` with them and with their `alias.column` twins."""
    guesses = {f"{alias}.{name}": Type(Kind.MISSING) for name in written.keys}
    reported = len(book.problems)
    is_guessing = True
    for _ in range(2 * len(guesses) + 4):
        own = evolve(shape, columns={**shape.columns, **guesses})
        columns = []
        for key, node in written:
            column = compile_value(Scope(book, own, guesses_columns=is_guessing), key, node)
            columns.append(column)
            own = widened(own, column.formula.needs | Needs(may_fail=True))
            own = evolve(own, columns={**own.columns, key.text: column.formula.type})
        found = {f"{alias}.{column.name}": evolve(column.formula.type, choices=None) for column in columns}
        if any(problem.severity == "error" for problem in book.problems[reported:]):
            break
        if found == guesses:
            if not is_guessing or all(type.kind != Kind.MISSING for type in found.values()):
                break
            is_guessing = False  # once more, for the types that stayed unknown
        guesses = found
    for column in columns:
        _check_aggregates(book, column, unfinished={*guesses, *written.keys})
    return own, tuple(columns)


def _check_aggregates(book: Compilation, column: Value, unfinished: set[str]) -> None:
    for read in row_reads(column.formula):
        if not isinstance(read, Aggregate):
            continue
        if any(isinstance(cell, Cell) and cell.column in unfinished for cell in descendants(read)):
            message = f"`{read.text}` needs the whole of a column that is still being worked out."
            book.report("bad-step", message, read.place, "Move it to a later `derive` step.")
