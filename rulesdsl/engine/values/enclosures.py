"""Proven limits on a formula over long fractions.

A chain's fractions grow with its age, and the cost of dividing one by another with the square of that. Narrow limits
cost little at any age. Where both round to one figure, so does every number between them, the exact value included.
"""

from collections.abc import Callable
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import NamedTuple, TypeAlias

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.narrowing import giving_numbers
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.functions.arithmetic import LARGEST_BITS
from rulesdsl.graph import formulas as f
from rulesdsl.graph.types import Kind, Number

LONG = 2_000  # bits; shorter fractions are quicker to work with exactly
KEPT = 192  # bits of a long numerator or denominator

_OPERATORS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {"+": add, "-": sub, "*": mul, "/": truediv}


class Enclosure(NamedTuple):
    low: Fraction
    high: Fraction
    bits: int  # no fewer than the exact numerator or denominator has


# None wherever the exact value must decide: it may be missing, or an error.
Encloser: TypeAlias = Callable[[Coordinates], Enclosure | None]


def encloser(node: f.Formula, evaluator: Evaluator) -> Encloser | None:
    """None if the formula does no arithmetic on two values of chains, and so is cheap enough as it is."""
    return _enclosing(node, evaluator) if _chains_in(node, evaluator) > 1 else None


def _inner(node: f.Formula, evaluator: Evaluator) -> f.Formula | None:
    """The formula that this one only names."""
    if isinstance(node, f.Apply):
        return node.body
    if isinstance(node, f.ValueRef) and not evaluator.rulebook.values[node.name].chained:
        return evaluator.rulebook.values[node.name].formula
    return None


def _is_arithmetic(node: f.Call) -> bool:
    return node.function in _OPERATORS and [part.type.kind for part in node.arguments] == [Kind.NUMBER] * 2


def _chains_in(node: f.Formula, evaluator: Evaluator, depth: int = 12) -> int:
    if not node.needs.chained or not depth:
        return 0
    if isinstance(node, f.Call) and _is_arithmetic(node):
        return sum(_chains_in(part, evaluator, depth - 1) for part in node.arguments)
    inner = node.target if isinstance(node, f.Move) else _inner(node, evaluator)
    return 1 if inner is None else _chains_in(inner, evaluator, depth - 1)


def _enclosing(node: f.Formula, evaluator: Evaluator, depth: int = 12) -> Encloser:
    """`depth` bounds how far names are followed, since each use of one is followed anew."""
    if node.needs.chained and depth:
        if isinstance(node, f.Call) and _is_arithmetic(node):
            left, right = (_enclosing(part, evaluator, depth - 1) for part in node.arguments)
            return lambda at: _combined(node.function, left(at), right(at))
        if isinstance(node, f.Move):
            lead, target = evaluator.destination(node), _enclosing(node.target, evaluator, depth - 1)
            return lambda at: None if (there := lead(at)) is None else target(there)
        if (inner := _inner(node, evaluator)) is not None:
            return _enclosing(inner, evaluator, depth - 1)
    exact = giving_numbers(evaluator.closure(node))
    return lambda at: None if (number := exact(at)) is None else enclosure_of(number)


def enclosure_of(number: Number) -> Enclosure:
    top, bottom = abs(number.numerator), number.denominator
    bits, dropped = max(top.bit_length(), bottom.bit_length()), min(top.bit_length(), bottom.bit_length()) - KEPT
    if dropped <= 0:
        return Enclosure(Fraction(number), Fraction(number), bits)
    top, bottom = top >> dropped, bottom >> dropped
    low, high = Fraction(top, bottom + 1), Fraction(top + 1, bottom)
    return Enclosure(low, high, bits) if number > 0 else Enclosure(-high, -low, bits)


def _combined(operator: str, a: Enclosure | None, b: Enclosure | None) -> Enclosure | None:
    if a is None or b is None or a.bits + b.bits >= LARGEST_BITS or (operator == "/" and b.low <= 0 <= b.high):
        return None
    # Each of these operators is monotonic in each argument, so its extremes are at the corners.
    corners = [_OPERATORS[operator](x, y) for x in (a.low, a.high) for y in (b.low, b.high)]
    return Enclosure(min(corners), max(corners), a.bits + b.bits + 1)
