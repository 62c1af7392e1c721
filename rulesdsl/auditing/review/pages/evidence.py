"""Full explanations of the exceptional days, and of a sample of the others."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import zip_longest
from pathlib import Path

from rulesdsl.auditing.review.pages.rules import version_pages
from rulesdsl.auditing.review.parts import Page
from rulesdsl.auditing.review.period import Period
from rulesdsl.engine.jobs import Progress
from rulesdsl.output.files import write_file
from rulesdsl.problems import RulesError
from rulesdsl.wording.voice import counted

SAMPLED = 5


def evidence_page(
    period: Period, pages: Sequence[Page], folder: Path, seed: int, most: int, progress: Progress | None
) -> Page:
    """Writes into the folder the explanations of the sample and of at most `most` exceptional days, and lists them."""
    page, exceptional = Page("evidence", "Evidence"), _exceptional_days(period, pages)
    others = [day for day in period.days if day not in exceptional]
    # A hash draws the same days in any version of Python, and can be checked without it.
    sample = sorted(others, key=lambda day: hashlib.sha256(f"{seed} {day}".encode()).digest())[:SAMPLED]
    chosen = [*list(exceptional)[:most], *sample]
    addresses = {}
    if not period.with_contributors:
        page.blocks.append("Explanations list the contributors' rows, so this copy has none.")
    elif period.explain:
        rules = version_pages(period)
        rules_of = {each.fixing.date: rules[each.version.fingerprint] for each in period.fixings}
        for done, day in enumerate(chosen, 1):
            try:
                html = period.explain(day).to_html(f"../{rules_of[day]}")
            except RulesError as error:
                page.blocks.append(f"{day} has no explanation. {error.problems[0].message}")
                continue
            addresses[day] = f"explanations/{day}.html"
            write_file(folder / addresses[day], html)
            if progress:
                progress("explaining days", done, len(chosen))
        page.happened.append(
            f"Explained in full: {len(addresses.keys() & exceptional.keys())} of "
            f"{counted(len(exceptional), 'exceptional day')}, and {len(addresses.keys() & set(sample))} sampled."
        )
    reasons = {day: "; ".join(why) for day, why in exceptional.items()} | dict.fromkeys(sample, "in the sample")
    rows = [(day, reasons[day], addresses.get(day)) for day in sorted(reasons, key=lambda d: (d not in addresses, d))]
    note = "No ordinary day was left to sample."
    if sample:
        note = (
            f"Up to {SAMPLED} ordinary days are drawn in a way that anyone can repeat. For each day, take the SHA-256 "
            f"hash of the seed and the date, as in “{seed} {sample[0]}”. The days with the lowest hashes are drawn."
        )
    if period.with_contributors and len(exceptional) > most:
        note += f" Exceptional days are explained up to `--max-explained {most}`, taking each kind in turn."
    shown = max(len(chosen), 40)
    page.table("days", "Exceptional and sampled days", "date why explanation", rows, note, shown, link="explanation")
    return page


def _exceptional_days(period: Period, pages: Sequence[Page]) -> dict[date, list[str]]:
    """Each with why. They are ordered by taking one of each kind in turn, so that a limit leaves out no kind."""
    by_kind: dict[str, dict[date, None]] = defaultdict(dict)
    days = set(period.days)
    for page in pages:
        for day, why in page.exceptional:
            if day in days:
                by_kind[why][day] = None
    ordered = [day for turn in zip_longest(*by_kind.values()) for day in turn if day]
    return {day: [why for why, own in by_kind.items() if day in own] for day in ordered}
