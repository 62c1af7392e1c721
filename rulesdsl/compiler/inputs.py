"""Inputs: their columns, keys and requirements."""

from fractions import Fraction

from attrs import evolve

from rulesdsl.compiler.context import Compilation, Scope, about, described
from rulesdsl.compiler.rules import compile_tests
from rulesdsl.graph.formulas import Needs
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.rulebook import Input, InputColumn
from rulesdsl.graph.sets import Shape
from rulesdsl.graph.types import UNITS, Kind, Scalar, Type
from rulesdsl.problems import suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax.tree import Entries, Items, Node, Text, long_form

COLUMN_TYPES = {
    **{kind.value: Type(kind) for kind in (Kind.TEXT, Kind.NUMBER, Kind.FLAG, Kind.DATE, Kind.TIME, Kind.TIMESTAMP)},
    "percent": Type(Kind.NUMBER, "percent"),
    "bp": Type(Kind.NUMBER, "bp"),
    "list": Type(Kind.LIST),
    "verbatim": Type(Kind.TEXT, verbatim=True),
}


def compile_input(book: Compilation, key: Text, entries: Entries) -> Input | None:
    columns = {name.text: _column(book, name, node) for name, node in entries["columns"] if book.is_name(name)}
    for name in entries.listed("unique"):
        book.used_columns.add(name.text)
        if name.text not in columns:
            book.report("unknown-name", f"There is no column `{name.text}`.", name.place, suggest(name.text, columns))
    sound = {name: column for name, column in columns.items() if column is not None}
    if len(sound) < len(entries["columns"].keys):
        return None
    unique = tuple(name.text for name in entries.listed("unique"))
    spec = Input(key.text, sound, about(entries, key.place), entries.flag("optional"), unique)
    return evolve(spec, contributor=_contributor(book, spec, entries)) if "contributor" in entries else spec


def _contributor(book: Compilation, spec: Input, entries: Entries) -> str | None:
    """The column that names the contributors. A wrong one is only a warning, since a base may have named it."""
    name, place = entries.text("contributor"), entries["contributor"].place
    book.used_columns.add(name)
    if name not in spec.columns:
        book.warn(
            "unknown-name", f"There is no column `{name}` to name the contributors.", place, suggest(name, spec.columns)
        )
        return None
    if spec.columns[name].type.kind != Kind.TEXT:
        book.warn("type-mismatch", f"`{name}` cannot name a contributor.", place, "Name a text or key column.")
        return None
    return name


def input_shape(book: Compilation, spec: Input, dated: bool = True) -> Shape:
    """The shape of an input's rows. Without `dated`, they are those of all days at once."""
    keys = frozenset(spec.columns) & frozenset(book.dimensions)
    by_date = dated and "date" in spec.columns
    lists = any(dimension.listed_in == spec.name for dimension in book.dimensions.values())
    by_span = dated and lists and not {"from", "until"}.isdisjoint(spec.columns)
    columns = {name: column.type for name, column in spec.columns.items()}
    matched = keys | {"date"} if by_date else keys
    own_keys = frozenset(name for name in keys if not spec.columns[name].keeps_keys_not_in_force)
    return Shape(columns, Needs(date=by_date or by_span, dimensions=keys), matched, own_keys=own_keys)


def with_rules(book: Compilation, spec: Input, entries: Entries) -> Input:
    """The input with its requirements and deadline, which may name anything that the rulebook declares."""
    # A requirement sees the cells as they are in the file, so no column stands for a coordinate.
    shape = evolve(input_shape(book, spec, dated="date" in spec.columns), matched=frozenset())
    tests = compile_tests(Scope(book, shape), entries.section("require"))
    for test in tests:
        needs = test.condition.needs
        if needs.fixings or needs.dimensions or ((needs.date or test.span != ALWAYS) and not shape.needs.date):
            message = f"`{test.name}` depends on a date, key or fixing that a row of `{spec.name}` does not have."
            book.report("needs-coordinate", message, test.condition.place, "Make it an eligibility test in a set.")
    deadline = Scope(book).formula(entries["deadline"], Kind.TIMESTAMP) if "deadline" in entries else None
    return evolve(spec, requirements=tests, deadline=deadline)


def _column(book: Compilation, key: Text, node: Node) -> InputColumn | None:
    entries = long_form(node, "choices" if isinstance(node, Items) else "type")
    written = entries.text("type", key.text if key.text in book.dimensions else "text")
    name = written.removeprefix("optional ").strip()
    place = entries["type"].place if "type" in entries else key.place
    if key.text in book.dimensions and name in ("text", key.text):
        name = key.text
    if name in book.dimensions and (name == key.text or name not in COLUMN_TYPES):
        type = Type(Kind.TEXT, dimension=name)
        book.used.add(name)
    elif name in COLUMN_TYPES:
        type = COLUMN_TYPES[name]
    else:
        if name not in book.spoilt:
            book.report(
                "unknown-name", f"`{name}` is not a type.", place, suggest(name, [*COLUMN_TYPES, *book.dimensions])
            )
        return None
    choices, choice_aliases = _choices(book, entries.get("choices"))
    type = evolve(type, choices=choices)
    optional = written.startswith("optional ")
    every = "blank" in entries
    fault = None
    if choices is not None and (type.kind != Kind.TEXT or type.dimension or not choices):
        fault = "Only a text column has `choices`, and it needs at least one."
    elif key.text in book.dimensions and type.dimension != key.text:
        fault = f"A column named for the dimension `{key.text}` must have that type."
    elif key.text == "date" and (type.kind != Kind.DATE or optional):
        fault = "A column named `date` gives each row its day, so it must be a required date."
    elif every and (key.text not in book.dimensions or "default" in entries):
        fault = "`blank: every` is for a column that is named for a dimension and has no default."
    elif "not_in_force" in entries and key.text not in book.dimensions:
        fault = "`not_in_force: keep` is for a column that is named for a dimension."
    if fault:
        book.report("type-mismatch", fault, place, "Change its type or its name.")
        return None
    default = _default(book, entries, type) if "default" in entries else None
    aliases = tuple(alias.text for alias in entries.listed("aliases"))
    return InputColumn(
        key.text,
        type,
        about(entries, key.place),
        optional=optional,
        default=default,
        aliases=aliases,
        choice_aliases=choice_aliases,
        blank_means_every=every,
        keeps_keys_not_in_force="not_in_force" in entries,
        scale=_scale(book, entries["scale"], type) if "scale" in entries else None,
    )


def _scale(book: Compilation, node: Node, type: Type) -> int | None:
    """What a column counts in. Reports a scale that is no whole number, or that the column cannot have."""
    if type.kind != Kind.NUMBER or type.unit:
        book.report("type-mismatch", "Only a `number` column has a `scale`.", node.place, "Remove it.")
        return None
    literal = book.literal(node) if isinstance(node, Text) else None
    value, found = literal or (None, Type(Kind.TEXT))
    if found == Type(Kind.NUMBER) and isinstance(value, int | Fraction) and value >= 1 and value.denominator == 1:
        return int(value)
    remedy = "Write 1 for ones, or 1_000_000 for millions."
    book.report("bad-value", "A `scale` is a whole number from 1.", node.place, remedy)
    return None


def _choices(book: Compilation, node: Items | Entries | None) -> tuple[tuple[str, ...] | None, dict[str, str]]:
    """The texts allowed, if any are listed, and each other spelling with the text that it means."""
    if node is None:
        return None, {}
    pairs: list[tuple[Text, list[Text]]]
    if isinstance(node, Items):
        pairs = [(name, []) for name in node]
    else:
        pairs = [(name, node.listed(name.text)) for name, _ in node]
    seen: set[str] = set()
    for spelling in (text for name, aliases in pairs for text in (name, *aliases) if text.text):
        if fold(spelling.text) in seen:
            book.report("duplicate-key", f"`{spelling.text}` is given twice.", spelling.place, "Remove one.")
        seen.add(fold(spelling.text))
    aliases = {alias.text: name.text for name, others in pairs for alias in others if alias.text}
    return tuple(name.text for name, _ in pairs), aliases


def _default(book: Compilation, entries: Entries, type: Type) -> Scalar:
    node = entries["default"]
    if type.kind == Kind.LIST:
        if isinstance(node, Text) and "," in node.text:
            message = f"This default is the one text `{node.text}`, and is not split at its comma."
            book.warn("bad-value", message, node.place, f"Write it as [{node.text}].")
        return tuple(item.text for item in entries.listed("default"))
    known = list(type.choices or ())
    if not known and type.dimension:
        known = [value.name for value in book.dimensions[type.dimension].values]
    if isinstance(node, Text) and type.kind == Kind.TEXT:
        if known and node.text not in known:
            book.report("bad-value", f"The default cannot be `{node.text}`.", node.place, suggest(node.text, known))
        return node.text
    literal = book.literal(node) if isinstance(node, Text) else None
    value, found = literal or (None, Type(Kind.TEXT))
    if found.kind not in (type.kind, Kind.MISSING):
        book.report("type-mismatch", f"The default must be {described(type.kind)}.", node.place, "Correct it.")
        return None
    if isinstance(value, int | Fraction) and value and type.unit and not found.unit:
        return value * UNITS[type.unit]  # it is written as in a file, in the column's unit
    return value
