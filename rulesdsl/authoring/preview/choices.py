"""What a reader has chosen on the page, all of which is in its address."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any
from urllib.parse import urlencode

from attrs import evolve, field, frozen

_KEY, _SET = "key.", "set."


@frozen
class Choices:
    pane: str = ""  # "explain" or "show"; blank for the methodology
    name: str = ""  # of the benchmark to explain, or of what to show
    day: date | None = None
    key: Mapping[str, str] = field(factory=dict)
    step: int | None = None
    trials: Mapping[str, str] = field(factory=dict)  # as for --set

    @classmethod
    def of(cls, query: Mapping[str, str]) -> "Choices":
        """What cannot be read counts as not chosen. The form for a trial sends `try` and `value`."""
        day = step = None
        with suppress(ValueError):
            day = date.fromisoformat(query.get("day", ""))
        with suppress(ValueError):
            step = int(query.get("step", ""))
        trials = _prefixed(query, _SET)
        if query.get("try") and query.get("value", "").strip():
            trials[query["try"]] = query["value"].strip()
        return cls(query.get("pane", ""), query.get("name", ""), day, _prefixed(query, _KEY), step, trials)

    def query(self, **changes: Any) -> dict[str, str]:
        """The fields of an address with these choices, but for the changes."""
        own = evolve(self, **changes)
        fields = {"pane": own.pane, "name": own.name, "day": own.day, "step": own.step}
        found = {name: str(value) for name, value in fields.items() if value not in (None, "")}
        found |= {_KEY + name: text for name, text in own.key.items()}
        return found | {_SET + name: text for name, text in own.trials.items()}

    def link(self, **changes: Any) -> str:
        return f"/?{urlencode(self.query(**changes))}"

    def link_without(self, trial: str) -> str:
        return self.link(trials={name: text for name, text in self.trials.items() if name != trial})


def _prefixed(query: Mapping[str, str], prefix: str) -> dict[str, str]:
    return {name.removeprefix(prefix): text for name, text in query.items() if name.startswith(prefix) and text}
