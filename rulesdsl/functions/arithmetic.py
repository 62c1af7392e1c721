"""Arithmetic"""

from collections.abc import Callable
from decimal import Context, Decimal, Overflow, Underflow
from fractions import Fraction
from functools import lru_cache
from math import isqrt

from rulesdsl.functions.registry import Argument, Ordered, Undefined, builtin, first_type, same
from rulesdsl.graph.types import NUMBER, Kind, Number, Type

DIGITS = 50
LARGEST_BITS = 1_000_000  # of a numerator or denominator: about 300,000 digits

A, B, X = Argument("a", Kind.NUMBER), Argument("b", Kind.NUMBER), Argument("x", Kind.NUMBER)
_RATES = ("percent", "bp")


def _product_type(a: Type, b: Type) -> Type:
    rates = [each for each in (a, b) if each.unit in _RATES]
    return rates[0] if len(rates) == 1 else NUMBER


def _quotient_type(a: Type, b: Type) -> Type:
    return NUMBER if b.unit else a


def bounded(number: Number) -> Number:
    """The number itself. Raises Undefined if it has too many digits to work with."""
    top, bottom = number.as_integer_ratio()
    if top.bit_length() > LARGEST_BITS or bottom.bit_length() > LARGEST_BITS:
        raise _too_long()
    return number


def _too_long() -> Undefined:
    return Undefined("A number has grown past 300,000 digits.", "Round it on the way with `round_to`.", "too-large")


@builtin("+", [A, B], same, "{0} plus {1}", ("0.1 + 0.2", "0.3"), cannot_fail=True)
def add(a: Number, b: Number) -> Number:
    """The sum."""
    return a + b


@builtin("-", [A, B], same, "{0} minus {1}", ("1% - 2bp", "0.98%"), cannot_fail=True)
def subtract(a: Number, b: Number) -> Number:
    """The difference."""
    return a - b


@builtin("-", [X], first_type, "minus {0}", ("-(1 - 3)", "2"), cannot_fail=True)
def negate(x: Number) -> Number:
    """The number with its sign changed."""
    return -x


@builtin("*", [A, B], _product_type, "{0} times {1}", ("0.05 * 0.05", "0.0025"), cannot_fail=True)
def multiply(a: Number, b: Number) -> Number:
    """The product."""
    return bounded(a * b)


@builtin("/", [A, B], _quotient_type, "{0} divided by {1}", ("1 / 3 * 3", "1"))
def divide(a: Number, b: Number) -> Number:
    """The exact quotient. Division by zero is an error."""
    if not b:
        raise Undefined("Division by zero.", "Guard it with a threshold, a test or an `if`.", "division-by-zero")
    if isinstance(a, int):
        return bounded(Fraction(a, b))  # `/` on two ints would give a float
    return bounded(a / b)


@builtin("abs", [X], first_type, "the absolute value of {0}", ("abs(-2)", "2"), cannot_fail=True)
def absolute(x: Number) -> Number:
    """The number without its sign."""
    return -x if x.numerator < 0 else x


@builtin(
    "least",
    [Argument("a"), Argument("b")],
    same,
    "the lesser of {all}",
    ("least(3, 1, 2)", "1"),
    repeats=True,
    cannot_fail=True,
)
def least(*values: Ordered) -> Ordered:
    """The smallest of its arguments, which may be numbers, dates or times. For rows, see `min`."""
    return min(values)


@builtin(
    "greatest",
    [Argument("a"), Argument("b")],
    same,
    "the greater of {all}",
    ("greatest(-1%, 0)", "0"),
    repeats=True,
    cannot_fail=True,
)
def greatest(*values: Ordered) -> Ordered:
    """The largest of its arguments, which may be numbers, dates or times. For rows, see `max`."""
    return max(values)


@builtin("sqrt", [X], NUMBER, "the square root of {0}", ("sqrt(2.25)", "1.5"))
@lru_cache(maxsize=4096)
def square_root(x: Number) -> Number:
    """The square root: exact if it is a fraction, and otherwise to 50 significant digits."""
    if x < 0:
        raise Undefined("A negative number has no square root.")
    top, bottom = isqrt(x.numerator), isqrt(x.denominator)
    if top * top == x.numerator and bottom * bottom == x.denominator:
        return Fraction(top, bottom)
    return _to_fifty_digits(Context.sqrt, x)


@builtin("power", [X, Argument("n", Kind.NUMBER)], NUMBER, "{0} to the power {1}", ("power(8, 2 / 3)", "4"))
def power(x: Number, n: Number) -> Number:
    """`x` to the power `n`: exact if the result is a fraction, and otherwise to 50 significant digits."""
    if (x == 0 and n < 0) or (x < 0 and n.denominator != 1):
        raise Undefined(f"{x} has no power {n}.")
    top, bottom = _root(x.numerator, n.denominator), _root(x.denominator, n.denominator)
    if top is None or bottom is None:
        return _to_fifty_digits(Context.power, x, n)
    if (max(abs(top), bottom).bit_length() - 1) * abs(n.numerator) > LARGEST_BITS:
        raise _too_long()
    return Fraction(top, bottom) ** n.numerator


@builtin("ln", [X], NUMBER, "the natural logarithm of {0}", ("round_to(ln(2), 0.0001)", "0.6931"))
def logarithm(x: Number) -> Number:
    """The natural logarithm, to 50 significant digits."""
    if x <= 0:
        raise Undefined("Only a number above zero has a logarithm.")
    return _to_fifty_digits(Context.ln, x)


@builtin("exp", [X], NUMBER, "e to the power {0}", ("round_to(exp(1), 0.0001)", "2.7183"))
def exponential(x: Number) -> Number:
    """e to the power `x`, to 50 significant digits."""
    return _to_fifty_digits(Context.exp, x)


def _to_fifty_digits(operation: Callable[..., Decimal], *numbers: Number) -> Fraction:
    # The spare digits keep the rounding of the arguments out of the fifty.
    wide = Context(prec=3 * DIGITS, Emax=100_000, Emin=-100_000, traps=[Overflow, Underflow])
    try:
        result = operation(wide, *(wide.divide(Decimal(n.numerator), Decimal(n.denominator)) for n in numbers))
    except (Overflow, Underflow):
        raise _too_long() from None
    return Fraction(Context(prec=DIGITS).plus(result))


def _root(number: int, degree: int) -> int | None:
    """The whole number whose `degree`th power this is, if there is one."""
    if degree == 1 or number in (0, 1):
        return number
    if degree > number.bit_length():
        return None
    # Newton's method, from a power of two that is too high.
    root: int = 1 << -(-number.bit_length() // degree)
    while (lower := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = lower
    return root if root**degree == number else None
