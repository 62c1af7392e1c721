"""Markdown in which users' text can only be text."""

import re
from collections.abc import Iterable, Sequence

from rulesdsl.graph.provenance import About
from rulesdsl.spelling import printable
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.outlines import Outline
from rulesdsl.wording.voice import ProseVoice, sentence, words

_ACTIVE = re.compile(r"""[&<>"'`*_\[\]{}|\\#!~^$]""")


def text(plain: str) -> str:
    """Plain text with every character escaped that Markdown or HTML would act on."""
    return _ACTIVE.sub(lambda match: f"&#{ord(match[0])};", printable(plain))


def code(plain: str) -> str:
    return f"<code>{text(plain)}</code>"


def heading(depth: int, title: str, id: str = "") -> str:
    line = f"{'#' * depth} {title}"
    return f"{line} {{#{id}}}" if id else line


def title_of(name: str, called: str = "") -> str:
    said = called or words(name)
    return text(said[:1].upper() + said[1:])


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Its cells are markup already. A column that is blank throughout is left out."""
    listed = list(rows)
    used = [n for n in range(len(headers)) if any(row[n] for row in listed)]
    lines = [headers, ["---"] * len(headers), *listed]
    return "\n".join("| " + " | ".join(line[n] for n in used) + " |" for line in lines) if listed else ""


def cite(about: About) -> str:
    return f"<cite>{text(about.cite)}</cite> " if about.cite else ""


def paragraph(markup: str, about: About | None = None) -> str:
    """A paragraph with its citation, or nothing if both are blank."""
    content = cite(about) + markup if about else markup
    return f"<p>{content}</p>" if content else ""


def statement(label: str, said: Outline, about: About) -> str:
    """A sentence after its label, or its opening words and the list that completes them."""
    opening = sentence(said.lead)
    if not said.items:
        return paragraph(label + opening, about)
    return paragraph(f"{label}{opening.removesuffix('.')}:", about) + _clauses(said.items)


def _clauses(items: Sequence[Outline]) -> str:
    lines = [f"{item.lead}: {_clauses(item.items)}" if item.items else item.lead for item in items]
    return f'<ul class="clauses">{"".join(f"<li>{line}</li> " for line in lines)}</ul>'


def assumptions(about: About) -> str:
    return "".join(f'<p class="assumption"><b>Assumption.</b> {text(each)}</p>' for each in about.assumptions)


def remarks(about: About) -> str:
    """The description and the assumptions, as paragraphs."""
    description = f'<p class="remark">{text(about.description)}</p>' if about.description else ""
    return description + assumptions(about)


class PageVoice(ProseVoice):
    figures = True

    def text(self, plain: str) -> str:
        return text(plain)

    def mark(self, warning: str) -> str:
        return f'<span class="placeholder">{warning}</span>'

    def name(self, kind: str, name: str, number: bool = False, called: str = "") -> str:
        said = super().name(kind, name, number, called)
        return f"<var>{said}</var>" if kind == "column" else f'<a href="#{anchor(kind, name)}">{said}</a>'
