"""A calendar as English."""

from rulesdsl.functions.dates import MONTHS, ORDINALS, WEEKDAYS
from rulesdsl.graph.rulebook import CalendarRules, DayRule
from rulesdsl.wording.voice import counted, series


def calendar_sentence(rules: CalendarRules) -> str:
    """Which days are business days, as plain text with no full stop."""
    closed = [f"the closed days of the calendar “{name}”" for name in rules.based_on]
    closed += [f"{WEEKDAYS[day]}s" for day in sorted(rules.weekend)]
    if code := rules.country or rules.market:
        kinds = f"{series(sorted(rules.categories))} " if rules.categories else ""
        place = ", ".join(filter(None, [f"{'country' if rules.country else 'market'} {code}", rules.subdivision]))
        closed.append(f"the {kinds}holidays of {place} (as the holidays package lists them)")
    closed += sorted(map(_rule_words, rules.closed))
    said = "Every day is a business day"
    if closed:
        said += f" except {series(closed)}"
    if rules.open:
        opened = series(sorted(map(_rule_words, rules.open)))
        count = "counts as a business day" if len(rules.open) == 1 else "count as business days"
        said += f". {opened[0].upper()}{opened[1:]} {count} all the same"
    return said


def _rule_words(rule: DayRule) -> str:
    said = _day_words(rule)
    if rule.first_year:
        said += f" from {rule.first_year}"
    if rule.last_year:
        said += f" until {rule.last_year}"
    if rule.or_next_monday:
        said += " (and the Monday after, if that is a Saturday or Sunday)"
    return said


def _day_words(rule: DayRule) -> str:
    if rule.from_easter == 0:
        return "Easter Sunday"
    if rule.from_easter is not None:
        side = "before" if rule.from_easter < 0 else "after"
        return f"{counted(abs(rule.from_easter), 'day')} {side} Easter Sunday"
    if rule.year or rule.month is None:
        return rule.text
    if rule.weekday is None:
        return f"{rule.day} {MONTHS[rule.month - 1]}"
    ordinal = next(word for word, number in ORDINALS.items() if number == rule.nth)
    return f"the {ordinal} {WEEKDAYS[rule.weekday]} of {MONTHS[rule.month - 1]}"
