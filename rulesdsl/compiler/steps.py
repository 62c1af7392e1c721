"""A set's steps, each with the shape that it leaves."""

from collections.abc import Iterator

from attrs import evolve

from rulesdsl.compiler.calls import one_of
from rulesdsl.compiler.context import BROKEN, Compilation, Scope, about, combined
from rulesdsl.compiler.names import formula_names
from rulesdsl.compiler.row_sets import compile_set, widened
from rulesdsl.compiler.rules import compile_tests, compile_value, needs_of
from rulesdsl.compiler.running import compile_running
from rulesdsl.functions.logic import ORDERED_KINDS
from rulesdsl.graph.formulas import Cell, Constant, Formula, Needs, Today
from rulesdsl.graph.provenance import About
from rulesdsl.graph.sets import Bound, Derive, Eligible, Group, Join, Pick, Preceding, Replay, Shape, Step, Trim, Window
from rulesdsl.graph.types import NUMBER, TIMESTAMP, Kind, Type
from rulesdsl.problems import suggest
from rulesdsl.syntax.tree import Entries, Text

STRADDLING = ("pro_rata", "keep_whole", "drop_whole")


class ShapeLost(Exception):
    """A reported problem leaves the columns unknown, so the later steps cannot be checked."""


def choice(scope: Scope, node: Text, choices: tuple[str, ...]) -> Formula:
    """One of the choices as a bare word, or a formula that gives one."""
    word = node.text.strip()
    if word.replace("-", "_").isidentifier() and word not in (*formula_names(scope), *scope.book.spoilt):
        return one_of(Constant(Type(Kind.TEXT, choices=(word,)), Needs(), node.place, word, word), choices, scope)
    return one_of(scope.formula(node, Kind.TEXT), choices, scope)


class StepCompiler:
    """Each public method compiles the step of its name."""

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
        opens, closes = self._bound(on, "from", "after"), self._bound(on, "until", "before")
        if opens is None and (closes is None or "carry" in self.written):
            remedy = "Give it `from` or `after`, `until` or `before`, or one of each."
            self.book.report("bad-step", "This window lacks a limit.", self.about.place, remedy)
        carry = self._formulas("carry") if "carry" in self.written else None
        limits = [bound.limit for bound in (opens, closes) if bound]
        yield Window(self._widened(on, *limits, *carry or ()), self.about, on, opens, closes, carry)

    def eligible(self) -> Iterator[Step]:
        tests = compile_tests(self.scope, self.written)
        yield Eligible(widened(self.shape, needs_of(tests)), self.about, tests)

    def derive(self) -> Iterator[Step]:
        shape, said = self.shape, self.about
        for key, node in self.written:
            column = compile_value(Scope(self.book, shape), key, node)
            shape = widened(shape, column.formula.needs)
            self._check_new(key, shape)
            type = column.formula.type
            places = key.text == "date" or key.text in self.book.dimensions
            if key.text == "date":
                if shape.needs.date:
                    self._lose("bad-step", "These rows already have a day.", key, "Choose another name.")
                self.scope.expect(column.formula, Kind.DATE)
                shape = evolve(shape, needs=shape.needs | Needs(date=True))
            elif places:
                self.book.used.add(key.text)
                self.scope.expect(column.formula, Kind.TEXT)
                type = Type(Kind.TEXT, dimension=key.text)
                shape = evolve(shape, needs=shape.needs | Needs(dimensions=frozenset({key.text})))
            shape = evolve(shape, columns={**shape.columns, key.text: type})
            if places:
                shape = evolve(shape, matched=shape.matched | {key.text})
            yield Derive(shape, said, column, places)
            said = About(said.place, cite=said.cite)

    def latest(self) -> Iterator[Step]:
        per, by = self._formulas("per"), self._formulas("by", *ORDERED_KINDS)
        yield Pick(self._widened(*per, *by), self.about, True, per, by)

    def earliest(self) -> Iterator[Step]:
        yield from (evolve(step, latest=False) for step in self.latest() if isinstance(step, Pick))

    def group(self) -> Iterator[Step]:
        per = self._columns("per")
        scope = Scope(self.book, self.shape, per=self._formulas("per"), only=frozenset(per))
        columns = tuple(compile_value(scope, key, node) for key, node in self.written if key.text != "per")
        shape = self._only(self._widened(*(column.formula for column in columns)), per)
        for key in (key for key, _ in self.written if key.text != "per"):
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
                self._lose("unknown-name", f"`{other.text}` has no column `{node.text}`.", node, remedy)
            if other.shape.columns[node.text].kind != self.shape.columns[node.text].kind:
                self._lose("type-mismatch", f"`{node.text}` is not of one type in both sets.", node, "Convert one.")
        needs = other.shape.needs
        own_keys = needs.dimensions & self.shape.loose
        if own_keys:
            needs = self.book.reading(needs)
        shape = self._with_alias(
            widened(self.shape, evolve(needs, dimensions=needs.dimensions - own_keys)), other.shape
        )
        yield Join(shape, self.about, other, on, self.written.text("as"), tuple(sorted(own_keys)))

    def preceding(self) -> Iterator[Step]:
        per, by = self._formulas("per"), self._formulas("by", *ORDERED_KINDS)
        shape = self._widened(*per, *by)
        shape, alias, derived = self._with_alias(shape, shape), self.written.text("as"), self.written.section("derive")
        for key, _ in derived:
            self._check_new(key, shape, coordinate=False)
        shape, columns = compile_running(self.book, shape, alias, derived)
        yield Preceding(shape, self.about, per, by, alias, columns)

    def trim(self) -> Iterator[Step]:
        written, per = self.written, self._formulas("per")
        by = self.scope.formula(written["by"], *ORDERED_KINDS)
        weight = self._columns("weight", Kind.NUMBER)
        whole = Scope(self.book, self.shape, per=per, only=frozenset(f.column for f in per if isinstance(f, Cell)))
        lowest, highest = (
            whole.formula(written[end], Kind.NUMBER) if end in written else None for end in ("lowest", "highest")
        )
        for amount in (amount for amount in (lowest, highest) if amount and amount.type.unit == "share"):
            full = (
                f"{amount.text} * sum({weight[0]})" if weight else f'round_to({amount.text} * count(rows), 1, "down")'
            )
            message = f"`{amount.text}` is a share, and a trim needs an amount."
            self.book.report("bad-step", message, amount.place, f"Say what it is a share of: `{full}`.")
        if lowest is None and highest is None:
            self.book.report("bad-step", "This trim removes nothing.", self.about.place, "Give `lowest` or `highest`.")
        if bool(weight) != ("straddling" in written):
            remedy = f"Give both or neither. `straddling` is one of: {', '.join(STRADDLING)}."
            self.book.report("bad-step", "`weight` and `straddling` go together.", self.about.place, remedy)
        straddling = choice(whole, written["straddling"], STRADDLING) if "straddling" in written else None
        shape = widened(self.shape, combined(by, *per, lowest, highest, straddling) | Needs(may_fail=True))
        yield Trim(shape, self.about, by, per, lowest, highest, weight[0] if weight else None, straddling)

    def replay(self) -> Iterator[Step]:
        written, scope = self.written, self.scope
        per, (time,) = self._columns("per"), self._columns("time", Kind.TIMESTAMP)
        order, is_bid = scope.formula(written["order"]), scope.formula(written["is_bid"], Kind.FLAG)
        price = scope.formula(written["price"], Kind.NUMBER)
        size = scope.formula(written["size"], Kind.NUMBER) if "size" in written else None
        enters = compile_tests(scope, written.section("enters"))
        resets = scope.over(None).formula(written["resets"], Kind.TIME) if "resets" in written else None
        shape = widened(
            self.shape, combined(order, is_bid, price, size, resets) | needs_of(enters) | Needs(may_fail=True)
        )
        best_quotes = written.text("emit", "best_quotes") == "best_quotes"
        added = {"until": TIMESTAMP}
        if best_quotes:
            shape = self._only(shape, (*per, time))
            added |= {
                f"{side}{part}": price.type if not part else NUMBER
                for part in ("", "_orders", "_size")
                for side in ("bid", "offer")
            }
        for name in added:
            self._check_new(Text(name, self.about.place), shape)
        shape = evolve(shape, columns={**shape.columns, **added})
        yield Replay(shape, self.about, per, time, order, is_bid, price, size, enters, resets, best_quotes)

    def _bound(self, on: Formula, included: str, excluded: str) -> Bound | None:
        given = [key for key in (included, excluded) if key in self.written]
        if len(given) == 2:
            self.book.report("bad-step", f"A window has `{included}` or `{excluded}`.", self.about.place, "Remove one.")
        kinds = () if on is BROKEN else (on.type.kind,)
        return Bound(self.scope.formula(self.written[given[0]], *kinds), given[0] == included) if given else None

    def _formulas(self, key: str, *kinds: Kind) -> tuple[Formula, ...]:
        return tuple(self.scope.formula(node, *kinds) for node in self.written.listed(key))

    def _columns(self, key: str, kind: Kind | None = None) -> tuple[str, ...]:
        for node in self.written.listed(key):
            self.book.used_columns.add(node.text)
            if node.text not in self.shape.columns:
                remedy = f"{suggest(node.text, self.shape.columns)} A formula needs a `derive` step first."
                self._lose("unknown-name", f"There is no column `{node.text}`.", node, remedy)
            if kind and self.shape.columns[node.text].kind not in (kind, Kind.MISSING):
                self._lose("type-mismatch", f"`{key}` needs a {kind} column.", node, "Name another column.")
        return tuple(node.text for node in self.written.listed(key))

    def _widened(self, *formulas: Formula) -> Shape:
        return widened(self.shape, combined(*formulas))

    def _only(self, shape: Shape, names: tuple[str, ...]) -> Shape:
        """The shape with no columns but these, and those that hold its coordinates."""
        kept = shape.matched | set(names)
        columns = {name: type for name, type in shape.columns.items() if name in kept}
        return widened(evolve(shape, columns=columns, loose=shape.loose & kept), shape.needs)

    def _with_alias(self, shape: Shape, other: Shape) -> Shape:
        alias = self.written["as"]
        if not self.book.is_name(alias):
            raise ShapeLost
        if any(name.partition(".")[0] == alias.text for name in (*shape.columns, *self.book.dimensions)):
            self._lose("duplicate-key", f"`{alias.text}` is already in use here.", alias, "Choose another name.")
        added = {f"{alias.text}.{name}": type for name, type in other.columns.items()}
        return evolve(shape, columns={**shape.columns, **added})

    def _check_new(self, key: Text, shape: Shape, coordinate: bool = True) -> None:
        if not self.book.is_name(key):
            raise ShapeLost
        if key.text in shape.columns or (not coordinate and key.text in ("date", *self.book.dimensions)):
            self._lose("duplicate-key", f"There is already a `{key.text}` here.", key, "Choose another name.")

    def _lose(self, code: str, message: str, node: Text, remedy: str) -> None:
        self.book.report(code, message, node.place, remedy)
        raise ShapeLost
