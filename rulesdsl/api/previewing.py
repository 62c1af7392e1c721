"""A rulebook and its data as the preview needs them. The preview is a command only, and no part of the API."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from attrs import frozen

from rulesdsl.api.judging import judge
from rulesdsl.api.rulebooks import PathLike
from rulesdsl.api.supply import Day, ReadOptions, Supply, Tables, day_range
from rulesdsl.auditing.explanation.making import explain_job
from rulesdsl.auditing.site.building import ASSETS
from rulesdsl.auditing.site.pages import methodology_alone, site_pages
from rulesdsl.authoring.examples.reading import Example
from rulesdsl.authoring.examples.running import Tested, run_examples
from rulesdsl.authoring.preview.server import serve
from rulesdsl.authoring.preview.subject import Site
from rulesdsl.compiler.files import locate
from rulesdsl.engine.jobs import Job, plan
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.problems import RulesError
from rulesdsl.reading.reader import find


def preview(
    rulebook: PathLike,
    data: PathLike | None,
    *,
    sample: bool,
    inputs: Tables,
    read: ReadOptions,
    date: Day | None,
    start: Day | None,
    end: Day | None,
    port: int | None,
    announce: Callable[[str], None],
) -> None:
    """Serves the preview until it is interrupted. `announce` is told its address."""
    supply = Supply.of(rulebook, data, sample, inputs, read)
    serve(_Subject(locate(rulebook), supply, day_range(date, start, end)), port, announce)


@frozen
class _Subject:
    file: Path
    supply: Supply
    days: tuple[datetime.date | None, datetime.date | None]

    def data_folders(self, rulebook: Rulebook | None) -> set[Path]:
        folder = self.supply.folder
        sources = [Path(source) for source in self.supply.given.values() if isinstance(source, str | Path)]
        if folder and rulebook:
            for name in (*rulebook.inputs, HISTORY):
                with suppress(RulesError):
                    sources += filter(None, [find(folder, name)])
        found = {folder} if folder else set()
        for source in sources:
            with suppress(OSError, ValueError):
                found |= _folders_of(source)
        return found

    def job(self, rulebook: Rulebook) -> Job:
        return plan(rulebook, self.supply.read(rulebook), *self.days)

    def test(self, rulebook: Rulebook, examples: Sequence[Example]) -> Tested:
        return run_examples(rulebook, examples, judge)

    def explanation(self, job: Job, key: Mapping[str, str], rules_page: str) -> str:
        return explain_job(job, key).to_html(rules_page)

    def rules(self, rulebook: Rulebook, overrides: Mapping[str, str]) -> str:
        return methodology_alone(rulebook, overrides)

    def stylesheet(self) -> str:
        return (ASSETS / "methodology.css").read_text(encoding="utf-8")

    def site(self, rulebook: Rulebook, overrides: Mapping[str, str]) -> Site:
        files, ((_, page),) = site_pages([(rulebook, self.file)], overrides)
        linked = {address: text for address, text in files.items() if address.endswith(".html")}
        return Site(files[page], linked)


def _folders_of(source: Path) -> set[Path]:
    """Those that hold an input's file, the files under its folder, or those that its glob could match."""
    if source.is_dir():
        return {source.parent, source, *(path for path in source.rglob("*") if path.is_dir())}
    root = source.parent
    while re.search(r"[*?\[]", str(root)) and not root.is_dir():
        root = root.parent
    if root == source.parent:
        return {root}
    return {root, *(path for path in root.glob(str(source.parent.relative_to(root))) if path.is_dir())}
