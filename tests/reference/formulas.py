"""One formula at one place."""

from datetime import date

from tests.reference.aggregates import AGGREGATES, aggregate
from tests.reference.document import arguments_of, coordinates_of, dotted, long_form, parse
from tests.reference.functions import functions
from tests.reference.parameters import parameter_value
from tests.reference.scalars import Stop, TooMuchWork, folded, identity, in_order, literal
from tests.reference.sets import Sets

_WORDS = {"true": True, "false": False, "missing": None}


class Formulas:
    def __init__(self, document, tables, clock, shapes, fixing, previous, most_work):
        """`fixing` gives the published value and level of a benchmark at a place, `previous` its last place due."""
        self.document, self.tables, self.clock, self.shapes = document, tables, clock, shapes
        self._fixing, self._previous, self._work_left = fixing, previous, most_work
        self._functions = functions(clock)
        self._benchmarks = {name.replace("-", "_"): name for name in document["benchmarks"]}
        self._sets = Sets(self)

    def value(self, syntax, place):
        self._work_left -= 1
        if self._work_left < 0:
            raise TooMuchWork
        form, parts = syntax.form, syntax.parts
        if form in ("name", "member") and dotted(syntax) in place.shape.columns:
            return place.row.cells[dotted(syntax)]
        match form:
            case "literal":
                return literal(syntax.text)
            case "string":
                return parts[0][1:-1].replace('""', '"')
            case "list":
                return tuple(self.value(part, place) for part in parts)
            case "name":
                return self._name(syntax, place)
            case "member":
                return self._member(syntax, place)
            case "move":
                there = self.destination(syntax, place.shapes.of_formula(parts[0]).varies_by, place)
                return there and self.value(parts[0], there)
            case "not_in":
                listed = self.call("in", [parts[0], parts[3]], place)
                return None if listed is None else not listed
            case "call" if place.shapes.gone_back_to(syntax, place.shape):
                there = self._gone_back(syntax, place)
                return there and self.value(arguments_of(syntax)[0], there)
            case "call" if parts[0] in AGGREGATES:
                return self._aggregate(syntax, place)
            case "call":
                return self.call(parts[0], arguments_of(syntax), place)
        operator = next(part for part in parts if isinstance(part, str))
        return self.call(operator, [part for part in parts if not isinstance(part, str)], place)

    def identities(self, formulas, place):
        """Equal for rows that are alike in these formulas."""
        return [identity(self.value(each, place), self._is_verbatim([each], place)) for each in formulas]

    def rank(self, formula, place):
        """What a `by` sorts on: a text by its declared position, if it has one, and then as `=` compares it."""
        value = self.value(formula, place)
        if not isinstance(value, str):
            return value
        traits = place.shapes.of_formula(formula, place.shape)
        declared = list(map(folded, self.tables.dimensions[traits.dimension].details)) if traits.dimension else []
        position = declared.index(folded(value)) if folded(value) in declared else len(declared)
        return position, identity(value, traits.verbatim)

    def destination(self, move, varies_by, place):
        """Where a move leads, for something that varies by these dimensions. None if a coordinate is missing."""
        found = {name: self.value(formula, place) for name, formula in coordinates_of(move)[0].items()}
        there = self.at_row_keys(varies_by - found.keys(), place)
        if there is None or any(value is None for value in found.values()):
            return None
        day = found.pop("date", there.day)
        keys = {name: self.tables.dimensions[name].key_named(text) for name, text in found.items()}
        return there.at_keys(keys)._replace(day=day)

    def at_row_keys(self, varies_by, place):
        """The place without its row, at the row's own keys in these dimensions. None if one of them is missing."""
        texts = {name: place.row.cells[name] for name in varies_by & place.shape.own_keys()}
        if None in texts.values():
            return None
        keys = {name: self.tables.dimensions[name].key_named(text) for name, text in texts.items()}
        return place.without_row().at_keys(keys)

    def call(self, name, arguments, place):
        if name in ("if", "and", "or", "otherwise"):
            return self._guarded(name, arguments, place)
        if name == "outer":
            return self.value(arguments[0], place.without_row())
        values = [self.value(argument, place) for argument in arguments]
        if name == "error":
            raise Stop(values[0])
        if name == "present":
            return values[0] is not None
        if name in ("=", "!=", "differs", "in") and not self._is_verbatim(arguments, place):
            values = [identity(value, verbatim=False) for value in values]
            if name == "in" and values[1] is not None:
                values[1] = list(map(folded, values[1]))
        if name == "differs":
            return values[0] != values[1]
        if any(value is None for value in values):
            return None
        if name in ("next", "previous"):
            return self._neighbour(name, arguments[0], values[0], place)
        if name == "business_day" and len(values) == 1:
            values.append(place.day)
        try:
            return self._functions[name](*values)
        except (OverflowError, ValueError):
            raise Stop("a date is out of range") from None

    def _guarded(self, name, arguments, place):
        first = self.value(arguments[0], place)
        if name == "if":
            return None if first is None else self.value(arguments[1] if first else arguments[2], place)
        if name == "otherwise":
            return self.value(arguments[1], place) if first is None else first
        decisive = name == "or"
        if first is decisive:
            return decisive
        second = self.value(arguments[1], place)
        if second is decisive:
            return decisive
        return None if first is None or second is None else not decisive

    def _is_verbatim(self, formulas, place):
        return any(place.shapes.of_formula(formula, place.shape).verbatim for formula in formulas)

    def _name(self, syntax, place, field=0):
        name = syntax.text
        if name in _WORDS:
            return _WORDS[name]
        if name == "today":
            return place.day
        varies_by = place.shapes.of_formula(syntax).varies_by
        if (there := self.at_row_keys(varies_by, place)) is None:
            return None
        if there.local and name in there.local:
            return self.value(there.local[name], there)
        if name in self.tables.dimensions:
            return there.keys[name]
        if name in self._benchmarks:
            return self._fixing(self._benchmarks[name], there)[field]
        if name in self.document.get("parameters", {}):
            day = there.day or date.min
            return parameter_value(self.document["parameters"][name], day, there.keys, self.tables.dimensions)
        there = there._replace(local=None, shapes=self.shapes)
        if self.shapes.is_chained(name):
            if there.day < date.fromisoformat(self.document["in_force"]["from"]):
                return None
            link = name, there.day, {dimension: there.keys[dimension] for dimension in varies_by}
            if link in there.waiting or any(other == name and day < there.day for other, day, _ in there.waiting):
                raise Stop("a chain reads itself, or a later day")
            there = there._replace(waiting=(*there.waiting, link))
        return self.value(parse(long_form(self.document["values"][name], "value")["value"]), there)

    def _member(self, syntax, place):
        owner, name = syntax.parts
        dimension = place.shapes.of_formula(owner, place.shape).dimension
        if dimension is None:
            return self._level(owner, place)
        if self.tables.dimensions[dimension].listed_in:
            return self._listed_attribute(dimension, self.value(owner, place), name, place)
        key, dimension = self.value(owner, place), self.tables.dimensions[dimension]
        return key and dimension.attribute(dimension.key_named(key), name)

    def _listed_attribute(self, dimension, text, name, place):
        if text is None:
            return None
        listing, key = self.tables.dimensions[dimension].listed_in, self.tables.dimensions[dimension].key_named(text)
        others = sorted(self.shapes.of_input(listing).traits.varies_by - {dimension})
        rows = self._sets.pooled(parse(listing), others, place.without_row().at_keys({dimension: key}))
        return aggregate("only", [row.cells[name] for row in rows], None, [], verbatim=False)

    def _level(self, syntax, place):
        if syntax.form == "name":
            return self._name(syntax, place, field=1)
        if syntax.form == "call":
            there = self._gone_back(syntax, place)
            return there and self._level(arguments_of(syntax)[0], there)
        there = self.destination(syntax, place.shapes.of_formula(syntax.parts[0]).varies_by, place)
        return there and self._level(syntax.parts[0], there)

    def _gone_back(self, call, place):
        there = self.at_row_keys(place.shapes.of_formula(call).varies_by, place)
        return there and self._previous(place.shapes.gone_back_to(call, place.shape), there)

    def _neighbour(self, name, argument, text, place):
        dimension = self.tables.dimensions[place.shapes.of_formula(argument, place.shape).dimension]
        keys = dimension.keys(None) if name == "next" else dimension.keys(None)[::-1]
        if dimension.key_named(text) not in keys:
            return None
        beyond = keys[keys.index(dimension.key_named(text)) + 1 :]
        return next((key for key in beyond if key in dimension.keys(place.day)), None)

    def _aggregate(self, call, place):
        clauses = place.shapes.clauses(call, place.shape)
        source = clauses.get("of")
        if source is None or source.text in ("rows", "others"):
            return self._over_peers(call, clauses, place)
        varies_by = place.shapes.of_aggregate_alone(call, place.shape).varies_by
        if source.form == "move":
            # The move takes the whole aggregate with it. Only the pooling stays with the set.
            if (there := self.destination(source, varies_by, place)) is None:
                return None
            pooled = coordinates_of(source)[1]
            rows = self._sets.pooled(source.parts[0], pooled, there)
            shape = place.shapes.pooled(place.shapes.of_set(source.parts[0]), pooled)
        else:
            if (there := self.at_row_keys(varies_by, place)) is None:
                return None
            # A generated set's arguments are formulas of the enclosing row.
            rows = self._sets.rows(source, place if source.form == "call" else there)
            shape = place.shapes.of_set(source, place.shape)
            rows = [row.adding({name: there.keys[name] for name in shape.coordinates - {"date"}}) for row in rows]
        return self._reduced(call, clauses, there.each_row(rows, shape), there)

    def _over_peers(self, call, clauses, place):
        per = list(place.per)
        if "per" in clauses:
            per += clauses["per"].parts if clauses["per"].form == "list" else [clauses["per"]]
        own, peers = self.identities(per, place), place.each_row(place.peers, place.shape, per)
        alike = [peer for peer in peers if self.identities(per, peer._replace(per=place.per)) == own]
        left_out = place.row if "of" in clauses and clauses["of"].text == "others" else None
        return self._reduced(call, clauses, alike, place.without_row(), left_out)

    def _reduced(self, call, clauses, rows, place, left_out=None):
        if "where" in clauses:
            rows = [row for row in rows if self.value(clauses["where"], row)]
        terms = []
        for row in rows:
            term = {word: self.value(clauses[word], row) for word in ("value", "weighted") if word in clauses}
            if "by" in clauses:
                term["by"] = self.rank(clauses["by"], row)
            if left_out is None or row.row.rank != left_out.rank:
                terms.append(term)
        options = [self.value(option, place) for option in call.parts[2:]] if rows else []
        terms.sort(key=lambda term: in_order(term.get("by")))
        weights = [term["weighted"] for term in terms] if "weighted" in clauses else None
        verbatim = bool(rows) and "value" in clauses and self._is_verbatim([clauses["value"]], rows[0])
        return aggregate(call.parts[0], [term.get("value", True) for term in terms], weights, options, verbatim)
