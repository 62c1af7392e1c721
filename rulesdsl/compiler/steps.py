"""A set's steps, each with the shape that it leaves."""

from collections.abc import Callable, Iterator
from typing import NoReturn

from attrs import evolve

from rulesdsl.compiler.choices import compile_choice
from rulesdsl.compiler.context import BROKEN, Compilation, Scope, about, combined
from rulesdsl.compiler.preceding_columns import compile_preceding_columns
from rulesdsl.compiler.row_sets import compile_set, widened
from rulesdsl.compiler.rules import compile_tests, compile_value, needs_of
from rulesdsl.functions.logic import ORDERED_KINDS, SORTABLE_KINDS
from rulesdsl.graph.formulas import Cell, Formula, Needs, Today
from rulesdsl.graph.provenance import About
from rulesdsl.graph.sets import Bound, Derive, Eligible, Group, Join, Pick, Preceding, Replay, Shape, Step, Trim, Window
from rulesdsl.graph.types import NUMBER, TIMESTAMP, Kind, Type
from rulesdsl.problems import suggest
from rulesdsl.syntax.tree import Entries, Text

STRADDLING = ("pro_rata", "keep_whole", "drop_whole")


class ShapeLost(Exception):
    """A reported problem leaves the columns unknown, so the later steps cannot be checked."""


class StepCompiler:
    """Compiles one item of `steps`, for rows of the given shape.

    Each public method yields the nodes for the keyword of its name, or raises ShapeLost. `STEP_COMPILERS` lists them.
    """

    def __init__(self, book: Compilation, shape: Shape, kind: Text, item: Entries) -> None:
        self.book = book
        self.shape = shape
        self.scope = Scope(book, shape)
        self.written: Entries = item[kind.text]
        self.about: About = about(item, kind.place)

    def window(self) -> Iterator[Step]:
        on = self.scope.formula(self.written["on"], *ORDERED_KINDS)
        if isinstance(on, Today):
            remedy = "Start the set from the input with a window on it, such as `{on: date, until: today}`."
            self.book.report("bad-step", "These rows are already those of one day.", on.place, remedy)
        opens = self._bound(on, "from", "after")
        closes = self._bound(on, "until", "before")
        if opens is None and (closes is None or "carry" in self.written):
            remedy = "Give it `from` or `after`, `until` or `before`, or one of each."
            self.book.report("bad-step", "This window lacks a limit.", self.about.place, remedy)
        carry = self._formulas("carry") if "carry" in self.written else None
        limits = [bound.limit for bound in (opens, closes) if bound]
        shape = self._widened(on, *limits, *(carry or ()))
        yield Window(shape, self.about, on=on, opens=opens, closes=closes, carry=carry)

    def eligible(self) -> Iterator[Step]:
        tests = compile_tests(self.scope, self.written)
        yield Eligible(widened(self.shape, needs_of(tests)), self.about, tests)

    def derive(self) -> Iterator[Step]:
        """A step for each column, so that each can read those before it."""
        shape = self.shape
        said = self.about
        for key, node in self.written:
            column = compile_value(Scope(self.book, shape), key, node)
            shape = widened(shape, column.formula.needs)
            self._check_new(key, shape)
            type = column.formula.type
            places = key.text == "date" or key.text in self.book.dimensions
            if key.text == "date":
                if shape.needs.date:
                    self._give_up("bad-step", "These rows already have a day.", key, "Choose another name.")
                self.scope.expect(column.formula, Kind.DATE)
                shape = evolve(shape, needs=shape.needs | Needs(date=True))
            elif places:
                self.book.used.add(key.text)
                self.scope.expect(column.formula, Kind.TEXT)
                type = Type(Kind.TEXT, dimension=key.text)
                shape = evolve(shape, needs=shape.needs | Needs(dimensions=frozenset({key.text})))
                shape = evolve(shape, own_keys=shape.own_keys | {key.text})
            shape = evolve(shape, columns={**shape.columns, key.text: type})
            if places:
                shape = evolve(shape, matched=shape.matched | {key.text})
            yield Derive(shape, said, column, places)
            said = About(said.place, cite=said.cite)  # the description and assumptions are given once

    def latest(self) -> Iterator[Step]:
        yield self._pick(latest=True)

    def earliest(self) -> Iterator[Step]:
        yield self._pick(latest=False)

    def group(self) -> Iterator[Step]:
        per = self._columns("per")
        scope = Scope(self.book, self.shape, per=self._formulas("per"), only=frozenset(per))
        aggregates = [(key, node) for key, node in self.written if key.text != "per"]
        columns = tuple(compile_value(scope, key, node) for key, node in aggregates)
        shape = self._narrowed(self._widened(*(column.formula for column in columns)), per)
        for key, _ in aggregates:
            self._check_new(key, shape, coordinate=False)
        types = {column.name: column.formula.type for column in columns}
        yield Group(evolve(shape, columns={**shape.columns, **types}), self.about, per, columns)

    def join(self) -> Iterator[Step]:
        syntax = self.book.parse(self.written["set"])
        if syntax is None or (other := compile_set(syntax, Scope(self.book))) is None:
            raise ShapeLost
        on = self._columns("on")
        for node in self.written.listed("on"):
            if node.text not in other.shape.columns:
                remedy = suggest(node.text, other.shape.columns)
                self._give_up("unknown-name", f"`{other.text}` has no column `{node.text}`.", node, remedy)
            if other.shape.columns[node.text].kind != self.shape.columns[node.text].kind:
                self._give_up("type-mismatch", f"`{node.text}` is not of one type in both sets.", node, "Convert one.")
        needs = other.shape.needs
        own_keys = needs.dimensions & self.shape.loose
        if own_keys:
            needs = self.book.reading(needs)
        shape = widened(self.shape, evolve(needs, dimensions=needs.dimensions - own_keys))
        shape = self._with_alias(shape, other.shape)
        alias = self.written.text("as")
        yield Join(shape, self.about, other=other, on=on, alias=alias, own_keys=tuple(sorted(own_keys)))

    def preceding(self) -> Iterator[Step]:
        per = self._formulas("per")
        by = self._formulas("by", *SORTABLE_KINDS)
        shape = self._widened(*per, *by)
        shape = self._with_alias(shape, shape)
        alias = self.written.text("as")
        derived = self.written.section("derive")
        for key, _ in derived:
            self._check_new(key, shape, coordinate=False)
        shape, columns = compile_preceding_columns(self.book, shape, alias, derived)
        yield Preceding(shape, self.about, per=per, by=by, alias=alias, columns=columns)

    def trim(self) -> Iterator[Step]:
        written = self.written
        per = self._formulas("per")
        by = self.scope.formula(written["by"], *SORTABLE_KINDS)
        weights = self._columns("weight", Kind.NUMBER)
        weight = weights[0] if weights else None
        shared_columns = frozenset(formula.column for formula in per if isinstance(formula, Cell))
        group = Scope(self.book, self.shape, per=per, only=shared_columns)
        lowest = self._optional(group, "lowest", Kind.NUMBER)
        highest = self._optional(group, "highest", Kind.NUMBER)
        for amount in (lowest, highest):
            if amount is not None and amount.type.unit == "share":
                self._report_share(amount, weight)
        if lowest is None and highest is None:
            self.book.report("bad-step", "This trim removes nothing.", self.about.place, "Give `lowest` or `highest`.")
        if bool(weights) != ("straddling" in written):
            remedy = f"Give both or neither. `straddling` is one of: {', '.join(STRADDLING)}."
            self.book.report("bad-step", "`weight` and `straddling` go together.", self.about.place, remedy)
        straddling = compile_choice(group, written["straddling"], STRADDLING) if "straddling" in written else None
        shape = widened(self.shape, combined(by, *per, lowest, highest, straddling) | Needs(may_fail=True))
        yield Trim(
            shape, self.about, by=by, per=per, lowest=lowest, highest=highest, weight=weight, straddling=straddling
        )

    def replay(self) -> Iterator[Step]:
        per = self._columns("per")
        (time,) = self._columns("time", Kind.TIMESTAMP)
        order = self.scope.formula(self.written["order"])
        is_bid = self.scope.formula(self.written["is_bid"], Kind.FLAG)
        price = self.scope.formula(self.written["price"], Kind.NUMBER)
        size = self._optional(self.scope, "size", Kind.NUMBER)
        enters = compile_tests(self.scope, self.written.section("enters"))
        resets = self._optional(self.scope.over(None), "resets", Kind.TIME)
        needs = combined(order, is_bid, price, size, resets) | needs_of(enters) | Needs(may_fail=True)
        shape = widened(self.shape, needs)
        best_quotes = self.written.text("emit", "best_quotes") == "best_quotes"
        added = {"until": TIMESTAMP}
        if best_quotes:
            shape = self._narrowed(shape, (*per, time))
            added |= dict.fromkeys(("bid", "offer"), price.type)
            added |= dict.fromkeys(("bid_orders", "offer_orders", "bid_size", "offer_size"), NUMBER)
        for name in added:
            self._check_new(Text(name, self.about.place), shape)
        shape = evolve(shape, columns={**shape.columns, **added})
        yield Replay(
            shape,
            self.about,
            per=per,
            time=time,
            order=order,
            is_bid=is_bid,
            price=price,
            size=size,
            enters=enters,
            resets=resets,
            best_quotes=best_quotes,
        )

    def _pick(self, latest: bool) -> Pick:
        per = self._formulas("per")
        by = self._formulas("by", *SORTABLE_KINDS)
        return Pick(self._widened(*per, *by), self.about, latest=latest, per=per, by=by)

    def _report_share(self, share: Formula, weight: str | None) -> None:
        if weight is None:
            amount = f'round_to({share.text} * count(rows), 1, "down")'
        else:
            amount = f"{share.text} * sum({weight})"
        message = f"`{share.text}` is a share, and a trim needs an amount."
        self.book.report("bad-step", message, share.place, f"Say what it is a share of: `{amount}`.")

    def _bound(self, on: Formula, included: str, excluded: str) -> Bound | None:
        """One end of a window, written under either of two keys."""
        given = [key for key in (included, excluded) if key in self.written]
        if not given:
            return None
        if len(given) == 2:
            self.book.report("bad-step", f"A window has `{included}` or `{excluded}`.", self.about.place, "Remove one.")
        kinds = () if on is BROKEN else (on.type.kind,)
        return Bound(self.scope.formula(self.written[given[0]], *kinds), included=given[0] == included)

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


# By the keywords of `syntax.schema.STEPS`. A test holds the two together.
STEP_COMPILERS: dict[str, Callable[[StepCompiler], Iterator[Step]]] = {
    "window": StepCompiler.window,
    "eligible": StepCompiler.eligible,
    "derive": StepCompiler.derive,
    "latest": StepCompiler.latest,
    "earliest": StepCompiler.earliest,
    "group": StepCompiler.group,
    "join": StepCompiler.join,
    "preceding": StepCompiler.preceding,
    "trim": StepCompiler.trim,
    "replay": StepCompiler.replay,
}
