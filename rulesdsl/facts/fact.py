"""One fact about a rulebook, and the facts that any of its parts can have."""

from collections.abc import Iterator
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from rulesdsl.facts.structure import Json, structure
from rulesdsl.graph.formulas import Formula, Test, Value
from rulesdsl.graph.provenance import ALWAYS, About, Span
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import AsOf, Bound, RowSet
from rulesdsl.graph.walk import children
from rulesdsl.wording.rules import Rules, span_words
from rulesdsl.wording.voice import Voice

Path = tuple[str, ...]


class Sort(Enum):
    RULE = auto()
    NOTE = auto()  # a title, description, citation or assumption
    ORDER = auto()  # `meaning` lists groups of names, whose order within a group is free
    PLACE = auto()  # `meaning` lists the names that stand before something, and those that stand after it
    CONSEQUENCE = auto()  # exists only because of other facts, so it is told only when it changes


class Fact(NamedTuple):
    """Stored fingerprints fix each path and `meaning`. What those miss goes in `detail`, or in a fact of its own."""

    said: str
    meaning: Json
    sort: Sort = Sort.RULE
    detail: Json = None  # tells apart facts of one `meaning`; None for the usual one
    exactly: str = ""  # said instead, if two facts differ and would read alike
    implied: bool = False  # a fingerprint says this by leaving it out


Found = Iterator[tuple[Path, Fact]]


def plain(path: Path, said: str, detail: Json = None, exactly: str = "") -> tuple[Path, Fact]:
    return path, Fact(said, said, detail=detail, exactly=exactly)


def note(path: Path, text: str) -> tuple[Path, Fact]:
    return path, Fact(f"“{text}”", f"“{text}”", Sort.NOTE)


class Teller:
    """With a day, it tells only what is in force on it."""

    def __init__(self, rulebook: Rulebook, day: date | None) -> None:
        self.book = rulebook
        self.day = day
        self.english = Rules(rulebook, Voice())

    def current(self, span: Span) -> bool:
        return self.day is None or self.day in span

    def dated(self, path: Path, span: Span) -> Found:
        if self.day is None and span != ALWAYS:
            yield plain((*path, "the dates in force"), span_words(span))

    def notes(self, path: Path, about: About) -> Found:
        for label, text in (
            ("description", about.description),
            ("citation", about.cite),
            ("assumption", " ".join(about.assumptions)),
            ("noun phrase", about.called),
        ):
            if text:
                yield note((*path, f"the {label}"), " ".join(text.split()))

    def unhashed_notes(self, path: Path, about: About) -> Found:
        """Notes that `diff` compares, and that stored fingerprints leave out."""
        for own, fact in self.notes(path, about):
            yield own, fact._replace(implied=True)

    def formula(self, path: Path, formula: Formula | None) -> Found:
        if formula is not None:
            yield path, Fact(self.english.defined(formula), structure(formula), exactly=as_written(formula))

    def value(self, path: Path, value: Value, kind: str) -> Found:
        own = (*path, f"{kind} `{value.name}`")
        yield from self.formula(own, value.formula)
        yield from self.notes(own, value.about)

    def test(self, path: Path, test: Test) -> Found:
        if self.current(test.span):
            condition = test.condition
            yield path, Fact(self.english.condition(condition), structure(condition), exactly=as_written(condition))
            yield from self.dated(path, test.span)
            yield from self.notes(path, test.about)


def as_written(formula: Formula | RowSet) -> str:
    return f"`{' '.join(formula.text.split())}`"


def formulas_in(node: object) -> str:
    """The formulas and sets of a step, rounding or policy, as the author wrote them."""
    parts: list[object] = []
    for child in children(node):
        parts += children(child) if isinstance(child, Bound | AsOf) else [child]
    return "written with " + ", ".join(as_written(part) for part in parts if isinstance(part, Formula | RowSet))
