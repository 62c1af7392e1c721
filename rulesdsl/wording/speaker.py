"""What the parts of the wording ask of one another."""

from typing import Protocol

from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.sets import RowSet
from rulesdsl.graph.types import Kind

MOMENTS = (Kind.DATE, Kind.TIME, Kind.TIMESTAMP)


class Speaker(Protocol):
    """Puts the parts of a formula into words."""

    def say(self, node: Formula) -> str: ...

    def condition(self, node: Formula, holds: bool = True) -> str: ...

    def plural(self, node: Formula) -> str: ...

    def rows(self, source: RowSet) -> str: ...
