"""What a preview asks of the layers above this one."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from rulesdsl.authoring.examples.reading import Example
from rulesdsl.authoring.examples.running import Tested
from rulesdsl.engine.jobs import Job
from rulesdsl.graph.rulebook import Rulebook


class Site(NamedTuple):
    """A rulebook's methodology pages."""

    markdown: str
    linked: Mapping[str, str]  # the HTML pages that it links to, by their address from it


class Subject(Protocol):
    """A rulebook's file with its data. Each method may raise RulesError."""

    @property
    def file(self) -> Path: ...

    def data_folders(self, rulebook: Rulebook | None) -> set[Path]:
        """Those in which a change may change the data. It never raises."""

    def job(self, rulebook: Rulebook) -> Job:
        """Reads the data anew."""

    def test(self, rulebook: Rulebook, examples: Sequence[Example]) -> Tested: ...

    def explanation(self, job: Job, key: Mapping[str, str], rules_page: str) -> str:
        """The page that explains a fixing of the job's last day."""

    def rules(self, rulebook: Rulebook, overrides: Mapping[str, str]) -> str:
        """The methodology's Markdown, without the worked examples."""

    def stylesheet(self) -> str:
        """Of the methodology."""

    def site(self, rulebook: Rulebook, overrides: Mapping[str, str]) -> Site: ...
