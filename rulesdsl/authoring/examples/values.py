"""Holds a run's intermediate values and counts to the lines under `values`."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from functools import lru_cache
from threading import Lock
from typing import NamedTuple

from rulesdsl.authoring.examples.fixings import Miss
from rulesdsl.authoring.examples.reading import ExpectedValues
from rulesdsl.compiler.context import Scope
from rulesdsl.compiler.stages import declarations_of
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS
from rulesdsl.engine.run import Run
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Kind, Scalar, Type
from rulesdsl.problems import RulesError, refusal, suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax.literals import read_literal

_declarations = lru_cache(maxsize=1)(declarations_of)
# Compiling a formula changes them, and a preview runs examples on several threads.
_DECLARATIONS_IN_USE = Lock()


class Probe(NamedTuple):
    """A line with its formulas compiled. They name what they read, so they serve for a changed rulebook too."""

    line: ExpectedValues
    day: date | None
    keys: dict[str, str]
    benchmark: str
    level: str | None
    formulas: tuple[Formula, ...]


def compile_probe(rulebook: Rulebook, line: ExpectedValues) -> Probe:
    """Raises RulesError for a fault in the line."""
    keys = {name: text for name, text in line.at.items() if name in rulebook.dimensions}
    rest = {name: text for name, text in line.at.items() if name not in keys}
    words = ["date", "benchmark", "level"]
    if unknown := [name for name in rest if name not in words]:
        remedy = suggest(unknown[0], [*words, *rulebook.dimensions])
        raise refusal("unknown-key", f"`{unknown[0]}` is not a dimension.", line.place, remedy)
    try:
        day = date.fromisoformat(rest["date"]) if "date" in rest else None
    except ValueError:
        raise refusal(
            "bad-literal", f"`{rest['date']}` is not a date.", line.place, "Write it as 2024-04-01."
        ) from None
    benchmark, level = rest.get("benchmark", ""), rest.get("level")
    if not benchmark and len(rulebook.benchmarks) == 1:
        benchmark = next(iter(rulebook.benchmarks))
    own_values = _own_values(rulebook, benchmark, level, line)
    with _DECLARATIONS_IN_USE:
        formulas = _compiled(rulebook, line, own_values)
    for formula in formulas:
        if lacking := sorted(formula.needs.dimensions - set(keys)):
            message = f"`{formula.text}` varies by `{lacking[0]}`."
            raise refusal("needs-coordinate", message, formula.place, f"Give `{lacking[0]}` under `at`.")
    return Probe(line, day, keys, benchmark, level, formulas)


def _compiled(rulebook: Rulebook, line: ExpectedValues, own_values: dict[str, str]) -> tuple[Formula, ...]:
    book = _declarations(rulebook.sources)
    book.problems.clear()
    book.used_calendars.clear()
    scope = Scope(book, local=own_values)
    formulas = tuple(scope.formula(node) for node, _ in line.pairs)
    if errors := [problem for problem in book.problems if problem.severity == "error"]:
        raise RulesError(*errors)
    if foreign := sorted(book.used_calendars - set(rulebook.calendars)):
        raise refusal(
            "unknown-name", f"The rulebook does not use `{foreign[0]}`.", line.place, "Name one that it does."
        )
    return formulas


def _own_values(rulebook: Rulebook, name: str, level: str | None, line: ExpectedValues) -> dict[str, str]:
    """The names of a benchmark's and a level's own values, each with its key in the rulebook."""
    if not name and level is None:
        return {}
    if name not in rulebook.benchmarks:
        message = f"There is no benchmark `{name}`." if name else "A `level` needs its `benchmark`."
        raise refusal("unknown-name", message, line.place, suggest(name, rulebook.benchmarks))
    benchmark = rulebook.benchmarks[name]
    own = {value.name: f"{name}/{value.name}" for value in benchmark.values}
    if level is None:
        return own
    levels = {each.id: each for each in benchmark.levels}
    if level not in levels:
        raise refusal("unknown-name", f"`{name}` has no level `{level}`.", line.place, suggest(level, levels))
    return own | {value.name: f"{name}/{level}/{value.name}" for value in levels[level].values}


def value_misses(run: Run, probe: Probe) -> Iterator[Miss]:
    """Call once the run has finished. Raises RulesError if a formula has a fault."""
    day = probe.day or run.job.days[-1]
    keys = {name: run.space.canonical(name, text) for name, text in probe.keys.items()}
    for name, key in keys.items():
        if key not in (known := run.space.keys(name)):
            yield Miss(f"`{probe.keys[name]}` is not a value of `{name}`.", probe.line.place, suggest(key, known))
            return
    if not run.job.days[0] <= day <= run.job.days[-1]:
        remedy = "Widen the example's days, or move the formula with `[date = ...]`."
        yield Miss(f"{day} is not among the example's days.", probe.line.place, remedy)
        return
    at, zone = run.space.at(day, keys), run.job.calendar.zone
    for formula, (node, expected) in zip(probe.formulas, probe.line.pairs, strict=True):
        value = _value(run, probe, formula, at)
        shown = show(value, formula.type, zone)
        if not _agree(expected, value, shown, formula.type):
            where = " ".join([*keys.values(), f"on {day}"])
            message = f"`{formula.text}` {'for ' if keys else ''}{where} is {shown}, and {expected} is expected."
            yield Miss(message, node.place)


def _value(run: Run, probe: Probe, formula: Formula, at: Coordinates) -> Scalar:
    """With a level, the formula sees of the day's fixings what that level saw."""
    rank = AFTER_ALL_LEVELS
    if probe.level is not None:
        waterfall = run.waterfalls[probe.benchmark]
        position = [level.id for level in waterfall.benchmark.levels].index(probe.level)
        rank = waterfall.first_rank(waterfall.turn_at(at)) + position
    run.fixings.stand_at(at.today, probe.benchmark, rank)
    with run.reporting():
        return run.evaluator.value(formula, at)


def _agree(expected: str, value: Scalar, shown: str, type: Type) -> bool:
    if value is None or expected == "missing":
        return value is None and expected == "missing"
    if isinstance(value, tuple) and type.kind == Kind.LIST:
        return fold(expected) == fold(", ".join(map(str, value)))
    if type.kind == Kind.TEXT:
        return fold(expected) == fold(shown) if type.folds else expected == shown
    if type.kind == Kind.TIMESTAMP:
        return shown in (expected, f"{expected}:00")
    if isinstance(value, int | Fraction) and type.kind == Kind.NUMBER:
        return _is_number(expected, value)
    literal = _literal(expected)
    return literal is not None and literal[1].kind == type.kind and literal[0] == value


def _is_number(expected: str, value: int | Fraction) -> bool:
    """Whether the text is the number: exactly, as a fraction `6 / 29`, or by its first digits `0.1133...%`."""
    digits, dots, unit = expected.replace("…", "...").partition("...")
    if dots:
        start = _number(digits + unit)
        last_place = _number(f"1e-{len(digits.partition('.')[2])}{unit}")
        if start is None or last_place is None or (value < 0) != digits.startswith("-"):
            return False
        return 0 <= abs(Fraction(value)) - abs(Fraction(start)) < last_place
    top, slash, bottom = expected.partition("/")
    dividend, divisor = _number(top), _number(bottom if slash else "1")
    return dividend is not None and divisor is not None and divisor != 0 and value * divisor == dividend


def _number(text: str) -> int | Fraction | None:
    literal = _literal(text)
    if literal is not None and literal[1].kind == Kind.NUMBER and isinstance(literal[0], int | Fraction):
        return literal[0]
    return None


def _literal(text: str) -> tuple[Scalar, Type] | None:
    try:
        return read_literal(text.strip())
    except ValueError:
        return None
