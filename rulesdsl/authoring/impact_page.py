"""An impact as one page with plots. Floats only place the marks."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

from rulesdsl import __version__
from rulesdsl.authoring.effects import OLD_RULES, Effect, known, level_of
from rulesdsl.authoring.impact_tables import is_sweep, summary, transitions, worst
from rulesdsl.output.extras import require
from rulesdsl.output.listing import Listing
from rulesdsl.output.pages import render
from rulesdsl.output.plots import level_colours, picture
from rulesdsl.output.results import Results
from rulesdsl.problems import Problem
from rulesdsl.spelling import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES = 6


def impact_page(
    title: str,
    edits: Sequence[str],
    effects: Sequence[Effect],
    runs: Mapping[str, Results],
    waterfalls: Mapping[str, Sequence[str]],
    warnings: Sequence[Problem],
) -> str:
    """The page's HTML. `edits` say in English what changed, and `runs` has the results of each change.

    `waterfalls` has the ids of each benchmark's levels, old and new.
    """
    require("matplotlib")
    days = [fixing.date for fixing in runs[OLD_RULES]]
    plots = []
    for name in dict.fromkeys(effect.benchmark for effect in effects):
        own = [effect for effect in effects if effect.benchmark == name]
        if any(effect.moved for effect in own):
            plots.append((f"{name}: each fixing that moved, new less old", picture(partial(_moves, days, own))))
        if len(own) > 1:
            plots.append((f"{name}: the effect of each value", picture(partial(_sweep, own))))
        if any(effect.shifts for effect in own):
            levels = picture(partial(_levels, runs, name, waterfalls[name]), height=1.2 + 0.35 * len(runs))
            plots.append((f"{name}: the levels that set the fixings", levels))
    tables = {"Summary": summary(effects), "Changes of level": transitions(effects), "The worst days": worst(effects)}
    return render(
        "impact.html",
        title=title,
        edits=edits,
        period=f"{days[0]} to {days[-1]}" if days else "",
        warnings=warnings,
        tables={heading: _readable(listing, is_sweep(effects)) for heading, listing in tables.items() if listing.rows},
        plots=plots,
        version=__version__,
    )


def _readable(listing: Listing, with_change: bool) -> Listing:
    columns, rows = listing.without_blank_columns()
    first = 0 if with_change else 1
    return Listing(
        [name.replace("_", " ").replace("no fixes", "No Fixes") for name in columns[first:]],
        [row[first:] for row in rows],
    )


def _legend(axes: "Axes") -> None:
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def _moves(days: Sequence[date], effects: Sequence[Effect], axes: Any) -> None:  # the stubs of Axes take no dates
    lines: dict[str, list[tuple[date, float]]] = {}
    for effect in effects:
        for shift in effect.shifts:
            if not shift.size:
                continue
            label = effect.change if len(effects) > 1 else " ".join(known(shift).key.values())
            lines.setdefault(printable(label), []).append((known(shift).date, float(shift.size)))
    if len(lines) > _MOST_LINES and len(effects) == 1:
        lines = {"": [mark for marks in lines.values() for mark in marks]}
    axes.plot([days[0], days[-1]], [0, 0], color="#5b6675", linewidth=0.8)
    for (label, marks), marker in zip(lines.items(), cycle("o+xs^D"), strict=False):
        axes.plot(*zip(*marks, strict=True), marker, markersize=7, fillstyle="none", label=label)
    axes.set_ylabel("move, in basis points" if effects[0].unit else "move")
    if any(lines):
        _legend(axes)


def _sweep(effects: Sequence[Effect], axes: "Axes") -> None:
    axes.plot([effect.moved for effect in effects], "o-", label="moved")
    axes.plot([effect.level_changes for effect in effects], "o-", label="changed level")
    axes.plot([effect.no_fixes_gained for effect in effects], "o-", label="became No Fix")
    axes.set_xticks(range(len(effects)), [printable(effect.change.partition("=")[2]) for effect in effects])
    axes.set(xlabel=printable(effects[0].change.partition("=")[0]), ylabel="fixings")
    axes.locator_params(axis="y", integer=True)
    _legend(axes)


def _levels(runs: Mapping[str, Results], benchmark: str, waterfall: Sequence[str], axes: "Axes") -> None:
    counts = [Counter(level_of(f) for f in results if f.benchmark == benchmark) for results in runs.values()]
    done = [0] * len(counts)
    for level, colour in level_colours(waterfall, {level for count in counts for level in count}).items():
        widths = [count[level] for count in counts]
        axes.barh(range(len(counts)), widths, left=done, label=printable(level), color=colour)
        done = [a + b for a, b in zip(done, widths, strict=True)]
    axes.set_yticks(range(len(counts)), [printable(change)[:60] or "old rules" for change in runs])
    axes.invert_yaxis()
    axes.set_xlabel("fixings")
    axes.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=8)
