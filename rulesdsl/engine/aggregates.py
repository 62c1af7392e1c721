"""Where the layers meet: an aggregate of a set is worked out for a block of days, and looked up by day and key."""

from datetime import date
from functools import partial
from typing import Any, TypeAlias

from rulesdsl.data.column import Column
from rulesdsl.engine.blocks import Blocks
from rulesdsl.engine.calls import Closure
from rulesdsl.engine.columns import Columns
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.frames import widened
from rulesdsl.engine.partitions import Ids
from rulesdsl.engine.sets import Sets, attempt, goes_day_by_day
from rulesdsl.engine.space import DAY_SLOT, At, Scope, kept, projection
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.types import Scalar
from rulesdsl.problems import RulesError

_Answers: TypeAlias = dict[Any, Scalar]
_ABSENT = object()


def rows_read(node: Aggregate, sets: Sets, scope: Scope) -> Columns:
    assert node.source is not None
    slots = sets.space.slots(node.needs)
    return Columns(sets.scalars, widened(sets.frame(node.source, scope), slots, scope, sets.space))


def lookup(node: Aggregate, sets: Sets, blocks: Blocks, found_empty: set[date]) -> Closure:
    """`found_empty` gathers the days on which a set was asked for and had no rows."""
    space, needs, empty = sets.space, node.needs, REDUCERS[node.function].empty
    slots = space.slots(needs)
    project = projection(slots)
    by_scope: dict[Scope, _Answers | Failure | RulesError] = {}
    by_day: dict[date | None, _Answers] = {}

    def answers(scope: Scope) -> _Answers:
        try:
            columns = rows_read(node, sets, scope)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, (*(scope.days[:1] or [None]), *scope.keys[1:])) from None
        ids, results = columns.reduce(node, Ids.of_places(columns.frame))
        places = map(columns.frame.places.__getitem__, ids.to_list())
        return dict(
            zip(map(project, places), results.to_list() if isinstance(results, Column) else results, strict=True)
        )

    def work_out(at: At) -> _Answers:
        # A fault on a day or at a key that nobody asks about must not stop the run, so narrower scopes are tried.
        day = (at[DAY_SLOT],) if needs.date else ()
        block = blocks.of(day[0]) if day and not goes_day_by_day(needs) else day
        for scope in Scope(block, space.nowhere), Scope(day, space.nowhere), Scope(day, kept(at, slots - {DAY_SLOT})):
            found = sets.scalars.fixings.remember(by_scope, scope, partial(attempt, partial(answers, scope)))
            if not isinstance(found, Exception):
                if scope in by_scope and not any(scope.keys):
                    by_day.update(dict.fromkeys(scope.days or [at[DAY_SLOT]], found))
                return found
        assert isinstance(found, Exception)
        raise found

    def look_up(at: At) -> Scalar:
        known = by_day.get(at[DAY_SLOT])
        answer = (work_out(at) if known is None else known).get(project(at), _ABSENT)
        if answer is _ABSENT and needs.date:
            found_empty.add(at[DAY_SLOT])
        return empty if answer is _ABSENT else answer

    return look_up
