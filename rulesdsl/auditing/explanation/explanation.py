"""An explanation as users get it."""

from collections.abc import Mapping
from typing import Any

from attrs import field, frozen

from rulesdsl.auditing.explanation.text import as_text
from rulesdsl.output.listing import as_json
from rulesdsl.problems import Problem


@frozen
class Explanation:
    """Why some fixings of one day are what they are. `data` is what `to_json` writes."""

    data: Mapping[str, Any] = field(repr=False)
    warnings: tuple[Problem, ...] = ()

    def to_text(self) -> str:
        return as_text(self.data)

    def to_json(self) -> str:
        return as_json(self.data)

    def to_html(self, rules_page: str = "") -> str:
        """One page that needs no other file. With the address of the methodology's page, its rules link there."""
        from rulesdsl.auditing.explanation.page import as_page

        return as_page(self.data, rules_page)

    def to_xlsx(self) -> bytes:
        """A workbook of the rows and terms, with formulas that arrive at each fixing."""
        from rulesdsl.auditing.explanation.workbook import as_workbook

        return as_workbook(self.data)
