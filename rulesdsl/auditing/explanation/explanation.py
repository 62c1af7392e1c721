"""An explanation as users get it."""

from collections.abc import Mapping
from typing import Any

from attrs import field, frozen

from rulesdsl.auditing.explanation.listed import finish
from rulesdsl.auditing.explanation.text import as_text
from rulesdsl.output.listing import as_json
from rulesdsl.problems import Problem


def _finished(draft: Mapping[str, Any]) -> Mapping[str, Any]:
    finish(draft)
    return draft


@frozen
class Explanation:
    """Why some fixings of one day are what they are. `data` is what `to_json` writes."""

    _data: Mapping[str, Any] = field(repr=False, eq=_finished)  # a draft, until `data` is asked for
    warnings: tuple[Problem, ...] = ()

    @property
    def data(self) -> Mapping[str, Any]:
        return _finished(self._data)

    def to_text(self) -> str:
        return as_text(self._data)

    def to_json(self) -> str:
        return as_json(self.data)

    def to_html(self, rules_page: str = "") -> str:
        """One page that needs no other file. With the address of the methodology's page, its rules link there."""
        from rulesdsl.auditing.explanation.page import as_page

        return as_page(self._data, rules_page)

    def to_xlsx(self) -> bytes:
        """A workbook of the rows and terms, with formulas that arrive at each fixing."""
        from rulesdsl.auditing.explanation.workbook import as_workbook

        return as_workbook(self.data)
