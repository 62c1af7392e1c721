"""An exact value as it is published."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.narrowing import giving, giving_numbers
from rulesdsl.engine.values import enclosures
from rulesdsl.engine.values.enclosures import Encloser
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.rounding import MOST_DIGITS, leading_power, round_quotient, round_significant
from rulesdsl.functions.showing import as_decimal
from rulesdsl.graph.rulebook import Rounding
from rulesdsl.graph.types import UNITS, Number
from rulesdsl.problems import RulesError

MOST_PLACES = 100


class Rounded(NamedTuple):
    plain: Number  # what rules see
    printed: Decimal  # in the published unit, with every place


class Rounder:
    def __init__(self, rounding: Rounding, evaluator: Evaluator) -> None:
        self._rounding = rounding
        self._per_unit = UNITS[rounding.unit].denominator
        self._places = giving_numbers(evaluator.closure(rounding.places))
        self._mode = giving(evaluator.closure(rounding.mode), str)
        self._step = giving_numbers(evaluator.closure(rounding.step)) if rounding.step else None
        # For each number of places that has been checked: that as an integer, and how many last places make one.
        self._scales: dict[Number | None, tuple[int, int]] = {}
        # Fixings repeat, and fractions are slow to make.
        self._made: dict[tuple[int, int], Rounded] = {}

    def round(self, exact: Number, at: Coordinates) -> Rounded:
        written, mode = self._places(at), self._mode(at)
        if self._rounding.significant:
            return self._to_digits(exact, written, mode, at)
        if written not in self._scales or mode is None:
            self._check_places(written, mode, at)
        assert mode is not None
        places, scale = self._scales[written]
        step = 1 if self._step is None else self._step_in_last_places(self._step(at), places, at)
        top, bottom = exact.as_integer_ratio()
        digits = round_quotient(top * scale, bottom * step, mode) * step
        if (rounded := self._made.get((digits, places))) is None:
            rounded = self._made[digits, places] = Rounded(Fraction(digits, scale), as_decimal(digits, places))
        return rounded

    def surely(self, enclose: Encloser | None, at: Coordinates) -> Rounded | None:
        """What every number within the limits rounds to. None if the exact value must decide, or is cheaper."""
        try:
            if enclose is None or (limits := enclose(at)) is None or limits.bits < enclosures.LONG:
                return None
        except (Failure, RulesError):
            return None  # the exact value meets it again, and says where
        low, high = self.round(limits.low, at), self.round(limits.high, at)
        return low if low == high else None

    def _to_digits(self, exact: Number, count: Number | None, mode: str | None, at: Coordinates) -> Rounded:
        if count is None or mode is None or count.denominator != 1 or not 1 <= count <= MOST_DIGITS:
            raise self._failure(f"Rounding needs a mode, and a whole number of digits from 1 to {MOST_DIGITS}.", at)
        plain = round_significant(exact, count, mode)
        figure = plain * self._per_unit
        # Counted after rounding, since 9.996 to three digits is 10.0.
        places = max(count.numerator - 1 - leading_power(figure), 0)
        return Rounded(plain, as_decimal(int(figure * 10**places), places))

    def _check_places(self, written: Number | None, mode: str | None, at: Coordinates) -> None:
        if written is None or mode is None or written.denominator != 1 or not 0 <= written <= MOST_PLACES:
            raise self._failure(f"Rounding needs a mode, and a whole number of places from 0 to {MOST_PLACES}.", at)
        self._scales[written] = written.numerator, self._per_unit * 10**written.numerator

    def _step_in_last_places(self, written: Number | None, places: int, at: Coordinates) -> int:
        step: Number = (written or 0) * 10**places
        if step <= 0 or step.denominator != 1:
            raise self._failure(f"The step must be above zero and fit in {places} places.", at)
        return step.numerator

    def _failure(self, message: str, at: Coordinates) -> Failure:
        return Failure(Undefined(message, "Correct it.", "bad-rounding"), self._rounding.about.place, "rounding", at)
