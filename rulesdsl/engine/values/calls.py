"""Operators and functions over single values."""

from collections.abc import Callable, Sequence
from functools import partial

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.narrowing import Closure
from rulesdsl.functions.registry import FUNCTIONS, Clock
from rulesdsl.graph.formulas import Call
from rulesdsl.graph.types import Scalar


def implementation(name: str, overload: int, clock: Clock) -> Callable[..., Scalar]:
    """A built-in as a function of its written arguments alone."""
    entry = FUNCTIONS[name][overload]
    return partial(entry.compute, clock) if entry.clock else entry.compute


def call_closure(node: Call, arguments: Sequence[Closure], clock: Clock) -> Closure:
    entry, compute = FUNCTIONS[node.function][node.overload], implementation(node.function, node.overload, clock)
    if entry.next_needed:
        if len(arguments) == 2:
            return _lazy_pair(compute, entry.next_needed, arguments[0], arguments[1])
        return _lazy(compute, entry.next_needed, arguments)
    if len(arguments) == 1:
        return _of_one(node, compute, arguments[0], entry.strict)
    if entry.strict and len(arguments) == 2:
        return _of_two(node, compute, arguments[0], arguments[1])

    def call(at: Coordinates) -> Scalar:
        values = [argument(at) for argument in arguments]
        if entry.strict:
            for value in values:
                if value is None:
                    return None
        try:
            return compute(*values)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return call


def _of_one(node: Call, compute: Callable[..., Scalar], argument: Closure, is_strict: bool) -> Closure:
    def call(at: Coordinates) -> Scalar:
        value = argument(at)
        if value is None and is_strict:
            return None
        try:
            return compute(value)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return call


def _of_two(node: Call, compute: Callable[..., Scalar], left: Closure, right: Closure) -> Closure:
    """Most calls are operators, which are quicker without a list."""

    def call(at: Coordinates) -> Scalar:
        a, b = left(at), right(at)
        if a is None or b is None:
            return None
        try:
            return compute(a, b)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return call


def _lazy_pair(
    compute: Callable[..., Scalar], next_needed: Callable[[Scalar], int | None], left: Closure, right: Closure
) -> Closure:
    def call(at: Coordinates) -> Scalar:
        first = left(at)
        return compute(first, right(at) if next_needed(first) else None)

    return call


def _lazy(
    compute: Callable[..., Scalar], next_needed: Callable[[Scalar], int | None], arguments: Sequence[Closure]
) -> Closure:
    """The arguments that are not needed count as missing."""
    first, blanks = arguments[0], [None] * (len(arguments) - 1)

    def call(at: Coordinates) -> Scalar:
        values = [first(at), *blanks]
        if (position := next_needed(values[0])) is not None:
            values[position] = arguments[position](at)
        return compute(*values)

    return call
