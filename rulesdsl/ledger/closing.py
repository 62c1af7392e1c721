"""When a fixing's inputs close, and which inputs it expects rows of, found by walking the graph.

A node that is not named here is simply passed through, and a coordinate that cannot be told is taken at its latest.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from typing import NamedTuple

from attrs import Factory, define

from rulesdsl.engine.coordinates import DATE, Coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.run import Run
from rulesdsl.functions.moments import EPOCH, moment_in
from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.showing import as_datetime
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import Benchmark, Input, Rulebook
from rulesdsl.graph.types import DAY, Kind, Scalar
from rulesdsl.graph.walk import children, descendants
from rulesdsl.output.results import Fixing
from rulesdsl.problems import RulesError

# A chain reaches back for years, and the windows of a day this long ago have closed.
_DAYS_BACK = timedelta(10)
_MOMENTS = (Kind.TIMESTAMP, Kind.TIME)


class Closing(NamedTuple):
    at: datetime | None  # None if the rulebook states no time
    inputs: frozenset[str]  # those whose rows of the fixing's own day are read


class _Visit(NamedTuple):
    node: object
    at: Coordinates  # a key that is None stands for every key
    is_day_known: bool = True  # False beyond a move to a day that depends on a row
    cap: tuple[str, int] | None = None  # a column of these rows, and the moment at which a later window cuts it off


@define
class _Found:
    """What a node says, by itself or with all that it reads."""

    closes: set[int] = Factory(set)  # ends of windows, and deadlines
    mentions: set[int] = Factory(set)  # other moments that rows are held against
    is_uncertain: bool = False  # it has an end that cannot be worked out without the rows
    inputs: set[str] = Factory(set)
    further: list[_Visit] = Factory(list)  # what it reads, and has not taken in

    def take_in(self, other: "_Found") -> None:
        self.closes |= other.closes
        self.mentions |= other.mentions
        self.is_uncertain |= other.is_uncertain
        self.inputs |= other.inputs


class Closings:
    """For the fixings of a finished run of one day."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._rulebook = run.rulebook
        self._day = run.job.days[-1]
        self._zone = run.evaluator.clock.zone
        self._midnight = self._moment(self._day, 0)
        self._dimensions = _dimensions_of_times(run.rulebook)
        self._found: dict[_Visit, _Found] = {}
        self._totals: dict[_Visit, _Found] = {}

    def of(self, fixing: Fixing) -> Closing:
        benchmark = self._rulebook.benchmarks[fixing.benchmark]
        at = self._run.space.at(self._day, fixing.key)
        start = _Visit(benchmark, self._run.space.only(at, self._dimensions | {DATE}))
        if start not in self._totals:
            self._totals[start] = self._total(start)
        total = self._totals[start]
        # What is not plainly an end counts only up to the time of publication, or else of the day's end.
        horizon = self._moment(self._day, DAY)
        if benchmark.publication.at:
            horizon = min([horizon, *(self._moments(benchmark.publication.at, at) or ())])
        moments = [*total.closes, *(moment for moment in total.mentions if moment <= horizon)]
        if total.is_uncertain:
            moments.append(horizon)
        return Closing(as_datetime(max(moments), self._zone) if moments else None, frozenset(total.inputs))

    def _total(self, start: _Visit) -> _Found:
        """All that is reached from a node. A fixing that has its total already is not walked again."""
        total, seen, waiting = _Found(), {start}, [start]
        while waiting:
            visit = waiting.pop()
            if visit in self._totals:
                total.take_in(self._totals[visit])
                continue
            if visit not in self._found:
                self._found[visit] = self._look_at(visit)
            total.take_in(self._found[visit])
            for further in self._found[visit].further:
                if further not in seen and abs(further.at.today - self._day) <= _DAYS_BACK:
                    seen.add(further)
                    waiting.append(further)
        return total

    def _look_at(self, visit: _Visit) -> _Found:
        node, found = visit.node, _Found()
        match node:
            case Benchmark():
                self._add_parts(found, visit, self._rules_of(node))
            case f.FixingRef():
                if visit.at.today >= self._day:  # an earlier one is published already
                    self._add_parts(found, visit, [self._rulebook.benchmarks[node.benchmark]])
            case f.ValueRef():
                self._add_parts(found, visit, [self._rulebook.values[node.name].formula])
            case s.SetRef():
                found.further.append(visit._replace(node=self._rulebook.sets[node.name]))
            case s.InputRows():
                self._input(found, visit, node)
            case s.Pipeline():
                self._pipeline(found, visit, node)
            case s.Union():
                found.further += [visit._replace(node=source) for source in node.sources]
            case f.Move():
                self._add_parts(found, visit, [node.date, *node.keys.values()])
                found.further += self._moved(visit._replace(node=node.target), node.date, node.keys)
            case s.MovedSet():
                self._add_parts(found, visit, [node.date, *node.keys.values()])
                pooled = visit._replace(node=node.source, at=self._run.space.without(visit.at, node.pooled))
                found.further += self._moved(pooled, node.date, node.keys)
            case f.Aggregate() if node.row_keys:
                at = self._run.space.without(visit.at, frozenset(node.row_keys))
                self._add_parts(found, visit._replace(at=at), children(node))
            case _:
                self._add_parts(found, visit, children(node))
        return found

    def _rules_of(self, benchmark: Benchmark) -> Iterator[object]:
        yield from (benchmark.when, benchmark.rounding, *benchmark.publication.columns)
        for level in benchmark.levels:
            if level.value is not None and self._day in level.span:
                yield from (level.value, *level.thresholds)

    def _add_parts(self, found: _Found, visit: _Visit, parts: Iterable[object]) -> None:
        """Goes on to the parts of a node. Where the node works on rows, a moment among them may be a cut-off."""
        node = visit.node
        # A window's bounds are left to `_pipeline`, which knows whether a narrower one follows.
        is_on_rows = node.needs.row if isinstance(node, f.Formula) else not isinstance(node, s.Bound)
        for part in parts:
            if part is None or (isinstance(part, f.Test) and visit.at.today not in part.span):
                continue
            found.further.append(_Visit(part, visit.at, visit.is_day_known))
            if is_on_rows and isinstance(part, f.Formula) and part.type.kind in _MOMENTS:
                found.mentions.update(self._moments(part, visit.at) or ())

    def _input(self, found: _Found, visit: _Visit, rows: s.InputRows) -> None:
        ends_before_today = visit.cap is not None and visit.cap[1] <= self._midnight
        if visit.is_day_known and visit.at.today == self._day and not ends_before_today:
            found.inputs.add(rows.name)
        if deadline := self._rulebook.inputs[rows.name].deadline:
            moments = self._moments(deadline, visit.at)
            found.closes.update(moments or ())
            found.is_uncertain = moments is None

    def _pipeline(self, found: _Found, visit: _Visit, pipeline: s.Pipeline) -> None:
        """Goes through the steps backwards, since a narrow window makes an earlier, wider one irrelevant."""
        cap = visit.cap
        for step in reversed(pipeline.steps):
            found.further.append(_Visit(step, visit.at, visit.is_day_known))
            if not _takes_each_row_alone(step):
                cap = None
            if not isinstance(step, s.Window) or step.closes is None:
                continue
            if step.on.type.kind not in (*_MOMENTS, Kind.DATE):
                continue
            moments = self._moments(step.closes.limit, visit.at)
            if cap and cap[0] == step.on.text:
                moments = [min(max(moments), cap[1])] if moments else [cap[1]]
            if moments is None:
                found.is_uncertain |= step.on.type.kind != Kind.DATE
            elif moments and step.on.type.kind == Kind.DATE:
                # A date tells which days' rows are read, and nothing of when they arrive.
                cap = step.on.text, max(moments) + (DAY if step.closes.included else 0)
            elif moments:
                cap = step.on.text, max(moments)
                found.closes.add(max(moments))
        found.further.append(visit._replace(node=pipeline.source, cap=cap))

    def _moved(self, visit: _Visit, day: f.Formula | None, keys: Mapping[str, f.Formula]) -> Iterator[_Visit]:
        """The visit at each of the coordinates that a move can lead to."""
        space, own = self._run.space, self._run.space.keys_at(visit.at)
        for name, formula in keys.items():
            values = self._values(formula, visit.at)
            if values is not None and not values:
                return
            if values is not None and len(values) == 1:
                own[name] = space.canonical(name, str(values.pop()))
            else:
                own.pop(name, None)
        days = {visit.at.today} if day is None else self._values(day, visit.at)
        if days is None:
            yield visit._replace(at=space.at(visit.at.today, own), is_day_known=False)
            return
        for each in days:
            assert isinstance(each, date)
            yield visit._replace(at=space.at(each, own))

    def _moments(self, formula: f.Formula, at: Coordinates) -> list[int] | None:
        """As `_values`, in timestamps. A time is of the day at hand, and a date stands for its start."""
        if (values := self._values(formula, at)) is None:
            return None
        moments = []
        for value in values:
            if isinstance(value, date):
                moments.append(self._midnight + (value - self._day).days * DAY)
            elif isinstance(value, int):
                moments.append(self._moment(at.today, value) if formula.type.kind == Kind.TIME else value)
        return moments

    def _moment(self, day: date, time: int) -> int:
        """A rulebook of dates alone runs on days that no timestamp reaches. Those are taken in UTC."""
        try:
            return moment_in(self._zone, day, time)
        except Undefined:
            return (day - EPOCH.date()).days * DAY + time

    def _values(self, formula: f.Formula, at: Coordinates) -> set[Scalar] | None:
        """All that a formula gives there, over the keys that are left open. None if that cannot be told."""
        if formula.needs.row:
            return None
        space = self._run.space
        grid = space.grid(formula.needs.dimensions | {DATE}, space.batch_of(at))
        try:
            return {self._run.evaluator.value(formula, each) for each in grid} - {None}
        except (Failure, RulesError):
            return None


def _dimensions_of_times(rulebook: Rulebook) -> frozenset[str]:
    """The dimensions that a scheduled time varies with. Fixings that agree in these share one walk."""
    nodes = list(descendants(rulebook))
    found: set[str] = set()
    for node in nodes:
        if isinstance(node, s.Window) and node.closes:
            found |= node.closes.limit.needs.dimensions
        elif isinstance(node, f.ParameterRef | f.Attribute | f.Call) and node.type.kind in (*_MOMENTS, Kind.DATE):
            found |= node.needs.dimensions
        elif isinstance(node, Input) and node.deadline:
            found |= node.deadline.needs.dimensions
    for node in nodes:
        if isinstance(node, f.Move | s.MovedSet):
            for name in found & node.keys.keys():
                found |= node.keys[name].needs.dimensions
    return frozenset(found)


def _takes_each_row_alone(step: s.Step) -> bool:
    """Whether a row that a later window drops can have had no effect, in this step, on the other rows."""
    if not isinstance(step, s.Window | s.Eligible | s.Derive):
        return False
    return not any(isinstance(node, f.Aggregate) and node.source is None for node in descendants(step))
