"""`stock.sector`, where an input lists the stocks: a column of that input's row for the key."""

from rulesdsl.compiler.context import BROKEN, Scope
from rulesdsl.compiler.moves import Destination, moved
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.rulebook import Dimension
from rulesdsl.problems import suggest
from rulesdsl.syntax.formulas import Syntax
from rulesdsl.syntax.tree import Text


def listed_attribute(key: Formula, dimension: Dimension, syntax: Syntax, scope: Scope) -> Formula:
    """It is written out as `only(sector of members)[stock = key]`, so that the row is traced and stored as any is."""
    book, name = scope.book, syntax.parts[1]
    listing = book.inputs.get(dimension.listed_in or "")
    if listing is None or dimension.name not in listing.columns:
        return BROKEN  # the listing has been reported
    if name not in listing.columns:
        message = f"`{listing.name}`, which lists each `{dimension.name}`, has no column `{name}`."
        return book.report("unknown-name", message, syntax.place, suggest(name, listing.columns))
    pooled = [f"{column} = all" for column in listing.columns if column in book.dimensions and column != dimension.name]
    rows = f"{listing.name}[{', '.join(pooled)}]" if pooled else listing.name
    reported = len(book.problems)
    only = Scope(book).formula(Text(f"only({name} of {rows})", syntax.place))
    # After a dot, the name can only mean the column.
    book.problems[reported:] = [problem for problem in book.problems[reported:] if problem.code != "shadowed-name"]
    return moved(only, Destination(keys={dimension.name: key}), syntax, scope)
