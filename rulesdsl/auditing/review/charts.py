"""A review's charts. Floats only place the marks."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from math import ceil, nan
from typing import Any, TypeAlias

from rulesdsl.graph.types import Number
from rulesdsl.output.plots import NO_FIX, NO_FIX_COLOUR, picture
from rulesdsl.spelling import printable

# For each name, its figure by date.
Figures: TypeAlias = Mapping[str, Mapping[date, Number | Decimal | None]]
_MOST_NAMED, _MOST_MARKED, _NAMES_IN_A_COLUMN, _DATE_LABELS = 40, 45, 17, 7
_GROUPED_FROM = 1_000_000
_MOST_ROWS_NAMED = 80  # more would overlap, so every second or third is named


def lines(figures: Figures, unit: str, gaps: Sequence[date] = (), ordered: bool = False) -> str:
    """A line for each name, broken where it has no figure. `gaps` are marked below; `ordered` names shade evenly."""

    def draw(axes: Any) -> None:
        from matplotlib import colormaps

        days = sorted({day for own in figures.values() for day in own})
        is_short = len(days) <= _MOST_MARKED
        # A few days stand side by side, with no room for weekends between them.
        places: dict[date, Any] = {day: index if is_short else day for index, day in enumerate(days)}
        drawn, names = [], []
        for index, (name, own) in enumerate(figures.items()):
            colour = colormaps["tab20"]((2 * index + index // 10) % 20)
            if ordered:
                colour = colormaps["viridis"](0.9 * index / len(figures))
            heights = [nan if figure is None else float(figure) for figure in own.values()]
            marker = "o" if is_short else ""
            (line,) = axes.plot([places[day] for day in own], heights, color=colour, lw=1.1, marker=marker, ms=3)
            if name and len(figures) <= _MOST_NAMED:
                drawn.append(line)
                names.append(name)
        if gaps:
            marks = [places[day] for day in gaps]
            drawn += axes.plot(
                marks, [0.02] * len(gaps), "x", color=NO_FIX_COLOUR, transform=axes.get_xaxis_transform()
            )
            names.append(NO_FIX)
        if is_short:
            _label_dates(axes, days)
        axes.set_ylabel(unit)
        axes.ticklabel_format(axis="y", useOffset=False, style="plain")
        if max(map(abs, axes.get_ylim())) >= _GROUPED_FROM:
            axes.yaxis.set_major_formatter("{x:,.0f}")
        axes.grid(axis="y", color="#e6e9ee")
        _legend(axes, drawn, names)

    return picture(draw, 3.4 if len(figures) > 1 else 2.4)


def stacked(figures: Figures, unit: str, colours: Mapping[str, str]) -> str:
    """A bar for each date, with a part for each name."""

    def draw(axes: Any) -> None:
        days = sorted({day for own in figures.values() for day in own})
        edges = [index - 0.5 for index in range(len(days) + 1)]
        below, drawn = [0.0] * len(days), []
        for name, own in figures.items():
            above = [done + float(own.get(day) or 0) for done, day in zip(below, days, strict=True)]
            drawn.append(axes.stairs(above, edges, baseline=below, fill=True, color=colours[name]))
            below = above
        _label_dates(axes, days)
        axes.set_ylabel(unit)
        axes.set_ylim(bottom=0)
        _legend(axes, drawn, list(figures))

    return picture(draw, 2.2)


def shaded(figures: Figures, unit: str) -> str:
    """A row of cells for each name: red above zero, blue below, and grey where it has no figure."""

    def draw(axes: Any) -> None:
        days = sorted({day for own in figures.values() for day in own})
        cells = [[float(own.get(day, nan) or 0) for day in days] for own in figures.values()]
        sizes = sorted(abs(float(figure)) for own in figures.values() for figure in own.values() if figure)
        # The few largest would leave all the rest pale.
        limit = sizes[len(sizes) * 98 // 100] if sizes else 1
        axes.set_facecolor("#c9ced6")
        image = axes.imshow(cells, cmap="RdBu_r", vmin=-limit, vmax=limit, aspect="auto", interpolation="nearest")
        axes.figure.colorbar(image, label=unit, extend="both", pad=0.01)
        step = ceil(len(figures) / _MOST_ROWS_NAMED)
        axes.set_yticks(range(0, len(figures), step), [_label(name) for name in figures][::step])
        _label_dates(axes, days)

    return picture(draw, min(12, max(2, 0.8 + 0.2 * len(figures))))


def _label_dates(axes: Any, days: Sequence[date]) -> None:
    step = max(1, ceil(len(days) / _DATE_LABELS))
    axes.set_xticks(range(0, len(days), step), [str(day) for day in days[::step]])


def _label(name: str) -> str:
    return printable(name)[:30]


def _legend(axes: Any, drawn: Sequence[object], names: Sequence[str]) -> None:
    if names:
        columns = ceil(len(names) / _NAMES_IN_A_COLUMN)
        placing = {"loc": "upper left", "bbox_to_anchor": (1, 1), "labelspacing": 0.25, "ncols": columns}
        axes.legend(drawn, [_label(name) for name in names], frameon=False, fontsize=8, **placing)
