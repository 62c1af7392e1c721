"""Rounding, roots and logarithms."""

import math
from decimal import Context, Decimal, DecimalException, Overflow, Underflow
from fractions import Fraction

from tests.reference.scalars import Stop


def round_to(number, step, mode="half_up"):
    if step <= 0:
        raise Stop("a step must be above zero")
    steps = number / step
    lower, upper = math.floor(steps), math.ceil(steps)
    if mode.startswith("half_") and steps - lower != upper - steps:
        return step * (lower if steps - lower < upper - steps else upper)
    choices = {
        "up": max(lower, upper, key=abs),
        "down": min(lower, upper, key=abs),
        "ceiling": upper,
        "floor": lower,
        "even": lower if lower % 2 == 0 else upper,
    }
    return step * choices[mode.removeprefix("half_")]


def power(base, exponent):
    if (base == 0 and exponent < 0) or (base < 0 and exponent.denominator != 1):
        raise Stop("no such power")
    roots = [_whole_root(part, exponent.denominator) for part in base.as_integer_ratio()]
    if None in roots:
        return _fifty_digits(Context.power, base, exponent)
    if (max(map(abs, roots)).bit_length() - 1) * abs(exponent.numerator) > 1_000_000:
        raise Stop("too many digits")
    return Fraction(*roots) ** exponent.numerator


def sqrt(number):
    return power(number, Fraction(1, 2))


def ln(number):
    if number <= 0:
        raise Stop("no logarithm")
    return _fifty_digits(Context.ln, number)


def exp(number):
    return _fifty_digits(Context.exp, number)


def _whole_root(number, degree):
    if degree == 1 or number in (0, 1):
        return number
    if degree > number.bit_length():
        return None
    low, high = 0, 2 ** (number.bit_length() // degree + 1)
    while low < high:
        middle = (low + high) // 2
        if middle**degree < number:
            low = middle + 1
        else:
            high = middle
    return low if low**degree == number else None


def _fifty_digits(operation, *numbers):
    wide = Context(prec=200, Emax=100_000, Emin=-100_000, traps=[Overflow, Underflow])
    try:
        result = operation(wide, *(wide.divide(Decimal(n.numerator), Decimal(n.denominator)) for n in numbers))
    except DecimalException:
        raise Stop("too many digits") from None
    return Fraction(Context(prec=50).plus(result))
