"""What each contributor sent, and how it stood to the fixings. It states facts, and never why."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from attrs import define

from rulesdsl.auditing.review import charts
from rulesdsl.auditing.review.parts import Chart, Page, intervals, on_days, percent, rounded
from rulesdsl.auditing.review.period import Period, Reviewed
from rulesdsl.auditing.review.survey.findings import Trimmed
from rulesdsl.graph.types import UNITS, Number
from rulesdsl.output.listing import Cell
from rulesdsl.wording.voice import counted

_LONG_UNCHANGED, _SHORTEST_SPELL = 10, 3  # fixings in a row


@define
class _Distances:
    count: int = 0
    total: Number = 0
    total_size: Number = 0


class _Spell(NamedTuple):
    contributor: str
    benchmark: str
    key: str
    days: int
    first: date
    last: date
    fixing_changes: int


def contributors_page(period: Period) -> Page:
    page = Page("contributors", "Contributors")
    page.blocks.append("These are facts about the rows received. They say nothing of why a rate was as it was.")
    if period.survey.unrated:
        page.blocks.append(f"Rates and trims could not be worked out {on_days(period.survey.unrated)}.")
    rows: list[Sequence[Cell]] = []
    over_time: list[Sequence[Cell]] = []
    for name, by_key in period.by_benchmark.items():
        _add_distances(page, period, name, [each for own in by_key.values() for each in own], rows, over_time)
    note = (
        "A contributor's rate is the mean of its rows that reached the level's average or its trim. The distance is "
        "that less the published value, with or without its sign. The trims are in percent of its ranked rows. "
        "Equal rates on both sides of a cut share it equally."
    )
    columns = "benchmark contributor fixings mean_distance mean_absolute unit rows_ranked trimmed_low trimmed_high"
    page.table("contributors", "Distance from the fixing, and trims", columns, rows, note, 100)
    _add_attendance(page, period)
    _add_unchanged(page, period)
    lost: Counter[tuple[str, str, str]] = Counter()
    for exclusion, counts in period.survey.exclusions.items():
        lost.update({(name, exclusion.set, exclusion.rule): count for name, count in counts.items() if name})
    listed = [(*rule, count) for rule, count in lost.most_common()]
    page.table("contributor-exclusions", "Rows left out", "contributor set test rows", listed, shown=20)
    columns = "benchmark contributor from fixings mean_distance"
    page.table("contributors-over-time", "Distance over time", columns, over_time, shown=0)
    return page


def _add_distances(
    page: Page,
    period: Period,
    benchmark: str,
    fixings: Sequence[Reviewed],
    rows: list[Sequence[Cell]],
    over_time: list[Sequence[Cell]],
) -> None:
    """Adds a benchmark's charts to the page, and its figures to the two tables."""
    interval, start_of = intervals(period.days)
    found = _distances(period, fixings, start_of)
    is_rate = fixings[-1].benchmark.rounding.unit != "number"
    scale, unit, places = (10_000, "bp", 2) if is_rate else (1, "points", 6)
    trims = {name: each for (own, name), each in period.survey.trimmed.items() if own == benchmark}
    means, figures = {}, {}
    for name in sorted({*found, *trims}):
        parts = dict(sorted(found.get(name, {}).items()))
        mean = size = None
        if count := sum(part.count for part in parts.values()):
            mean = means[name] = rounded(Fraction(sum(part.total for part in parts.values()) * scale, count), places)
            size = rounded(Fraction(sum(part.total_size for part in parts.values()) * scale, count), places)
            figures[name] = {day: rounded(Fraction(p.total * scale, p.count), places) for day, p in parts.items()}
            over_time += [(benchmark, name, day, part.count, figures[name][day]) for day, part in parts.items()]
        trimmed = trims.get(name, Trimmed())
        ends = percent(trimmed.low, trimmed.rows), percent(trimmed.high, trimmed.rows)
        rows.append((benchmark, name, count, mean, size, unit, trimmed.rows or None, *ends))
    if not figures:
        return
    title = f"{fixings[-1].benchmark.title}: each contributor's mean distance from the fixing, by {interval}"
    starts = sorted(set(start_of.values()))
    if len(starts) > 1:
        is_first = not any(isinstance(block, Chart) for block in page.blocks)
        broken = {name: {day: own.get(day) for day in starts} for name, own in figures.items()}
        page.blocks.append(Chart(title, charts.lines(broken, unit), leads=is_first))
    ranked = sorted(means, key=means.__getitem__, reverse=True)
    note = "Red is above the fixing, blue below, and grey has no rate. The highest on average comes first."
    picture = charts.shaded({name: figures[name] for name in ranked}, unit)
    page.blocks.append(Chart("The same, a row for each contributor" if len(starts) > 1 else title, picture, note))
    page.happened.append(
        f"The mean distances of {counted(len(means), 'contributor')} from `{benchmark}` "
        f"ran from {means[ranked[-1]]:+f} to {means[ranked[0]]:+f} {unit}."
    )


def _distances(
    period: Period, fixings: Sequence[Reviewed], start_of: Mapping[date, date]
) -> dict[str, dict[date, _Distances]]:
    """By contributor and interval, as plain numbers."""
    found: dict[str, dict[date, _Distances]] = defaultdict(lambda: defaultdict(_Distances))
    for each in fixings:
        if each.fixing.value is None:
            continue
        day, value = each.fixing.date, Fraction(each.fixing.value) * UNITS[each.benchmark.rounding.unit]
        for name, rate in period.survey.rates.get((day, each.series), {}).items():
            distance, own = rate - value, found[name][start_of[day]]
            own.count += 1
            own.total += distance
            own.total_size += abs(distance)
    return found


def _add_attendance(page: Page, period: Period) -> None:
    survey = period.survey
    present: dict[str, set[date]] = {name: set() for panel in survey.panels.values() for name in panel}
    for day, name in survey.present:
        present.setdefault(name, set()).add(day)
    late = Counter(name for _, name in survey.late)
    rows, absences = [], []
    for name, days in sorted(present.items()):
        first, last = min(days, default=None), max(days, default=None)
        if survey.panels:
            expected = [day for day in period.days if name in survey.panels.get(day, ())]
        else:
            expected = [day for day in period.days if first and last and first <= day <= last]
        absent = [day for day in expected if day not in days]
        absences += [(day, name) for day in absent]
        rows.append((name, first, last, len(days), len(absent), late[name] if survey.has_deadline else None))
    note = "A contributor is absent on a day with no row of its own, "
    note += "while it is on the panel." if survey.panels else "between its first and last in the period."
    if period.is_ledger:
        note += " Only the rows that the records in force hold are known."
    if survey.has_deadline:
        note += " It is late if a row came after the input's deadline, or failed a test of when it came."
    else:
        note += " Lateness is not measured, since no input has both a deadline and a time of arrival."
    columns = "contributor first last days_present days_absent days_late"
    page.table("attendance", "Absent and late", columns, rows, note, 100)
    events = []
    for word, pairs in (("absent", absences), ("late", sorted(survey.late))):
        events += [(day, name, word) for day, name in pairs]
        if pairs:
            who = counted(len({name for _, name in pairs}), "contributor was", "contributors were")
            page.attention.append(f"{who} {word}, {on_days(day for day, _ in pairs)}.")
    page.table("absences", "Each absence and lateness", "date contributor was", sorted(events), shown=0)


def _add_unchanged(page: Page, period: Period) -> None:
    longest: dict[str, _Spell] = {}
    flagged = set()
    for spell in _spells(period):
        if spell.contributor not in longest or spell.days > longest[spell.contributor].days:
            longest[spell.contributor] = spell
        if spell.days >= _LONG_UNCHANGED and 2 * spell.fixing_changes >= spell.days:
            flagged.add(spell)
    note = (
        f"Each contributor's longest spell of at least {_SHORTEST_SPELL} days with the same rate, "
        "and how often the fixing changed meanwhile."
    )
    columns = "contributor benchmark key days from to fixing_changes"
    page.table("unchanged", "Unchanged for long", columns, sorted(longest.values(), key=_longest_first), note, 100)
    if flagged:
        rule = f"{_LONG_UNCHANGED} days or more, while the fixing changed on at least half of them"
        spells = sorted(flagged, key=_longest_first)
        page.table("unchanged-while-moving", "Unchanged while the fixing moved", columns, spells, f"For {rule}.", 15)
        who = counted(len({spell.contributor for spell in flagged}), "contributor")
        page.attention.append(f"{who} left a rate unchanged for {rule}.")


def _longest_first(spell: _Spell) -> tuple[int, _Spell]:
    return -spell.days, spell


def _spells(period: Period) -> Iterator[_Spell]:
    for benchmark, by_key in period.by_benchmark.items():
        for key, own in by_key.items():
            rates = [period.survey.rates.get((each.fixing.date, each.series), {}) for each in own]
            for name in {name for of_day in rates for name in of_day}:
                end = 0
                for rate, same in groupby(of_day.get(name) for of_day in rates):
                    start, end = end, end + len(list(same))
                    if rate is not None and end - start >= _SHORTEST_SPELL:
                        changes = sum(own[n].fixing.value != own[n - 1].fixing.value for n in range(start + 1, end))
                        first, last = own[start].fixing.date, own[end - 1].fixing.date
                        yield _Spell(name, benchmark, key, end - start, first, last, changes)
