"""Business days: a calendar of the `holidays` package, with the rulebook's own closed and open days."""

from bisect import bisect_left, bisect_right
from calendar import SATURDAY
from collections.abc import Mapping
from datetime import MAXYEAR, MINYEAR, date, timedelta
from typing import Any, TypeAlias

from rulesdsl.data.holiday_gaps import fill_year
from rulesdsl.functions.dates import WEEKDAYS, nth_weekday
from rulesdsl.functions.zones import StoredOffsets, Zones
from rulesdsl.graph.rulebook import CalendarRules, DayRule, Rulebook
from rulesdsl.problems import RulesError, refusal, suggest

LONGEST_SHIFT = 100_000
_LONGEST_CLOSURE = 366
KnownDays: TypeAlias = Mapping[date, bool]


class OpenDays:
    """One calendar. `consulted` holds every day asked about; given back as `known`, it outlasts any later package."""

    def __init__(self, rules: CalendarRules, others: Mapping[str, "OpenDays"], known: KnownDays | None = None) -> None:
        """`others` will hold, by the first look-up, the calendars that this one is based on."""
        self.rules = rules
        self.others = others
        self.consulted = dict(known or {})
        self._years: dict[int, tuple[set[date], set[date]]] = {}  # the days closed, and the days opened
        self._open: dict[int, list[date]] = {}
        self._shifts: dict[tuple[date, int], date] = {}

    def is_open(self, day: date) -> bool:
        if (answer := self.consulted.get(day)) is None:
            answer = self.consulted[day] = self._look_up(day)
        return answer

    def _look_up(self, day: date) -> bool:
        if day.year not in self._years:
            closed = _holidays(self.rules, day.year) | _days(self.rules.closed, day.year)
            self._years[day.year] = closed, _days(self.rules.open, day.year)
        closed, opened = self._years[day.year]
        if day in opened:
            return True
        if day in closed or day.weekday() in self.rules.weekend:
            return False
        return all(self.others[name].is_open(day) for name in self.rules.based_on)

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


class Calendar(OpenDays):
    """A rulebook's own calendar, with its named ones and its time zones."""

    def __init__(
        self,
        rulebook: Rulebook,
        known: KnownDays | None = None,
        known_offsets: Mapping[str, StoredOffsets] | None = None,
        known_by_name: Mapping[str, KnownDays] | None = None,
    ) -> None:
        others: dict[str, OpenDays] = {}
        for name, rules in rulebook.calendars.items():
            others[name] = OpenDays(rules, others, (known_by_name or {}).get(name))
        super().__init__(rulebook.calendar, others, known)
        self.zones = Zones(known_offsets)
        self.zone = self.zones.named(rulebook.time_zone)

    def named(self, name: str | None) -> OpenDays:
        """With None, the rulebook's own."""
        return self if name is None else self.others[name]


def _days(rules: tuple[DayRule, ...], year: int) -> set[date]:
    """The days that `closed` or `open` rules name in a year, and perhaps some of the year before."""
    days = set()
    for rule in rules:
        # The Monday after a day at the end of last year falls in this one.
        for own_year in (year - 1, year):
            if not (rule.first_year or MINYEAR) <= own_year <= (rule.last_year or MAXYEAR):
                continue
            if (day := _day_in(rule, own_year)) is None:
                continue
            days.add(day)
            if rule.or_next_monday and day.weekday() >= SATURDAY:
                days.add(day + timedelta(7 - day.weekday()))
    return days


def _day_in(rule: DayRule, year: int) -> date | None:
    if rule.from_easter is not None:
        from dateutil.easter import easter

        return easter(year) + timedelta(rule.from_easter)
    if rule.month is None or rule.year not in (None, year):
        return None
    first = date(year, rule.month, 1)
    if rule.nth is not None and rule.weekday is not None:
        return nth_weekday(first, rule.nth, WEEKDAYS[rule.weekday])
    assert rule.day is not None
    day = first + timedelta(rule.day - 1)
    return day if day.month == rule.month else None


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
