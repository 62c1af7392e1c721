"""Values and whole columns as text, with each different value worded once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cache, partial
from zoneinfo import ZoneInfo

from rulesdsl.data.column import Coded, Column
from rulesdsl.functions.showing import as_decimal, show
from rulesdsl.graph.types import Number, Scalar, Type


class Shower:
    def __init__(self, zone: ZoneInfo) -> None:
        self._zone = zone
        self._by_integer: dict[Hashable, dict[int | None, str | None]] = defaultdict(lambda: {None: None})
        self.of: Callable[[Type], Callable[[Scalar], str]] = cache(partial(_remembering, zone=zone))

    def cells(self, values: Column | Sequence[Scalar], type: Type) -> list[str | None]:
        """None for a value that is missing."""
        if not isinstance(values, Column):
            shown = self.of(type)
            return [None if value is None else shown(value) for value in values]
        integers = values.series.to_list()
        texts: dict[int | None, str | None]
        if isinstance(values.codec, Coded):  # its integers mean something else in the next column
            texts, shown = {None: None}, self.of(type)
        else:
            texts, shown = self._by_integer[type, values.codec], partial(show, type=type, zone=self._zone)
        new = list(set(integers).difference(texts))
        texts.update(zip(new, map(shown, values.decode(new)), strict=True))
        return list(map(texts.__getitem__, integers))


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
