"""What a user can say about a file: on the command line, or in a small file beside it."""

import codecs
import re
from collections.abc import Mapping
from datetime import tzinfo
from fractions import Fraction
from pathlib import Path

from attrs import define, field

from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.problems import suggest
from rulesdsl.reading.cells.zone_names import zone_called
from rulesdsl.reading.options_file import Stated, read_options_file
from rulesdsl.reading.problem_log import Log, quoted

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
DECIMAL_MARKS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first", "year-first")
MONTHS = "months"  # the other value of the option `dates`
_SINGLE = (
    *("encoding", "separator", "decimal", "dates", "header", "blank", "not_blank", "zone"),
    *("sheet", "sheet_date", "sheet_year", "hidden_rows", "in_zip"),
)
_FAMILIES = {
    **dict.fromkeys(("column", "constant", "unit", "scale"), "NAME"),
    **dict.fromkeys(("keep", "drop", "wide"), "HEADER"),
}
_UNITS = {"percent": "percent", "%": "percent", "bp": "bp", "bps": "bp", "decimal": "number"}
# What people call Shift-JIS is nearly always Microsoft's superset of it.
_MEANT = {"shift_jis": "cp932", "utf-8-sig": "utf-8"}


@define
class Options:
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    sheet_date: str | None = None  # `name`, or a cell's address
    sheet_year: str | None = None
    hidden_rows: str | None = None
    in_zip: str | None = None
    header: int | None = None
    zone: tzinfo | None = None
    blank: list[str] = field(factory=list)
    not_blank: list[str] = field(factory=list)
    unit: dict[str, str] = field(factory=dict)
    scale: dict[str, Fraction] = field(factory=dict)
    column: dict[str, str] = field(factory=dict)
    constant: dict[str, str] = field(factory=dict)
    keep: dict[str, list[str]] = field(factory=dict)
    drop: dict[str, list[str]] = field(factory=dict)
    wide: dict[str, dict[str, str]] = field(factory=dict)

    @property
    def reads_all_sheets(self) -> bool:
        return (self.sheet or "").lower() == "all"


class _BadOption(Exception):
    """Its arguments are a code, a message and a remedy."""


def gather_options(spec: Input, sidecar: Path | None, given: Mapping[str, str]) -> Options:
    """The options of the sidecar file, overridden by those `given`. Raises RulesError for bad ones."""
    stated: Stated = read_options_file(sidecar) if sidecar else {}
    for name, text in given.items():
        family, _, subject = name.partition(".")
        if rival := {"column": "constant", "constant": "column"}.get(family):
            stated.pop(f"{rival}.{subject}", None)
        stated[name] = str(text), None
    options = Options()
    log = Log()
    for name, (text, place) in stated.items():
        try:
            _apply(options, name, text, spec)
        except _BadOption as bad:
            code, message, remedy = bad.args
            log.error(code, f"Option {quoted(name)} of input `{spec.name}` {message}", place, remedy)
    log.raise_errors()
    return options


def _apply(options: Options, name: str, text: str, spec: Input) -> None:
    family, _, subject = name.partition(".")
    match family, subject:
        case "encoding", "":
            options.encoding = _encoding(text)
        case "separator", "":
            options.separator = _one_of("tab" if text == r"\t" else text, SEPARATORS)
        case "decimal", "":
            options.decimal = _one_of({".": "point", ",": "comma"}.get(text, text), {m: m for m in DECIMAL_MARKS})
        case "dates", "":
            options.dates = _one_of(text, {order: order for order in (*DATE_ORDERS, MONTHS)})
        case "sheet", "":
            options.sheet = text
        case "sheet_date", "":
            remedy = "Give `name`, or a cell's address such as B1."
            options.sheet_date = _shaped(text.lower(), r"name|[a-z]{1,2}[1-9][0-9]{0,2}", remedy)
        case "sheet_year", "":
            options.sheet_year = _shaped(text, r"[12][0-9]{3}", "Give four digits.")
        case "hidden_rows", "":
            options.hidden_rows = _one_of(text, {"read": "read", "skip": "skip"})
        case "in_zip", "":
            options.in_zip = text
        case "blank", "":
            options.blank = text.split("|")
        case "not_blank", "":
            options.not_blank = text.split("|")
        case "zone", "":
            options.zone = zone_called(text)
            if options.zone is None:
                remedy = "Give UTC, an offset such as +09:00, or a name such as Europe/London."
                raise _BadOption("bad-option", f"is {quoted(text)}, which is not one time zone.", remedy)
        case "unit", _ if subject:
            if not spec.columns[_declared(subject, spec)].type.unit:
                raise _BadOption("bad-option", "is for a rate.", "For a plain number, use the option `scale`.")
            options.unit[subject] = _one_of(text, _UNITS)
        case "scale", _ if subject:
            type = spec.columns[_declared(subject, spec)].type
            if type.kind != Kind.NUMBER or type.unit:
                raise _BadOption("bad-option", "is for a plain number.", "For a rate, use the option `unit`.")
            options.scale[subject] = _scale(text)
        case "header", "":
            if not (text.isdecimal() and len(text) < 10):
                raise _BadOption("bad-option", f"is {quoted(text)}.", "Give a line number, or 0 for no header.")
            options.header = int(text)
        case "column" | "constant", _ if subject:
            if subject in options.column or subject in options.constant:
                raise _BadOption("bad-option", "gives a column a second source.", "Use `column` or `constant`.")
            sources = options.column if family == "column" else options.constant
            sources[_declared(subject, spec)] = text
        case "keep", _ if subject:
            options.keep[subject] = text.split("|")
        case "drop", _ if subject:
            options.drop[subject] = text.split("|")
        case "wide", _ if subject:
            options.wide[subject] = _keys(text, spec)
        case _:
            known = [*_SINGLE, *(f"{each}.{subject or what}" for each, what in _FAMILIES.items())]
            raise _BadOption("unknown-option", "is not known.", suggest(name[:200], known))


def _encoding(text: str) -> str:
    try:
        "a".encode(text)  # refuses codecs that are not for text
        name = codecs.lookup(text).name
    except (LookupError, ValueError):
        remedy = suggest(text[:200], ["utf-8", "utf-16", "cp932", "shift-jis", "euc-jp", "windows-1252"])
        raise _BadOption("bad-option", f"is {quoted(text)}, which is no encoding.", remedy) from None
    return _MEANT.get(name, name)


def _shaped(text: str, pattern: str, remedy: str) -> str:
    if not re.fullmatch(pattern, text):
        raise _BadOption("bad-option", f"is {quoted(text)}.", remedy)
    return text


def _scale(text: str) -> Fraction:
    above_zero = r"(?=[0.]*[1-9])[0-9]{1,20}(?:\.[0-9]{1,20})?(?:e[+-]?[0-9]{1,2})?"
    return Fraction(_shaped(text.lower().replace("_", ""), above_zero, "Give a number above 0, such as 1000 or 1e8."))


def _one_of(text: str, meanings: Mapping[str, str]) -> str:
    if text in meanings.values():
        return text
    if text.lower() not in meanings:
        raise _BadOption("bad-option", f"cannot be {quoted(text)}.", f"Use one of: {', '.join(meanings)}.")
    return meanings[text.lower()]


def _declared(name: str, spec: Input) -> str:
    if name not in spec.columns:
        raise _BadOption("bad-option", f"names {quoted(name)}, which is no column of it.", suggest(name, spec.columns))
    return name


def _keys(text: str, spec: Input) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in text.split(",")]
    if not all(sign for _, sign, _ in pairs):
        raise _BadOption("bad-option", f"is {quoted(text)}.", "Write COLUMN=VALUE, with commas between several.")
    return {_declared(name.strip(), spec): value.strip() for name, _, value in pairs}
