"""The inputs: how much there was, what was left out, and how concentrated it was. It names no contributor."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import TypeAlias

from rulesdsl.auditing.review import charts
from rulesdsl.auditing.review.parts import Chart, Page, intervals, on_days, percent, rounded
from rulesdsl.auditing.review.period import Period
from rulesdsl.functions.showing import exact_decimal
from rulesdsl.graph.types import Number
from rulesdsl.output.listing import Cell
from rulesdsl.wording.voice import counted

_ROWS = "rows"
# For an input and a measure, which is its rows or a column's total: the amount by day and contributor.
_Amounts: TypeAlias = dict[tuple[str, str], dict[date, dict[str | None, Number]]]


def inputs_page(period: Period) -> Page:
    page, amounts = Page("inputs", "Inputs"), _amounts(period)
    said = "A row is counted on the day that it is dated, and an input with no dates is not counted."
    if period.is_ledger:
        said += (
            " A ledger holds only the rows that the fixings read. These are those of each day's last record in force."
        )
    page.blocks.append(said)
    totals = {name: {day: sum(own.values()) for day, own in by_day.items()} for name, by_day in amounts.items()}
    rows = []
    for (name, measure), by_day in totals.items():
        daily = [by_day.get(day, 0) for day in period.days]
        exact = Fraction(sum(daily), len(daily))
        mean = round(exact) if exact >= 1000 else rounded(exact, 1)
        rows.append((name, measure, _cell(sum(daily)), mean, _cell(min(daily)), _cell(max(daily)), daily.count(0)))
    page.table("inputs", "Counts and volumes", "input measure total daily_mean least most days_with_none", rows)
    _add_charts(page, period, totals)
    _add_exclusions(page, period)
    note = (
        "Shares are in percent, of the rows that name a contributor. "
        "The Herfindahl index is the sum of the squared shares: 10,000 means a single contributor."
    )
    columns = "input measure contributors largest_share largest_three herfindahl days_one_had_over_half"
    if concentration := list(_concentration(amounts)):
        page.table("concentration", "Concentration", columns, concentration, note)
    else:
        page.blocks.append("Concentration is not measured, since no row names a contributor.")
    daily_rows = [(day, *name, _cell(total)) for name, by_day in totals.items() for day, total in by_day.items()]
    page.table("inputs-by-day", "Counts and volumes by day", "date input measure total", daily_rows, shown=0)
    count = sum(sum(by_day.values()) for (_, measure), by_day in totals.items() if measure == _ROWS)
    if count:
        page.happened.append(f"The inputs had {counted(int(count), 'row')} dated on those days.")
    return page


def _cell(amount: Number) -> Cell:
    return int(amount) if amount.denominator == 1 else exact_decimal(amount)


def _amounts(period: Period) -> _Amounts:
    found: _Amounts = defaultdict(lambda: defaultdict(dict))
    for (day, name), by_contributor in sorted(period.survey.supplied.items()):
        for contributor, supplied in by_contributor.items():
            found[name, _ROWS][day][contributor] = supplied.rows
            for column, volume in supplied.volumes.items():
                found[name, f"total {column}"][day][contributor] = volume
    return dict(sorted(found.items()))


def _add_charts(page: Page, period: Period, totals: Mapping[tuple[str, str], Mapping[date, Number]]) -> None:
    interval, start_of = intervals(period.days)
    lengths = Counter(start_of.values())
    for title, unit, is_count in (("Rows", "rows a day", True), ("Volumes", "volume a day", False)):
        figures = {}
        for (name, measure), by_day in totals.items():
            if (measure == _ROWS) == is_count:
                means: dict[date, Number] = dict.fromkeys(lengths, 0)
                for day in period.days:
                    means[start_of[day]] += Fraction(by_day.get(day, 0), lengths[start_of[day]])
                figures[name if is_count else f"{name}: {measure.removeprefix('total ')}"] = means
        if figures and len(lengths) > 1:
            page.blocks.append(Chart(f"{title}, by {interval}", charts.lines(figures, unit)))


def _add_exclusions(page: Page, period: Period) -> None:
    by_rule: dict[tuple[str, str, str], dict[date, int]] = defaultdict(dict)
    for (day, name, rule, fate), contributors in sorted(period.survey.exclusions.items()):
        by_rule[name, rule, fate][day] = contributors.total()
    rows = []
    for rule_of_set, by_day in sorted(by_rule.items(), key=lambda item: -sum(item[1].values())):
        worst = max(by_day, key=by_day.__getitem__)
        rows.append((*rule_of_set, sum(by_day.values()), len(by_day), by_day[worst], worst))
    note = (
        "Every set is worked out for every day, whether or not a level asked for it. A row counts once a day under the "
        "first test of a set that it fails, and may still be used by another set or key. After a step that pools "
        "rows or makes quotes, the counts are of the pooled rows or the quotes, and not of the rows in the file."
    )
    page.table("exclusions", "Rows left out, by test", "set test fate rows days most_in_a_day on", rows, note)
    daily = [(day, *rule, count) for rule, by_day in by_rule.items() for day, count in by_day.items()]
    page.table("exclusions-by-day", "Rows left out, by day", "date set test fate rows", daily, shown=0)
    for name, days in period.survey.uncounted.items():
        page.blocks.append(
            f"The set `{name}` is not fully counted {on_days(days)}: it reads the day's own fixings, "
            "or cannot be worked out at a key that no fixing needed."
        )


def _concentration(amounts: _Amounts) -> Iterator[Sequence[Cell]]:
    for name, by_day in amounts.items():
        totals: dict[str, Number] = defaultdict(int)
        dominated = 0
        for of_day in by_day.values():
            named = {contributor: amount for contributor, amount in of_day.items() if contributor}
            for contributor, amount in named.items():
                totals[contributor] += amount
            if named and 2 * max(named.values()) > sum(named.values()):
                dominated += 1
        ranked = sorted((amount for amount in totals.values() if amount), reverse=True)
        if whole := sum(ranked):
            index = round(sum(Fraction(100 * amount, whole) ** 2 for amount in ranked))
            yield *name, len(ranked), percent(ranked[0], whole), percent(sum(ranked[:3]), whole), index, dominated
