"""An explanation as users get it."""

from collections.abc import Mapping
from typing import Any

from attrs import field, frozen

from rulesdsl.auditing.explanation import sections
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

    def to_html(self) -> str:
        """One page that needs no other file."""
        from rulesdsl.output.pages import render

        tables = [
            {"value": each["value"], "rows": each["rows"], "aggregates": [a for a in each["aggregates"] if a["terms"]]}
            for each in self.data["fixings"]
        ]
        return render("explanation.html", "explanation.js", document=self.data, tables=tables, s=sections)
