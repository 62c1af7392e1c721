"""The fate of each input row that a fixing's aggregates could have read."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from rulesdsl.engine.aggregates import rows_read
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope, kept
from rulesdsl.engine.failures import Failure, attempt
from rulesdsl.engine.rows.columns import Columns
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Cell, Formula
from rulesdsl.graph.types import Number, Scalar
from rulesdsl.problems import RulesError
from rulesdsl.tracing.lineage import Origin, RowId
from rulesdsl.tracing.losses import Loss, failing, with_cells
from rulesdsl.tracing.parts import feeding, outward_parts
from rulesdsl.tracing.reads import Reads, Role
from rulesdsl.tracing.tracer import Tracer, ids_of

Read = tuple[Aggregate, At]
_ARRIVED = (1 << 30, 0)


class Term(NamedTuple):
    """A row that went into an aggregate."""

    value: Scalar
    weight: Number | None
    origins: list[Origin]


class Fate(NamedTuple):
    rank: tuple[Role, tuple[int, int]]  # of several fates of one row, the highest is told
    fate: str
    rule: str
    reason: Callable[[], str]
    weight: Number | None = None


class Fates:
    """Works for many fixings at once, since they mostly read the same sets at other keys."""

    def __init__(self, sets: Sets, day: date) -> None:
        self.tracer = Tracer(sets, day)
        self.terms: dict[Read, list[Term]] = {}
        self._filtered: dict[Read, list[tuple[RowId | None, Loss]]] = defaultdict(list)
        self._feeding: dict[Read, list[tuple[Formula, At]]] = defaultdict(list)
        self._done: dict[Reads, dict[Read, Role]] = defaultdict(dict)
        self._outward = cache(lambda stage: list(outward_parts(stage)))
        self._reading: dict[Aggregate, list[Columns]] = defaultdict(list)
        self._routes: dict[tuple[s.RowSet, At], list[tuple[s.Step | s.MovedSet, At]]] = {}
        self._leaves: dict[tuple[object, At], list[tuple[Formula, At]]] = {}
        self._indexed: dict[tuple[Formula, Columns], dict[object, list[At]]] = {}

    def complete(self, fixings: list[Reads]) -> None:
        """Traces what these have read, and adds to each what the steps of those sets read in turn."""
        while any(new := list(map(self._untraced, fixings))):
            asked: dict[Aggregate, dict[At, None]] = defaultdict(dict)
            for node, at in (read for reads in new for read in reads if read not in self.terms):
                asked[node][at] = None
            for node, places in asked.items():
                self._trace(node, list(places))
            for reads, own in zip(fixings, new, strict=True):
                for read in own:
                    for formula, at in self._feeding.get(read, ()):
                        reads.follow(formula, at, reads.aggregates[read][1])
                stages = {stage: None for node, at in own for stage in ((node, at), *self._route(node.source, at))}
                for formula, at in (leaf for stage in stages for leaf in self._read_by(*stage)):
                    reads.follow(formula, at, Role.CONSULTED)

    def of(self, reads: Reads) -> dict[RowId, Fate]:
        fates: dict[RowId, Fate] = {}
        stages: dict[tuple[object, At], Role] = {}

        def offer(row: RowId, fate: Fate) -> None:
            if row not in fates or fates[row].rank < fate.rank:
                fates[row] = fate

        def offer_losses(lost: Iterable[tuple[RowId | None, Loss]], role: Role) -> None:
            for row, loss in lost:
                for origin in self.tracer.lineage.origins(row):
                    reason = partial(_through, origin.how, loss.reason) if origin.how else loss.reason
                    offer(origin.row, Fate((role, loss.progress), loss.fate, loss.rule, reason))

        for (node, at), (_, role) in reads.aggregates.items():
            for origin in (origin for term in self.terms[node, at] for origin in term.origins):
                offer(
                    origin.row, Fate((role, _ARRIVED), role.name.lower(), node.text, origin.how.__str__, origin.weight)
                )
            offer_losses(self._filtered.get((node, at), ()), role)
            for stage in self._route(node.source, at):
                stages[stage] = max(role, stages.get(stage, role))
        for (step, at), role in stages.items():
            for day in {None, at[DAY_SLOT]} if isinstance(step, s.Step) else ():
                for place, lost in self.tracer.losses[step].get(day, {}).items():  # type: ignore[index]
                    if agree(place, at):
                        offer_losses(lost, role)
        return fates

    def _untraced(self, reads: Reads) -> list[Read]:
        """Each is traced once in each role, since a later level would see fixings that this one did not."""
        done = self._done[reads]
        found = [read for read, (_, role) in reads.aggregates.items() if done.get(read) != role]
        done.update((read, reads.aggregates[read][1]) for read in found)
        return found

    def _trace(self, node: Aggregate, places: list[At]) -> None:
        space = self.tracer.space
        self.terms |= {(node, at): [] for at in places}
        usual = [at for at in places if space.is_in_force(at, space.slots(node.needs))]
        days = tuple(sorted({at[DAY_SLOT] for at in usual} - {None}))
        done = set(usual) if usual and attempt(partial(self._collect, node, Scope(days), usual)) is None else set()
        for at in places:
            if at not in done:
                with suppress(Failure, RulesError):
                    self._collect(node, Scope.at(at), [at])

    def _collect(self, node: Aggregate, scope: Scope, places: list[At]) -> None:
        assert node.source is not None
        frame, wanted = rows_read(node, self.tracer.space.slots(node.needs), self.tracer, scope).frame, set(places)
        columns = Columns(self.tracer.scalars, frame.where_placed([place in wanted for place in frame.places]))
        counted = columns
        if node.where:
            holds = columns.holds(node.where).eq_missing(True)
            counted, left_out = columns.some(holds.arg_true()), columns.some((~holds).arg_true())
        values, weights = (
            counted.of(part).to_list() if part else [None] * counted.frame.height for part in (node.value, node.weight)
        )
        self._reading[node].append(columns)
        if node.where:
            why, progress = failing(node.where, left_out, self.tracer.reasons), (self.tracer.depth(node.source), 0)
            for order, (row, code) in enumerate(zip(ids_of(left_out.frame), left_out.frame.at.to_list(), strict=True)):
                loss = Loss("excluded", f"{node.source.text}: where {node.where.text}", partial(why, order), progress)
                self._filtered[node, frame.places[code]].append((row, loss))
        for part in feeding(node, self.tracer.scalars.rulebook, node.source.shape.columns):
            for case in (case for cases in self._rows(part, counted).values() for case in cases):
                self._feeding[node, (*case[:-1], None)].append((part, case))
        column = node.weight.column if isinstance(node.weight, Cell) else ""
        for row, code, value, weight in zip(
            ids_of(counted.frame), counted.frame.at.to_list(), values, weights, strict=True
        ):
            self.terms[node, frame.places[code]].append(
                Term(value, weight, list(self.tracer.lineage.origins(row, weight, column)))
            )

    def _route(self, source: s.RowSet | None, at: At) -> list[tuple[s.Step | s.MovedSet, At]]:
        """The steps and moves behind a set's rows at a place. A key that was pooled is None."""
        if source is None:
            return []
        at = kept(at, self.tracer.space.slots(source.shape.needs))
        if (source, at) not in self._routes:
            self._routes[source, at] = list(self._walk(source, at))
        return self._routes[source, at]

    def _walk(self, source: s.RowSet, at: At) -> Iterator[tuple[s.Step | s.MovedSet, At]]:
        space = self.tracer.space
        match source:
            case s.SetRef():
                pipeline = self.tracer.scalars.rulebook.sets[source.name]
                yield from self._route(pipeline.source, at)
                for step in pipeline.steps:
                    yield step, (own := kept(at, space.slots(step.shape.needs)))
                    if isinstance(step, s.Join):
                        shared = frozenset(range(len(at))) - {space.slot[name] for name in step.own_keys}
                        yield from self._route(step.other, kept(own, shared))
            case s.Union():
                yield from (stage for part in source.sources for stage in self._route(part, at))
            case s.MovedSet():
                lead, slots = self.tracer.scalars.destination(source), space.slots(source.shape.needs)
                others = frozenset(range(len(at))) - {space.slot[name] for name in source.pooled}
                for place in space.grid(slots, Scope.at(at)):
                    yield source, place
                    if there := lead(place):
                        yield from self._route(source.source, kept(there, others))

    def _read_by(self, stage: s.Step | s.MovedSet | Aggregate, at: At) -> list[tuple[Formula, At]]:
        """The parts of a stage's formulas that reach beyond the row, each with where it is worked out."""
        if (stage, at) not in self._leaves:
            space, found = self.tracer.space, list[tuple[Formula, At]]()
            met = (
                self._reading[stage]
                if isinstance(stage, Aggregate)
                else self.tracer.entering[stage]
                if isinstance(stage, s.Step)
                else []
            )
            for part in self._outward(stage):
                slots = space.slots(part.needs)
                if part.needs.row:
                    found += [
                        (part, row)
                        for columns in met
                        for row in self._rows(part, columns).get(at[DAY_SLOT], ())
                        if agree(row, at)
                    ]
                else:
                    found += [(part, place) for place in space.grid(slots, Scope.at(at))]
            self._leaves[stage, at] = found
        return self._leaves[stage, at]

    def _rows(self, part: Formula, columns: Columns) -> dict[object, list[At]]:
        """By day, the places and cells that tell a row formula's cases apart."""
        if (part, columns) not in self._indexed:
            cases: dict[object, At] = {}
            with suppress(Failure, RulesError):
                for row in map(with_cells(part, columns), range(columns.frame.height)):
                    cases[row[:-1], *row[-1].values()] = row
            by_day = self._indexed[part, columns] = defaultdict[object, list[At]](list)
            for row in cases.values():
                by_day[row[DAY_SLOT]].append(row)
        return self._indexed[part, columns]


def agree(one: At, other: At) -> bool:
    return all(a is None or b is None or a == b for a, b in zip(one[:-1], other, strict=False))


def _through(how: str, reason: Callable[[], str]) -> str:
    return f"{how}, and then {reason()}"
