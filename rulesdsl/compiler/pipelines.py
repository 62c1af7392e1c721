"""Named sets: a source and its steps."""

from attrs import evolve

from rulesdsl.compiler.context import Compilation, Scope, about
from rulesdsl.compiler.inputs import input_shape
from rulesdsl.compiler.iteration import IterationCompiler
from rulesdsl.compiler.joins import JoinCompiler
from rulesdsl.compiler.row_sets import compile_set, unite
from rulesdsl.compiler.steps import StepCompiler
from rulesdsl.compiler.written_step import ShapeLost, WrittenStep
from rulesdsl.graph.sets import InputRows, Pipeline, RowSet, Step
from rulesdsl.graph.types import Kind
from rulesdsl.syntax.steps_schema import STEPS
from rulesdsl.syntax.tree import Entries, Text

# For each keyword of `steps_schema.STEPS`, the class that has a method of that name. A test holds the two together.
STEP_COMPILERS: dict[str, type[WrittenStep]] = {
    "window": StepCompiler,
    "eligible": StepCompiler,
    "derive": StepCompiler,
    "latest": StepCompiler,
    "earliest": StepCompiler,
    "group": StepCompiler,
    "join": JoinCompiler,
    "preceding": StepCompiler,
    "following": StepCompiler,
    "rank": StepCompiler,
    "repeat": IterationCompiler,
    "solve": IterationCompiler,
    "trim": StepCompiler,
    "replay": StepCompiler,
}


def compile_pipeline(book: Compilation, key: Text, entries: Entries) -> Pipeline | None:
    """The set declared under `key`, or None if a reported problem leaves its columns unknown."""
    if (source := _source(book, entries)) is None:
        return None
    items: list[Entries] = entries.listed("steps")
    if isinstance(source, InputRows) and items and _replaces_the_date(book, source, items[0]):
        source = evolve(source, shape=input_shape(book, book.inputs[source.name], dated=False))
    shape = source.shape
    steps: list[Step] = []
    for item in items:
        kinds = [kind for kind, _ in item if kind.text in STEPS]
        if len(kinds) != 1:
            remedy = f"Start each with its own `- `, and one of: {', '.join(STEPS)}."
            book.report("bad-step", "A step does exactly one thing.", kinds[1].place if kinds else item.place, remedy)
            return None
        compiler = STEP_COMPILERS[kinds[0].text](book, shape, kinds[0], item)
        try:
            steps += getattr(compiler, kinds[0].text)()
        except ShapeLost:
            return None
        if steps:
            shape = steps[-1].shape
    return Pipeline(
        shape, text=key.text, name=key.text, source=source, steps=tuple(steps), about=about(entries, key.place)
    )


def _source(book: Compilation, entries: Entries) -> RowSet | None:
    scope = Scope(book)
    parsed = [book.parse(node) for node in entries.listed("from")]
    sources = [source for syntax in parsed if syntax and (source := compile_set(syntax, scope))]
    if not parsed:
        book.report("bad-shape", "`from` is empty.", entries["from"].place, "Name an input or a set.")
    if not sources or len(sources) < len(parsed):
        return None
    return sources[0] if len(sources) == 1 else unite(sources, entries["from"].place, scope)


def _replaces_the_date(book: Compilation, source: InputRows, item: Entries) -> bool:
    """Whether a first step is a window on a date or timestamp, which then decides which day a row counts for."""
    if "window" not in item or not source.shape.needs.date:
        return False
    undated = input_shape(book, book.inputs[source.name], dated=False)
    return Scope(book, undated).formula(item["window"]["on"]).type.kind in (Kind.DATE, Kind.TIMESTAMP)
