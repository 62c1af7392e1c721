"""The `join` step."""

from collections.abc import Iterator

from attrs import evolve

from rulesdsl.compiler.calls import operation
from rulesdsl.compiler.context import Scope, combined, described
from rulesdsl.compiler.row_sets import compile_set, widened
from rulesdsl.compiler.written_step import ShapeLost, WrittenStep
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.sets import AsOf, Join, RowSet, Step
from rulesdsl.graph.types import Kind, Type
from rulesdsl.problems import suggest
from rulesdsl.syntax.tree import Entries, Text

# What a moment can be, each with the kind of a distance between two of them.
_AGES = {Kind.TIMESTAMP: Kind.DURATION, Kind.DATE: Kind.PERIOD, Kind.TIME: Kind.DURATION, Kind.NUMBER: Kind.NUMBER}


class JoinCompiler(WrittenStep):
    def join(self) -> Iterator[Step]:
        syntax = self.book.parse(self.written["set"])
        if syntax is None or (other := compile_set(syntax, Scope(self.book))) is None:
            raise ShapeLost
        on = self._columns("on")
        for node in self.written.listed("on"):
            if self._type_in(other, node).kind != self.shape.columns[node.text].kind:
                self._give_up("type-mismatch", f"`{node.text}` is not of one type in both sets.", node, "Convert one.")
        needs = other.shape.needs
        own_keys = needs.dimensions & self.shape.loose
        if own_keys:
            needs = self.book.reading(needs)
        shape = widened(self.shape, evolve(needs, dimensions=needs.dimensions - own_keys))
        as_of = self._as_of(self.written["as_of"], other) if "as_of" in self.written else None
        if as_of is not None:
            shape = widened(shape, combined(as_of.moment, as_of.oldest))
        shape = self._with_alias(shape, other.shape)
        alias = self.written.text("as")
        yield Join(shape, self.about, other=other, on=on, alias=alias, own_keys=tuple(sorted(own_keys)), as_of=as_of)

    def _as_of(self, written: Entries, other: RowSet) -> AsOf:
        since: Text = written["since"]
        kind = self._type_in(other, since).kind
        if kind not in _AGES:
            self._give_up("type-mismatch", f"`since` needs {described(*_AGES)}.", since, "Name another column.")
        if "before" in written and self._type_in(other, written["before"]).kind != kind:
            message = f"`before` needs {described(kind)}, as `{since.text}` is."
            self._give_up("type-mismatch", message, written["before"], "Name another column.")
        if "before" in written and "per" in written:
            message = "With `before`, no row replaces another, so `per` has no effect."
            self._give_up("bad-step", message, written["before"], "Remove one of them.")
        for node in written.listed("per"):
            self._type_in(other, node)
        moment = self.scope.formula(written["moment"], kind)
        return AsOf(
            moment=moment,
            since=since.text,
            before=written.text("before") or None,
            per=tuple(node.text for node in written.listed("per")),
            oldest=self._less(moment, written["max_age"], _AGES[kind]) if "max_age" in written else None,
        )

    def _less(self, moment: Formula, age: Text, kind: Kind) -> Formula:
        if (syntax := self.book.parse(age)) is None:
            raise ShapeLost
        return operation("-", [moment, self.scope.expect(self.scope.compile(syntax), kind)], syntax, self.scope)

    def _type_in(self, other: RowSet, name: Text) -> Type:
        """The type of a column that the other set must have."""
        self.book.used_columns.add(name.text)
        if name.text not in other.shape.columns:
            remedy = suggest(name.text, other.shape.columns)
            self._give_up("unknown-name", f"`{other.text}` has no column `{name.text}`.", name, remedy)
        return other.shape.columns[name.text]
