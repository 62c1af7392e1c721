"""Writes a period's review as a folder."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

from rulesdsl import __version__
from rulesdsl.auditing.folders import install
from rulesdsl.auditing.review.pages.contributors import contributors_page
from rulesdsl.auditing.review.pages.evidence import evidence_page
from rulesdsl.auditing.review.pages.fixings import fixings_page
from rulesdsl.auditing.review.pages.inputs import inputs_page
from rulesdsl.auditing.review.pages.levels import levels_page
from rulesdsl.auditing.review.pages.rules import SITE, rules_page
from rulesdsl.auditing.review.parts import Chart, Page, Table
from rulesdsl.auditing.review.period import Period
from rulesdsl.auditing.site.building import build_site
from rulesdsl.engine.jobs import Progress
from rulesdsl.output.files import write_file
from rulesdsl.output.listing import as_csv
from rulesdsl.output.pages import render
from rulesdsl.problems import Place, Problem, refusal

MANIFEST = "SHA256SUMS"
_MARK = ".rulesdsl-review"  # other folders have a manifest of that name too


@frozen
class Review:
    """A review that has been written."""

    page: Path  # the first
    attention: tuple[str, ...]  # what that page says needs attention
    verified: bool | None  # None for a back-test
    warnings: tuple[Problem, ...]


def check_folder(out: Path) -> None:
    """Refuses unless a review may be written there."""
    if out.exists() and not (out.is_dir() and ((out / _MARK).is_file() or not any(out.iterdir()))):
        message = "This is not an empty folder or an earlier review."
        raise refusal("already-exists", message, Place(str(out)), "Name a new folder.")


def write_review(period: Period, out: Path, seed: int, max_explained: int, progress: Progress | None) -> Review:
    """Makes the whole review aside, and then puts it in `out` in place of any earlier one."""
    pages = _pages(period, progress)
    with tempfile.TemporaryDirectory(prefix="rulesdsl-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        if period.fixings:
            pages.append(evidence_page(period, pages, folder, seed, max_explained, progress))
            # No file has that name, so the pages have no worked examples.
            versions = [(version.rulebook, folder / "rulebook.yaml") for version in period.versions]
            build_site(versions, folder / SITE, {})
        _write_pages(period, pages, folder)
        write_file(out / _MARK, "")
        install(folder, out, MANIFEST)
    attention = (*period.alarms, *(line for page in _gravest_first(pages) for line in page.attention))
    return Review(out / "index.html", attention, period.verified, period.warnings)


def _pages(period: Period, progress: Progress | None) -> list[Page]:
    if not period.fixings:
        return list(period.own_pages)
    makers = [fixings_page, levels_page, inputs_page]
    if period.names_contributors:
        makers.append(contributors_page)
    makers.append(rules_page)
    pages: list[Page] = []
    for make in makers:
        if progress:
            progress("pages", len(pages), len(makers))
        pages.append(make(period))
    return [*pages, *period.own_pages]


def _gravest_first(pages: Sequence[Page]) -> list[Page]:
    return sorted(pages, key=lambda page: page.name not in ("rules", "ledger"))


def _write_pages(period: Period, pages: Sequence[Page], folder: Path) -> None:
    tables = [block for page in pages for block in page.blocks if isinstance(block, Table)]
    for table in tables:
        write_file(folder / "tables" / f"{table.name}.csv", as_csv(table.listing))
    leading = [block for page in pages for block in page.blocks if isinstance(block, Chart) and block.leads]
    shared = {"period": period, "pages": pages, "tables": tables, "version": __version__, "manifest": MANIFEST}
    first = render("review.html", "", page=None, charts=leading, gravest_first=_gravest_first(pages), **shared)
    write_file(folder / "index.html", first)
    for page in pages:
        write_file(folder / f"{page.name}.html", render("review.html", "", page=page, **shared))
