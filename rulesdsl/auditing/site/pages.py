"""The site's files, as plain Markdown with what it links to."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from rulesdsl import __version__
from rulesdsl.auditing.site import markup as m
from rulesdsl.auditing.site import registers
from rulesdsl.auditing.site.coverage import coverage
from rulesdsl.auditing.site.method import Method
from rulesdsl.auditing.site.worked import Worked
from rulesdsl.compiler.overrides import override
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.graph.formulas import Aggregate, Call
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.anchors import anchor, page_name
from rulesdsl.wording.rules import span_words
from rulesdsl.wording.voice import sentence, series

_INEXACT = ("sqrt", "power", "ln", "exp", "stdev")
_NOTICE = (
    "This page is generated from the rulebook that the engine runs. It is not an administrator’s own document, and "
    "rulesdsl is not affiliated with any administrator."
)


def site_pages(
    rulebooks: Sequence[tuple[Rulebook, Path]], overrides: Mapping[str, str] | None = None
) -> tuple[dict[str, str], list[tuple[str, str]]]:
    """The files by path, and each rulebook's title with its page. Each rulebook comes as written, with its file."""
    files: dict[str, str] = {}
    contents: list[tuple[str, str]] = []
    for rulebook, file in rulebooks:
        name = page_name(rulebook.id)
        while f"{name}.md" in files:
            name += "-2"
        worked = Worked(rulebook, file, name)
        examples = worked.chapter(bool(overrides))
        files[f"{name}.md"] = _joined(_methodology(override(rulebook, overrides or {}), overrides or {}, examples))
        files |= worked.pages
        contents.append((m.text(rulebook.title), f"{name}.md"))
    rows = [
        (f"[{title}]({page})", span_words(book.span), m.text(book.about.description))
        for (title, page), (book, _) in zip(contents, rulebooks, strict=True)
    ]
    index = _joined(
        [
            "# Methodologies",
            m.table(["Methodology", "In force", "In brief"], rows),
            m.paragraph(_NOTICE.replace("This page", "Each page")),
        ]
    )
    return {"index.md": index, **files}, contents


def methodology_alone(rulebook: Rulebook, overrides: Mapping[str, str]) -> str:
    """A rulebook's page without its worked examples, so that no data is read and nothing is run."""
    return _joined(_methodology(override(rulebook, overrides), overrides, ()))


def _joined(blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def _methodology(rulebook: Rulebook, overrides: Mapping[str, str], examples: Iterable[str]) -> Iterator[str]:
    method = Method(rulebook)
    chapters = {
        "Overview": _overview(method, overrides),
        "Determination": method.determination(),
        "Selection of data": method.selection(),
        "Definitions": method.definitions(),
        "Publication and correction": method.publication(),
        "Input data": registers.inputs(rulebook),
        "Keys and parameters": registers.keys_and_parameters(rulebook),
        "Timeline of changes": registers.timeline(rulebook),
        "Assumptions and placeholders": registers.assumptions(rulebook),
        "Worked examples": examples,
        "What is and is not implemented": coverage(rulebook),
    }
    # The theme would unescape a title that it took from the contents, and takes this one as it stands.
    yield f"---\ntitle: {json.dumps(m.text(rulebook.title), ensure_ascii=False)}\n---"
    yield m.heading(1, m.text(rulebook.title))
    yield f'<style>@page {{ @bottom-left {{ content: "Fingerprint {fingerprint(rulebook)}"; }} }}</style>'
    written = [(title, blocks) for title, chapter in chapters.items() if (blocks := list(chapter))]
    for number, (title, blocks) in enumerate(written, 1):
        yield m.heading(2, f"{number}. {title}")
        yield from blocks


def _precision(rulebook: Rulebook) -> str:
    functions = {node.function for node in descendants(rulebook) if isinstance(node, Call | Aggregate)}
    if inexact := [m.code(name) for name in _INEXACT if name in functions]:
        return (
            f"A result of {series(inexact)} has 50 significant digits, unless it is a fraction. "
            "All other arithmetic is exact, and nothing else is rounded unless a rule says so."
        )
    return "All arithmetic is exact, and nothing is rounded unless a rule says so."


def _overview(method: Method, overrides: Mapping[str, str]) -> Iterator[str]:
    book, calendar = method.book, method.book.calendar
    yield m.paragraph(m.text(book.about.description), book.about)
    published = [
        f'<a href="#{anchor("benchmark", name)}">{m.text(each.title)}</a>' for name, each in book.benchmarks.items()
    ]
    facts = {
        "Source": m.text(book.source),
        "In force": m.cite(book.span_about)
        + sentence(span_words(book.span))
        + f" {m.text(book.span_about.description)}",
        "Publishes": " <br>".join(published),
        "Business days": m.cite(calendar.about)
        + f"{m.text(calendar.about.description)} {sentence(method.english.calendar(calendar))}",
        **{
            f"Calendar “{m.text(name)}”": m.cite(rules.about)
            + f"{m.text(rules.about.description)} {sentence(method.english.calendar(rules))}"
            for name, rules in book.calendars.items()
        },
        "Time zone": m.text(book.time_zone),
        "Rulebook": f"{m.code(book.id)}, rendered by rulesdsl {__version__}",
        "Overrides": ", ".join(m.code(f"{name} = {value}") for name, value in overrides.items()),
        "Fingerprint": m.code(fingerprint(book)),
    }
    listed = "".join(f"<dt>{name}</dt> <dd>{said}</dd> " for name, said in facts.items() if said)
    yield f'<dl class="facts">{listed}</dl>'
    of_calendars = [rules.about for rules in (calendar, *book.calendars.values())]
    yield "".join(map(m.assumptions, (book.about, book.span_about, *of_calendars)))
    yield m.paragraph(
        f"{_precision(book)} "
        "A “published” value is a rounded one. "
        "A test or threshold that lacks a figure "
        "fails. “The day” is the business day being determined. "
        "References in the margin are to the source, unless they name another document."
    )
    if book.dimensions:
        keys = series([m.PageVoice().name("column", name) for name in book.dimensions])
        yield m.paragraph(
            f"A “key” is a choice of {keys}. Each rule reads the rows and figures "
            "of the key being determined, unless it names another."
        )
    yield f'<p class="remark">{_NOTICE}</p>'
