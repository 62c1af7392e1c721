"""Markdown in which users' text can only be text."""

import re
from collections.abc import Iterable, Sequence

from rulesdsl.graph.provenance import About
from rulesdsl.spelling import printable
from rulesdsl.wording.voice import Voice, words

_ACTIVE = re.compile(r"""[&<>"'`*_\[\]{}|\\#!~^$]""")


def text(plain: str) -> str:
    return _ACTIVE.sub(lambda match: f"&#{ord(match[0])};", printable(plain))


def code(plain: str) -> str:
    return f"<code>{text(plain)}</code>"


def anchor(kind: str, name: str) -> str:
    return f"{kind}-{re.sub(r'[^A-Za-z0-9_-]', lambda match: f'{ord(match[0]):x}', name)}"


def heading(depth: int, title: str, id: str = "") -> str:
    return f"{'#' * depth} {title}" + f" {{#{id}}}" * bool(id)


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
    return f"<p>{cite(about) if about else ''}{markup}</p>" if markup or (about and about.cite) else ""


def assumptions(about: About) -> str:
    return "".join(f'<p class="assumption"><b>Assumption.</b> {text(each)}</p>' for each in about.assumptions)


def remarks(about: About) -> str:
    return f'<p class="remark">{text(about.description)}</p>' * bool(about.description) + assumptions(about)


class PageVoice(Voice):
    figures = True

    def text(self, plain: str) -> str:
        return text(plain)

    def name(self, kind: str, name: str, number: bool = False) -> str:
        if kind == "column":
            return f"<var>{text(words(name))}</var>"
        return f'<a href="#{anchor(kind, name)}">{text(name if kind == "benchmark" else words(name, number))}</a>'
