"""A run: requirements, waterfalls, publication and the rulebook's own warnings."""

from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from rulesdsl.functions.rounding import MODES
from tests.reference.clock import Clock, listed
from tests.reference.document import formulas_of, in_force, parse, read_document
from tests.reference.formulas import Formulas
from tests.reference.functions import calendar_days, round_significant
from tests.reference.numbers import round_to
from tests.reference.places import Place, Row, Viewpoint
from tests.reference.rounds import passes
from tests.reference.scalars import Stop, folded, whole
from tests.reference.shapes import Shapes
from tests.reference.tables import UNITS, Tables


class Fixing(NamedTuple):
    value: Fraction | None  # in the published unit
    level: str | None
    publish_at: int | None
    columns: dict


class Determined(NamedTuple):
    fixings: dict  # by day, benchmark and a tuple of keys
    warnings: set  # the names of the rulebook's own


def determine(path, inputs, first, last, most_work=10_000_000):
    """`inputs` has CSV text by name. Raises Stop where the run ends with an error."""
    return _Run(read_document(path), inputs, first, most_work).determine(last)


class _Run:
    def __init__(self, document, inputs, first, most_work):
        self._document, self._benchmarks, self._first = document, document["benchmarks"], first
        self._clock = Clock(document["calendar"], document["time_zone"], document.get("calendars"))
        self._tables = Tables(document, inputs, self._clock.zone)
        self._shapes = Shapes(document, self._tables)
        self._formulas = Formulas(
            document, self._tables, self._clock, self._shapes, self._fixing, self._previous, most_work
        )
        self._set = {}  # by day and benchmark, then by keys: the published value, and the position of its level
        self._begun = set()

    def determine(self, last):
        for name, declaration in self._document.get("inputs", {}).items():
            self._check_requirements(name, declaration.get("require", {}))
        found = Determined({}, set())
        for day in calendar_days(self._first, last):
            if not any(self._is_business_day(name, day) for name in self._benchmarks):
                continue
            for name in self._benchmarks:
                if (day, name) not in self._set:
                    self._waterfall(name, day)
            found.warnings.update(self._warnings(day))
            for name in self._benchmarks:
                found.fixings.update(
                    {(day, name, keys): self._published(name, day, keys) for keys in self._due(name, day)}
                )
        return found

    def _check_requirements(self, name, tests):
        shape = replace(self._shapes.of_input(name), coordinates=frozenset())
        rows = [Row(cells, (line,)) for line, cells in enumerate(self._tables.rows[name])]
        for test, condition in formulas_of(tests, "test"):
            for at in Place(None, {}, None, self._shapes).each_row(rows, shape):
                day = at.row.cells.get("date")
                if (day is None or in_force(tests[test], day)) and self._formulas.value(
                    condition, at._replace(day=day)
                ) is False:
                    raise Stop(f"a row breaks {test}")

    def _place(self, name, keys, viewpoint, *owners):
        """Where a benchmark's formula stands, with the values of these parts of it in sight."""
        local = {key: formula for owner in owners for key, formula in formulas_of(owner.get("values"))}
        shapes = self._shapes.with_local(tuple(local.items()))
        by = listed(self._benchmarks[name].get("by"))
        return Place(viewpoint.day, dict(zip(by, keys, strict=True)), viewpoint, shapes, local)

    def _is_business_day(self, name, day):
        return self._clock.named(self._benchmarks[name].get("calendar")).is_open(day)

    def _due(self, name, day):
        benchmark = self._benchmarks[name]
        if not in_force(benchmark, day) or not self._is_business_day(name, day):
            return []
        every = product(*(self._tables.dimensions[each].published(day) for each in listed(benchmark.get("by"))))
        condition = parse(benchmark.get("when", "true"))
        return [keys for keys in every if self._formulas.value(condition, self._place(name, keys, Viewpoint(day)))]

    def _schedule(self, name):
        """The benchmark's dimension that is one, if any."""
        by = listed(self._benchmarks[name].get("by"))
        return next((each for each in by if self._tables.dimensions[each].is_schedule), None)

    def _turn(self, name, keys):
        if (schedule := self._schedule(name)) is None:
            return 0
        return self._tables.dimensions[schedule].position(keys[listed(self._benchmarks[name]["by"]).index(schedule)])

    def _previous(self, name, place):
        benchmark, schedule = self._benchmarks[name], self._schedule(name)
        by, dimensions = listed(benchmark.get("by")), self._tables.dimensions
        times = dimensions[schedule].keys(None) if schedule else [None]
        if schedule and place.keys[schedule] not in times:
            return None
        own = times.index(place.keys[schedule]) if schedule else 0
        for day in reversed(calendar_days(date.fromisoformat(self._document["in_force"]["from"]), place.day)):
            for time in reversed(times[:own] if day == place.day else times):
                there = place._replace(day=day).at_keys({schedule: time} if schedule else {})
                keys = tuple(there.keys[each] for each in by)
                is_published = all(there.keys[each] in dimensions[each].published(day) for each in by)
                may_be_due = self._is_business_day(name, day) and in_force(benchmark, day) and is_published
                condition = parse(benchmark.get("when", "true"))
                if may_be_due and self._formulas.value(condition, self._place(name, keys, Viewpoint(day))):
                    return there
        return None

    def _waterfall(self, name, day):
        if (day, name) in self._begun:
            raise Stop("benchmarks need each other")
        self._begun.add((day, name))
        benchmark, due = self._benchmarks[name], self._due(name, day)
        self._set[day, name, "so far"] = done = {}
        turns = sorted({self._turn(name, keys) for keys in due})
        for turn, (position, level) in product(turns, enumerate(benchmark["levels"])):
            if level.get("adopted") == "false" or not in_force(level, day):
                continue
            for keys in [keys for keys in due if keys not in done and self._turn(name, keys) == turn]:
                place = self._place(name, keys, Viewpoint(day, name, (turn, position)), benchmark, level)
                if passes(level.get("thresholds"), place, self._formulas):
                    exact = self._formulas.value(parse(level["value"]), place)
                    if exact is not None:
                        done[keys] = self._rounded(exact, benchmark["rounding"], place), position
        self._set[day, name] = done

    def _rounded(self, exact, rounding, place):
        """In the published unit."""
        count = rounding.get("places") or rounding["significant_digits"]
        places, mode = self._formulas.value(parse(count), place), rounding["mode"]
        if mode not in MODES:
            mode = self._formulas.value(parse(mode), place)
        if places is None or mode is None or not 0 <= whole(places) <= 100:
            raise Stop("bad rounding")
        if "significant_digits" in rounding:
            return round_significant(exact / UNITS[rounding["unit"]], places, mode)
        step = last_place = Fraction(1, 10 ** int(places))
        if "step" in rounding:
            step = self._formulas.value(parse(rounding["step"]), place)
            if step is None or step % last_place:
                raise Stop("bad rounding")
        return round_to(exact / UNITS[rounding["unit"]], step, mode)

    def _fixing(self, name, place):
        """The published value as a plain number, and its level, as they are seen from the place."""
        benchmark, viewpoint = self._benchmarks[name], place.viewpoint
        keys = tuple(place.keys[each] for each in listed(benchmark.get("by")))
        if place.day < self._first:
            return self._from_history(name, place.day, keys)
        if place.day > viewpoint.day:
            raise Stop("a fixing of a later day")
        if (place.day, name) == viewpoint[:2]:
            found = self._set[place.day, name, "so far"].get(keys)
            found = found if found and (self._turn(name, keys), found[1]) < viewpoint.level else None
        else:
            if place.day == viewpoint.day and (place.day, name) not in self._set:
                self._waterfall(name, place.day)
            found = self._set.get((place.day, name), {}).get(keys)
        if found is None:
            return None, None
        return found[0] * UNITS[benchmark["rounding"]["unit"]], benchmark["levels"][found[1]]["id"]

    def _from_history(self, name, day, keys):
        benchmark, dimensions = self._benchmarks[name], self._tables.dimensions
        for line in self._tables.history:
            if date.fromisoformat(line["date"]) != day or folded(line.get("benchmark") or name) != folded(name):
                continue
            if keys == tuple(dimensions[each].key_named(line[each]) for each in listed(benchmark.get("by"))):
                if not line["value"]:
                    return None, None
                ids = [
                    level["id"] for level in benchmark["levels"] if folded(level["id"]) == folded(line.get("level", ""))
                ]
                return Fraction(line["value"]) * UNITS[benchmark["rounding"]["unit"]], next(iter(ids), None)
        return None, None

    def _published(self, name, day, keys):
        benchmark = self._benchmarks[name]
        publication, place = benchmark.get("publication", {}), self._place(name, keys, Viewpoint(day), benchmark)
        columns = {}
        for column, formula in formulas_of(publication.get("columns")):
            columns[column] = value = self._formulas.value(formula, place)
            if isinstance(value, Fraction):
                columns[column] = self._rounded(value, publication["columns"][column]["rounding"], place)
        publish_at = self._formulas.value(parse(publication.get("at", "missing")), place)
        if keys not in self._set[day, name]:
            return Fixing(None, None, publish_at, columns)
        value, position = self._set[day, name][keys]
        return Fixing(value, benchmark["levels"][position]["id"], publish_at, columns)

    def _warnings(self, day):
        for name, warning in self._document.get("warnings", {}).items():
            condition = parse(warning["when"])
            by = sorted(self._shapes.of_formula(condition).varies_by)
            for keys in product(*(self._tables.dimensions[each].published(day) for each in by)):
                if self._formulas.value(
                    condition, Place(day, dict(zip(by, keys, strict=True)), Viewpoint(day), self._shapes)
                ):
                    yield name
