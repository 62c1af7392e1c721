"""A formula worked out for every row of a frame at once."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial
from typing import NamedTuple, assert_never

import polars as pl

from rulesdsl.data.column import INDEX, WHOLE, Coded, Column, encode, stack
from rulesdsl.data.integers import positions, true_positions
from rulesdsl.data.rows import ROW
from rulesdsl.engine.coordinates import Coordinates, Row, axes_of
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.ordering import text_order
from rulesdsl.engine.rows.frames import INPUT, Frame, all_flags
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.rows.partitions import Ids, for_matching
from rulesdsl.engine.rows.reductions import Grouped, Listed, Reduced, reduce_groups
from rulesdsl.engine.values.calls import implementation
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, Function
from rulesdsl.graph import formulas as f
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.graph.walk import row_reads
from rulesdsl.problems import Place


class _Selection(NamedTuple):
    whole: "ColumnEvaluator"  # over all the rows of the step
    positions: pl.Series  # of the chosen rows in those


class ColumnEvaluator:
    """An aggregate with no set reads all the rows of the step, even where only some rows are asked about."""

    def __init__(self, evaluator: Evaluator, frame: Frame, selection: _Selection | None = None) -> None:
        self.frame = frame
        self._evaluator = evaluator
        self._selection = selection
        self._partitions: dict[Hashable, Ids] = {}

    def some(self, chosen: pl.Series) -> "ColumnEvaluator":
        """For the rows at these positions."""
        if self._selection is None:
            selection = _Selection(self, chosen)
        else:
            selection = _Selection(self._selection.whole, self._selection.positions[chosen])
        return ColumnEvaluator(self._evaluator, self.frame.take(chosen), selection)

    def of(self, formula: f.Formula, kind: Kind | None = None) -> Column:
        """The formula's value for each row. `kind` is what a formula that is always missing should pass for."""
        column = self._brief(formula, kind)
        if len(column) != self.frame.height:
            return column.like(column.series.new_from_index(0, self.frame.height))
        return column

    def holds(self, condition: f.Formula) -> pl.Series:
        return self.of(condition, Kind.FLAG).series

    def ranks(self, formula: f.Formula) -> Column:
        """A column whose integers sort as the formula's values do in a `by`."""
        column = self.of(formula)
        if column.kind != Kind.TEXT or not isinstance(column.codec, Coded):
            return column
        order = text_order(formula.type, self._evaluator.rulebook.dimensions)
        keys = [order(str(text)) for text in column.codec.values]
        rank_of = {key: rank for rank, key in enumerate(sorted(set(keys)))}
        ranks = pl.Series([rank_of[key] for key in keys], dtype=pl.Int64)
        return Column(ranks[column.series], WHOLE, Kind.NUMBER)

    def partition(self, per: Sequence[f.Formula]) -> Ids:
        """Equal ids for the rows that share their coordinates and the values of these formulas."""
        names = tuple(formula.column if isinstance(formula, f.Cell) else formula for formula in per)
        if names not in self._partitions:
            columns = [for_matching(self.of(formula), formula.type) for formula in per]
            self._partitions[names] = Ids.by_coordinates(self.frame).split(columns)
        return self._partitions[names]

    def verdicts(self, tests: Sequence[f.Test]) -> list[pl.Series]:
        """Each test's answer for each row. It is true where the test is not in force, or cannot safely be asked."""
        verdicts: list[pl.Series] = []
        for test in tests:
            conditions = list(verdicts) if test.condition.needs.may_fail else []
            if test.span != ALWAYS:
                conditions.append(self.frame.for_each_row([at.today in test.span for at in self.frame.coordinates]))
            try:
                verdicts.append(self._verdict(test, conditions))
            except Failure as failure:
                raise failure.within(f"the test `{test.name}`") from None
        return verdicts

    def reduce(self, node: f.Aggregate, groups: Ids) -> Reduced:
        """The aggregate's answer for each group that has rows."""
        counted, rows = self._grouped(node, groups)
        return reduce_groups(REDUCERS[node.function], rows, partial(counted.guard, node.place, node.text))

    def row_reader(self, formula: f.Formula) -> Callable[[int], Coordinates]:
        """From a row's position to its coordinates, with what the formula reads of it. It lists nothing early."""

        @cache
        def listed() -> tuple[list[int], dict[str | f.Aggregate, list[Scalar]]]:
            cells = {cell_name(read): self.of(read).to_list() for read in dict.fromkeys(row_reads(formula))}
            return self.frame.at.to_list(), cells

        def row_at(position: int) -> Coordinates:
            codes, cells = listed()
            day, keys, _ = self.frame.coordinates[codes[position]]
            return Coordinates(day, keys, Row({name: values[position] for name, values in cells.items()}))

        return row_at

    def guard(self, place: Place, text: str, position: int, compute: Callable[[], Scalar]) -> Scalar:
        """The result of `compute`. If that fails, the error names the row in this position."""
        try:
            return compute()
        except FAULTS as fault:
            raise self.failure(fault, place, text, position) from None
        except Failure as failure:
            failure.row = failure.row or self._input_row(position)
            raise

    def failure(self, cause: Exception, place: Place, text: str, position: int) -> Failure:
        failure = Failure(cause, place, text, self.frame.coordinates_of(position))
        failure.row = self._input_row(position)
        return failure

    def _input_row(self, position: int) -> tuple[str, int] | None:
        rows = self.frame.rows.take(pl.Series([position], dtype=INDEX))
        number = rows[ROW].series[0] if ROW in rows else None
        return None if number is None else (str(rows[INPUT].to_list()[0]), number)

    def _verdict(self, test: f.Test, conditions: list[pl.Series]) -> pl.Series:
        """The test is asked only of the rows that meet all the conditions, and is true for the others."""
        seen = self._evaluator.notes.verdicts
        if not conditions:
            answers = asked = self.holds(test.condition)
        else:
            is_asked = all_true(conditions, self.frame.height)
            answers = self._where(is_asked, test.condition, Kind.FLAG).series
            asked = answers if seen is None else answers.filter(is_asked)
            answers = answers | ~is_asked
        if seen is not None:
            seen.update((test, bool(each)) for each in asked.unique())
        return answers

    def _grouped(self, node: f.Aggregate, groups: Ids) -> "tuple[ColumnEvaluator, Grouped]":
        """The rows that pass the aggregate's `where`, and what it reads of them."""
        counted = self
        if node.where and len(chosen := true_positions(self.holds(node.where))) < self.frame.height:
            counted, groups = self.some(chosen), groups.take(chosen)

        def column(clause: f.Formula | None) -> Column | None:
            return None if clause is None else counted.of(clause, Kind.NUMBER)

        value, weight = column(node.value), column(node.weight)
        by = None if node.by is None else counted.ranks(node.by)
        return counted, Grouped(groups, value, weight, by, list(map(counted._brief, node.options)), node.folds)

    def _brief(self, formula: f.Formula, kind: Kind | None = None) -> Column:
        """As `of`, but a value that all rows share may be given once."""
        column = self._compute(formula) if self.frame.height else encode([], formula.type.kind)
        if kind and column.kind == Kind.MISSING:
            return encode([None] * len(column), kind)
        return column

    def _compute(self, formula: f.Formula) -> Column:
        if not formula.needs.row:
            return self._by_coordinates(formula)
        match formula:
            case f.Cell():
                return self.frame.rows[formula.column]
            case f.Call():
                return self._call(formula)
            case f.Apply():
                return self._compute(formula.body)
            case f.Aggregate():
                return self._among_peers(formula) if formula.source is None else self._by_cells(formula)
            case f.Move() | f.Attribute() | f.Neighbour():
                return self._by_cells(formula)
            case f.Constant() | f.Today() | f.Key() | f.ParameterRef() | f.ValueRef() | f.FixingRef() | f.PreviousDue():
                raise AssertionError(f"`{formula.text}` reads no row")
            case _:
                assert_never(formula)

    def _by_coordinates(self, formula: f.Formula) -> Column:
        """A formula that reads no row, worked out once for each day and key that it varies with."""
        frame, space, closure = self.frame, self._evaluator.space, self._evaluator.closure(formula)
        if not (axes := axes_of(formula.needs)):
            return encode([closure(space.nowhere)], formula.type.kind)
        keys = space.projected(axes, frame.coordinates)
        only_with_rows = formula.needs.may_fail or len(keys) > frame.height
        asked = {keys[code]: code for code in (frame.occupied if only_with_rows else range(len(keys)))}
        values = [closure(frame.coordinates[code]) for code in asked.values()]
        if len(set(values)) == 1:
            return encode(values[:1], formula.type.kind)
        position = {key: index for index, key in enumerate(asked)}
        by_code = encode(values, formula.type.kind).take(pl.Series(list(map(position.get, keys)), dtype=INDEX))
        column = by_code.take(frame.at)
        column.extent = by_code.extent
        return column

    def _by_cells(self, formula: f.Formula) -> Column:
        """By the value layer, once for each different combination of coordinates and cells that the formula reads."""
        reads = list(dict.fromkeys(row_reads(formula)))
        names, closure = list(map(cell_name, reads)), self._evaluator.closure(formula)

        def compute(code: int, *cells: Scalar) -> Scalar:
            day, keys, _ = self.frame.coordinates[code]
            return closure(Coordinates(day, keys, Row(dict(zip(names, cells, strict=True)))))

        codes = Column(self.frame.at, Coded(tuple(range(len(self.frame.coordinates)))), Kind.NUMBER)
        return self._for_distinct(formula, [codes, *map(self.of, reads)], compute)

    def _call(self, node: f.Call) -> Column:
        entry, clock = FUNCTIONS[node.function][node.overload], self._evaluator.clock
        kinds = _argument_kinds(node, entry)
        if entry.next_needed and any(argument.needs.may_fail for argument in node.arguments[1:]):
            arguments = self._lazily(node, entry.next_needed, kinds)
        else:
            arguments = list(map(self._brief, node.arguments, kinds))
        kind = node.type.kind if node.type.kind != Kind.MISSING else kinds[-1]
        if (column := apply_kernel(node.function, arguments, kind, clock.zone)) is not None:
            return column
        compute = implementation(node.function, node.overload, clock)
        if entry.strict:
            compute = partial(_unless_missing, compute)
        if not node.needs.may_fail and (column := self._for_each_code(node, arguments, compute)) is not None:
            return column
        return self._for_distinct(node, arguments, compute)

    def _lazily(self, node: f.Call, next_needed: Callable[[Scalar], int | None], kinds: list[Kind]) -> list[Column]:
        """The arguments, each worked out only for the rows that need it."""
        first = self.of(node.arguments[0], kinds[0])
        states = {None: first.series.is_null(), True: first.series.is_not_null()}
        if kinds[0] == Kind.FLAG:
            states |= {True: first.series.eq_missing(True), False: first.series.eq_missing(False)}
        arguments = [first]
        for position in range(1, len(node.arguments)):
            is_needed = all_flags(False, len(first))
            for state, rows in states.items():
                if next_needed(state) == position:
                    is_needed = is_needed | rows
            arguments.append(self._where(is_needed, node.arguments[position], kinds[position]))
        return arguments

    def _where(self, mask: pl.Series, formula: f.Formula, kind: Kind) -> Column:
        """The formula's value where the mask is true, and missing elsewhere."""
        if len(chosen := true_positions(mask)) == self.frame.height:
            return self.of(formula, kind)
        return self.some(chosen).of(formula, kind).take(Ids(positions(len(mask)), len(mask)).index_in(chosen))

    def _for_each_code(self, node: f.Call, columns: list[Column], compute: Callable[..., Scalar]) -> Column | None:
        """If one column varies and has few different texts: once for each, even one that no row has. Else None."""
        varying = [column for column in columns if len(column) > 1]
        if len(varying) != 1:
            return None
        codec, codes = varying[0].codec, varying[0].series
        if not isinstance(codec, Coded) or len(codec.values) >= len(codes):
            return None
        texts = [*codec.values, None]
        listed = [texts if len(column) > 1 else column.to_list() * len(texts) for column in columns]
        results = [self.guard(node.place, node.text, 0, partial(compute, *row)) for row in zip(*listed, strict=True)]
        if len(set(results if codes.has_nulls() else results[:-1])) == 1:
            return encode(results[:1], node.type.kind)
        return encode(results, node.type.kind).take(codes.fill_null(len(codec.values)) if codes.has_nulls() else codes)

    def _for_distinct(self, node: f.Formula, columns: list[Column], compute: Callable[..., Scalar]) -> Column:
        """Computes once for each different combination of the columns' values."""
        varying = [column for column in columns if len(column) > 1]
        ids = Ids.alike(self.frame.height if varying else 1).split(varying)
        firsts = ids.firsts()
        listed = [each.take(firsts).to_list() if len(each) > 1 else each.to_list() * len(firsts) for each in columns]
        results = [
            self.guard(node.place, node.text, position, partial(compute, *row))
            for position, row in zip(firsts.to_list(), zip(*listed, strict=True), strict=True)
        ]
        return encode(results, node.type.kind).take(ids.index_in(ids.series[firsts]))

    def _among_peers(self, node: f.Aggregate) -> Column:
        """For each row, the aggregate of the step's rows that are in its group."""
        whole = self._selection.whole if self._selection else self
        groups = asking = whole.partition(node.per)
        wanted = None  # the rows of the groups that are asked about, if a fault elsewhere must be kept out
        if self._selection:
            asking = groups.take(self._selection.positions)
            if node.needs.may_fail:
                wanted = true_positions(groups.index_in(asking.series.unique()).is_not_null())
        if node.others:
            everyone = positions(whole.frame.height)
            own = self._selection.positions if self._selection else everyone
            return whole._among_others(node, groups, own, everyone if wanted is None else wanted)
        if wanted is None:
            found, results = whole.reduce(node, groups)
        else:
            found, results = whole.some(wanted).reduce(node, groups.take(wanted))
        column = results if isinstance(results, Column) else encode(results, node.type.kind)
        index = asking.index_in(found)
        if index.has_nulls():
            column = stack([column, encode([REDUCERS[node.function].empty], column.kind)])
            index = index.fill_null(len(found))
        return column.take(index)

    def _among_others(self, node: f.Aggregate, groups: Ids, asking: pl.Series, wanted: pl.Series) -> Column:
        """For each row in `asking`, the aggregate of the other rows of its group. `wanted` are those groups' rows."""
        entry = REDUCERS[node.function]
        counted, rows = self.some(wanted)._grouped(node, groups.take(wanted))
        assert counted._selection is not None
        listed = Listed(entry, rows)
        index = {position: n for n, position in enumerate(counted._selection.positions[listed.order].to_list())}
        span_of = dict(zip(listed.ids.to_list(), listed.spans, strict=True))
        answers: dict[Hashable, Scalar] = {}

        def answer(position: int, group: int) -> Scalar:
            if group not in span_of:
                return entry.empty
            own = index.get(position)
            # Leaving out one of two equal rows gives the same answer, unless order matters.
            left_out = own if own is None or entry.ordered else listed.term(own)
            if (group, left_out) not in answers:
                compute = partial(listed.reduce, *span_of[group], own)
                answers[group, left_out] = self.guard(node.place, node.text, position, compute)
            return answers[group, left_out]

        return encode(list(map(answer, asking.to_list(), groups.series[asking].to_list())), node.type.kind)


def cell_name(read: f.Cell | f.Aggregate) -> str | f.Aggregate:
    """What a `Row` holds this under."""
    return read.column if isinstance(read, f.Cell) else read


def reads_other_rows(formula: f.Formula) -> bool:
    return any(isinstance(read, f.Aggregate) for read in row_reads(formula))


def all_true(verdicts: Sequence[pl.Series], height: int) -> pl.Series:
    """For each row, whether every verdict is true. Missing counts as false."""
    passed = verdicts[0] if verdicts else all_flags(True, height)
    for verdict in verdicts[1:]:
        passed = passed & verdict
    return passed.fill_null(False) if passed.has_nulls() else passed


def _argument_kinds(node: f.Call, entry: Function) -> list[Kind]:
    """What each argument is, or should pass for if it is always missing."""
    wanted = [entry.arguments[min(n, len(entry.arguments) - 1)].kind for n in range(len(node.arguments))]
    free = [argument.type.kind for argument, kind in zip(node.arguments, wanted, strict=True) if kind is None]
    shared = next((kind for kind in free if kind != Kind.MISSING), Kind.NUMBER)
    return [kind or shared for kind in wanted]


def _unless_missing(compute: Callable[..., Scalar], *values: Scalar) -> Scalar:
    return None if None in values else compute(*values)
