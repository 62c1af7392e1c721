"""The table of an output column that depends on the key alone, such as a vendor's code, so that search finds it."""

from datetime import timedelta
from itertools import product
from math import prod

from rulesdsl.auditing.site import markup as m
from rulesdsl.engine.jobs import plan, read_inputs
from rulesdsl.engine.run import Run
from rulesdsl.graph.formulas import Aggregate, Formula, ValueRef
from rulesdsl.graph.rulebook import Benchmark, Rulebook
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import RulesError

_MOST_KEYS = 500
_MOST_ACROSS = 3


def codes_table(rulebook: Rulebook, benchmark: Benchmark, formula: Formula) -> str:
    """The column's text for each published key, or nothing if it is not one that the rulebook alone settles."""
    dimensions = [name for name in benchmark.by if name in formula.needs.dimensions]
    keys = [[value.name for value in rulebook.dimensions[name].values if value.published] for name in dimensions]
    is_fixed = not (formula.needs.by_day or formula.needs.fixings or _reads_rows(rulebook, formula))
    if formula.type.kind != Kind.TEXT or not is_fixed or not keys or not 0 < prod(map(len, keys)) <= _MOST_KEYS:
        return ""
    try:
        codes = _codes(rulebook, formula, dimensions, list(product(*keys)))
    except RulesError:
        return ""  # a run reports it, if it ever comes to that key
    if len(dimensions) == 2 and len(keys[0]) <= _MOST_ACROSS:
        across, down = keys
        rows = [[m.text(key), *(codes[other, key] for other in across)] for key in down]
        return m.table([m.title_of(dimensions[1]), *map(m.text, across)], rows)
    rows = [[*map(m.text, key), code] for key, code in codes.items()]
    return m.table([*map(m.title_of, dimensions), "Published as"], rows)


def _reads_rows(rulebook: Rulebook, formula: Formula) -> bool:
    for node in descendants(formula):
        if isinstance(node, Aggregate):
            return True
        if isinstance(node, ValueRef):
            value = rulebook.values[node.name]
            if value.chained or _reads_rows(rulebook, value.formula):
                return True
    return False


def _codes(
    rulebook: Rulebook, formula: Formula, dimensions: list[str], keys: list[tuple[str, ...]]
) -> dict[tuple[str, ...], str]:
    life = rulebook.span
    # Any business day will do, and a month has one.
    last = life.first + min(timedelta(31), life.last - life.first)
    run = Run(plan(rulebook, read_inputs(rulebook, {}), life.first, last))
    codes = {}
    with run.reporting():
        for key in keys:
            at = run.space.at(run.job.days[0], dict(zip(dimensions, key, strict=True)))
            code = run.evaluator.value(formula, at)
            codes[key] = "" if code is None else m.code(str(code))
    return codes
