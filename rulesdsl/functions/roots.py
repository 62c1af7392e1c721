"""Finds a root to stated places by halving.

Only the points halfway between two possible answers are tried. The answer is so the exact root, rounded once, and does
not depend on how near the search came to it.
"""

from fractions import Fraction
from math import floor

from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.rounding import round_to
from rulesdsl.graph.types import Number

MOST_PLACES = 30  # well within the digits that `power`, `ln` and `exp` carry
MOST_HALVINGS = 200
_HALF = Fraction(1, 2)
# The last trial is at most half as far from the crossing as the one before on its side, so 1 / x at least doubles.
_GROWTH_AT_A_POLE = Fraction(3, 2)


class Search:
    """While `trial` is a number, `tell` it the gap between the equation's sides there. Then `root` is the answer."""

    def __init__(self, low: Number | None, high: Number | None, places: Number | None) -> None:
        """A missing limit gives a missing root. Raises Undefined for limits or places that cannot be searched."""
        if places is None or places.denominator != 1 or not 0 <= places <= MOST_PLACES:
            raise Undefined(f"`places` must be a whole number from 0 to {MOST_PLACES}.", "Correct it.")
        self.root: Number | None = None
        self.trial: Number | None = None
        if low is None or high is None:
            return
        if low >= high:
            raise Undefined("`from` must be less than `to`.", "Correct one of them.")
        self._step = Fraction(1, 10 ** int(places))
        if high - low > self._step * 2**MOST_HALVINGS:
            raise Undefined("`from` and `to` are too far apart for so many places.", "Narrow them.", "too-large")
        self.trial = low
        self._high = high
        # The root rounds to a multiple of the step from the first of these to the last.
        self._first = floor(low / self._step + _HALF)
        self._last = floor(high / self._step + _HALF)
        self._gaps: list[Number] = []  # at the nearest trials below and above the root
        self._widest: Number = 0
        self._is_flying_apart = False  # by the last trial, beside the one before it on that side

    def tell(self, gap: Number | None) -> None:
        """A missing gap gives a missing root. Raises Undefined if there is none to find."""
        tried, self.trial = self.trial, None
        assert tried is not None
        if gap is None:
            return
        if gap == 0:
            self.root = round_to(tried, self._step, "half_up")
        elif not self._gaps:
            self._gaps.append(gap)
            self.trial = self._high
        elif len(self._gaps) == 1:
            self._bracket(gap)
            self._go_on()
        else:
            self._halve(gap)
            self._go_on()

    def _bracket(self, gap: Number) -> None:
        if (gap > 0) == (self._gaps[0] > 0):
            message = "The two sides of the equation do not cross between `from` and `to`."
            raise Undefined(message, "Check the data, or widen the limits.", "no-convergence")
        self._gaps.append(gap)
        self._widest = max(self._distances())

    def _halve(self, gap: Number) -> None:
        middle = (self._first + self._last) // 2
        if (gap > 0) == (self._gaps[0] > 0):
            self._first, side = middle + 1, 0
        else:
            self._last, side = middle, 1
        self._is_flying_apart = gap / Fraction(self._gaps[side]) > _GROWTH_AT_A_POLE
        self._gaps[side] = gap

    def _distances(self) -> list[Number]:
        return [max(gap, -gap) for gap in self._gaps]

    def _go_on(self) -> None:
        if self._first < self._last:
            self.trial = ((self._first + self._last) // 2 + _HALF) * self._step
        elif self._is_flying_apart or min(self._distances()) > self._widest:
            message = "The two sides of the equation move apart where they cross, as at a division by zero."
            raise Undefined(message, "Narrow `from` and `to`, or give more places.", "no-convergence")
        else:
            self.root = self._first * self._step
