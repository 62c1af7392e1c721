"""Plots as inline images, for any page. They need the `reports` extra."""

import base64
import io
from collections.abc import Callable, Collection, Iterable
from itertools import cycle
from typing import TYPE_CHECKING, Any
from warnings import catch_warnings, filterwarnings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLE: Any = {"text.parse_math": False, "svg.hashsalt": "rulesdsl", "svg.fonttype": "none", "font.size": 9}
_STYLE |= {"axes.spines.top": False, "axes.spines.right": False, "font.family": "sans-serif"}
_STYLE |= {"date.converter": "concise"}
NO_FIX = "No Fix"
NO_FIX_COLOUR = "#c8372d"
_LEVEL_COLOURS = (
    *("#1f4e79", "#e08a00", "#2a9d8f", "#8e6bb0", "#f0c75e", "#7a9e3a", "#6fa8dc", "#8c564b", "#9aa3af"),
    *("#e6a0c4", "#1d5c3a", "#a8dcd1", "#4b2e73", "#d9c5a0", "#3a3a3a", "#c5d86d"),
)


def level_colours(waterfall: Iterable[str], used: Collection[str]) -> dict[str, str]:
    """A colour for each level that is used, in the order of the waterfall's ids, and last for No Fix if that is.

    A level's place in the waterfall decides its colour, so every page gives it the same, while the colours last.
    """
    levels = list(dict.fromkeys(waterfall))
    if len(levels) > len(_LEVEL_COLOURS):
        levels = [level for level in levels if level in used]
    colours = dict(zip(levels, cycle(_LEVEL_COLOURS))) | {NO_FIX: NO_FIX_COLOUR}
    return {level: colour for level, colour in colours.items() if level in used}


def picture(draw: Callable[["Axes"], None], height: float = 3.0) -> str:
    """What `draw` puts on a pair of axes, as the address of an inline SVG."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE), catch_warnings():
        filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, in its own fonts
        figure = Figure(figsize=(10, height), layout="constrained")
        draw(figure.add_subplot())
        buffer = io.BytesIO()
        figure.savefig(buffer, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
