"""Dimensions and their values."""

from attrs import evolve

from rulesdsl.compiler.context import Compilation, about
from rulesdsl.compiler.literal_values import read_alike
from rulesdsl.compiler.schedules import compile_schedule
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.rulebook import Dimension, DimensionValue
from rulesdsl.graph.types import Kind, Scalar, Type
from rulesdsl.problems import suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax.schema_parts import ABOUT
from rulesdsl.syntax.tree import Entries, Items, Node, Text, long_form

OUTPUT_COLUMNS = ("date", "benchmark", "value", "level", "status", "publish_at", "reason")
_NOT_ATTRIBUTES = {"aliases", "published", "from", "until", *ABOUT}


def compile_dimension(book: Compilation, key: Text, node: Node) -> Dimension | None:
    entries = long_form(node, "values")
    if key.text in OUTPUT_COLUMNS:
        book.report("bad-name", f"`{key.text}` is a column of every output.", key.place, "Choose another name.")
        return None
    if "schedule" in entries:
        return compile_schedule(book, key, entries)
    if "listed_in" in entries and "values" not in entries:
        listing = entries.text("listed_in")
        columns = book.root.section("inputs").section(listing).section("columns")
        varies = "from" in columns or "until" in columns
        return Dimension(
            key.text, values=(), listed_in=listing, attributes={}, varies=varies, about=about(entries, key.place)
        )
    listed = entries.get("values")
    pairs = [(name, name) for name in listed] if isinstance(listed, Items) else list(listed or ())
    if not pairs or "listed_in" in entries:
        book.report("bad-shape", f"`{key.text}` needs either `values` or `listed_in`.", key.place, "Give one of them.")
        return None
    details = [(name, detail if isinstance(detail, Entries) else Entries(name.place)) for name, detail in pairs]
    for name, detail in pairs:
        if isinstance(detail, Text) and detail is not name and detail.text:
            remedy = f"Name the attribute, as in `{name.text}: {{days: 30}}`."
            book.report("bad-shape", f"`{name.text}` must be followed by a mapping.", detail.place, remedy)
    _check_spellings(book, details)
    types, attributes = _attributes(book, details)
    values = tuple(
        DimensionValue(
            name=name.text,
            span=book.read_span(detail),
            published=detail.flag("published", True),
            aliases=tuple(alias.text for alias in detail.listed("aliases")),
            attributes=attributes[name.text],
            about=evolve(about(detail, name.place), called=""),  # here `called` is an attribute
        )
        for name, detail in details
    )
    varies = any(value.span != ALWAYS for value in values)
    return Dimension(
        key.text, values=values, listed_in=None, attributes=types, varies=varies, about=about(entries, key.place)
    )


def check_listing(book: Compilation, dimension: Dimension) -> None:
    """Holds the input that lists a dimension's values to the columns that it needs."""
    name, place = dimension.listed_in, dimension.about.place
    if name is None or name in book.spoilt:
        return
    book.used.add(name)
    if name not in book.inputs:
        book.report("unknown-name", f"There is no input `{name}`.", place, suggest(name, book.inputs))
        return
    columns = book.inputs[name].columns
    book.used_columns |= {"from", "until"}
    if dimension.name not in columns or columns[dimension.name].optional or columns[dimension.name].blank_means_every:
        message = f"`{name}` lists the values of `{dimension.name}`, so it needs a required column of that name."
        book.report("missing-key", message, place, f"Add `{dimension.name}: {dimension.name}` to its columns.")
    for end in ("from", "until"):
        if end in columns and columns[end].type.kind != Kind.DATE:
            book.report("type-mismatch", f"`{end}` must be a date.", columns[end].about.place, "Change its type.")


def _check_spellings(book: Compilation, details: list[tuple[Text, Entries]]) -> None:
    seen: set[str] = set()
    for spelling in (text for name, detail in details for text in (name, *detail.listed("aliases"))):
        if fold(spelling.text) in seen or not fold(spelling.text):
            remedy = "Values and aliases must differ by more than letter case and spacing."
            book.report("duplicate-key", f"`{spelling.text}` is blank or given twice.", spelling.place, remedy)
        seen.add(fold(spelling.text))


def _attributes(
    book: Compilation, details: list[tuple[Text, Entries]]
) -> tuple[dict[str, Type], dict[str, dict[str, Scalar]]]:
    """Each attribute's type, and each dimension value's attributes."""
    keys = {key.text: key for _, detail in details for key, _ in detail if key.text not in _NOT_ATTRIBUTES}
    types: dict[str, Type] = {}
    attributes: dict[str, dict[str, Scalar]] = {name.text: {} for name, _ in details}
    for attribute, key in keys.items():
        having = [(name, detail) for name, detail in details if attribute in detail]
        if book.is_name(key) and len(having) < len(details):
            # A misspelt `until` would otherwise pass for an attribute.
            lacking = next(name for name, detail in details if attribute not in detail)
            guess = suggest(attribute, sorted({*_NOT_ATTRIBUTES, *keys} - {attribute}))
            remedy = guess if guess.startswith("Did") else "Give it to every value; `missing` will do."
            book.report("missing-key", f"`{lacking.text}` has no attribute `{attribute}`.", key.place, remedy)
        values, types[attribute] = read_alike(book, [detail[attribute] for _, detail in having], mixed_is_text=True)
        for (name, detail), value in zip(having, values, strict=True):
            attributes[name.text][attribute] = None if detail.text(attribute) == "missing" else value
    return types, attributes
