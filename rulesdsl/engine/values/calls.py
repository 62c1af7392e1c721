"""Operators and functions over single values."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from rulesdsl.engine.coordinates import At
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.functions.registry import FUNCTIONS, Clock
from rulesdsl.graph.formulas import Call
from rulesdsl.graph.types import Scalar

Closure: TypeAlias = Callable[[At], Scalar]


def implementation(name: str, overload: int, clock: Clock) -> Callable[..., Scalar]:
    entry = FUNCTIONS[name][overload]
    return partial(entry.compute, clock) if entry.clock else entry.compute


def call_closure(node: Call, arguments: Sequence[Closure], clock: Clock) -> Closure:
    compute = implementation(node.function, node.overload, clock)
    entry = FUNCTIONS[node.function][node.overload]
    if entry.next_needed:
        return _lazy(compute, entry.next_needed, arguments)
    strict = entry.strict

    def of_any(at: At) -> Scalar:
        values = [argument(at) for argument in arguments]
        for value in values:
            if value is None and strict:
                return None
        try:
            return compute(*values)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    if len(arguments) != 2 or not strict:
        return of_any
    left, right = arguments

    def of_two(at: At) -> Scalar:
        a, b = left(at), right(at)
        try:
            return None if a is None or b is None else compute(a, b)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return of_two


def _lazy(
    compute: Callable[..., Scalar], next_needed: Callable[[Scalar], int | None], arguments: Sequence[Closure]
) -> Closure:
    """The arguments that are not needed count as missing."""
    first, blanks = arguments[0], [None] * (len(arguments) - 1)

    def call(at: At) -> Scalar:
        values = [first(at), *blanks]
        if (position := next_needed(values[0])) is not None:
            values[position] = arguments[position](at)
        return compute(*values)

    return call
