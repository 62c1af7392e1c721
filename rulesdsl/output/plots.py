"""Plots as inline images, for any page. They need the `reports` extra."""

import base64
import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any
from warnings import catch_warnings, filterwarnings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLE: Any = {"text.parse_math": False, "svg.hashsalt": "rulesdsl", "svg.fonttype": "none", "font.size": 9}
_STYLE |= {"axes.spines.top": False, "axes.spines.right": False, "font.family": "sans-serif"}
_STYLE |= {"date.converter": "concise"}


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
