"""The provisions of a rulebook's source, and which of them its rules cite."""

import re
from collections.abc import Iterator

from rulesdsl.compiler.context import Compilation
from rulesdsl.graph.provenance import Provision
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, suggest, warning
from rulesdsl.syntax.tree import Text, long_form


def compile_provisions(book: Compilation) -> tuple[Provision, ...]:
    section = book.root.section("provisions")
    provisions = []
    for key, node in section:
        entries = long_form(node, "title")
        restated = [item for item in entries.listed("restates") if isinstance(item, Text)]
        for item in restated:
            if item.text not in section:
                message = f"There is no provision `{item.text}`."
                book.report("unknown-name", message, item.place, suggest(item.text, section.keys))
        restates = tuple(item.text for item in restated)
        provisions.append(Provision(key.text, entries.text("title"), entries.text("out_of_scope"), restates, key.place))
    return tuple(provisions)


def cited_in(citation: str, provisions: tuple[Provision, ...]) -> list[str]:
    """The ids of the provisions that a citation names.

    An id counts at the start, or after a comma or semicolon, and must end a word. Of several, the longest is meant.
    """
    ids = {" ".join(provision.id.split()): provision.id for provision in provisions if provision.id.strip()}
    if not ids:
        return []
    any_id = "|".join(map(re.escape, sorted(ids, key=len, reverse=True)))
    found = re.findall(rf"(?:^|[,;] ?)({any_id})(?=$|[ ,;])", " ".join(citation.split()))
    return [ids[id] for id in dict.fromkeys(found)]


def uncovered_provisions(rulebook: Rulebook) -> Iterator[Problem]:
    """A warning for each provision that no rule cites, and that is not declared out of scope."""
    if not rulebook.provisions:
        return
    notes = [rulebook.span_about, *(node.about for node in descendants(rulebook) if hasattr(node, "about"))]
    settled = {provision.id for provision in rulebook.provisions if provision.out_of_scope}
    for citation in {about.cite for about in notes}:
        settled.update(cited_in(citation, rulebook.provisions))
    for provision in rulebook.provisions:
        if provision.id in settled or (provision.restates and settled.issuperset(provision.restates)):
            continue
        message = f"No rule cites the provision `{provision.id}`."
        if provision.restates:
            unsettled = next(id for id in provision.restates if id not in settled)
            message = f"The provision `{provision.id}` restates `{unsettled}`, which no rule cites."
        remedy = "Give the rule that implements it a `cite`, or say why none does under `out_of_scope`."
        yield warning("uncovered-provision", message, provision.place, remedy)
