"""A rulebook as it is written: plain mappings, lists and texts, and its formulas' syntax trees."""

from datetime import date
from functools import lru_cache

from rulesdsl.compiler.files import DiskFiles
from rulesdsl.compiler.merging import assemble
from rulesdsl.compiler.templates import expand
from rulesdsl.problems import Place
from rulesdsl.syntax.formulas import parse_formula
from rulesdsl.syntax.tree import Text, plain
from tests.reference.named_formulas import written_out

STEPS = ["window", "eligible", "derive", "latest", "earliest", "group", "join", "preceding", "trim", "replay"]
STEPS += ["following", "rank", "repeat", "solve"]
SEQUENCES = {"calendar_days": "day", "business_days": "day", "moments": "moment"}


def read_document(path):
    document = plain(expand(assemble(DiskFiles(path), []), []))
    formulas = document.pop("formulas", None)
    return written_out(document, formulas) if formulas else document


@lru_cache(maxsize=4096)
def parse(text):
    return parse_formula(Text(text, Place("")))


def long_form(entry, key):
    return entry if isinstance(entry, dict) else {key: entry}


def formulas_of(mapping, key="value"):
    """Named values or tests, each as its name and its syntax tree."""
    return [(name, parse(long_form(entry, key)[key])) for name, entry in (mapping or {}).items()]


def in_force(entry, day):
    if not isinstance(entry, dict):
        return True
    first, last = entry.get("from", "0001-01-01"), entry.get("until", "9999-12-31")
    return date.fromisoformat(first) <= day <= date.fromisoformat(last)


def steps_of(declaration):
    """Each step as its keyword and what stands under it. A `derive` of several columns is several steps."""
    for item in declaration.get("steps", []):
        keyword = next(keyword for keyword in STEPS if keyword in item)
        if keyword == "derive":
            yield from ((keyword, {name: entry}) for name, entry in item[keyword].items())
        else:
            yield keyword, item[keyword]


def arguments_of(call):
    return [part.parts[0] if part.form == "subject" else part for part in call.parts[1:]]


def coordinates_of(move):
    """A move's formulas by the name of their coordinate, and the dimensions that it pools."""
    written = {coordinate.parts[0]: coordinate.parts[2] for coordinate in move.parts[1:]}
    pooled = tuple(sorted(name for name, formula in written.items() if formula.text == "all"))
    return {name: formula for name, formula in written.items() if name not in pooled}, pooled


def dotted(syntax):
    return f"{dotted(syntax.parts[0])}.{syntax.parts[1]}" if syntax.form == "member" else syntax.text
