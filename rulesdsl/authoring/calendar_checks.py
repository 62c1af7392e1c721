"""What `check` says of a rulebook's calendars."""

from datetime import MAXYEAR, date

from attrs import evolve

from rulesdsl.data.calendars import Calendar, OpenDays
from rulesdsl.graph.rulebook import CalendarRules, Rulebook
from rulesdsl.problems import Problem, RulesError, warning

_YEARS_COMPARED = 10


def calendar_warnings(rulebook: Rulebook) -> list[Problem]:
    """Tries each calendar on the rulebook's first day, and raises RulesError if one cannot be used.

    An incomplete year only warns, since later years may run.
    """
    own = Calendar(rulebook)
    found = []
    for calendar in (own, *own.others.values()):
        try:
            calendar.shift(rulebook.span.first, 1)
        except RulesError as error:
            if error.problems[0].code != "incomplete-calendar":
                raise
            found.append(evolve(error.problems[0], severity="warning"))
        if problem := _bare_country(calendar.rules, rulebook.span.first):
            found.append(problem)
    return list(dict.fromkeys(found))


def _bare_country(rules: CalendarRules, first: date) -> Problem | None:
    """A warning for a country's holidays as they come, unless they are those of one of its markets."""
    if rules.country is None or rules.subdivision or rules.closed or rules.open or rules.based_on:
        return None
    # Most rulebooks never come here, and a cached one need not load the compiler.
    from rulesdsl.compiler.market_calendars import bundled_calendar, calendars_of_country

    if not (names := calendars_of_country(rules.country)):
        return None
    differences = [_differences(rules, bundled_calendar(name), first) for name in names]
    if not all(differences):
        return None
    message = (
        f"The holidays of `{rules.country}` are not its market's: they differ from `{names[0]}` "
        f"on {len(differences[0])} days in {_YEARS_COMPARED} years, first on {differences[0][0]}."
    )
    remedy = f"Name the market's calendar in its place: {' or '.join(f'`{name}`' for name in names)}."
    return warning("bare-country", message, rules.about.place, remedy)


def _differences(rules: CalendarRules, market: CalendarRules, first: date) -> list[date]:
    """The holidays that only one of the two has, in the first years from this day for which both are known."""
    ours, theirs = OpenDays(evolve(rules, weekend=market.weekend), {}), OpenDays(market, {})
    found: list[date] = []
    compared = 0
    for year in range(first.year, min(first.year + 100, MAXYEAR)):
        days = max(first, date(year, 1, 1)), date(year, 12, 31)
        try:
            found += sorted(set(ours.open_days(*days)) ^ set(theirs.open_days(*days)))
        except RulesError:
            continue
        compared += 1
        if compared == _YEARS_COMPARED:
            break
    return found
