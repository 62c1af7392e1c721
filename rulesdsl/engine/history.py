"""Files of fixings, in the layout that a run prints: `history`, and what is reconciled against."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.data.table import Table
from rulesdsl.engine.fixings import FixingId, History, Published
from rulesdsl.engine.narrowing import complete, numbers_in, values_in
from rulesdsl.engine.values.rounding import MOST_PLACES
from rulesdsl.graph.formulas import Constant, FixingRef, ParameterRef
from rulesdsl.graph.rulebook import Benchmark, Input, InputColumn, Rulebook, output_dimensions
from rulesdsl.graph.types import DATE, TEXT, UNITS, Kind, Number, Scalar, Type
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, RulesError, suggest, warning
from rulesdsl.spelling import fold

_MOST_REPORTED = 10


def fixings_input(rulebook: Rulebook, name: str) -> Input:
    """The declaration by which a file of this rulebook's fixings is read."""
    units = {benchmark.rounding.unit for benchmark in rulebook.benchmarks.values()}
    unit = units.pop() if len(units) == 1 and "number" not in units else None
    optional = {"benchmark": TEXT}
    optional |= {each: Type(Kind.TEXT, dimension=each) for each in output_dimensions(rulebook)}
    optional |= {"level": TEXT, "status": Type(Kind.TEXT, choices=("fixed", "no_fix"))}
    columns = {"date": InputColumn("date", DATE, rulebook.about)}
    columns |= {each: InputColumn(each, type, rulebook.about, optional=True) for each, type in optional.items()}
    columns["value"] = InputColumn(
        "value", Type(Kind.NUMBER, unit), rulebook.about, optional=True, aliases=("rate", "fixing"), headed=True
    )
    return Input(name, columns, rulebook.about, optional=True, of_fixings=True)


def read_fixings(rulebook: Rulebook, spec: Input, table: Table, warnings: list[Problem], for_rules: bool) -> History:
    """The table's fixings. `for_rules` holds the levels to the rulebook's own, where a rule reads them."""
    if not table.height:
        return {}
    reading = _Reading(rulebook, spec, table, for_rules)
    for line in _lines(table, output_dimensions(rulebook)):
        if len(reading.errors) >= _MOST_REPORTED:
            break
        reading.add(line)
    if reading.errors:
        raise RulesError(*reading.errors)
    warnings += reading.warnings()
    return reading.history


class _Line(NamedTuple):
    row: int
    day: date
    benchmark: str | None
    keys: dict[str, str]  # those that are filled in
    value: Number | None
    level: str | None
    status: str | None


def _lines(table: Table, dimensions: list[str]) -> Iterator[_Line]:
    rows = table.rows()
    texts = {name: values_in(rows[name], str) for name in ("benchmark", "level", "status", *dimensions)}
    days, values = complete(values_in(rows["date"], date)), numbers_in(rows["value"])
    for row in range(rows.height):
        keys = {name: key for name in dimensions if (key := texts[name][row]) is not None}
        yield _Line(
            row, days[row], texts["benchmark"][row], keys, values[row], texts["level"][row], texts["status"][row]
        )


class _Reading:
    def __init__(self, rulebook: Rulebook, spec: Input, table: Table, for_rules: bool) -> None:
        self.history: History = {}
        self.errors: list[Problem] = []
        self._rulebook = rulebook
        self._spec = spec
        self._table = table
        self._for_rules = for_rules
        benchmarks = rulebook.benchmarks.values()
        self._by_name = {fold(each.name): each for each in benchmarks}
        self._levels = {each.name: {fold(level.id): level.id for level in each.levels} for each in benchmarks}
        self._last_places = {each.name: _last_place(each, rulebook) for each in benchmarks}
        self._levels_read = {n.benchmark for n in descendants(rulebook) if isinstance(n, FixingRef) and n.level}
        self._first_rows: dict[FixingId, int] = {}
        self._foreign: Counter[str] = Counter()
        self._too_fine: list[int] = []

    def add(self, line: _Line) -> None:
        if (benchmark := self._benchmark_of(line)) is None:
            return
        if set(line.keys) != set(benchmark.by):
            remedy = f"Fill in {', '.join(benchmark.by) or 'no key'}, and leave any other key blank."
            self._refuse(line, "date", f"This row does not have the keys of `{benchmark.name}`.", remedy)
            return
        if line.status and (line.status == "fixed") != (line.value is not None):
            message = f"The status is `{line.status}`, and the value does not agree."
            self._refuse(line, "status", message, "Correct one of them.")
            return
        key, found = tuple(line.keys[name] for name in benchmark.by), self._published(line, benchmark)
        first = self._first_rows.setdefault((benchmark.name, line.day, key), line.row)
        if self.history.setdefault((benchmark.name, line.day), {}).setdefault(key, found) != found:
            message = f"This fixing differs from the same one at {self._table.place(first)}."
            self._refuse(line, "value", message, "Keep one of them.")

    def warnings(self) -> Iterator[Problem]:
        input = self._spec.name
        if self._too_fine:
            count, place = len(self._too_fine), self._table.place(self._too_fine[0], "value")
            message = f"{count:,} values of `{input}` have more places than are published, and are used as they are."
            yield warning("bad-fixing", message, place, "Give the published ones.")
        for name, count in self._foreign.items():
            message = f"{count:,} rows of `{input}` are for `{name}`, which this rulebook does not have."
            yield warning("unknown-key", message, None, suggest(name, self._rulebook.benchmarks))

    def _benchmark_of(self, line: _Line) -> Benchmark | None:
        if line.benchmark:
            if fold(line.benchmark) not in self._by_name:
                self._foreign[line.benchmark] += 1
            return self._by_name.get(fold(line.benchmark))
        fitting = [each for each in self._rulebook.benchmarks.values() if set(each.by) == set(line.keys)]
        if len(fitting) == 1:
            return fitting[0]
        remedy = (
            f"Add a `benchmark` column, or state it with the option `constant.benchmark={self._rulebook.order[0]}`."
        )
        self._refuse(line, "date", "It is not clear which benchmark this row is a fixing of.", remedy)
        return None

    def _published(self, line: _Line, benchmark: Benchmark) -> Published:
        if line.value is None:
            return Published(None, None)
        levels, written = self._levels[benchmark.name], line.level or ""
        level = levels.get(fold(written))
        if level is None and self._for_rules and benchmark.name in self._levels_read:
            remedy = f"{suggest(written, levels.values())} A spreadsheet may have made it a date."
            self._refuse(line, "level", f"The rules need the level, and `{written}` is not one.", remedy)
        value = line.value
        if self._spec.columns["value"].type.unit is None:
            value *= UNITS[benchmark.rounding.unit]
        if self._for_rules and (value / self._last_places[benchmark.name]).denominator != 1:
            self._too_fine.append(line.row)
        return Published(value, level)

    def _refuse(self, line: _Line, column: str, message: str, remedy: str) -> None:
        self.errors.append(Problem("bad-fixing", message, self._table.place(line.row, column), remedy))


def _last_place(benchmark: Benchmark, rulebook: Rulebook) -> Fraction:
    """One in the finest decimal place that is ever published."""
    if benchmark.rounding.significant:
        return Fraction(UNITS[benchmark.rounding.unit], 10**MOST_PLACES)
    places = benchmark.rounding.places
    counts: list[Scalar] = [MOST_PLACES]
    if isinstance(places, Constant):
        counts = [places.value]
    elif isinstance(places, ParameterRef):
        counts = rulebook.parameters[places.name].all_values
    most = max([0, *(int(count) for count in counts if isinstance(count, int | Fraction))])
    return Fraction(UNITS[benchmark.rounding.unit], 10 ** min(most, MOST_PLACES))
