"""Markdown in which users' text can only be text."""

import re
from collections.abc import Iterable, Sequence

from rulesdsl.graph.provenance import About
from rulesdsl.spelling import printable
from rulesdsl.wording.anchors import anchor as anchor
from rulesdsl.wording.voice import ProseVoice, words

_ACTIVE = re.compile(r"""[&<>"'`*_\[\]{}|\\#!~^$]""")


def text(plain: str) -> str:
    """Plain text with every character escaped that Markdown or HTML would act on."""
    return _ACTIVE.sub(lambda match: f"&#{ord(match[0])};", printable(plain))


def code(plain: str) -> str:
    return f"<code>{text(plain)}</code>"


def heading(depth: int, title: str, id: str = "") -> str:
    line = f"{'#' * depth} {title}"
    return f"{line} {{#{id}}}" if id else line


def title_of(name: str) -> str:
    return text(words(name)[:1].upper() + words(name)[1:])


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Its cells are markup already. A column that is blank throughout is left out."""
    listed = list(rows)
    used = [n for n in range(len(headers)) if any(row[n] for row in listed)]
    lines = [headers, ["---"] * len(headers), *listed]
    return "\n".join("| " + " | ".join(line[n] for n in used) + " |" for line in lines) if listed else ""


def cite(about: About) -> str:
    return f"<cite>{text(about.cite)}</cite>" if about.cite else ""


def paragraph(markup: str, about: About | None = None) -> str:
    """A paragraph with its citation, or nothing if both are blank."""
    content = cite(about) + markup if about else markup
    return f"<p>{content}</p>" if content else ""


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

    def name(self, kind: str, name: str, number: bool = False, called: str = "") -> str:
        said = super().name(kind, name, number, called)
        return f"<var>{said}</var>" if kind == "column" else f'<a href="#{anchor(kind, name)}">{said}</a>'
