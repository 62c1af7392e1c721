"""The steps that work once on a set's own rows, each with the shape that it leaves."""

from collections.abc import Iterator

from attrs import evolve

from rulesdsl.compiler.choices import compile_choice
from rulesdsl.compiler.context import BROKEN, Scope, combined
from rulesdsl.compiler.preceding_columns import compile_preceding_columns
from rulesdsl.compiler.row_sets import widened
from rulesdsl.compiler.rules import compile_tests, compile_value, needs_of
from rulesdsl.compiler.written_step import WrittenStep
from rulesdsl.functions.logic import ORDERED_KINDS, SORTABLE_KINDS
from rulesdsl.graph.formulas import Cell, Formula, Needs, Today
from rulesdsl.graph.provenance import About
from rulesdsl.graph.sets import Bound, Derive, Eligible, Group, Pick, Preceding, Rank, Replay, Step, Trim, Window
from rulesdsl.graph.types import NUMBER, TIMESTAMP, Kind, Type
from rulesdsl.syntax.tree import Text

STRADDLING = ("pro_rata", "keep_whole", "drop_whole")


class StepCompiler(WrittenStep):
    """Each public method yields the nodes for the keyword of its name, or raises ShapeLost."""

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

    def preceding(self) -> Iterator[Step]:
        yield self._beside(following=False)

    def following(self) -> Iterator[Step]:
        yield self._beside(following=True)

    def rank(self) -> Iterator[Step]:
        per = self._formulas("per")
        by = self._formulas("by", *SORTABLE_KINDS)
        if not by:
            self._give_up("bad-step", "This rank has no order.", self.written["as"], "Give `by` a formula.")
        shape, name = self._widened(*per, *by), self.written.text("as")
        self._check_new(self.written["as"], shape, coordinate=False)
        shape = evolve(shape, columns={**shape.columns, name: NUMBER})
        yield Rank(shape, self.about, per=per, by=by, name=name, ties=self.written.text("ties", "in_order"))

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

    def _beside(self, following: bool) -> Preceding:
        per = self._formulas("per")
        by = self._formulas("by", *SORTABLE_KINDS)
        shape = self._widened(*per, *by)
        shape = self._with_alias(shape, shape)
        alias = self.written.text("as")
        derived = self.written.section("derive")
        for key, _ in derived:
            self._check_new(key, shape, coordinate=False)
        shape, columns = compile_preceding_columns(self.book, shape, alias, derived)
        return Preceding(shape, self.about, per=per, by=by, alias=alias, columns=columns, following=following)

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
