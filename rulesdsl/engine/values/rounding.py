"""An exact value as it is published."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.engine.coordinates import At
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.rounding import round_quotient
from rulesdsl.functions.showing import as_decimal
from rulesdsl.graph.rulebook import Rounding
from rulesdsl.graph.types import UNITS, Number

MOST_PLACES = 100


class Rounded(NamedTuple):
    plain: Number  # what rules see
    printed: Decimal  # in the published unit, with every place


class Rounder:
    def __init__(self, rounding: Rounding, scalars: Scalars) -> None:
        self._rounding = rounding
        self._per_unit = UNITS[rounding.unit].denominator
        self._places, self._mode = scalars.closure(rounding.places), scalars.closure(rounding.mode)
        self._step = rounding.step and scalars.closure(rounding.step)
        # Fixings repeat, and fractions are slow to make.
        self._made: dict[tuple[int, int], Rounded] = {}

    def round(self, exact: Number, at: At) -> Rounded:
        places, mode = self._places(at), self._mode(at)
        if places is None or mode is None or places.denominator != 1 or not 0 <= places <= MOST_PLACES:
            raise self._failure(f"Rounding needs a mode, and a whole number of places from 0 to {MOST_PLACES}.", at)
        places = places.numerator
        scale, step = self._per_unit * 10**places, 1
        if self._step:
            lasts = (self._step(at) or 0) * 10**places
            if lasts <= 0 or lasts.denominator != 1:
                raise self._failure(f"The step must be above zero and fit in {places} places.", at)
            step = lasts.numerator
        top, bottom = exact.as_integer_ratio()
        digits = round_quotient(top * scale, bottom * step, mode) * step
        if (rounded := self._made.get((digits, places))) is None:
            rounded = self._made[digits, places] = Rounded(Fraction(digits, scale), as_decimal(digits, places))
        return rounded

    def _failure(self, message: str, at: At) -> Failure:
        return Failure(Undefined(message, "Correct it.", "bad-rounding"), self._rounding.about.place, "rounding", at)
