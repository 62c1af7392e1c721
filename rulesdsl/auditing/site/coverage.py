"""The chapter that says, for each provision of the source, whether the rulebook implements it."""

from collections import Counter
from collections.abc import Iterator

from rulesdsl.auditing.site import markup as m
from rulesdsl.auditing.site.citing import parts_of
from rulesdsl.compiler.provisions import cited_in
from rulesdsl.graph.provenance import Provision
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.voice import counted, series

_COVERED, _IN_PART, _RESTATED, _OUT, _OPEN = "covered", "in part", "restated", "out of scope", "not accounted for"


def coverage(rulebook: Rulebook) -> Iterator[str]:
    provisions = rulebook.provisions
    if not provisions:
        return
    citing: dict[str, list[str]] = {provision.id: [] for provision in provisions}
    for part in parts_of(rulebook):
        for id in cited_in(part.about.cite, provisions):
            citing[id].append(part.link)
    settled = {provision.id for provision in provisions if provision.out_of_scope or citing[provision.id]}
    states = {provision: _state(provision, bool(citing[provision.id]), settled) for provision in provisions}
    tally = Counter(states.values())
    totals = [f"{tally[state]} {state}" for state in (_COVERED, _IN_PART, _RESTATED, _OUT, _OPEN) if tally[state]]
    yield m.paragraph(
        f"The rulebook lists {counted(len(provisions), 'provision')} of its source: {series(totals)}. "
        "A provision is covered if a rule cites it and nothing in it is declared out of scope."
    )
    rows = [_row(provision, state, citing[provision.id]) for provision, state in states.items()]
    yield m.table(["Provision", "Status", "Rules, and what is left out"], rows)


def _state(provision: Provision, is_cited: bool, settled: set[str]) -> str:
    is_restated = bool(provision.restates) and settled.issuperset(provision.restates)
    if provision.out_of_scope:
        return _IN_PART if is_cited or is_restated else _OUT
    if is_cited:
        return _COVERED
    return _RESTATED if is_restated else _OPEN


def _row(provision: Provision, state: str, links: list[str]) -> list[str]:
    lines = ["; ".join(dict.fromkeys(links))]
    if provision.restates:
        others = [f'<a href="#{anchor("provision", id)}">{m.text(id)}</a>' for id in provision.restates]
        lines.append(f"See {'; '.join(others)}.")
    if provision.out_of_scope:
        opening = "<b>Left out:</b> " if state == _IN_PART else ""
        lines.append(opening + m.text(provision.out_of_scope))
    name = f'<b id="{anchor("provision", provision.id)}">{m.text(provision.id)}</b> <br>{m.text(provision.title)}'
    status = f'<span class="status {state.replace(" ", "-")}">{state}</span>'
    return [name, status, " <br>".join(filter(None, lines))]
