"""A rulebook's own warnings, checked once a day's fixings are determined."""

from collections.abc import Collection
from datetime import date
from functools import cache

from rulesdsl.engine.coordinates import Batch, Coordinates, Keys, quick_coordinates
from rulesdsl.engine.places import ByPlace
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.graph.rulebook import Alert


class Alerts:
    def __init__(self, evaluator: Evaluator) -> None:
        self.raised: dict[Alert, list[Coordinates]] = {}
        self._evaluator = evaluator
        self._grid_of = cache(self._every_combination)

    def check(self, day: date) -> None:
        fixings = self._evaluator.fixings
        for alert in self._evaluator.rulebook.alerts:
            lacking = fixings.lacking
            if alert.operating:  # no fixing relies on the history that such a check would have liked
                fixings.lacking = set()
            try:
                self._check(alert, day)
            finally:
                fixings.lacking = lacking

    def about(self, fixings: Collection[Coordinates]) -> dict[Alert, list[Coordinates]]:
        """Those that bear on these fixings, and where each was raised."""
        places = ByPlace((at, None) for at in fixings)
        found: dict[Alert, list[Coordinates]] = {}
        for alert, raised in self.raised.items():
            if own := [at for at in raised if places.agreeing(at)]:
                found[alert] = own
        return found

    def _check(self, alert: Alert, day: date) -> None:
        holds, space = self._evaluator.closure(alert.when), self._evaluator.space
        names = sorted(alert.when.needs.dimensions)
        published = tuple((name, tuple(space.keys(name, day, published=True))) for name in names)
        for keys in self._grid_of(published):
            if holds(at := quick_coordinates((day, keys, None))):
                self.raised.setdefault(alert, []).append(at)

    def _every_combination(self, pinned: tuple[tuple[str, tuple[str, ...]], ...]) -> list[Keys]:
        return [at.keys for at in self._evaluator.space.grid(frozenset(dict(pinned)), Batch((), pinned))]
