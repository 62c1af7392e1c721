"""The compiler's stages in order: files, one tree, templates, schema, declarations, formulas, lints."""

from collections.abc import Callable
from typing import Any, TypeVar

from attrs import evolve

from rulesdsl.compiler.benchmarks import BenchmarkCompiler, determination_order, outline_benchmark
from rulesdsl.compiler.calendars import compile_calendars, warn_of_unused_calendars
from rulesdsl.compiler.context import Compilation, Scope, about
from rulesdsl.compiler.definitions import Definitions
from rulesdsl.compiler.dimensions import check_listing, compile_dimension
from rulesdsl.compiler.files import Files, StoredFiles
from rulesdsl.compiler.header import check_header
from rulesdsl.compiler.inputs import compile_input, with_rules
from rulesdsl.compiler.lints import lint
from rulesdsl.compiler.merging import assemble
from rulesdsl.compiler.named_formulas import check_formula, definitions
from rulesdsl.compiler.parameters import compile_parameter
from rulesdsl.compiler.provisions import compile_provisions
from rulesdsl.compiler.templates import expand
from rulesdsl.graph.rulebook import HISTORY, Alert, Rulebook, Sources
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Place, Problem, RulesError
from rulesdsl.syntax.schema import SECTIONS
from rulesdsl.syntax.tree import Text
from rulesdsl.syntax.validation import validate

Declared = TypeVar("Declared")


def compile_rulebook(files: Files, make_book: Callable[..., Definitions] = Definitions) -> Rulebook:
    """Raises RulesError with every problem found if any is an error. Otherwise the warnings are in `lints`.

    An editor gives its own `make_book`, to watch the compiler at work.
    """
    problems: list[Problem] = []
    try:
        root = expand(assemble(files, problems), problems)
        book = make_book(root, problems, validate(root, problems), files)
        rulebook = _compile(book, files)
        book.draft = rulebook
    except RulesError as error:
        raise RulesError(*_in_order([*problems, *error.problems])) from None
    except RecursionError:
        message, remedy = "The formulas and the names in them are nested too deeply.", "Shorten the longest chain."
        raise RulesError(Problem("too-large", message, Place(files.sources.root), remedy)) from None
    if any(problem.severity == "error" for problem in problems):
        raise RulesError(*_in_order([problem for problem in problems if problem.code != "unused"]))
    return evolve(rulebook, lints=_in_order([*problems, *lint(rulebook, book)]))


def declarations_of(sources: Sources) -> Compilation:
    """The names of a rulebook that is known to compile, for compiling further formulas among them."""
    files = StoredFiles(sources)
    book = Definitions(expand(assemble(files, []), []), [], set(), files)
    _compile(book, files)
    return book


def _compile(book: Definitions, files: Files) -> Rulebook:
    root = book.root
    check_header(book)
    _check_names(book)
    calendar = compile_calendars(book)
    book.dimensions = _declare(book, "dimensions", compile_dimension)
    book.parameters = _declare(book, "parameters", compile_parameter)
    book.inputs = _declare(book, "inputs", compile_input)
    outlines = _declare(book, "benchmarks", outline_benchmark)
    book.outlines = {name.replace("-", "_"): outline for name, outline in outlines.items()}
    for dimension in book.dimensions.values():
        check_listing(book, dimension)
    _declare(book, "formulas", check_formula)
    book.compile_all()
    inputs = {name: with_rules(book, spec, root["inputs"][name]) for name, spec in book.inputs.items()}
    benchmarks = {
        key.text: BenchmarkCompiler(book, outlines[key.text]).benchmark(key, entries)
        for key, entries in root.section("benchmarks")
        if key.text in outlines
    }
    alerts = tuple(
        Alert(
            key.text,
            Scope(book).formula(entries["when"], Kind.FLAG),
            entries.text("message"),
            about(entries, key.place),
            entries.flag("operating"),
        )
        for key, entries in root.section("warnings")
    )
    written = {name: book.values[name] for name in root.section("values").keys if name in book.values}
    warn_of_unused_calendars(book)
    return Rulebook(
        id=root.text("id"),
        title=root.text("title"),
        source=root.text("source"),
        span=book.span,
        span_about=about(root.section("in_force")),
        time_zone=root.text("time_zone"),
        calendar=calendar,
        calendars=dict(sorted(book.calendars.items())),
        dimensions=book.dimensions,
        parameters=book.parameters,
        inputs=inputs,
        sets={name: pipeline for name in root.section("sets").keys if (pipeline := book.sets[name])},
        values=written | book.values,
        benchmarks=benchmarks,
        order=determination_order(book, benchmarks),
        alerts=alerts,
        about=about(root),
        sources=files.sources,
        formulas=definitions(book),
        provisions=compile_provisions(book),
    )


def _check_names(book: Compilation) -> None:
    """Every declaration shares one space of names."""
    seen = {HISTORY: "the input of earlier fixings"}
    for section in SECTIONS:
        if section == "warnings":
            continue
        for key, _ in book.root.section(section):
            name = key.text.replace("-", "_")
            if name in seen:
                book.report("duplicate-key", f"`{key.text}` is already {seen[name]}.", key.place, "Rename one.")
            if name in seen or not book.is_name(key, hyphens=section == "benchmarks"):
                book.root[section].remove(key.text)
                book.spoilt.add(key.text)
            seen.setdefault(name, f"among the {section}")


def _declare(
    book: Compilation, section: str, compile_one: Callable[[Compilation, Text, Any], Declared | None]
) -> dict[str, Declared]:
    """A section's declarations by name. Those that fail to compile are left out, and noted as spoilt."""
    compiled = {key.text: compile_one(book, key, node) for key, node in book.root.section(section)}
    book.spoilt.update(name for name, node in compiled.items() if node is None)
    return {name: node for name, node in compiled.items() if node is not None}


def _in_order(problems: list[Problem]) -> tuple[Problem, ...]:
    def position(problem: Problem) -> tuple[str, int, int]:
        place = problem.place or Place("")
        return place.file, place.line, place.column

    return tuple(sorted(dict.fromkeys(problems), key=position))
