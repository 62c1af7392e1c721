"""Operators and functions over single values."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.space import At
from rulesdsl.functions.logic import LAZY
from rulesdsl.functions.registry import FUNCTIONS, Clock
from rulesdsl.graph.formulas import Call
from rulesdsl.graph.types import Scalar

Closure: TypeAlias = Callable[[At], Scalar]


def implementation(name: str, overload: int, clock: Clock) -> Callable[..., Scalar]:
    entry = FUNCTIONS[name][overload]
    return partial(entry.compute, clock) if entry.clock else entry.compute


def call_closure(node: Call, arguments: Sequence[Closure], clock: Clock) -> Closure:
    compute = implementation(node.function, node.overload, clock)
    if node.function in LAZY:
        return _lazy(node.function, compute, *arguments)
    strict = FUNCTIONS[node.function][node.overload].strict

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


def _lazy(name: str, compute: Callable[..., Scalar], first: Closure, second: Closure, *rest: Closure) -> Closure:
    if name == "if":
        return lambda at: None if (holds := first(at)) is None else second(at) if holds else rest[0](at)
    if name == "otherwise":
        return lambda at: second(at) if (value := first(at)) is None else value
    decisive = name == "or"
    return lambda at: value if (value := first(at)) is decisive else compute(value, second(at))
