"""Warnings about a run as a whole: placeholders, history that is lacking, empty days and the rulebook's own."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.fixings import FixingId
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.notes import Notes
from rulesdsl.graph.rulebook import Alert, Rulebook
from rulesdsl.problems import Problem, warning


def some_days(days: Iterable[date]) -> str:
    """The first three, and how many more there are."""
    listed = sorted(days)
    shown = ", ".join(map(str, listed[:3]))
    return f"{shown} and {len(listed) - 3:,} more days" if len(listed) > 3 else shown


def of_placeholders(rulebook: Rulebook, notes: Notes) -> Iterator[Problem]:
    if names := [name for name in rulebook.parameters if name in notes.placeholders]:
        message = f"These results rely on placeholders for figures that are not disclosed: {', '.join(names)}."
        yield warning("placeholders", message, None, "Give the real ones with --set NAME=VALUE.")


def of_history(fixings: Iterable[FixingId]) -> Iterator[Problem]:
    lacking: dict[str, set[date]] = {}
    for name, day, _ in fixings:
        lacking.setdefault(name, set()).add(day)
    for name, days in sorted(lacking.items()):
        message = f"The rules asked for fixings of `{name}` on {some_days(days)} that `history` does not have."
        remedy = "They counted as missing. Start earlier with --from, give a `history`, or publish those days first."
        yield warning("missing-history", message, None, remedy)


def of_empty_days(
    days: list[date], found_empty: Collection[date | None], covered: Mapping[str, set[date]]
) -> Iterator[Problem]:
    """`found_empty` are the days on which a set had no rows, and `covered` those of each input's rows."""
    empty = {day for day in days if day in found_empty and not any(day in own for own in covered.values())}
    if covered and empty:
        when = f"from {days[0]} to {days[-1]}" if len(empty) == len(days) > 1 else f"on {some_days(empty)}"
        yield warning("no-rows", f"No input has any row {when}.", None, "Check the dates and the files.")


def of_alerts(raised: Mapping[Alert, list[Coordinates]], space: KeySpace) -> Iterator[Problem]:
    for alert, (first, *others) in raised.items():
        where = space.describe(first)
        if others:
            where += f" and {len(others):,} more times"
        yield warning("rulebook-warning", f"{alert.message} (`{alert.name}`, {where}.)", alert.about.place)
