"""Rounding"""

from fractions import Fraction

from rulesdsl.functions.registry import Argument, Undefined, builtin, first_type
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


@builtin("is_multiple", [_X, _STEP], FLAG, "{0} is a multiple of {1}", ("is_multiple(0.1000%, 1bp)", "true"))
def is_multiple(x: Number, step: Number) -> bool:
    """Whether `x` is a whole number of steps."""
    _check_step(step)
    return Fraction(x, step).denominator == 1


def _check_step(step: Number) -> None:
    if step <= 0:
        raise Undefined(f"A step must be above zero, not {step}.")
