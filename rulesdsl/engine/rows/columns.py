"""The row layer: a formula worked out for every row of a frame at once."""

from collections.abc import Callable, Sequence
from functools import partial

import polars as pl

from rulesdsl.data.column import INDEX, Coded, Column, encode, stack
from rulesdsl.data.rows import ROW, positions
from rulesdsl.engine.coordinates import DAY_SLOT, projection
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.rows.frames import INPUT, Frame
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.rows.partitions import Ids, for_matching
from rulesdsl.engine.rows.reductions import Grouped, Listed, Reduced, reduce_groups
from rulesdsl.engine.values.calls import implementation
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS
from rulesdsl.graph.formulas import Aggregate, Call, Cell, Formula, Test
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.graph.walk import row_reads
from rulesdsl.problems import Place


class Columns:
    """An aggregate with no set reads all the rows of the step, even where only some rows are asked about."""

    def __init__(self, scalars: Scalars, frame: Frame, among: "tuple[Columns, pl.Series] | None" = None) -> None:
        self.frame = frame
        self._scalars = scalars
        self._among = among  # the step's rows, and the positions of these in them
        self._partitions: dict[tuple[str | Formula, ...], Ids] = {}

    def some(self, chosen: pl.Series) -> "Columns":
        whole, mine = self._among or (self, None)
        return Columns(self._scalars, self.frame.take(chosen), (whole, chosen if mine is None else mine[chosen]))

    def of(self, formula: Formula, kind: Kind | None = None) -> Column:
        """`kind` is what a formula that is always missing should pass for."""
        column = self._brief(formula, kind)
        if len(column) != self.frame.height:
            column = column.like(column.series.new_from_index(0, self.frame.height))
        return column

    def holds(self, condition: Formula) -> pl.Series:
        return self.of(condition, Kind.FLAG).series

    def partition(self, per: Sequence[Formula]) -> Ids:
        """Equal ids for the rows that share their place and the values of these formulas."""
        names = tuple(formula.column if isinstance(formula, Cell) else formula for formula in per)
        if names not in self._partitions:
            columns = [for_matching(self.of(formula), formula.type) for formula in per]
            self._partitions[names] = Ids.of_places(self.frame).split(columns)
        return self._partitions[names]

    def verdicts(self, tests: Sequence[Test]) -> list[pl.Series]:
        """Each test's answer for each row. It is true where the test is not in force, or cannot safely be asked."""
        verdicts: list[pl.Series] = []
        for test in tests:
            asked = verdicts[:] if test.condition.needs.may_fail else []
            if test.span != ALWAYS:
                current = [place[DAY_SLOT] in test.span for place in self.frame.places]
                asked.append(pl.Series(current, dtype=pl.Boolean)[self.frame.at])
            mask = all_true(asked, self.frame.height) if asked else None
            try:
                answers = (
                    self.holds(test.condition) if mask is None else self._where(mask, test.condition, Kind.FLAG).series
                )
            except Failure as failure:
                raise failure.within(f"the test `{test.name}`") from None
            if (seen := self._scalars.notes.verdicts) is not None:
                seen.update((test, bool(each)) for each in (answers if mask is None else answers.filter(mask)).unique())
            verdicts.append(answers if mask is None else answers | ~mask)
        return verdicts

    def reduce(self, node: Aggregate, ids: Ids) -> Reduced:
        counted, rows = self.grouped(node, ids)
        return reduce_groups(REDUCERS[node.function], rows, partial(counted.guard, node.place, node.text))

    def grouped(self, node: Aggregate, ids: Ids) -> "tuple[Columns, Grouped]":
        """The rows that pass the aggregate's `where`, and what it reads of them."""
        counted = self
        if node.where and len(chosen := self.holds(node.where).arg_true()) < self.frame.height:
            counted, ids = self.some(chosen), ids.take(chosen)
        value, weight, by = (
            counted.of(part, Kind.NUMBER) if part else None for part in (node.value, node.weight, node.by)
        )
        return counted, Grouped(ids, value, weight, by, list(map(counted._brief, node.options)), node.folds)

    def guard(self, place: Place, text: str, position: int, compute: Callable[[], Scalar]) -> Scalar:
        """Names the row in this position if the computation fails."""
        try:
            return compute()
        except FAULTS as fault:
            raise self.failure(fault, place, text, position) from None
        except Failure as failure:
            failure.row = failure.row or self._origin(position)
            raise

    def failure(self, cause: Exception, place: Place, text: str, position: int) -> Failure:
        failure = Failure(cause, place, text, self.frame.places[self.frame.at[position]])
        failure.row = self._origin(position)
        return failure

    def _origin(self, position: int) -> tuple[str, int] | None:
        rows = self.frame.rows.take(pl.Series([position], dtype=INDEX))
        row = rows[ROW].series[0] if ROW in rows else None
        return None if row is None else (rows[INPUT].to_list()[0], row)

    def _brief(self, formula: Formula, kind: Kind | None = None) -> Column:
        """As `of`, but a value that all rows share may be given once."""
        column = self._compute(formula) if self.frame.height else encode([], formula.type.kind)
        return encode([None] * len(column), kind) if kind and column.kind == Kind.MISSING else column

    def _compute(self, formula: Formula) -> Column:
        if not formula.needs.row:
            return self._by_place(formula)
        if isinstance(formula, Cell):
            return self.frame.rows[formula.column]
        if isinstance(formula, Call):
            return self._call(formula)
        if isinstance(formula, Aggregate) and formula.source is None:
            return self._among_peers(formula)
        reads = list(dict.fromkeys(row_reads(formula)))
        names = [read.column if isinstance(read, Cell) else read for read in reads]
        closure, places = self._scalars.closure(formula), self.frame.places
        at = Column(self.frame.at, Coded(tuple(places)), Kind.LIST)
        return self._for_distinct(
            formula,
            [at, *map(self.of, reads)],
            lambda place, *cells: closure((*place[:-1], dict(zip(names, cells, strict=True)))),
        )

    def _by_place(self, formula: Formula) -> Column:
        frame, closure = self.frame, self._scalars.closure(formula)
        slots = self._scalars.space.slots(formula.needs)
        if not slots:
            return encode([closure(self._scalars.space.nowhere)], formula.type.kind)
        keys = list(map(projection(slots), frame.places))
        sparing = formula.needs.may_fail or len(keys) > frame.height
        asked = {keys[code]: code for code in (frame.occupied if sparing else range(len(keys)))}
        values = [closure(frame.places[code]) for code in asked.values()]
        if len(set(values)) == 1:
            return encode(values[:1], formula.type.kind)
        position = {key: index for index, key in enumerate(asked)}
        by_place = encode(values, formula.type.kind).take(pl.Series(list(map(position.get, keys)), dtype=INDEX))
        column = by_place.take(frame.at)
        column.extent = by_place.extent
        return column

    def _call(self, node: Call) -> Column:
        entry = FUNCTIONS[node.function][node.overload]
        wanted = [entry.arguments[min(n, len(entry.arguments) - 1)].kind for n in range(len(node.arguments))]
        free = [a.type.kind for a, kind in zip(node.arguments, wanted, strict=True) if kind is None]
        kinds = [kind or next((each for each in free if each != Kind.MISSING), Kind.NUMBER) for kind in wanted]
        if entry.next_needed and any(argument.needs.may_fail for argument in node.arguments[1:]):
            arguments = self._lazily(node, entry.next_needed, kinds)
        else:
            arguments = list(map(self._brief, node.arguments, kinds))
        clock = self._scalars.clock
        kind = node.type.kind if node.type.kind != Kind.MISSING else kinds[-1]
        if (column := apply_kernel(node.function, arguments, kind, clock.zone)) is not None:
            return column
        compute = implementation(node.function, node.overload, clock)
        if not entry.strict:
            return self._for_distinct(node, arguments, compute)
        return self._for_distinct(node, arguments, lambda *values: None if None in values else compute(*values))

    def _lazily(self, node: Call, next_needed: Callable[[Scalar], int | None], kinds: list[Kind]) -> list[Column]:
        """The arguments, each worked out only for the rows that need it."""
        first = self.of(node.arguments[0], kinds[0])
        truth = (
            first.series if kinds[0] == Kind.FLAG else first.series.is_not_null() | pl.Series([None], dtype=pl.Boolean)
        )
        arguments = [first]
        for position in range(1, len(node.arguments)):
            needed = pl.Series([False]).new_from_index(0, len(first))
            for state in (True, False, None):
                if next_needed(state) == position:
                    needed = needed | (truth.is_null() if state is None else truth.eq_missing(state))
            arguments.append(self._where(needed, node.arguments[position], kinds[position]))
        return arguments

    def _where(self, mask: pl.Series, formula: Formula, kind: Kind) -> Column:
        """The formula's value where the mask is true, and missing elsewhere."""
        if len(chosen := mask.arg_true()) == self.frame.height:
            return self.of(formula, kind)
        return self.some(chosen).of(formula, kind).take(Ids(positions(len(mask)), len(mask)).index_in(chosen))

    def _for_distinct(self, node: Formula, columns: list[Column], compute: Callable[..., Scalar]) -> Column:
        varying = [column for column in columns if len(column) > 1]
        if len(varying) == 1 and not node.needs.may_fail and isinstance(node, Call):
            codec, codes = varying[0].codec, varying[0].series
            if isinstance(codec, Coded) and len(codec.values) < len(codes):
                listed = [
                    [*codec.values, None] if len(c) > 1 else c.to_list() * (len(codec.values) + 1) for c in columns
                ]
                results = [
                    self.guard(node.place, node.text, 0, partial(compute, *row)) for row in zip(*listed, strict=True)
                ]
                codes = codes.fill_null(len(codec.values)) if codes.has_nulls() else codes
                return encode(results, node.type.kind).take(codes)
        ids = Ids.alike(self.frame.height if varying else 1).split(varying)
        firsts = ids.firsts()
        listed = [c.take(firsts).to_list() if len(c) > 1 else c.to_list() * len(firsts) for c in columns]
        results = [
            self.guard(node.place, node.text, position, partial(compute, *row))
            for position, row in zip(firsts.to_list(), zip(*listed, strict=True), strict=True)
        ]
        return encode(results, node.type.kind).take(ids.index_in(ids.series[firsts]))

    def _among_peers(self, node: Aggregate) -> Column:
        whole, mine = self._among or (self, None)
        ids = whole.partition(node.per)
        asking, peers = ids if mine is None else ids.take(mine), whole
        wanted = None  # the rows of the groups that are asked about, if a fault elsewhere must be kept out
        if mine is not None and node.needs.may_fail:
            wanted = ids.index_in(asking.series.unique()).is_not_null().arg_true()
        if node.others:
            everyone = positions(whole.frame.height)
            return whole._among_others(
                node, ids, everyone if mine is None else mine, everyone if wanted is None else wanted
            )
        if wanted is not None:
            peers, ids = whole.some(wanted), ids.take(wanted)
        found, results = peers.reduce(node, ids)
        column = results if isinstance(results, Column) else encode(results, node.type.kind)
        index = asking.index_in(found)
        if index.has_nulls():
            column, index = (
                stack([column, encode([REDUCERS[node.function].empty], column.kind)]),
                index.fill_null(len(found)),
            )
        return column.take(index)

    def _among_others(self, node: Aggregate, ids: Ids, asking: pl.Series, wanted: pl.Series) -> Column:
        entry = REDUCERS[node.function]
        counted, rows = self.some(wanted).grouped(node, ids.take(wanted))
        assert counted._among is not None
        listed = Listed(entry, rows)
        index = {position: n for n, position in enumerate(counted._among[1][listed.order].to_list())}
        span_of = dict(zip(listed.ids.to_list(), listed.spans, strict=True))
        answers: dict[object, Scalar] = {}

        def answer(position: int, id: int) -> Scalar:
            own = index.get(position)
            # Leaving out one of two equal rows gives the same answer, unless order matters.
            alike = (
                own if own is None or entry.ordered else (listed.values[own], listed.weights and listed.weights[own])
            )
            if (id, alike) not in answers:
                compute = partial(listed.reduce, *span_of[id], own) if id in span_of else lambda: entry.empty
                answers[id, alike] = self.guard(node.place, node.text, position, compute)
            return answers[id, alike]

        return encode(list(map(answer, asking.to_list(), ids.series[asking].to_list())), node.type.kind)


def all_true(verdicts: Sequence[pl.Series], height: int) -> pl.Series:
    passed = verdicts[0] if verdicts else pl.Series([True]).new_from_index(0, height)
    for verdict in verdicts[1:]:
        passed = passed & verdict
    return passed.fill_null(False) if passed.has_nulls() else passed
