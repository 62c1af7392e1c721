"""What every explanation must satisfy. For many cases: `python -m tests.tracing.properties COUNT [SEED]`."""

import copy
import math
import statistics
import sys
import tempfile
import traceback
from collections import Counter, defaultdict
from fractions import Fraction
from unittest import mock

from attrs import evolve

import rulesdsl
from rulesdsl.spelling import fold
from tests import reference
from tests.generator import case_from_seed
from tests.generator.outcomes import STOPPED, differences, outcome
from tests.generator.tables import from_csv, to_csv
from tests.reference import steps
from tests.reference.document import formulas_of, in_force

_SCALES = {"%": 100, "bp": 10_000}
_OPERATORS = {
    "+": lambda a, b: a + b,
    "-": lambda a, b=None: -a if b is None else a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "abs": abs,
    "least": min,
    "greatest": max,
}
_AGGREGATES = {
    "sum": sum,
    "product": math.prod,
    "min": min,
    "max": max,
    "mean": statistics.mean,
    "first": lambda values: values[0],
    "only": lambda values: values[0],
    "last": lambda values: values[-1],
}


class Unchecked(Exception):
    """A function that this file does not define."""


def explained(case):
    """The case for one day, with a serial number on each row, and its explanation. None if it has no fixing."""
    case = numbered(evolve(case, first=case.last))
    with tempfile.TemporaryDirectory() as folder:
        path = case.write(folder)
        try:
            if not len(rulesdsl.run(path, path.parent / "data", date=case.last)):
                return None
        except rulesdsl.RulesError:
            return None
        return case, rulesdsl.explain(path, path.parent / "data", date=case.last)


def numbered(case):
    rulebook, inputs, serial = copy.deepcopy(case.rulebook), dict(case.inputs), 0
    for name, declared in rulebook.get("inputs", {}).items():
        if name in inputs and isinstance(declared.get("columns"), dict):
            header, rows = from_csv(inputs[name])
            declared["columns"]["serial"] = "number"
            inputs[name] = to_csv([*header, "serial"], [row | {"serial": serial + n} for n, row in enumerate(rows)])
            serial += len(rows)
    return evolve(case, rulebook=rulebook, inputs=inputs)


def number(shown, digits=None):
    if digits is not None and "…" in shown:
        return Fraction(digits)
    suffix = next((suffix for suffix in _SCALES if shown.endswith(suffix)), "")
    return Fraction(shown.removesuffix(suffix).replace(",", "")) / _SCALES.get(suffix, 1)


def check_working(fixing):
    """Each step and each term follows from what it names. Gives the count of those that it checked."""
    steps, checked = fixing["working"]["steps"], 0
    results = [step["digits"] and number(step["result"], step["digits"]) for step in steps]
    if fixing["exact"] is not None:
        scale = {"percent": 100, "bp": 10_000, "number": 1}[fixing["unit"]]
        assert_same(results[-1] * scale, Fraction(fixing["exact"]), steps[-1])
    for step, result in zip(steps, results, strict=True):
        try:
            if step["expression"]:
                assert_same(worked_out(step["expression"], results, ()), result, step)
                checked += 1
            elif step["terms"] and step["terms"]["rows"]:
                assert_same(aggregated(step["terms"], results), result, step)
                checked += 1
        except Unchecked:
            pass
    return checked


def assert_same(found, expected, step):
    """Exactly, unless a figure is shown cut short."""
    tolerance = Fraction(1, 10**12) * max(1, abs(expected)) if found.denominator > 10**14 or "…" in str(step) else 0
    assert abs(found - expected) <= tolerance, f"{float(found)} is not {float(expected)} in {step}"


def worked_out(expression, results, cells):
    kind, name, *rest = expression
    if kind == "call" and name in _OPERATORS:
        return _OPERATORS[name](*(worked_out(part, results, cells) for part in rest))
    if kind == "figure" and rest[0] is not None:
        return number(name, rest[0])
    if kind == "call" or kind == "figure" or (found := (results if kind == "step" else cells)[name]) is None:
        raise Unchecked
    return found


def aggregated(terms, results):
    rows = [term_figures(terms["columns"], index, results) for index in range(len(terms["rows"]))]
    if terms["function"] == "count" and terms["value"] is None:
        return Fraction(len(rows))
    values = [row[terms["value"]] for row in rows]
    if terms["function"] == "mean" and terms["weight"] is not None:
        weights = [row[terms["weight"]] for row in rows]
        return sum(value * weight for value, weight in zip(values, weights, strict=True)) / sum(weights)
    if terms["function"] == "median" and terms["weight"] is None and terms["options"] == ["average"]:
        return statistics.median(values)
    if terms["function"] not in _AGGREGATES:
        raise Unchecked
    return _AGGREGATES[terms["function"]](values)


def term_figures(columns, index, results):
    cells = []
    for column in (each for each in columns if not each.get("is_share")):
        shown = column["cells"][index]
        if shown is None or not column["is_number"]:
            cells.append(None)
            continue
        cells.append(number(shown, column["digits"][index] if "digits" in column else None))
        if expression := column["expressions"][index] if "expressions" in column else column.get("expression"):
            try:
                assert_same(worked_out(expression, results, cells), cells[-1], columns)
            except Unchecked:
                continue
    return cells


def check_deletion(case, data):
    """Without the rows that no fixing calls anything but excluded, the day is the same. Gives their count."""
    fates = defaultdict(set)
    for row in (row for fixing in data["fixings"] for row in fixing["rows"]):
        fates[row["cells"].get("serial")].add(row["fate"])
    for row in data["other_rows"]:
        fates[row["cells"].get("serial")].add(row["fate"])
    gone = {serial for serial, own in fates.items() if serial and own == {"excluded"}}
    listing = {each.get("listed_in") for each in case.rulebook.get("dimensions", {}).values() if isinstance(each, dict)}
    inputs = dict(case.inputs)
    for name in set(inputs) - listing:
        header, rows = from_csv(inputs[name])
        inputs[name] = to_csv(header, [row for row in rows if row.get("serial") not in gone])
    if gone:
        with_all, without = (in_one_spelling(outcome(each)) for each in (case, evolve(case, inputs=inputs)))
        assert differences(with_all, without) == [], f"without {sorted(gone)}"
    return len(gone)


def in_one_spelling(found):
    """A text is shown as its column first spells it, even if that row is excluded."""
    if STOPPED in found:
        return found
    return {
        place: {name: fold(cell) if isinstance(cell, str) else cell for name, cell in cells.items()}
        for place, cells in found.items()
    }


def check_tests(case, data):
    """The reference interpreter fails each row at the test named, if it asks at all. Gives the count confirmed."""
    verdicts = defaultdict(set)

    def watched(tests, place, formulas):
        current = {name: test for name, test in (tests or {}).items() if not place.day or in_force(test, place.day)}
        for name, condition in formulas_of(current, "test"):
            holds = bool(formulas.value(condition, place))
            verdicts[name, str(place.row.cells.get("serial"))].add(holds)
            if not holds:
                return False
        return True

    with tempfile.TemporaryDirectory() as folder, mock.patch.object(steps, "passes", watched):
        try:
            reference.determine(case.write(folder), case.inputs, case.first, case.last, 300_000)
        except (reference.TooMuchWork, RecursionError):
            return 0
    confirmed = 0
    for fixing in data["fixings"]:
        for row in fixing["rows"]:
            for fate in (each for each in row["fates"] if each["fate"] == "excluded"):
                seen = verdicts.get((fate["rule"].partition(": ")[2], row["cells"].get("serial")))
                if seen and ", and then " not in fate["reason"]:
                    assert False in seen, f"{row['id']} passes {fate['rule']}"
                    confirmed += 1
    return confirmed


def check(seed):
    """Counts what it checked."""
    if (found := explained(case_from_seed(seed))) is None:
        return Counter()
    case, explanation = found
    data = explanation.data
    assert explanation.to_text() and explanation.to_html() and explanation.to_xlsx()
    return Counter(
        cases=1,
        steps=sum(check_working(fixing) for fixing in data["fixings"] if fixing["value"] is not None),
        deleted=check_deletion(case, data),
        tests=check_tests(case, data),
    )


if __name__ == "__main__":
    first, total = int([*sys.argv, 0][2]), Counter()
    for seed in range(first, first + int(sys.argv[1])):
        try:
            total += check(seed)
        except Exception:
            print(f"seed {seed}: {traceback.format_exc(-2)[:1500]}", flush=True)
    print(dict(total))
