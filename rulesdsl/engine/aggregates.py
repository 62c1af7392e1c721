"""An aggregate of a set is worked out for a block of days at once, and then looked up by day and key."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import Any, TypeAlias

from rulesdsl.data.column import Column
from rulesdsl.engine.blocks import Blocks
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope, Slots, Space, kept, projection
from rulesdsl.engine.failures import FAULTS, Failure, attempt
from rulesdsl.engine.fixings import Fixings
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.notes import Notes
from rulesdsl.engine.rows.columns import Columns
from rulesdsl.engine.rows.frames import widened
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.rows.sets import Sets, goes_day_by_day
from rulesdsl.engine.values.calls import Closure
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.types import Scalar
from rulesdsl.problems import RulesError

Answers: TypeAlias = dict[Any, Scalar]
_ABSENT = object()


def rows_read(node: Aggregate, slots: Slots, sets: Sets, scope: Scope) -> Columns:
    """The rows of the aggregate's set, each at a place with these slots."""
    assert node.source is not None
    return Columns(sets.scalars, widened(sets.frame(node.source, scope), slots, scope, sets.space))


class Aggregates:
    """The row layer and the value layer, with every cache that they have."""

    def __init__(self, job: Job, space: Space, blocks: Blocks, fixings: Fixings, notes: Notes) -> None:
        self.scalars = Scalars(job.rulebook, space, job.calendar, fixings, notes, self._lookup)
        self.sets = Sets(self.scalars, job.inputs.tables, blocks)
        self.found_empty: set[date] = set()  # the days on which a set was asked for and had no rows
        self.by_block: dict[Aggregate, None] = {}  # those that have been worked out for a whole block
        self._space, self._blocks = space, blocks
        self._by_scope: dict[tuple[Aggregate, Scope], Answers | Failure | RulesError] = {}

    def adopt(self, block: tuple[date, ...], answers: Mapping[Aggregate, Answers]) -> None:
        """Takes over what was worked out elsewhere."""
        for node, found in answers.items():
            self._by_scope[node, Scope(block)] = found

    def answers(self, node: Aggregate, scope: Scope) -> Answers:
        try:
            columns = rows_read(node, self._slots(node), self.sets, scope)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, self._space.first_place(scope)) from None
        ids, results = columns.reduce(node, Ids.of_places(columns.frame))
        keys = map(projection(columns.frame.slots), map(columns.frame.places.__getitem__, ids.to_list()))
        return dict(zip(keys, results.to_list() if isinstance(results, Column) else results, strict=True))

    def _slots(self, node: Aggregate) -> Slots:
        """What the answers are keyed by. Undated rows give one answer for all the days that their key is in force."""
        assert node.source is not None
        clauses = [part for part in (node.value, node.where, node.weight, node.by, *node.options) if part]
        return self._space.slots(node.source.shape.needs).union(*(self._space.slots(part.needs) for part in clauses))

    def _lookup(self, node: Aggregate) -> Closure:
        slots, empty = self._slots(node), REDUCERS[node.function].empty
        project, is_in_force = projection(slots), self._space.is_in_force
        by_day: dict[date | None, Answers] = {}

        def look_up(at: At) -> Scalar:
            known = by_day.get(at[DAY_SLOT])
            answer = _ABSENT if known is None else known.get(project(at), _ABSENT)
            # Dated answers are only for keys in force, so finding one is proof enough.
            if answer is _ABSENT or DAY_SLOT not in slots:
                if not is_in_force(at, slots):
                    answer = self._for_one_place(node, slots, at).get(project(at), _ABSENT)
                elif known is None:
                    answer = self._for_keys_in_force(node, slots, at, by_day).get(project(at), _ABSENT)
            if answer is not _ABSENT:
                return answer
            if node.needs.date:
                self.found_empty.add(at[DAY_SLOT])
            return empty

        return look_up

    def _for_keys_in_force(self, node: Aggregate, slots: Slots, at: At, by_day: dict[date | None, Answers]) -> Answers:
        day: tuple[date, ...] = Scope.at(at).days if DAY_SLOT in slots else ()
        block = day
        if day and not goes_day_by_day(node.needs):
            block, self.by_block[node] = self._blocks.of(at[DAY_SLOT]), None
        # A fault on a day or at a key that nobody asks about must not stop the run, so narrower scopes are tried.
        for scope in Scope(block), Scope(day):
            found = self._attempt(node, scope)
            if not isinstance(found, Exception):
                if (node, scope) in self._by_scope:
                    by_day.update(dict.fromkeys(scope.days or [at[DAY_SLOT]], found))
                return found
        return self._for_one_place(node, slots, at)

    def _for_one_place(self, node: Aggregate, slots: Slots, at: At) -> Answers:
        found = self._attempt(node, Scope.at(kept(at, self._space.slots(node.needs) | slots)))
        if isinstance(found, Exception):
            raise found
        return found

    def _attempt(self, node: Aggregate, scope: Scope) -> Answers | Failure | RulesError:
        compute = partial(attempt, partial(self.answers, node, scope))
        return self.scalars.fixings.remember(self._by_scope, (node, scope), compute)
