"""Which levels set the fixings, and how near each threshold came to failing."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby

from rulesdsl.auditing.review import charts
from rulesdsl.auditing.review.parts import Chart, Page, intervals, on_days, percent
from rulesdsl.auditing.review.period import Period, Reviewed
from rulesdsl.auditing.review.survey.thresholds import NEAR
from rulesdsl.output.listing import Cell
from rulesdsl.output.plots import NO_FIX, level_colours
from rulesdsl.output.results import label_of
from rulesdsl.wording.voice import counted


def levels_page(period: Period) -> Page:
    page = Page("levels", "Levels")
    interval, start_of = intervals(period.days)
    over_time: list[Sequence[Cell]] = []
    by_keys: list[Sequence[Cell]] = []
    for name, by_key in period.by_benchmark.items():
        fixings = [each for own in by_key.values() for each in own]
        colours = _levels_used(fixings)
        levels = list(colours)
        counts: dict[date, Counter[str]] = defaultdict(Counter)
        for each in fixings:
            counts[start_of[each.fixing.date]][_level(each)] += 1
        for start, own in sorted(counts.items()):
            over_time += [(name, start, *share) for share in _shares(own, levels)]
        for key, of_key in by_key.items():
            by_keys += [(name, key, *share) for share in _shares(Counter(map(_level, of_key)), levels)]
        title = fixings[-1].benchmark.title
        if len(levels) == 1:
            page.blocks.append(f"{title}: every fixing is {'' if levels[0] == NO_FIX else 'at level '}{levels[0]}.")
            continue
        figures = {level: {day: percent(own[level], own.total()) for day, own in counts.items()} for level in levels}
        page.blocks.append(
            Chart(f"{title}: the share at each level, by {interval}", charts.stacked(figures, "percent", colours))
        )
    _add_spells(page, period)
    _add_thresholds(page, period)
    page.table("levels-by-key", "Days at each level, by key", "benchmark key level days percent", by_keys, shown=120)
    columns = f"benchmark {interval} level fixings percent"
    page.table("levels-over-time", f"Fixings at each level, by {interval}", columns, over_time, shown=0)
    return page


def _level(each: Reviewed) -> str:
    return each.fixing.level or NO_FIX


def _levels_used(fixings: Sequence[Reviewed]) -> dict[str, str]:
    """In the order of the waterfall, each with its colour."""
    benchmarks = dict.fromkeys(each.benchmark for each in fixings)
    return level_colours((level.id for each in benchmarks for level in each.levels), set(map(_level, fixings)))


def _shares(counts: Mapping[str, int], levels: Sequence[str]) -> list[Sequence[Cell]]:
    total = sum(counts.values())
    return [(level, counts[level], percent(counts[level], total)) for level in levels if counts.get(level)]


def _add_spells(page: Page, period: Period) -> None:
    spells = [
        list(spell)
        for by_key in period.by_benchmark.values()
        for own in by_key.values()
        for is_fallback, spell in groupby(own, lambda each: each.is_fallback)
        if is_fallback
    ]
    spells.sort(key=lambda spell: -len(spell))
    rows = []
    for spell in spells:
        name, key = spell[0].series
        levels = ", ".join(_levels_used(spell))
        rows.append((name, " ".join(key), len(spell), spell[0].fixing.date, spell[-1].fixing.date, levels))
    note = "A fallback is any level after the first that is in force. A No Fix ends a spell."
    page.table(
        "fallback-spells", "The longest spells on a fallback", "benchmark key days from to levels", rows, note, 15
    )
    if not spells:
        page.happened.append("No fixing was set by a fallback.")
        return
    count, first = sum(map(len, spells)), spells[0][0].fixing
    page.attention.append(
        f"A fallback set {counted(count, 'fixing')}, or {percent(count, len(period.headline))}%. "
        f"The longest spell was {counted(len(spells[0]), 'day')}: {label_of(first)} from {first.date}."
    )
    page.exceptional += [(spell[0].fixing.date, "a spell on a fallback began") for spell in spells]


def _add_thresholds(page: Page, period: Period) -> None:
    rows = []
    near: dict[str, list[date]] = defaultdict(list)
    for (benchmark, level, name), trials in period.survey.trials.items():
        if benchmark not in period.by_benchmark:
            continue
        narrowest: Sequence[Cell] = (None,) * 5
        if trials.narrowest:
            margin, day, key = trials.narrowest
            if margin.is_exact:
                narrowest = margin.seen, f"exactly {margin.limit}", None, None, None
            else:
                narrowest = (
                    margin.seen,
                    margin.limit,
                    None if margin.share is None else percent(margin.share, 1),
                    day,
                    key,
                )
        rows.append((benchmark, level, name, trials.held, trials.failed, len(trials.near), *narrowest))
        if trials.near:
            near[name] += trials.near
    note = (
        f"A threshold is counted where the waterfall asked it. It is near when it held with at most {NEAR * 100}% of "
        "its limit to spare. The last columns give its narrowest pass, where it compares figures."
    )
    columns = "benchmark level threshold held failed near figure limit percent_spare date key"
    page.table("thresholds", "How near each threshold came to failing", columns, rows, note, 80)
    if near:
        names = ", ".join(f"`{name}`" for name in near)
        days = [day for own in near.values() for day in own]
        page.attention.append(f"Thresholds held with at most {NEAR * 100}% to spare {on_days(days)}: {names}.")
