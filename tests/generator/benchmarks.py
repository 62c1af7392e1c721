"""Benchmarks with their waterfalls, and the history of their fixings."""

from datetime import timedelta
from itertools import product

from attrs import evolve

from tests.generator.aggregates import of_named_set
from tests.generator.drafts import PAST, Named
from tests.generator.moves import brackets, destination_key, earlier_reading
from tests.generator.scopes import Scope
from tests.generator.steps import write_tests
from tests.generator.tables import to_csv
from tests.generator.values import KINDS, write_value
from tests.generator.vocabulary import NUMBERS, word

FINE = {"unit": "number", "places": "12", "mode": "half_even"}


def announce_benchmark(draft):
    """Names a benchmark, which anything may read on earlier days until it is written."""
    by = draft.chooser.some(draft.keys, 55)
    benchmark = Named(draft.new_name("fixing"), "number", frozenset({PAST, *by}), is_benchmark=True)
    draft.unfinished.append(benchmark)
    return benchmark


def write_benchmark(draft, benchmark):
    chooser = draft.chooser
    scope = Scope(draft, benchmark.reads)
    body = {}
    if by := chooser.shuffled(sorted(benchmark.reads - {PAST})):
        body["by"] = by
    if chooser.chance(12):
        body["when"] = f"{Scope(draft, frozenset(by), 1).operand('flag')} or today = {draft.last}"
    if chooser.chance(8):
        body |= draft.span()
    if chooser.chance(10):
        body["calendar"] = "own_days"
        ends = [str(draft.first), str(draft.last)]
        draft.rulebook["calendars"] = {"own_days": {"weekend": ["Tuesday", "Saturday"], "open": ends}}
    rounding = _rounding(scope)
    scope = _with_values(scope, body)
    count = chooser.pick([1, 1, 2, 2, 3])
    body["levels"] = [_level(scope, benchmark, 1, is_last=count == 1)]
    draft.named.append(benchmark)
    if count > 1 and chooser.chance(25):
        write_value(draft)  # it may read this benchmark, and later levels may read it
    body["levels"] += [_level(scope, benchmark, id, is_last=id == count) for id in range(2, count + 1)]
    body["rounding"] = rounding
    if chooser.chance(35):
        body["publication"] = _publication(scope, benchmark)
    draft.unfinished.remove(benchmark)
    draft.declare("benchmarks", benchmark.name, body)


def _with_values(scope, body):
    """Perhaps gives the benchmark or level values of its own. Gives the scope that sees them."""
    for _ in range(scope.chooser.pick([0, 0, 0, 1, 1, 2])):
        name, own = scope.draft.new_name("own"), evolve(scope, reads=set())
        body.setdefault("values", {})[name] = own.formula("number")
        scope = evolve(scope, local=(*scope.local, Named(name, "number", frozenset(own.reads))))
    return scope


def _level(scope, benchmark, id, is_last):
    draft, chooser = scope.draft, scope.chooser
    level = {"id": f"L{id}"}
    scope = _with_values(scope, level)
    if chooser.chance(10 if is_last else 70):
        level["thresholds"] = write_tests(scope)
    if not is_last and chooser.chance(20):
        level |= draft.span()
    if not is_last and chooser.chance(5):
        level["adopted"] = "false"
    terms = [of_named_set(scope, "number")]
    if chooser.chance(50):
        terms.append(scope.operand("number"))
    if scope.local and chooser.chance(70):
        terms.append(scope.local[-1].name)
    if chooser.chance(20):
        terms.append(f"({earlier_reading(scope, target=benchmark)})")
    if chooser.chance(20):
        terms.append(_at_previous_fixing(scope, benchmark))
    if id > 1 and chooser.chance(60):
        terms.append(_other_key(scope, benchmark))
    if is_last and not chooser.chance(15):
        terms = [f"({term} otherwise {index})" for index, term in enumerate(terms)]
    level["value"] = " + ".join(terms)
    return level


def _at_previous_fixing(scope, benchmark):
    chooser, name = scope.chooser, benchmark.name
    forms = [f"previous({name})", f'(if previous({name}).level = "L1" then 1 else 2)']
    forms.append(f"previous({evolve(scope, depth=1).operand('number')}, {name})")
    forms += [f"count(previous({name}) of each({dimension}))" for dimension in sorted(benchmark.reads - {PAST})]
    return chooser.pick(forms)


def _other_key(scope, benchmark):
    """Reads what earlier levels gave today."""
    chooser = scope.chooser
    by = sorted(benchmark.reads - {PAST})
    if not by:
        return f"({benchmark.name} otherwise 5)"
    dimension = chooser.pick(by)
    neighbour = benchmark.name + brackets({dimension: destination_key(evolve(scope, depth=0), dimension)})
    return chooser.pick(
        [
            neighbour,
            f"count({benchmark.name} of each({dimension}))",
            f'(if {neighbour}.level = "L1" then {neighbour} else 3)',
            f'mean({benchmark.name} of each({dimension}) where {benchmark.name}.level = "L1")',
        ]
    )


def _rounding(scope):
    chooser = scope.chooser
    if not chooser.chance(40):
        return dict(FINE)
    rounding = {"unit": chooser.pick(["number", "percent", "bp"]), "places": chooser.pick(["4", "2", "1", "0"])}
    rounding["mode"] = word(scope, "mode").strip('"')
    if chooser.chance(30):
        rounding["step"] = chooser.pick(["5", "1 / 16", "0.25"] if rounding["places"] == "4" else ["5", "2"])
    elif chooser.chance(30):
        del rounding["places"]
        rounding["significant_digits"] = chooser.pick(["1", "3", "6"])
    return rounding


def _publication(scope, benchmark):
    chooser, publication = scope.chooser, {}
    if chooser.chance(40):
        publication["at"] = f"today at {evolve(scope, depth=0).operand('time')}"
    kind = chooser.weighted(KINDS | {"duration": 0})
    formula = scope.formula(kind)
    columns = {
        scope.draft.new_name("shown"): {"value": formula, "rounding": dict(FINE)} if kind == "number" else formula
    }
    if chooser.chance(30):
        columns[scope.draft.new_name("shown")] = f"{benchmark.name}.level"
    return publication | {"columns": columns}


def write_history(draft, benchmarks):
    """Fixings for the days before the run, with gaps and No Fixes."""
    chooser, rows = draft.chooser.fork(), []
    for benchmark in benchmarks:
        body = draft.rulebook["benchmarks"][benchmark.name]
        by = body.get("by", [])
        for days_before, key in product([3, 2, 1, 0], product(*(draft.keys[name] for name in by))):
            if chooser.chance(80 if days_before == 0 else 15):
                continue
            row = {"date": draft.first - timedelta(days=days_before), "benchmark": benchmark.name}
            row |= dict(zip(by, key, strict=True))
            if chooser.chance(90):
                row |= {"value": chooser.pick(NUMBERS), "level": chooser.pick(body["levels"])["id"]}
            rows.append(row)
    keyed = [name for name in draft.keys if any(name in benchmark.reads for benchmark in benchmarks)]
    draft.inputs["history"] = to_csv(["date", "benchmark", *keyed, "value", "level"], rows)
