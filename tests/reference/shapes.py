"""What the page says of a rulebook before any data: which dimensions a thing varies by, and a set's columns."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache

from tests.reference.aggregates import AGGREGATES
from tests.reference.clock import listed
from tests.reference.document import (
    SEQUENCES,
    arguments_of,
    coordinates_of,
    dotted,
    formulas_of,
    long_form,
    parse,
    steps_of,
)
from tests.reference.scalars import literal
from tests.reference.tables import column_type

_GIVE_AN_ARGUMENT = {
    "otherwise",
    "least",
    "greatest",
    "outer",
    "next",
    "previous",
    "first",
    "last",
    "only",
    "min",
    "max",
    "median",
}
_GIVE_A_MOMENT = {
    "business_day",
    "adjust",
    "start_of_month",
    "end_of_month",
    "nth_weekday",
    "make_date",
    "at",
    "at_in_zone",
    "date_of",
}


@dataclass(frozen=True)
class Traits:
    varies_by: frozenset = frozenset()
    names: frozenset = frozenset()  # the values that it reads, however indirectly
    dimension: str | None = None  # the one that it is a key of
    verbatim: bool = False
    is_moment: bool = False  # a date or a timestamp

    def __or__(self, other):
        """It has the type of this one, and reads what the other does too."""
        return replace(self, varies_by=self.varies_by | other.varies_by, names=self.names | other.names)

    def without(self, dimensions):
        return replace(self, varies_by=self.varies_by - set(dimensions))

    def as_cell(self):
        return replace(self, varies_by=frozenset(), names=frozenset())


def either(*traits):
    """Of a result that is one of these."""
    found = Traits(
        dimension=next((each.dimension for each in traits if each.dimension), None),
        verbatim=any(each.verbatim for each in traits),
        is_moment=any(each.is_moment for each in traits),
    )
    return reading(found, *traits)


def reading(result, *traits):
    for each in traits:
        result |= each
    return result


@dataclass(frozen=True, eq=False)
class Shape:
    columns: dict = field(default_factory=dict)  # each with its traits
    traits: Traits = Traits()
    coordinates: frozenset = frozenset()  # the columns that hold the coordinate of their name
    loose: frozenset = frozenset()  # the keys by which a row finds its own partners

    def gaining(self, *traits):
        """A dimension that the set comes to vary by is a column too."""
        together = reading(self.traits, *traits)
        new = {name: Traits(dimension=name) for name in together.varies_by if name not in self.columns}
        return Shape(self.columns | new, together, self.coordinates | set(new), self.loose)

    def adding(self, columns):
        return replace(self, columns=self.columns | {name: each.as_cell() for name, each in columns.items()})

    def keeping(self, names):
        kept = self.coordinates | set(names)
        columns = {name: each for name, each in self.columns.items() if name in kept}
        return replace(self, columns=columns, loose=self.loose & kept).gaining()

    def own_keys(self):
        """Any of these that is a dimension is one in which a row has a key of its own."""
        return self.columns.keys() - self.coordinates


NO_ROW = Shape()


class Shapes:
    """`local` has the formulas of a benchmark's and a level's own values. `within` are the values being described."""

    def __init__(self, document, tables, local=None, within=frozenset()):
        self._document, self._tables, self._local, self._within = document, tables, local or {}, within
        self._dimensions = tables.dimensions
        # These follow from the text alone, so remembering them cannot carry a result from one place to another.
        for name in (
            "of_value",
            "stages",
            "of_formula",
            "of_set",
            "of_input",
            "of_aggregate_alone",
            "pooled",
            "window_decides_the_day",
            "with_local",
        ):
            setattr(self, name, cache(getattr(self, name)))

    def with_local(self, local):
        return Shapes(self._document, self._tables, dict(local))

    def is_chained(self, name):
        return name in self.of_value(name).names

    def clauses(self, call, row):
        clauses = {}
        for part in call.parts[1].parts if len(call.parts) > 1 else ():
            clauses[part.parts[0] if part.form == "clause" else "value"] = (
                part.parts[-1] if part.form == "clause" else part
            )
        if "of" not in clauses and "value" in clauses and self._is_set(clauses["value"], row):
            clauses["of"] = clauses.pop("value")
        return clauses

    def gone_back_to(self, syntax, row):
        """The benchmark, if this is a `previous` that goes back to its last fixing."""
        if syntax.form != "call" or syntax.parts[0] != "previous" or arguments_of(syntax)[-1].text in row.columns:
            return None
        names = {name.replace("-", "_"): name for name in self._document["benchmarks"]}
        return names.get(arguments_of(syntax)[-1].text)

    def of_formula(self, syntax, row=NO_ROW):
        form, parts = syntax.form, syntax.parts
        if form in ("name", "member") and dotted(syntax) in row.columns:
            name = dotted(syntax)
            return replace(row.columns[name], varies_by=row.coordinates & self._dimensions.keys() & {name})
        if form == "name":
            return self._of_name(syntax.text).without(row.own_keys())
        if form == "member":
            owner = self.of_formula(parts[0], row)
            if owner.dimension is not None and (listing := self._dimensions[owner.dimension].listed_in):
                return self.of_input(listing).columns[parts[1]] | owner
            if owner.dimension is None or parts[1] not in self._dimensions[owner.dimension].attribute_names():
                return Traits() | owner
            dimension = self._dimensions[owner.dimension]
            is_date = any(isinstance(dimension.attribute(key, parts[1]), date) for key in dimension.details)
            return Traits(is_moment=is_date) | owner
        if form == "move":
            return self._moved(self.of_formula(parts[0]), syntax, row)
        if benchmark := self.gone_back_to(syntax, row):
            by = Traits(frozenset(listed(self._document["benchmarks"][benchmark].get("by"))))
            return (self.of_formula(arguments_of(syntax)[0]) | by).without(row.own_keys())
        if form == "call" and parts[0] in AGGREGATES:
            return self._of_aggregate(syntax, row)
        if form == "call":
            inner = NO_ROW if parts[0] == "outer" else row
            return self._of_operation(parts[0], [self.of_formula(part, inner) for part in arguments_of(syntax)])
        if form in ("literal", "string", "list"):
            return Traits(is_moment=form == "literal" and isinstance(literal(syntax.text), date))
        operator = next(part for part in parts if isinstance(part, str))
        return self._of_operation(operator, [self.of_formula(part, row) for part in parts if not isinstance(part, str)])

    def of_set(self, syntax, row=NO_ROW):
        if syntax.form == "move":
            coordinates, pooled = coordinates_of(syntax)
            source, destination = (
                self.of_set(syntax.parts[0]),
                reading(Traits(), *map(self.of_formula, coordinates.values())),
            )
            picked = coordinates.keys() - destination.varies_by
            shape = self.pooled(source, pooled)
            shape = Shape(
                shape.columns,
                shape.traits.without(coordinates),
                shape.coordinates - coordinates.keys(),
                shape.loose | picked,
            )
            return shape.gaining(destination)
        if syntax.form == "call" and syntax.parts[0] == "each":
            name = arguments_of(syntax)[0].text
            return Shape({name: Traits(dimension=name)}, loose=frozenset({name}))
        if syntax.form == "call":
            arguments = [self.of_formula(part, row) for part in arguments_of(syntax)]
            return Shape({SEQUENCES[syntax.parts[0]]: Traits(is_moment=True)}).gaining(*arguments)
        if syntax.text in self._tables.rows:
            return self.of_input(syntax.text)
        return self.stages(syntax.text)[-1][-1]

    def pooled(self, shape, dimensions):
        return Shape(
            shape.columns,
            shape.traits.without(dimensions),
            shape.coordinates - set(dimensions),
            shape.loose | set(dimensions),
        )

    def of_input(self, name):
        columns = {}
        for column, entry in self._document["inputs"][name]["columns"].items():
            type = column_type(column, entry, self._dimensions)
            dimension = type if type in self._dimensions else None
            columns[column] = Traits(
                dimension=dimension, verbatim=type == "verbatim", is_moment=type in ("date", "timestamp")
            )
        keys = frozenset(columns.keys() & self._dimensions.keys())
        return Shape(columns, Traits(keys), keys | (columns.keys() & {"date"}))

    def window_decides_the_day(self, name):
        """Whether the set starts with a window on a date or timestamp of an input."""
        declaration = self._document["sets"][name]
        sources, first = [parse(text) for text in listed(declaration["from"])], next(steps_of(declaration), None)
        if len(sources) > 1 or sources[0].text not in self._tables.rows or first is None or first[0] != "window":
            return False
        return self.of_formula(parse(first[1]["on"]), self.of_input(sources[0].text)).is_moment

    def stages(self, name):
        """For the source and then each step: the shape of the rows that it works on, and the shape that it leaves."""
        declaration = self._document["sets"][name]
        parts = [self.of_set(parse(text)) for text in listed(declaration["from"])]
        parts = [part.gaining(*(other.traits for other in parts)) for part in parts]
        names = dict.fromkeys(column for part in parts for column in part.columns)
        columns = {
            column: either(*(part.columns[column] for part in parts if column in part.columns)) for column in names
        }
        coordinates = frozenset(columns).intersection(*(part.coordinates for part in parts))
        if self.window_decides_the_day(name):
            coordinates -= {"date"}
        shape = Shape(columns, parts[0].traits, coordinates, frozenset().union(*(part.loose for part in parts)))
        stages = [(shape, shape)]
        for keyword, step in steps_of(declaration):
            stages.append(self._of_step(keyword, step, stages[-1][-1]))
        return stages

    def _of_step(self, keyword, step, shape):
        def traits(*keys):
            return [self.of_formula(parse(text), shape) for key in keys for text in listed(step.get(key))]

        def named(mapping, key="value"):
            return {name: self.of_formula(syntax, shape) for name, syntax in formulas_of(mapping, key)}

        if keyword == "eligible":
            shape = shape.gaining(*named(step, "test").values())
            return shape, shape
        if keyword == "derive":
            ((name, column),) = named(step).items()
            shape = shape.gaining(column)
            if name == "date":
                return shape, replace(shape.adding({name: column}), coordinates=shape.coordinates | {name})
            if name in self._dimensions:
                return shape, shape.gaining(Traits(frozenset({name})))
            return shape, shape.adding({name: column})
        if keyword == "group":
            columns = named({name: entry for name, entry in step.items() if name != "per"})
            shape = shape.gaining(*columns.values())
            return shape, shape.keeping(listed(step.get("per"))).adding(columns)
        if keyword == "join":
            other = self.of_set(parse(step["set"]))
            moments = [text for key, text in step.get("as_of", {}).items() if key in ("moment", "max_age")]
            as_of = [self.of_formula(parse(text), shape) for text in moments]
            shape = shape.gaining(other.traits.without(shape.loose), *as_of)
            return shape, shape.adding({f"{step['as']}.{name}": each for name, each in other.columns.items()})
        if keyword in ("preceding", "following"):
            return self.of_preceding(step, shape.gaining(*traits("per", "by")))
        if keyword == "rank":
            shape = shape.gaining(*traits("per", "by"))
            return shape, shape.adding({step["as"]: Traits()})
        if keyword == "repeat":
            within = self.of_round(step, shape)
            shape = shape.gaining(within.traits, *traits("until"), self.of_formula(parse(step["max_rounds"])))
            return shape, shape
        if keyword == "solve":
            equation = self.of_formula(parse(step["such_that"]), shape.adding({step["for"]: Traits()}))
            shape = shape.gaining(equation, *traits("per", "from", "to"), self.of_formula(parse(step["places"])))
            return shape, shape.adding({step["for"]: Traits()})
        if keyword == "replay":
            shape = shape.gaining(
                *traits("order", "is_bid", "price", "size"), *named(step.get("enters"), "test").values()
            )
            shape = shape.gaining(*(self.of_formula(parse(text)) for text in listed(step.get("resets"))))
            if step.get("emit") == "orders":
                return shape, shape.adding({"until": Traits(is_moment=True)})
            quotes = {f"{side}{part}": Traits() for side in ("bid", "offer") for part in ("", "_orders", "_size")}
            kept = shape.keeping([step["time"], *listed(step.get("per"))])
            return shape, kept.adding(quotes | {"until": Traits(is_moment=True)})
        assert keyword in ("window", "latest", "earliest", "trim"), f"no shape for `{keyword}`"
        keys = ["on", "from", "after", "until", "before", "carry", "per", "by", "lowest", "highest", "straddling"]
        shape = shape.gaining(*traits(*keys))
        return shape, shape

    def of_round(self, step, shape):
        """Within a round of `repeat`, with the figures that last for it."""
        for name, syntax in formulas_of(step.get("update")):
            column = self.of_formula(syntax, shape)
            shape = shape.gaining(column).adding({name: column})
        return shape.gaining(*(self.of_formula(test, shape) for _, test in formulas_of(step.get("eligible"), "test")))

    def of_preceding(self, step, shape):
        alias, running = step["as"], formulas_of(step.get("derive"))
        start = shape.adding({f"{alias}.{name}": each for name, each in shape.columns.items()})
        after = start.adding({name: Traits() for name, _ in running})
        for _ in range(len(running) + 1):  # each round passes a column's type on to one more
            after = start.adding({f"{alias}.{name}": after.columns[name] for name, _ in running})
            for name, syntax in running:
                column = self.of_formula(syntax, after)
                after = after.gaining(column).adding({name: column})
        return shape.gaining(after.traits), after

    def of_value(self, name):
        if name in self._within:
            return Traits()
        syntax = parse(long_form(self._document["values"][name], "value")["value"])
        return Shapes(self._document, self._tables, None, self._within | {name}).of_formula(syntax)

    def _of_name(self, name):
        if name in self._local:
            return self.of_formula(self._local[name])
        if name in self._document.get("values", {}):
            return self.of_value(name) | Traits(names=frozenset({name}))
        if name in self._dimensions:
            return Traits(frozenset({name}), dimension=name)
        if name in self._document.get("parameters", {}):
            parameter = long_form(self._document["parameters"][name], "value")
            is_date = _holds_a_date([parameter.get("value"), parameter.get("changes")])
            return Traits(frozenset(listed(parameter.get("by"))), is_moment=is_date)
        for key, benchmark in self._document["benchmarks"].items():
            if key.replace("-", "_") == name:
                return Traits(frozenset(listed(benchmark.get("by"))))
        return Traits(is_moment=name == "today")

    def _of_operation(self, name, arguments):
        if name == "if":
            return either(*arguments[1:]) | arguments[0]
        if name in _GIVE_AN_ARGUMENT:
            return either(*arguments)
        is_shifted = name in ("+", "-") and arguments[0].is_moment and not arguments[-1].is_moment
        return reading(Traits(is_moment=is_shifted or name in _GIVE_A_MOMENT), *arguments)

    def _of_aggregate(self, call, row):
        source, alone = self.clauses(call, row).get("of"), self.of_aggregate_alone(call, row)
        if source is None or source.text in ("rows", "others"):
            return alone
        if source.form == "move":
            return self._moved(alone, source, row)
        arguments = self.of_set(source, row).traits if source.form == "call" else Traits()
        return alone.without(row.own_keys()) | arguments

    def of_aggregate_alone(self, call, row):
        """Before any move on its set, or any key of the enclosing row, takes it elsewhere."""
        clauses = self.clauses(call, row)
        source, per = clauses.pop("of", None), clauses.pop("per", None)
        if source is None or source.text in ("rows", "others"):
            rows = replace(row, traits=Traits())
        elif source.form == "move":
            rows = self.pooled(self.of_set(source.parts[0]), coordinates_of(source)[1])
        elif source.form == "call":
            rows = replace(self.of_set(source, row), traits=Traits())
        else:
            rows = self.of_set(source)
        parts = list(clauses.values())
        if per is not None:
            parts += per.parts if per.form == "list" else [per]
        result = self.of_formula(clauses["value"], rows) if call.parts[0] in _GIVE_AN_ARGUMENT else Traits()
        options = map(self.of_formula, call.parts[2:])
        return reading(result, rows.traits, *(self.of_formula(part, rows) for part in parts), *options)

    def _moved(self, target, move, row):
        coordinates, _ = coordinates_of(move)
        destination = [self.of_formula(part, row) for part in coordinates.values()]
        return reading(target.without([*coordinates, *row.own_keys()]), *destination)

    def _is_set(self, syntax, row):
        if syntax.form == "move":
            return self._is_set(syntax.parts[0], row)
        if syntax.form == "call":
            return syntax.parts[0] in ("each", *SEQUENCES)
        names = ("rows", "others", *self._tables.rows, *self._document.get("sets", {}))
        return syntax.form == "name" and syntax.text not in row.columns and syntax.text in names


def _holds_a_date(entry):
    if isinstance(entry, dict | list):
        return any(map(_holds_a_date, entry.values() if isinstance(entry, dict) else entry))
    return entry is not None and isinstance(literal(entry), date)
