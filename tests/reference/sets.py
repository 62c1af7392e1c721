"""The rows of one set at one place."""

from itertools import product

from tests.reference.clock import listed
from tests.reference.document import SEQUENCES, arguments_of, coordinates_of, in_force, long_form, parse, steps_of
from tests.reference.places import Row
from tests.reference.steps import Step
from tests.reference.tables import span_of


class Sets:
    def __init__(self, formulas):
        self._formulas, self._document, self._tables = formulas, formulas.document, formulas.tables

    def rows(self, syntax, place):
        if syntax.form == "move":
            there = self._formulas.destination(syntax, frozenset(), place)
            rows = self.pooled(syntax.parts[0], coordinates_of(syntax)[1], there) if there else []
            return self._with_keys(rows, place.shapes.of_set(syntax), place)
        if syntax.form == "call":
            return self._generated(syntax, place)
        if syntax.text in self._tables.rows:
            return self._input(syntax.text, place, is_dated=True)
        return self._named(syntax.text, place._replace(local=None, shapes=self._formulas.shapes))

    def pooled(self, syntax, dimensions, place):
        rows = []
        for keys in product(*(self._tables.dimensions[name].keys(place.day) for name in dimensions)):
            rows += self.rows(syntax, place.at_keys(dict(zip(dimensions, keys, strict=True))))
        return sorted(rows, key=lambda row: row.rank)

    def _generated(self, call, place):
        if call.parts[0] == "each":
            column = arguments_of(call)[0].text
            members = self._tables.dimensions[column].published(place.day)
        else:
            column, members = SEQUENCES[call.parts[0]], self._formulas.call(call.parts[0], arguments_of(call), place)
        (start,) = self._with_keys([Row({}, ())], place.shapes.of_set(call, place.shape), place)
        return [Row(start.cells | {column: each}, (*start.rank, index)) for index, each in enumerate(members or ())]

    def _input(self, name, place, is_dated):
        shape, declared = place.shapes.of_input(name), self._document["inputs"][name]["columns"]
        keys = {dimension: place.keys[dimension] for dimension in shape.traits.varies_by}
        for dimension, key in keys.items():
            is_kept = "not_in_force" in long_form(declared[dimension], "type")
            if key not in self._tables.dimensions[dimension].keys(None if is_kept else place.day):
                return []
        every = [dimension for dimension in keys if "blank" in long_form(declared[dimension], "type")]
        rows = []
        for line, cells in enumerate(self._tables.rows[name]):
            cells = cells | {dimension: keys[dimension] for dimension in every if cells[dimension] is None}
            if any(cells[dimension] != key for dimension, key in keys.items()):
                continue
            if is_dated and cells.get("date", place.day) != place.day:
                continue
            if is_dated and self._tables.lists_keys(name) and place.day and not in_force(span_of(cells), place.day):
                continue
            rows.append(Row(cells, (line,)))
        return self._with_keys(rows, shape, place)

    def _named(self, name, place):
        declaration = self._document["sets"][name]
        (shape, _), *stages = place.shapes.stages(name)
        rows = []
        for index, source in enumerate(map(parse, listed(declaration["from"]))):
            if place.shapes.window_decides_the_day(name):
                part = self._input(source.text, place, is_dated=False)
            else:
                part = self.rows(source, place)
            for row in self._with_keys(part, shape, place):
                rows.append(Row(dict.fromkeys(shape.columns) | row.cells, (index, *row.rank)))
        for (keyword, written), (before, after) in zip(steps_of(declaration), stages, strict=True):
            step = Step(self._formulas, self, written, self._with_keys(rows, before, place), before, place)
            kept = after.coordinates - {"date"}
            rows = [
                Row(
                    {column: place.keys[column] if column in kept else row.cells[column] for column in after.columns},
                    row.rank,
                )
                for row in getattr(step, keyword)()
            ]
        return rows

    def _with_keys(self, rows, shape, place):
        """A row that is shared across keys is at each of them, in their order, and has it as a column."""
        keys = {name: place.keys[name] for name in sorted(shape.traits.varies_by)}
        positions = [self._tables.dimensions[name].position(key) for name, key in keys.items()]
        return [Row(keys | row.cells, (*row.rank, *positions)) for row in rows]
