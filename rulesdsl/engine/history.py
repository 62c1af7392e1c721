"""Files of fixings, in the layout that a run prints: `history`, and what is reconciled against."""

from collections import Counter
from datetime import date
from fractions import Fraction

from rulesdsl.data.table import Table
from rulesdsl.engine.fixings import History, Published
from rulesdsl.engine.values.rounding import MOST_PLACES
from rulesdsl.graph.formulas import Constant, FixingRef, ParameterRef
from rulesdsl.graph.rulebook import Benchmark, Input, InputColumn, Rulebook, output_dimensions
from rulesdsl.graph.types import DATE, TEXT, UNITS, Kind, Scalar, Type
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, RulesError, suggest, warning
from rulesdsl.spelling import fold

_MOST_REPORTED = 10


def fixings_input(rulebook: Rulebook, name: str) -> Input:
    units = {benchmark.rounding.unit for benchmark in rulebook.benchmarks.values()}
    unit = units.pop() if len(units) == 1 and "number" not in units else None
    types = {"benchmark": TEXT, **{each: Type(Kind.TEXT, dimension=each) for each in output_dimensions(rulebook)}}
    types |= {"level": TEXT, "status": Type(Kind.TEXT, choices=("fixed", "no_fix"))}
    columns = {
        "date": InputColumn("date", DATE, rulebook.about),
        **{each: InputColumn(each, type, rulebook.about, optional=True) for each, type in types.items()},
        "value": InputColumn(
            "value", Type(Kind.NUMBER, unit), rulebook.about, True, aliases=("rate", "fixing"), headed=True
        ),
    }
    return Input(name, columns, rulebook.about, optional=True, of_fixings=True)


def read_fixings(rulebook: Rulebook, spec: Input, table: Table, warnings: list[Problem], for_rules: bool) -> History:
    """`for_rules` holds the levels to the rulebook's own, where a rule reads them."""
    rows, history, errors = table.rows(), History(), list[Problem]()
    lines: dict[tuple[str, date, tuple[str, ...]], int] = {}
    foreign: Counter[str] = Counter()
    by_name = {fold(name): benchmark for name, benchmark in rulebook.benchmarks.items()}
    dimensions = output_dimensions(rulebook)
    read_levels = (
        {n.benchmark for n in descendants(rulebook) if isinstance(n, FixingRef) and n.level} if table.height else set()
    )
    levels = {each.name: {fold(level.id): level.id for level in each.levels} for each in by_name.values()}
    least, too_fine = {each.name: _last_place(each, rulebook) for each in by_name.values()}, list[int]()
    for row, cells in enumerate(zip(*(rows[name].to_list() for name in spec.columns), strict=True)):
        cell: dict[str, Scalar] = dict(zip(spec.columns, cells, strict=True))

        def refuse(column: str, message: str, remedy: str, row: int = row) -> None:
            errors.append(Problem("bad-fixing", message, table.place(row, column), remedy))

        if len(errors) >= _MOST_REPORTED:
            break
        given = {name for name in dimensions if cell[name] is not None}
        benchmark = by_name.get(fold(cell["benchmark"])) if cell["benchmark"] else _only_fit(rulebook, given)
        if benchmark is None and cell["benchmark"]:
            foreign[cell["benchmark"]] += 1
        elif benchmark is None:
            remedy = f"Add a `benchmark` column, or state it with the option `constant.benchmark={rulebook.order[0]}`."
            refuse("date", "It is not clear which benchmark this row is a fixing of.", remedy)
        elif given != set(benchmark.by):
            remedy = f"Fill in {', '.join(benchmark.by) or 'no key'}, and leave any other key blank."
            refuse("date", f"This row does not have the keys of `{benchmark.name}`.", remedy)
        elif cell["status"] and (cell["status"] == "fixed") != (cell["value"] is not None):
            refuse("status", f"The status is `{cell['status']}`, and the value does not agree.", "Correct one of them.")
        else:
            key, value = tuple(cell[name] for name in benchmark.by), cell["value"]
            level = None if value is None else levels[benchmark.name].get(fold(cell["level"] or ""))
            if value is not None and level is None and for_rules and benchmark.name in read_levels:
                remedy = suggest(cell["level"] or "", levels[benchmark.name].values())
                remedy += " A spreadsheet may have made it a date."
                refuse("level", f"The rules need the level, and `{cell['level'] or ''}` is not one.", remedy)
            if value is not None and spec.columns["value"].type.unit is None:
                value *= UNITS[benchmark.rounding.unit]
            if for_rules and value is not None and (value / least[benchmark.name]).denominator != 1:
                too_fine.append(row)
            found = Published(value, level)
            first = lines.setdefault((benchmark.name, cell["date"], key), row)
            if history.setdefault((benchmark.name, cell["date"]), {}).setdefault(key, found) != found:
                refuse("value", f"This fixing differs from the same one at {table.place(first)}.", "Keep one of them.")
    if errors:
        raise RulesError(*errors)
    if too_fine:
        message = (
            f"{len(too_fine):,} values of `{spec.name}` have more places than are published, and are used as they are."
        )
        warnings.append(warning("bad-fixing", message, table.place(too_fine[0], "value"), "Give the published ones."))
    for name, count in foreign.items():
        message = f"{count:,} rows of `{spec.name}` are for `{name}`, which this rulebook does not have."
        warnings.append(warning("unknown-key", message, None, suggest(name, rulebook.benchmarks)))
    return history


def _last_place(benchmark: Benchmark, rulebook: Rulebook) -> Fraction:
    """One in the finest decimal place that is ever published."""
    places, counts = benchmark.rounding.places, [MOST_PLACES]
    if isinstance(places, Constant):
        counts = [places.value]
    elif isinstance(places, ParameterRef):
        counts = rulebook.parameters[places.name].all_values
    return Fraction(
        UNITS[benchmark.rounding.unit], 10 ** min(max(int(count or 0) for count in [0, *counts]), MOST_PLACES)
    )


def _only_fit(rulebook: Rulebook, given: set[str]) -> Benchmark | None:
    fitting = [benchmark for benchmark in rulebook.benchmarks.values() if set(benchmark.by) == given]
    return fitting[0] if len(fitting) == 1 else None
