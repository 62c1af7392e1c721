"""Business days: a calendar of the `holidays` package, with the rulebook's own closed and open days."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from rulesdsl.data.holiday_gaps import fill_year
from rulesdsl.functions.zones import StoredOffsets, Zones
from rulesdsl.graph.rulebook import CalendarRules, DayRule
from rulesdsl.problems import RulesError, refusal, suggest

LONGEST_SHIFT = 100_000
_LONGEST_CLOSURE = 366


class Calendar:
    """`consulted` holds every day asked about. Given back as `known`, it replays a run under any later package."""

    def __init__(
        self,
        rules: CalendarRules,
        time_zone: str,
        known: Mapping[date, bool] | None = None,
        known_offsets: Mapping[str, StoredOffsets] | None = None,
    ) -> None:
        self.rules = rules
        self.zones = Zones(known_offsets)
        self.zone = self.zones.named(time_zone)
        self.consulted = dict(known or {})
        self._years: dict[int, tuple[set[date], set[date]]] = {}  # the days closed, and the days opened
        self._open: dict[int, list[date]] = {}
        self._shifts: dict[tuple[date, int], date] = {}

    def is_open(self, day: date) -> bool:
        if (answer := self.consulted.get(day)) is None:
            if day.year not in self._years:
                closed = _holidays(self.rules, day.year) | _days(self.rules.closed, day.year)
                self._years[day.year] = closed, _days(self.rules.open, day.year)
            closed, opened = self._years[day.year]
            answer = day in opened or not (day in closed or day.weekday() in self.rules.weekend)
            self.consulted[day] = answer
        return answer

    def shift(self, day: date, business_days: int) -> date:
        """The day that many business days later, or earlier if negative. 0 gives the day itself, open or not."""
        if (found := self._shifts.get((day, business_days))) is None:
            if abs(business_days) > LONGEST_SHIFT:
                raise OverflowError(f"a shift may be {LONGEST_SHIFT:,} business days at most")
            found = day
            for _ in range(abs(business_days)):
                found = self._next(found, 1 if business_days > 0 else -1)
            self._shifts[day, business_days] = found
        return found

    def open_days(self, first: date, last: date) -> list[date]:
        """The business days from `first` to `last`, both included."""
        found: list[date] = []
        for year in range(first.year, last.year + 1):
            if year not in self._open:
                ordinals = range(date(year, 1, 1).toordinal(), date(year, 12, 31).toordinal() + 1)
                self._open[year] = list(filter(self.is_open, map(date.fromordinal, ordinals)))
            days = self._open[year]
            found += days[bisect_left(days, first) : bisect_right(days, last)]
        return found

    def _next(self, day: date, step: int) -> date:
        for distance in range(1, _LONGEST_CLOSURE):
            if self.is_open(found := day + timedelta(step * distance)):
                return found
        message = f"The calendar has no business day within a year of {day}."
        raise refusal("bad-calendar", message, self.rules.about.place, "Open some days.")


def _days(rules: tuple[DayRule, ...], year: int) -> set[date]:
    """The days of a year that the rulebook's `closed` or `open` rules name."""
    days = set()
    for rule in rules:
        if rule.from_easter is not None:
            from dateutil.easter import easter

            days.add(easter(year) + timedelta(rule.from_easter))
        elif rule.month and rule.day and rule.year in (None, year):
            day = date(year, rule.month, 1) + timedelta(rule.day - 1)
            if day.month == rule.month:
                days.add(day)
    return days


def _holidays(rules: CalendarRules, year: int) -> set[date]:
    if not (rules.country or rules.market):
        return set()
    source = holiday_source(rules)
    if not source.start_year <= year <= source.end_year:
        message = (
            f"The holidays of {year} are not known: this calendar covers {source.start_year} to {source.end_year}."
        )
        raise refusal("bad-calendar", message, rules.about.place, "Check the dates in the data and in the command.")
    if gaps := fill_year(source, year):
        code = rules.country or rules.market
        message = f"The `holidays` package has only some of the holidays of `{code}` in {year}. {gaps[0]}"
        remedy = "Check the dates. For that year, upgrade the package, or use a calendar that lists its `closed` days."
        raise refusal("incomplete-calendar", message, rules.about.place, remedy)
    return set(source)


def holiday_source(rules: CalendarRules) -> Any:
    """The package's calendar, with no year worked out. Raises RulesError if it has none such."""
    import holidays
    from holidays.registry import EntityLoader

    code = rules.country or rules.market or ""
    codes = list(EntityLoader.get_country_codes() if rules.country else EntityLoader.get_financial_codes())
    if code not in codes:
        raise _unknown(rules, f"The `holidays` package has no calendar `{code}`.", suggest(code, codes))
    kind = getattr(holidays, code)
    try:
        return kind(subdiv=rules.subdivision, categories=rules.categories or None)
    except NotImplementedError:
        message = f"`{code}` has no subdivision `{rules.subdivision}`."
        raise _unknown(rules, message, suggest(rules.subdivision or "", kind.subdivisions)) from None
    except ValueError:
        remedy = f"Use some of: {', '.join(kind.supported_categories)}."
        raise _unknown(rules, f"`{code}` does not have all of these categories.", remedy) from None


def _unknown(rules: CalendarRules, message: str, remedy: str) -> RulesError:
    return refusal("bad-calendar", message, rules.about.place, remedy)
