"""Many similar rows from one line of CSV text: `{A|B}`, `{1..20}`, `{09:00..10:00 by 30s}`."""

import re
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import prod

from rulesdsl.data.calendars import OpenDays
from rulesdsl.functions.showing import as_decimal, show
from rulesdsl.graph.types import SECOND, Kind, Period, Type
from rulesdsl.problems import Place, RulesError, refusal
from rulesdsl.syntax.literals import read_literal

MOST_ROWS = 100_000
_PATTERN = re.compile(r"\{([^{}]*)\}")
_RANGE = re.compile(r"(\S+?)\.\.(\S+)(?: by (.+))?")
_DECIMAL = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?")
_LETTERS = re.compile(r"[A-Z]{2}|[a-z]{2}")
_REMEDY = (
    "Write {A|B}, {A..J}, {1..20}, {0.10..0.20 by 0.05}, {09:00..10:00 by 30s} or "
    "{2024-04-01..2024-04-30 by business day}."
)


def written_out(line: str, place: Place, calendar: OpenDays) -> list[str]:
    """A row for each combination of the line's patterns. One that starts with `&` keeps step with the one before."""
    pieces = _PATTERN.split(line)
    fixed, patterns = pieces[::2], pieces[1::2]
    if any("{" in piece or "}" in piece for piece in fixed):
        raise _bad("A brace has no partner.", place)
    groups: list[list[list[str]]] = []  # of patterns that keep step, each as its items
    for pattern in patterns:
        items = [
            item for part in pattern.removeprefix("&").split("|") for item in _items(part.strip(), place, calendar)
        ]
        if not pattern.startswith("&"):
            groups.append([items])
        elif not groups:
            raise _bad(f"`{{{pattern}}}` has no pattern before it to keep step with.", place, "Remove the `&`.")
        elif len(items) != len(groups[-1][0]):
            message = f"`{{{pattern}}}` has {len(items)} items, and the pattern before it has {len(groups[-1][0])}."
            raise _bad(message, place, "Give them as many.")
        else:
            groups[-1].append(items)
    check_size(prod(len(group[0]) for group in groups), place)
    rows = []
    for combination in product(*(zip(*group, strict=True) for group in groups)):
        items = [item for together in combination for item in together]
        rows.append(fixed[0] + "".join(item + after for item, after in zip(items, fixed[1:], strict=True)))
    return rows


def check_size(rows: int, place: Place) -> None:
    if rows > MOST_ROWS:
        raise refusal("too-large", f"This makes over {MOST_ROWS:,} rows.", place, "Narrow the patterns.")


def _items(part: str, place: Place, calendar: OpenDays) -> list[str]:
    """What one alternative of a pattern stands for: itself, or a range with both ends."""
    if ".." not in part:
        return [part]
    if not (match := _RANGE.fullmatch(part)):
        raise _bad(f"`{part}` is not a range.", place)
    first, last, step = match.groups("")
    if _LETTERS.fullmatch(first + last) and not step:
        return [chr(code) for code in _steps(ord(first), ord(last), 1, part, place)]
    if all(_DECIMAL.fullmatch(text) for text in (first, last, step or "1")):
        return _numbers([first, last, step], part, place)
    try:
        literals = [read_literal(text) for text in (first, last, step)]
    except ValueError as error:
        raise _bad(f"`{part}` cannot be read: {error}.", place) from None
    kinds = [literal[1].kind if literal else None for literal in literals]
    start, end, length = (literal[0] if literal else None for literal in literals)
    if kinds == [Kind.TIME, Kind.TIME, Kind.DURATION] or (kinds[:2] == [Kind.TIME, Kind.TIME] and not step):
        assert isinstance(start, int)
        assert isinstance(end, int)
        moments = _steps(start, end, length if isinstance(length, int) else SECOND, part, place)
        return [show(moment, Type(Kind.TIME)) for moment in moments]
    if isinstance(start, date) and isinstance(end, date):
        if step in ("", "business day"):
            length = Period(0, 1)
        if isinstance(length, Period) and not length.months:
            days = [start + timedelta(offset) for offset in _steps(0, (end - start).days, length.days, part, place)]
            if step == "business day" and not (days := list(filter(calendar.is_open, days))):
                raise _bad(f"`{part}` has no business day.", place, "Widen it.")
            return list(map(str, days))
    raise _bad(f"`{part}` is not a range.", place)


def _numbers(texts: list[str], part: str, place: Place) -> list[str]:
    """From the first, the last and the step. With no step, the last decimal place counts up.

    Whole numbers keep the width of a first with a leading zero, or else `0.{08..10}` would start at 0.8.
    """
    places = max(len(text.partition(".")[2]) for text in texts)
    first, last, step = (int(Fraction(Decimal(text)) * 10**places) if text else 1 for text in texts)
    width = len(texts[0]) if places == 0 and texts[0].startswith("0") else 0
    return [f"{as_decimal(number, places):f}".zfill(width) for number in _steps(first, last, step, part, place)]


def _steps(first: int, last: int, step: int, part: str, place: Place) -> range:
    if step <= 0 or last < first or (last - first) % step:
        raise _bad(f"`{part}` does not rise to its end in whole steps.", place, "Correct an end, or the step.")
    check_size((last - first) // step + 1, place)
    return range(first, last + 1, step)


def _bad(message: str, place: Place, remedy: str = _REMEDY) -> RulesError:
    return refusal("bad-pattern", message, place, remedy)
