"""Rounding"""

from fractions import Fraction

from rulesdsl.functions.registry import Argument, Undefined, builtin, first_type, whole
from rulesdsl.graph.types import FLAG, Kind, Number

MODES = {
    "half_up": "to the nearest, with halves away from zero",
    "half_down": "to the nearest, with halves towards zero",
    "half_even": "to the nearest, with halves to the even neighbour",
    "half_ceiling": "to the nearest, with halves to the higher neighbour",
    "half_floor": "to the nearest, with halves to the lower neighbour",
    "up": "away from zero",
    "down": "towards zero",
    "ceiling": "to the higher neighbour",
    "floor": "to the lower neighbour",
}
MOST_DIGITS = 100
_X, _STEP = Argument("x", Kind.NUMBER), Argument("step", Kind.NUMBER)


def round_quotient(numerator: int, denominator: int, mode: str) -> int:
    """The quotient as a whole number. The denominator is above zero."""
    lower, rest = divmod(numerator, denominator)
    if not rest:
        return lower
    if mode.startswith("half_") and 2 * rest != denominator:
        return lower + 1 if 2 * rest > denominator else lower
    match mode.removeprefix("half_"):
        case "even":
            takes_higher = lower % 2 == 1
        case "up":
            takes_higher = numerator > 0
        case "down":
            takes_higher = numerator < 0
        case direction:
            takes_higher = direction == "ceiling"
    return lower + 1 if takes_higher else lower


@builtin(
    "round_to",
    [_X, _STEP, Argument("mode", Kind.TEXT, "half_up", tuple(MODES))],
    first_type,
    "{0} rounded to a multiple of {1}, the mode being {2}",
    ("round_to(-0.025, 0.01)", "-0.03"),
)
def round_to(x: Number, step: Number, mode: str) -> Number:
    """`x` as a multiple of `step`. A step of `1` gives a whole number, and `0.001%` a rate with three places."""
    _check_step(step)
    return round_quotient(x.numerator * step.denominator, x.denominator * step.numerator, mode) * step


@builtin(
    "round_significant",
    [_X, Argument("digits", Kind.NUMBER), Argument("mode", Kind.TEXT, "half_up", tuple(MODES))],
    first_type,
    "{0} rounded to {1} significant digits, the mode being {2}",
    ("round_significant(0.0123456, 3)", "0.0123"),
)
def round_significant(x: Number, digits: Number, mode: str) -> Number:
    """`x` with this many significant digits, from 1 to 100."""
    count = whole(digits, "A count of digits")
    if not 1 <= count <= MOST_DIGITS:
        raise Undefined(f"A count of significant digits must be from 1 to {MOST_DIGITS}, not {count}.")
    return round_to(x, Fraction(10) ** (leading_power(x) + 1 - count), mode)


def leading_power(x: Number) -> int:
    """The power of ten of the first digit that is not zero: 2 for 345, and -2 for 0.03. For zero it is 0."""
    if not x:
        return 0
    size = Fraction(abs(x.numerator), x.denominator)
    # A binary digit is 0.30103 of a decimal one, so this is out by one at most.
    power = (size.numerator.bit_length() - size.denominator.bit_length()) * 30103 // 100_000
    while Fraction(10) ** power > size:
        power -= 1
    while Fraction(10) ** (power + 1) <= size:
        power += 1
    return power


@builtin("is_multiple", [_X, _STEP], FLAG, "{0} is a multiple of {1}", ("is_multiple(0.1000%, 1bp)", "true"))
def is_multiple(x: Number, step: Number) -> bool:
    """Whether `x` is a whole number of steps."""
    _check_step(step)
    return Fraction(x, step).denominator == 1


def _check_step(step: Number) -> None:
    if step <= 0:
        raise Undefined(f"A step must be above zero, not {step}.")
