"""Where the layers meet: an aggregate of a set is worked out for a block of days, and looked up by day and key."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import Any, TypeAlias

from rulesdsl.data.column import Column
from rulesdsl.engine.blocks import Blocks
from rulesdsl.engine.calls import Closure
from rulesdsl.engine.columns import Columns
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.fixings import Fixings
from rulesdsl.engine.frames import widened
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.partitions import Ids
from rulesdsl.engine.scalars import Scalars
from rulesdsl.engine.sets import Sets, attempt, goes_day_by_day
from rulesdsl.engine.space import DAY_SLOT, At, Scope, Space, kept, projection
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.types import Scalar
from rulesdsl.problems import RulesError

Answers: TypeAlias = dict[Any, Scalar]
_ABSENT = object()


def rows_read(node: Aggregate, sets: Sets, scope: Scope) -> Columns:
    assert node.source is not None
    slots = sets.space.slots(node.needs)
    return Columns(sets.scalars, widened(sets.frame(node.source, scope), slots, scope, sets.space))


class Aggregates:
    """Both layers, with every cache that they have."""

    def __init__(self, job: Job, space: Space, blocks: Blocks, fixings: Fixings) -> None:
        self.scalars = Scalars(job.rulebook, space, job.calendar, fixings, self._lookup)
        self.sets = Sets(self.scalars, job.inputs.tables, blocks)
        self.found_empty: set[date] = set()  # the days on which a set was asked for and had no rows
        self.by_block: dict[Aggregate, None] = {}  # those that have been worked out for a whole block
        self._space, self._blocks = space, blocks
        self._by_scope: dict[tuple[Aggregate, Scope], Answers | Failure | RulesError] = {}

    def adopt(self, block: tuple[date, ...], answers: Mapping[Aggregate, Answers]) -> None:
        """Takes over what was worked out elsewhere."""
        for node, found in answers.items():
            self._by_scope[node, Scope(block, self._space.nowhere)] = found

    def answers(self, node: Aggregate, scope: Scope) -> Answers:
        try:
            columns = rows_read(node, self.sets, scope)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, (*(scope.days[:1] or [None]), *scope.keys[1:])) from None
        ids, results = columns.reduce(node, Ids.of_places(columns.frame))
        keys = map(projection(columns.frame.slots), map(columns.frame.places.__getitem__, ids.to_list()))
        return dict(zip(keys, results.to_list() if isinstance(results, Column) else results, strict=True))

    def _lookup(self, node: Aggregate) -> Closure:
        project, empty = projection(self._space.slots(node.needs)), REDUCERS[node.function].empty
        by_day: dict[date | None, Answers] = {}

        def look_up(at: At) -> Scalar:
            known = by_day.get(at[DAY_SLOT])
            answer = (self._work_out(node, at, by_day) if known is None else known).get(project(at), _ABSENT)
            if answer is not _ABSENT:
                return answer
            if node.needs.date:
                self.found_empty.add(at[DAY_SLOT])
            return empty

        return look_up

    def _work_out(self, node: Aggregate, at: At, by_day: dict[date | None, Answers]) -> Answers:
        day: tuple[date, ...] = (at[DAY_SLOT],) if node.needs.date else ()
        block = day
        if day and not goes_day_by_day(node.needs):
            block, self.by_block[node] = self._blocks.of(at[DAY_SLOT]), None
        every, own = self._space.nowhere, kept(at, self._space.slots(node.needs) - {DAY_SLOT})
        # A fault on a day or at a key that nobody asks about must not stop the run, so narrower scopes are tried.
        for scope in Scope(block, every), Scope(day, every), Scope(day, own):
            compute = partial(attempt, partial(self.answers, node, scope))
            found = self.scalars.fixings.remember(self._by_scope, (node, scope), compute)
            if not isinstance(found, Exception):
                if (node, scope) in self._by_scope and scope.keys == every:
                    by_day.update(dict.fromkeys(scope.days or [at[DAY_SLOT]], found))
                return found
        assert isinstance(found, Exception)
        raise found
