"""An aggregate of a set is worked out by the row layer for a block of days, and looked up by the value layer."""

from collections.abc import Callable, Hashable, Sequence
from datetime import date
from functools import partial
from typing import TypeAlias

from rulesdsl.data.column import Column
from rulesdsl.engine.ageing import AgeingCache
from rulesdsl.engine.blocks import Block, Blocks
from rulesdsl.engine.coordinates import DATE, Axes, Batch, Coordinates, axes_of
from rulesdsl.engine.failures import FAULTS, Failure, attempt
from rulesdsl.engine.fixings import Fixings
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.narrowing import Closure
from rulesdsl.engine.notes import Notes
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import spread
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.rows.sets import Sets, goes_day_by_day
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.types import Scalar
from rulesdsl.problems import RulesError

# By the projection of coordinates on the aggregate's axes. Coordinates with no rows have no entry.
Answers: TypeAlias = dict[Hashable, Scalar]


def rows_read(node: Aggregate, axes: Axes, sets: Sets, batch: Batch) -> ColumnEvaluator:
    """The rows of the aggregate's set, each with coordinates on these axes."""
    assert node.source is not None
    return ColumnEvaluator(sets.evaluator, spread(sets.frame(node.source, batch), axes, batch, sets.space))


class Aggregates:
    """The row layer and the value layer, with every cache that they have."""

    def __init__(self, job: Job, space: KeySpace, blocks: Blocks, fixings: Fixings, notes: Notes) -> None:
        self.evaluator = Evaluator(job.rulebook, space, job.calendar, fixings, notes, self._lookup)
        self.sets = Sets(self.evaluator, job.inputs.tables, blocks)
        self.found_empty: set[date | None] = set()  # the days on which a set was asked for and had no rows
        self.by_block: dict[Aggregate, None] = {}  # those that have been worked out for a whole block
        self._borrowed: set[Aggregate] = set()
        self._space = space
        self._blocks = blocks
        self._cache: AgeingCache[tuple[Aggregate, Batch], Answers | Failure | RulesError] = AgeingCache()
        self._by_batch = self._cache.recent
        self._by_day: list[dict[date | None, Answers]] = []  # each aggregate's short way to the same answers

    def age(self) -> None:
        """Lets go of the answers and values that were not asked for since the last call."""
        self._cache.age()
        for by_day in self._by_day:
            by_day.clear()
        self.evaluator.age()

    def work_out(self, nodes: Sequence[Aggregate], block: Block) -> None:
        for node in nodes:
            self._attempt(node, Batch(block))

    def adopt(self, other: "Aggregates") -> None:
        """Takes over what was worked out on another thread. A fault is met again if the waterfall really asks."""
        self._take(other, lambda node: True)
        # The other's parts refer to each other, so it would hold its memory until Python next looks for cycles.
        other.sets.forget()
        other._by_batch.clear()
        other.age()

    def borrow(self, other: "Aggregates", is_unchanged: Callable[[object], bool]) -> None:
        self._borrowed.update(self._take(other, is_unchanged))

    def answers(self, node: Aggregate, batch: Batch) -> Answers:
        try:
            rows = rows_read(node, _axes_of_answers(node), self.sets, batch)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, self._space.start_of(batch)) from None
        frame = rows.frame
        codes, results = rows.reduce(node, Ids.by_coordinates(frame))
        keys = self._space.projected(frame.axes, [frame.coordinates[code] for code in codes.to_list()])
        return dict(zip(keys, results.to_list() if isinstance(results, Column) else results, strict=True))

    def _take(self, other: "Aggregates", is_wanted: Callable[[object], bool]) -> list[Aggregate]:
        """Takes the other's sets and answers that pass the test, and gives the aggregates taken."""
        self.sets.borrow(other.sets, is_wanted)
        taken = []
        for (node, batch), found in other._by_batch.items():
            if not isinstance(found, Exception) and is_wanted(node):
                self._by_batch[node, batch] = found
                taken.append(node)
        return taken

    def _lookup(self, node: Aggregate) -> Closure:
        axes, empty = _axes_of_answers(node), REDUCERS[node.function].empty
        project, is_dated = self._space.projection(axes), DATE in axes
        own_keys = node.source.shape.own_keys if node.source else frozenset()
        has_only_own_keys = axes - {DATE} <= own_keys  # so a key that is not in force has no rows either
        by_day: dict[date | None, Answers] = {}
        self._by_day.append(by_day)

        def look_up(at: Coordinates) -> Scalar:
            key, answers = project(at), by_day.get(at.day)
            # Dated answers are only for keys in force, so finding one is proof enough.
            if is_dated and answers is not None:
                if key in answers:
                    return answers[key]
                if has_only_own_keys:
                    self.found_empty.add(at.day if node.needs.date else None)
                    return empty
            if not self._space.is_in_force(at, axes):
                answers = self._for_these_keys(node, axes, at) if self._space.is_in_force(at, own_keys) else {}
            elif answers is None:
                answers = self._for_keys_in_force(node, axes, at, by_day)
            if key not in answers and node.needs.date:
                self.found_empty.add(at.day)
            return answers.get(key, empty)

        return look_up

    def _for_keys_in_force(
        self, node: Aggregate, axes: Axes, at: Coordinates, by_day: dict[date | None, Answers]
    ) -> Answers:
        batches = [Batch(())]
        if DATE in axes and at.day is not None:
            batches = [Batch((at.day,))]
            if not goes_day_by_day(node.needs):
                batches.insert(0, Batch(self._blocks.of(at.day)))
                if node not in self._borrowed:
                    self.by_block[node] = None
        # A fault on a day or at a key that nobody asks about must not stop the run, so narrower batches are tried.
        for batch in batches:
            found = self._attempt(node, batch)
            if not isinstance(found, Exception):
                if (node, batch) in self._by_batch:  # it did not read today's fixings, so it will stay true
                    by_day.update(dict.fromkeys(batch.days or [at.day], found))
                return found
        return self._for_these_keys(node, axes, at)

    def _for_these_keys(self, node: Aggregate, axes: Axes, at: Coordinates) -> Answers:
        found = self._attempt(node, self._space.batch_of(self._space.only(at, axes | axes_of(node.needs))))
        if isinstance(found, Exception):
            raise found
        return found

    def _attempt(self, node: Aggregate, batch: Batch) -> Answers | Failure | RulesError:
        self._cache.revive((node, batch))
        compute = partial(attempt, partial(self.answers, node, batch))
        return self.evaluator.fixings.remember(self._by_batch, (node, batch), compute)


def _axes_of_answers(node: Aggregate) -> Axes:
    """Undated rows give one answer for all the days on which their key is in force."""
    assert node.source is not None
    clauses = [part for part in (node.value, node.where, node.weight, node.by, *node.options) if part]
    return axes_of(node.source.shape.needs).union(*(axes_of(part.needs) for part in clauses))
