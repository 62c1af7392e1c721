"""What a change of rules does to past fixings."""

from collections.abc import Mapping, Sequence

from attrs import field, frozen

from rulesdsl.authoring.effects import Effect
from rulesdsl.authoring.impact_tables import summary, transitions, worst
from rulesdsl.output.listing import as_table
from rulesdsl.output.results import Results
from rulesdsl.problems import Problem


@frozen
class Impact:
    effects: tuple[Effect, ...]
    warnings: tuple[Problem, ...]
    _title: str = field(repr=False)
    _edits: Sequence[str] = field(repr=False)  # in English
    _runs: Mapping[str, Results] = field(repr=False)  # by change; the old rules' are under OLD_RULES
    _waterfalls: Mapping[str, Sequence[str]] = field(repr=False)  # the ids of each benchmark's levels, old and new

    def to_text(self) -> str:
        tables = {
            "": summary(self.effects),
            "Changes of level\n": transitions(self.effects),
            "The worst days\n": worst(self.effects),
        }
        return "\n".join(title + as_table(listing) for title, listing in tables.items() if listing.rows)

    def to_html(self) -> str:
        """One page with plots. It needs the `reports` extra."""
        from rulesdsl.authoring.impact_page import impact_page

        return impact_page(self._title, self._edits, self.effects, self._runs, self._waterfalls, self.warnings)
