"""Values and whole columns as text, with each different value worded once."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from operator import itemgetter
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from rulesdsl.data.column import Coded, Column
from rulesdsl.functions.showing import as_decimal, show
from rulesdsl.graph.types import Number, Scalar, Type

T = TypeVar("T")


class Shower:
    def __init__(self, zone: ZoneInfo) -> None:
        self._zone = zone
        self._by_codec: dict[Hashable, _Texts] = {}
        self.of: Callable[[Type], Callable[[Scalar], str]] = cache(partial(_remembering, zone=zone))

    def cells(self, values: Column | Sequence[Scalar], type: Type) -> Sequence[str | None]:
        """None for a value that is missing."""
        if not isinstance(values, Column):
            shown = self.of(type)
            return [None if value is None else shown(value) for value in values]
        # A list of values is too slow to hash. `_Texts` keeps it alive, so its id stays its own.
        name = type, id(values.codec) if isinstance(values.codec, Coded) else values.codec
        if name not in self._by_codec:
            self._by_codec[name] = _Texts(values, partial(show, type=type, zone=self._zone))
        return picked(self._by_codec[name], values.series.to_list())


class _Texts(dict[int | None, str | None]):
    """From the integers of columns like this one to their texts, each worded when it is first asked for."""

    def __init__(self, like: Column, shown: Callable[[Scalar], str]) -> None:
        super().__init__({None: None})
        self._decode = like.decode
        self._shown = shown

    def __missing__(self, integer: int) -> str:
        self[integer] = text = self._shown(self._decode([integer])[0])
        return text


def picked(items: Mapping[Any, T] | Sequence[T], wanted: Sequence[Any]) -> Sequence[T]:
    """The items that have these keys or positions."""
    if len(wanted) < 2:  # `itemgetter` would give no tuple
        return [items[each] for each in wanted]
    found: Sequence[T] = itemgetter(*wanted)(items)
    return found


def share_text(share: Number) -> str:
    """In percent, cut after four places."""
    whole, rest = divmod(abs(share.numerator) * 10**6, share.denominator)
    shown = as_decimal(whole, 4)
    sign = "-" if share < 0 else ""
    return f"{sign}{shown:f}…%" if rest else f"{sign}{shown.normalize():f}%"


def _remembering(type: Type, zone: ZoneInfo) -> Callable[[Scalar], str]:
    """A fraction is looked up by its parts, since its hash is slow."""
    texts: dict[object, str] = {}

    def shown(value: Scalar) -> str:
        # `isinstance` is slow to refuse a class that has an abstract base, as Fraction has.
        key = value if isinstance(value, str | int) or not isinstance(value, Fraction) else value.as_integer_ratio()
        return texts.get(key) or texts.setdefault(key, show(value, type, zone))

    return shown
