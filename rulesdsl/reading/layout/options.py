"""What a user can say about a file: on the command line, or in a small file beside it."""

import codecs
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import define, field

from rulesdsl.graph.rulebook import Input
from rulesdsl.problems import Place, refusal, suggest
from rulesdsl.reading import limits
from rulesdsl.reading.problem_log import Log, quoted

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
DECIMAL_MARKS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first", "year-first")
_SINGLE = ("encoding", "separator", "decimal", "dates", "sheet", "header")
_FAMILIES = {"column": "NAME", "constant": "NAME", "keep": "HEADER", "drop": "HEADER", "wide": "HEADER"}
# What people call Shift-JIS is nearly always Microsoft's superset of it.
_MEANT = {"shift_jis": "cp932", "utf-8-sig": "utf-8"}

Stated = dict[str, tuple[str, Place | None]]


@define
class Options:
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    header: int | None = None
    column: dict[str, str] = field(factory=dict)
    constant: dict[str, str] = field(factory=dict)
    keep: dict[str, list[str]] = field(factory=dict)
    drop: dict[str, list[str]] = field(factory=dict)
    wide: dict[str, dict[str, str]] = field(factory=dict)


class _BadOption(Exception):
    """Its arguments are a code, a message and a remedy."""


def gather_options(spec: Input, sidecar: Path | None, given: Mapping[str, str]) -> Options:
    stated: Stated = _read_sidecar(sidecar) if sidecar else {}
    for name, text in given.items():
        family, _, subject = name.partition(".")
        if rival := {"column": "constant", "constant": "column"}.get(family):
            stated.pop(f"{rival}.{subject}", None)
        stated[name] = str(text), None
    options, log = Options(), Log()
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
            options.dates = _one_of(text, {order: order for order in DATE_ORDERS})
        case "sheet", "":
            options.sheet = text
        case "header", "":
            if not (text.isdecimal() and len(text) < 10):
                raise _BadOption("bad-option", f"is {quoted(text)}.", "Give a line number, or 0 for no header.")
            options.header = int(text)
        case "column" | "constant", _ if subject:
            if subject in options.column or subject in options.constant:
                raise _BadOption("bad-option", "gives a column a second source.", "Use `column` or `constant`.")
            getattr(options, family)[_declared(subject, spec)] = text
        case "keep" | "drop", _ if subject:
            getattr(options, family)[subject] = text.split("|")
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


def _read_sidecar(path: Path) -> Stated:
    import yaml

    try:
        with path.open("rb") as file:
            content = file.read(limits.OPTIONS_BYTES + 1)
        if len(content) > limits.OPTIONS_BYTES:
            message = f"A file of options may hold {limits.OPTIONS_BYTES >> 10} KiB."
            raise refusal("options-too-large", message, Place(str(path)))
        events = yaml.parse(content, Loader=yaml.BaseLoader)
        for event in events:
            if isinstance(event, yaml.MappingStartEvent):
                stated: Stated = dict(_entries(events, str(path)))
                if any(isinstance(later, yaml.NodeEvent) for later in events):
                    raise _misshapen(event, str(path), "The options must be one YAML document.")
                return stated
            if isinstance(event, yaml.NodeEvent):
                raise _misshapen(event, str(path), "The options must be a mapping.")
    except OSError as error:
        raise refusal("unreadable-file", f"The file cannot be read: {error.strerror}.", Place(str(path))) from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = Place(str(path), mark.line + 1, mark.column + 1) if mark else Place(str(path))
        reason = getattr(error, "problem", None) or "it is not UTF-8 text"
        raise refusal("bad-options-file", f"The options are not valid YAML: {reason}.", place) from None
    return {}


def _entries(events: Iterator[Any], file: str, depth: int = 0) -> Iterator[tuple[str, tuple[str, Place]]]:
    """A mapping's options as the command line spells them. Events keep every scalar as text, and expand no alias."""
    import yaml

    seen = set()
    while not isinstance(key := next(events), yaml.MappingEndEvent):
        value = next(events)
        if not isinstance(key, yaml.ScalarEvent) or key.value in seen:
            raise _misshapen(key, file, "A key must be plain text, and appear once.")
        seen.add(key.value)
        place = Place(file, key.start_mark.line + 1, key.start_mark.column + 1) if key.start_mark else Place(file)
        if isinstance(value, yaml.ScalarEvent):
            yield key.value, (value.value, place)
        elif isinstance(value, yaml.SequenceStartEvent):
            texts = []
            while isinstance(item := next(events), yaml.ScalarEvent):
                texts.append(item.value)
            if not isinstance(item, yaml.SequenceEndEvent):
                raise _misshapen(item, file, "A list may hold only plain texts.")
            yield key.value, ("|".join(texts), place)
        elif isinstance(value, yaml.MappingStartEvent) and depth == 0 and "." not in key.value:
            yield from ((f"{key.value}.{name}", entry) for name, entry in _entries(events, file, 1))
        elif isinstance(value, yaml.MappingStartEvent) and depth < 2:
            yield key.value, (",".join(f"{name}={text}" for name, (text, _) in _entries(events, file, 2)), place)
        else:
            raise _misshapen(value, file, "Options take no aliases and no deeper nesting.")


def _misshapen(event: Any, file: str, message: str) -> Exception:
    place = Place(file, event.start_mark.line + 1, event.start_mark.column + 1)
    return refusal("bad-options-file", message, place, "Write lines such as `dates: day-first`.")
