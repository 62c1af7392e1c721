"""What the compilers of all steps share: reading a step's keys, and the shape that it leaves."""

from typing import NoReturn

from attrs import evolve

from rulesdsl.compiler.context import Compilation, Scope, about, combined
from rulesdsl.compiler.row_sets import widened
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.provenance import About
from rulesdsl.graph.sets import Shape
from rulesdsl.graph.types import Kind
from rulesdsl.problems import suggest
from rulesdsl.syntax.tree import Entries, Text


class ShapeLost(Exception):
    """A reported problem leaves the columns unknown, so the later steps cannot be checked."""


class WrittenStep:
    """One item of `steps`, for rows of the given shape."""

    def __init__(self, book: Compilation, shape: Shape, kind: Text, item: Entries) -> None:
        self.book = book
        self.shape = shape
        self.scope = Scope(book, shape)
        self.written: Entries = item[kind.text]
        self.about: About = about(item, kind.place)

    def _optional(self, scope: Scope, key: str, kind: Kind) -> Formula | None:
        return scope.formula(self.written[key], kind) if key in self.written else None

    def _formulas(self, key: str, *kinds: Kind) -> tuple[Formula, ...]:
        return tuple(self.scope.formula(node, *kinds) for node in self.written.listed(key))

    def _columns(self, key: str, kind: Kind | None = None) -> tuple[str, ...]:
        """The names of the columns listed under a key, which must exist and be of this kind."""
        for node in self.written.listed(key):
            self.book.used_columns.add(node.text)
            if node.text not in self.shape.columns:
                remedy = f"{suggest(node.text, self.shape.columns)} A formula needs a `derive` step first."
                self._give_up("unknown-name", f"There is no column `{node.text}`.", node, remedy)
            if kind and self.shape.columns[node.text].kind not in (kind, Kind.MISSING):
                self._give_up("type-mismatch", f"`{key}` needs a {kind} column.", node, "Name another column.")
        return tuple(node.text for node in self.written.listed(key))

    def _widened(self, *formulas: Formula) -> Shape:
        return widened(self.shape, combined(*formulas))

    def _narrowed(self, shape: Shape, names: tuple[str, ...]) -> Shape:
        """The shape with no columns but these, and those that hold its coordinates."""
        kept = shape.matched | set(names)
        columns = {name: type for name, type in shape.columns.items() if name in kept}
        return widened(evolve(shape, columns=columns, loose=shape.loose & kept), shape.needs)

    def _with_alias(self, shape: Shape, other: Shape) -> Shape:
        """The shape with the other's columns too, each named `alias.column`."""
        alias = self.written["as"]
        if not self.book.is_name(alias):
            raise ShapeLost
        if any(name.partition(".")[0] == alias.text for name in (*shape.columns, *self.book.dimensions)):
            self._give_up("duplicate-key", f"`{alias.text}` is already in use here.", alias, "Choose another name.")
        added = {f"{alias.text}.{name}": type for name, type in other.columns.items()}
        return evolve(shape, columns={**shape.columns, **added})

    def _check_new(self, key: Text, shape: Shape, coordinate: bool = True) -> None:
        """Gives up unless a new column may have this name. Only with `coordinate` may it be `date` or a dimension."""
        if not self.book.is_name(key):
            raise ShapeLost
        if key.text in shape.columns or (not coordinate and key.text in ("date", *self.book.dimensions)):
            self._give_up("duplicate-key", f"There is already a `{key.text}` here.", key, "Choose another name.")

    def _give_up(self, code: str, message: str, node: Text, remedy: str) -> NoReturn:
        self.book.report(code, message, node.place, remedy)
        raise ShapeLost
