"""Values as the Python type of their kind. The compiler has checked the kind, so nothing is checked again per value."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar, cast

from rulesdsl.data.column import Column
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.graph.types import Number, Scalar

T = TypeVar("T")
# A formula, ready to be worked out at any coordinates.
Closure: TypeAlias = Callable[[Coordinates], Scalar]


def giving(closure: Closure, kind: type[T]) -> Callable[[Coordinates], T | None]:
    return cast(Callable[[Coordinates], T | None], closure)


def giving_numbers(closure: Closure) -> Callable[[Coordinates], Number | None]:
    return cast(Callable[[Coordinates], Number | None], closure)


def values_in(column: Column, kind: type[T]) -> list[T | None]:
    return cast(list[T | None], column.to_list())


def numbers_in(column: Column) -> list[Number | None]:
    return cast(list[Number | None], column.to_list())


def complete(values: list[T | None]) -> list[T]:
    """Values of which none is missing."""
    return cast(list[T], values)
