"""Refuses aggregates of days or moments within one another that would take hours."""

from collections.abc import Callable
from math import prod

from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.types import Scalar

MOST_TERMS = 100_000_000
# An inner aggregate may be worked out only once, so the product of the lengths counts only past so many real terms.
_EVIDENCE = 1_000_000


class Nesting:
    def __init__(self) -> None:
        self._lengths: list[int] = []  # of the aggregates that are being worked out
        self._terms = 0  # worked out within the outermost, by those that pass the limit

    def within(self, length: int, compute: Callable[..., Scalar], *arguments: object) -> Scalar:
        """Works out an aggregate with so many terms. Raises Undefined past the limit."""
        if not self._lengths:
            self._terms = 0
        elif prod(self._lengths) * length > MOST_TERMS:
            self._terms += length
            if self._terms > _EVIDENCE:
                message = f"Aggregates within one another ask for more than {MOST_TERMS:,} terms."
                raise Undefined(message, "Shorten their periods, or chain a value from day to day.", "too-large")
        self._lengths.append(length)
        try:
            return compute(*arguments)
        finally:
            self._lengths.pop()
