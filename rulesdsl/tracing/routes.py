"""The steps and moves that a set's rows have come through."""

from collections.abc import Iterator
from typing import TypeAlias, assert_never

from rulesdsl.engine.coordinates import Coordinates, axes_of
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.graph import sets as s

# A step or a move, and where it was worked out. A key that was pooled is None.
Stage: TypeAlias = tuple[s.Step | s.MovedSet, Coordinates]


class Routes:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._space = evaluator.space
        self._known: dict[tuple[s.RowSet, Coordinates], list[Stage]] = {}

    def to(self, source: s.RowSet | None, at: Coordinates) -> list[Stage]:
        """The stages behind the set's rows at these coordinates, from its inputs on."""
        if source is None:
            return []
        at = self._space.only(at, axes_of(source.shape.needs))
        if (source, at) not in self._known:
            self._known[source, at] = list(self._walk(source, at))
        return self._known[source, at]

    def _walk(self, source: s.RowSet, at: Coordinates) -> Iterator[Stage]:
        space = self._space
        match source:
            case s.SetRef():
                yield from self.to(self._evaluator.rulebook.sets[source.name], at)
            case s.Pipeline():
                yield from self.to(source.source, at)
                for step in source.steps:
                    own = space.only(at, axes_of(step.shape.needs))
                    yield step, own
                    if isinstance(step, s.Join):
                        yield from self.to(step.other, space.without(own, frozenset(step.own_keys)))
            case s.Union():
                for part in source.sources:
                    yield from self.to(part, at)
            case s.MovedSet():
                lead = self._evaluator.destination(source)
                for own in space.grid(axes_of(source.shape.needs), space.batch_of(at)):
                    yield source, own
                    if there := lead(own):
                        yield from self.to(source.source, space.without(there, source.pooled))
            case s.InputRows() | s.Each() | s.Sequence():
                pass
            case _:
                assert_never(source)
