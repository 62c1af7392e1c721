"""How a file writes a column's plain cells, where that is not as the rulebook has it."""

from datetime import tzinfo
from fractions import Fraction
from typing import NamedTuple


class Notation(NamedTuple):
    unit: str | None = None  # of a rate, as a key of `UNITS`
    scale: Fraction | None = None  # what a plain number counts in
    zone: tzinfo | None = None


AS_DECLARED = Notation()
