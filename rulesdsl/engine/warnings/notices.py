"""The warnings that a finished run owes its operator."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from rulesdsl.engine.coordinates import At
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.graph.rulebook import Alert
from rulesdsl.problems import Problem, warning


def some_days(days: Iterable[date]) -> str:
    listed = sorted(days)
    return ", ".join(map(str, listed[:3])) + (f" and {len(listed) - 3:,} more days" if len(listed) > 3 else "")


def of_placeholders(scalars: Scalars) -> Iterator[Problem]:
    if names := [name for name in scalars.rulebook.parameters if name in scalars.placeholders_read]:
        message = f"These results rely on placeholders for figures that are not disclosed: {', '.join(names)}."
        yield warning("placeholders", message, None, "Give the real ones with --set NAME=VALUE.")


def of_history(fixings: Iterable[tuple[str, date, tuple[str, ...]]]) -> Iterator[Problem]:
    lacking: dict[str, set[date]] = {}
    for name, day, _ in fixings:
        lacking.setdefault(name, set()).add(day)
    for name, days in sorted(lacking.items()):
        message = f"The rules asked for fixings of `{name}` on {some_days(days)} that `history` does not have."
        remedy = "They counted as missing. Give the earlier output as `history`, or run or publish those days first."
        yield warning("missing-history", message, None, remedy)


def of_empty_days(days: list[date], asked: set[date], covered: Mapping[str, set[date]]) -> Iterator[Problem]:
    empty = {day for day in days if day in asked and not any(day in own for own in covered.values())}
    if covered and empty:
        when = f"from {days[0]} to {days[-1]}" if len(empty) == len(days) > 1 else f"on {some_days(empty)}"
        yield warning("no-rows", f"No input has any row {when}.", None, "Check the dates and the files.")


def of_alerts(raised: Mapping[Alert, list[At]], scalars: Scalars) -> Iterator[Problem]:
    for alert, places in raised.items():
        where = scalars.space.describe(places[0]) + (f" and {len(places) - 1:,} more times" if places[1:] else "")
        yield warning(
            "rulebook-warning", f"{alert.message} (`{alert.name}`, {where}.)".replace(", .", "."), alert.about.place
        )
