"""An explanation as users get it."""

from collections.abc import Mapping
from typing import Any

from attrs import field, frozen

from rulesdsl.problems import Problem
from rulesdsl.reports.explanation import sections
from rulesdsl.reports.explanation.text import as_text
from rulesdsl.reports.listing import as_json


@frozen
class Explanation:
    """Why some fixings of one day are what they are. `data` is what `to_json` writes."""

    data: Mapping[str, Any] = field(repr=False)
    warnings: tuple[Problem, ...] = ()

    def to_text(self) -> str:
        return as_text(self.data)

    def to_json(self) -> str:
        return as_json(self.data)

    def to_html(self) -> str:
        """One page that needs no other file."""
        from rulesdsl.reports.pages import render

        tables = [
            {"value": each["value"], "rows": each["rows"], "aggregates": [a for a in each["aggregates"] if a["terms"]]}
            for each in self.data["fixings"]
        ]
        return render("explanation.html", "explanation.js", document=self.data, tables=tables, s=sections)
