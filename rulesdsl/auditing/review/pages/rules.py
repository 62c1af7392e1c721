"""The rules in force on each day, and each change in English."""

from datetime import date, timedelta
from functools import cache

from rulesdsl.auditing.review.parts import Page, on_days
from rulesdsl.auditing.review.period import Period, Version
from rulesdsl.authoring.diff import changes
from rulesdsl.facts.rulebook_facts import facts
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.anchors import page_name
from rulesdsl.wording.voice import counted

SITE = "methodology"
_SHORT_FINGERPRINT, _CHANGES_TOLD, _LONGEST_TOLD = 12, 3, 160


def version_pages(period: Period) -> dict[str, str]:
    """By fingerprint, the address that the methodology site gives each version."""
    return {
        version.fingerprint: f"{SITE}/{page_name(version.rulebook.id)}{'-2' * index}.html"
        for index, version in enumerate(period.versions)
    }


def rules_page(period: Period) -> Page:
    page, addresses = Page("rules", "Rules"), version_pages(period)
    numbers = {version.fingerprint: number for number, version in enumerate(period.versions, 1)}
    uses = list({(each.fixing.date, each.version.fingerprint): each.version for each in period.fixings}.items())
    # On a day with two versions, the older comes first.
    uses.sort(key=lambda use: (use[0][0], numbers[use[0][1]]))
    spells: list[tuple[Version, list[date]]] = []
    changed: list[tuple[date, int, str]] = []
    for (day, fingerprint), version in uses:
        said = _changes(spells[-1][0], spells[-1][1][-1], version, day) if spells else []
        changed += [(day, numbers[fingerprint], each) for each in said]
        if said or not spells:
            spells.append((version, []))
        spells[-1][1].append(day)
    rows = []
    for (_, fingerprint, overrides), days in spells:
        settings = "; ".join(f"{name}={text}" for name, text in overrides.items())
        short = fingerprint[:_SHORT_FINGERPRINT]
        rows.append((days[0], days[-1], len(days), numbers[fingerprint], short, settings, addresses[fingerprint]))
    columns = "from to days version fingerprint overrides page"
    note = "A version is the rulebook with its overrides. A new row also starts where a dated rule starts or ends."
    page.table("rules", "The rules in force", columns, rows, note, 100, link="page")
    page.table("rule-changes", "Changes", "first_day version change", changed, shown=100)
    daily = [(day, numbers[fingerprint], fingerprint) for (day, fingerprint), _ in uses]
    page.table("rules-by-day", "The rules of each day", "date version fingerprint", daily, shown=0)
    _tell(page, changed)
    if overridden := [day for (day, _), version in uses if version.overrides]:
        page.attention.append(f"Parameters were overridden {on_days(overridden)}.")
    return page


def _tell(page: Page, changed: list[tuple[date, int, str]]) -> None:
    if not changed:
        page.happened.append("The rules were the same throughout.")
    for day, _, said in changed[:_CHANGES_TOLD]:
        brief = said if len(said) <= _LONGEST_TOLD else f"{said[:_LONGEST_TOLD]}…"
        page.attention.append(f"The rules changed on {day}. {brief}")
    if rest := changed[_CHANGES_TOLD:]:
        page.attention.append(f"The rules had {counted(len(rest), 'more change')}, {on_days(row[0] for row in rest)}.")
    page.exceptional += [(day, "the rules changed") for day, _, _ in changed]


def _changes(old: Version, old_day: date, new: Version, day: date) -> list[str]:
    """What differs between the rules in force on two days, or else between the two rulebooks as a whole."""
    is_same = old.fingerprint == new.fingerprint
    if is_same and not any(old_day < turn <= day for turn in _turning_days(new.rulebook)):
        return []
    found = list(changes(facts(old.rulebook, old_day), facts(new.rulebook, day)))
    if not is_same and not found:
        found = list(changes(facts(old.rulebook), facts(new.rulebook)))
    return [" ".join(str(change).split()) for change in found]


@cache
def _turning_days(rulebook: Rulebook) -> set[date]:
    spans = [span for node in descendants(rulebook) if isinstance(span := getattr(node, "span", None), Span)]
    days = {span.first for span in spans} | {span.last + timedelta(1) for span in spans if span.last < date.max}
    return days | {setting.first for parameter in rulebook.parameters.values() for setting in parameter.settings}
