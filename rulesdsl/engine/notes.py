"""What the engine notices on its way, for the warnings and for coverage. All threads of a run add to one."""

from datetime import date

from attrs import Factory, frozen

from rulesdsl.graph.formulas import Formula, Test
from rulesdsl.graph.sets import InputRows


@frozen
class Notes:
    verdicts: set[tuple[Test, bool]] | None = None  # how each test came out; gathered only for coverage
    placeholders: set[str] = Factory(set)  # the parameters
    unknown_keys: set[tuple[Formula, str, str]] = Factory(set)  # a formula, a dimension, and the text that it gave
    inputs_read: dict[InputRows, set[date]] = Factory(dict)  # each mention of an input, and the days asked of it
    # How far the windows over a mention reached: a column with its least and greatest integer, or None if unknown.
    windows: dict[InputRows, set[tuple[str | None, int, int]]] = Factory(dict)
