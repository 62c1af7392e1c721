"""Where a derived column or a test stands among the things that it cannot swap with.

Of the arrangements that differ only in such places, at most one is *usual*. A fingerprint mentions the others alone,
so the usual one has the fingerprint that ledgers already hold for it. What is usual must therefore never change.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, assert_never

from rulesdsl.facts.stops import Stops
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Cell, Constant, Formula, Test
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import children, descendants, row_reads


class Sides(NamedTuple):
    """The positions of what something cannot swap with."""

    earlier: list[int]
    later: list[int]
    is_usual: bool


def floats(step: s.Step) -> bool:
    """Whether this is a column made from its own row alone. Any other step has a place in the order of the steps."""
    if not isinstance(step, s.Derive):
        return False
    return not any(isinstance(read, Aggregate) for read in row_reads(step.column.formula))


class StepOrder:
    def __init__(self, rulebook: Rulebook) -> None:
        self._book = rulebook
        self._can_stop = Stops(rulebook).can_stop

    def of_test(self, tests: Sequence[Test], index: int) -> Sides | None:
        """A test that can stop the run is asked only of rows that passed those before it. Usually it stands last."""
        test = tests[index]
        if not self._can_stop(test):
            return None
        # Of two that can stop the run, the one with the later name speaks for both.
        others = [n for n, other in enumerate(tests) if other.name < test.name or not self._can_stop(other)]
        later = [n for n in others if n > index]
        return Sides([n for n in others if n < index], later, not later)

    def of_column(self, pipeline: s.Pipeline, column: s.Derive) -> Sides:
        """For a step that `floats`. Usually a date or key is derived as early as it can be, and any other as late."""
        steps = pipeline.steps
        index = steps.index(column)
        barriers = [n for n, step in enumerate(steps) if n != index and self._cannot_swap(column, step, pipeline)]
        earlier = [n for n in barriers if n < index]
        later = [n for n in barriers if n > index]
        if column.places:
            supplier = _last_supplier(pipeline, index)
            needless = [n for n in barriers if floats(steps[n]) or supplier < n < index]
        else:
            reader, dependants = self._readers(steps, column)
            needless = [n for n in later if n not in dependants and (n < reader or floats(steps[n]))]
        return Sides(earlier, later, not needless)

    def first_window(self, pipeline: s.Pipeline) -> tuple[bool, bool] | None:
        """Whether a window takes the place of the input's dates, and whether that is usual. None if none could."""
        source = pipeline.source
        index = next((n for n, step in enumerate(pipeline.steps) if not floats(step)), None)
        if index is None or not isinstance(source, s.InputRows) or not self._is_dated(source.name):
            return None
        window = pipeline.steps[index]
        if not isinstance(window, s.Window) or window.on.type.kind not in (Kind.DATE, Kind.TIMESTAMP):
            return None
        derived = {step.column.name for step in pipeline.steps[:index] if isinstance(step, s.Derive)}
        replaces = not source.shape.needs.date
        return replaces, replaces or not derived.isdisjoint(_columns_read(window))

    def _is_dated(self, name: str) -> bool:
        columns = self._book.inputs[name].columns
        lists = any(dimension.listed_in == name for dimension in self._book.dimensions.values())
        return "date" in columns or (lists and ("from" in columns or "until" in columns))

    def _cannot_swap(self, derive: s.Derive, step: s.Step, pipeline: s.Pipeline) -> bool:
        can_stop = self._can_stop(derive)
        if can_stop and _reads_the_day(step) and not _reads_the_day(derive) and self._may_hold_lapsed_keys(pipeline):
            return True
        if isinstance(step, s.Derive) and floats(step):
            # A new date or key leaves out the rows that have none in force.
            return step.places and can_stop
        if can_stop and _removes_rows(step):
            return True
        if derive.places:
            return _reads_other_rows(step) or self._can_stop(step)
        return self._changes_column(derive, step, pipeline)

    def _changes_column(self, derive: s.Derive, step: s.Step, pipeline: s.Pipeline) -> bool:
        """Whether later steps would read another value if the column were derived on the step's other side."""
        name = derive.column.name
        match step:
            case s.Trim():
                return step.weight in set(_columns_read(derive)) and _may_reduce_weights(step)
            case s.Group() | s.Replay():
                # A column that is lost is an error where it is read, unless a union or a namesake stands in for it.
                namesakes = [each for each in pipeline.steps if isinstance(each, s.Derive) and each.column.name == name]
                return _drops_columns(step) and (self._has_union or len(namesakes) > 1)
            case s.Preceding():
                return self._has_union and self._is_copied_and_read(name, step)
            case s.Repeat():
                return not {column.name for column in step.columns}.isdisjoint(_columns_read(derive))
            case s.Window() | s.Eligible() | s.Derive() | s.Pick() | s.Join() | s.Rank() | s.Solve():
                return False
            case _:
                assert_never(step)

    def _may_hold_lapsed_keys(self, pipeline: s.Pipeline) -> bool:
        """Rows with no day keep the keys that are not in force, until a step reads the day."""
        first = pipeline.steps[0]
        if pipeline.source.shape.needs.date or (not floats(first) and first.shape.needs.date):
            return False
        return any(self._book.dimensions[name].varies for name in pipeline.shape.needs.dimensions)

    def _readers(self, steps: Sequence[s.Step], column: s.Derive) -> tuple[int, set[int]]:
        """The first step of fixed place that needs the column, and the floating columns that are made from it."""
        names = {column.column.name}
        dependants: set[int] = set()
        for position in range(steps.index(column) + 1, len(steps)):
            step = steps[position]
            reads = not names.isdisjoint(_columns_read(step))
            if isinstance(step, s.Derive) and floats(step):
                if reads:
                    names.add(step.column.name)
                    dependants.add(position)
            elif reads or (isinstance(step, s.Preceding) and self._must_copy(names, step)):
                return position, dependants
            elif _drops_columns(step):
                break
        return len(steps), dependants

    def _must_copy(self, names: set[str], step: s.Preceding) -> bool:
        return not self._has_union and any(self._is_copied_and_read(name, step) for name in names)

    def _is_copied_and_read(self, name: str, step: s.Preceding) -> bool:
        return any(f".{read}".endswith(f".{step.alias}.{name}") for read in self._all_columns_read)

    @cached_property
    def _all_columns_read(self) -> set[str]:
        return {name for node in descendants(self._book) for name in _columns_named(node)}

    @cached_property
    def _has_union(self) -> bool:
        return any(isinstance(node, s.Union) for node in descendants(self._book))


def _last_supplier(pipeline: s.Pipeline, index: int) -> int:
    """The last step of fixed place that a column cannot be derived before, or -1."""
    last = -1
    waiting = [index]
    seen = {index}
    while waiting:
        for name in set(_columns_read(pipeline.steps[waiting.pop()])) - set(pipeline.source.shape.columns):
            # The first to have the name, since a `group` may give it to a new column.
            position = next(n for n, step in enumerate(pipeline.steps) if name in step.shape.columns)
            if not floats(pipeline.steps[position]):
                last = max(last, position)
            elif position not in seen:
                seen.add(position)
                waiting.append(position)
    return last


def _columns_read(node: object) -> Iterator[str]:
    """The columns of a step's own rows that it reads. Those of another set are not among them."""
    yield from _columns_named(node)
    inside = list(children(node))
    if isinstance(node, Aggregate) and node.source is not None:
        inside = list(row_reads(node))
    for child in inside:
        yield from _columns_read(child)


def _columns_named(node: object) -> tuple[str, ...]:
    """The columns that the node itself names, without those of the formulas inside it."""
    if isinstance(node, Cell):
        return (node.column,)
    if not isinstance(node, s.Step):
        return ()
    match node:
        case s.Group():
            return node.per
        case s.Join():
            return node.on
        case s.Trim():
            return () if node.weight is None else (node.weight,)
        case s.Replay():
            return (*node.per, node.time)
        case s.Repeat():
            return tuple(column.name for column in node.columns)
        case s.Window() | s.Eligible() | s.Derive() | s.Pick() | s.Preceding() | s.Rank() | s.Solve():
            return ()
        case _:
            assert_never(node)


def _reads_the_day(step: s.Step) -> bool:
    if isinstance(step, s.Join):
        return step.other.shape.needs.date or (step.as_of is not None and _has_dated_formula(step.as_of))
    return _has_dated_formula(step)


def _has_dated_formula(node: object) -> bool:
    return any(isinstance(part, Formula) and part.needs.date for part in descendants(node))


def _removes_rows(step: s.Step) -> bool:
    match step:
        case s.Derive():
            return step.places
        case s.Join() | s.Preceding() | s.Rank() | s.Solve():
            return False
        case s.Window() | s.Eligible() | s.Pick() | s.Group() | s.Repeat() | s.Trim() | s.Replay():
            return True
        case _:
            assert_never(step)


def _reads_other_rows(step: s.Step) -> bool:
    """For a step that does not float."""
    match step:
        case s.Eligible():
            return _aggregates_own_rows(step)
        case s.Window():
            return step.carry is not None or _aggregates_own_rows(step)
        case s.Derive() | s.Pick() | s.Group() | s.Join() | s.Preceding() | s.Trim() | s.Replay():
            return True
        case s.Rank() | s.Repeat() | s.Solve():
            return True
        case _:
            assert_never(step)


def _aggregates_own_rows(step: s.Step) -> bool:
    return any(isinstance(node, Aggregate) and node.source is None for node in descendants(step))


def _drops_columns(step: s.Step) -> bool:
    match step:
        case s.Group():
            return True
        case s.Replay():
            return step.best_quotes
        case s.Window() | s.Eligible() | s.Derive() | s.Pick() | s.Join() | s.Preceding() | s.Trim():
            return False
        case s.Rank() | s.Repeat() | s.Solve():
            return False
        case _:
            assert_never(step)


def _may_reduce_weights(step: s.Trim) -> bool:
    return not isinstance(step.straddling, Constant) or step.straddling.value == "pro_rata"
