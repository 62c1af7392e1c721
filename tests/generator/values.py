"""Named values, and chains of values that read their own past."""

from attrs import evolve

from tests.generator.aggregates import of_named_set
from tests.generator.drafts import PAST, Named
from tests.generator.moves import brackets, earlier_reading
from tests.generator.scopes import anywhere
from tests.generator.sets import write_set
from tests.generator.vocabulary import literal

KINDS = {"number": 12, "flag": 2, "date": 2, "text": 1, "list": 1, "timestamp": 1, "time": 1, "duration": 1}


def write_value(draft):
    chooser = draft.chooser
    kind = chooser.weighted(KINDS | dict.fromkeys(draft.keys, 1))
    scope = anywhere(draft, chooser.pick([1, 2, 2, 3]))
    if chooser.chance(40):
        scope = evolve(scope, free=frozenset({PAST, *chooser.some(draft.keys, 50)}))
    formula = of_named_set(scope, kind) if chooser.chance(40) else scope.formula(kind)
    _declare(draft, draft.new_name("value"), kind, formula, scope.reads)


def write_chain(draft):
    """A value that reads its own past: directly, through one or two other values, or through a set."""
    chooser = draft.chooser
    by = chooser.some(draft.keys, 40)
    chain = Named(draft.new_name("chain"), "number", frozenset({PAST, *by}))
    scope = evolve(anywhere(draft), free=chain.reads)
    draft.unfinished.append(chain)
    route = chooser.pick(["direct", "value", "values", "set"])
    if route == "set":
        name = write_set(draft, chain)
        pooled = dict.fromkeys(sorted(draft.sets[name].reads - chain.reads), "all")
        past = f"mean({draft.sets[name].added[-1]} of {name}{brackets(pooled)}) otherwise 1"
    else:
        past = earlier_reading(scope, target=chain)
        benchmarks = [
            each for each in (*draft.unfinished, *draft.named) if each.is_benchmark and each.reads <= chain.reads
        ]
        if benchmarks and chooser.chance(40):
            past = f"previous({chain.name}, {chooser.pick(benchmarks).name}) otherwise 1"
        for _ in range({"direct": 0, "value": 1, "values": 2}[route]):
            link = draft.new_name("value")
            _declare(draft, link, "number", past, scope.reads)
            past = link
    term = of_named_set(scope, "number") if chooser.chance(50) else scope.operand("number")
    formula = chooser.pick(["({}) + ({} otherwise 1)", "({}) * 1.01 - ({} otherwise 2)"]).format(past, term)
    # What was written above took it on trust that the chain varies by these.
    for dimension in by:
        formula += f" + (if {dimension} = {literal(draft, dimension)} then 1 else 0)"
    if chooser.chance(25):
        formula = f"if today <= {draft.near_day(after=0)} then 100 else {formula}"
    draft.unfinished.remove(chain)
    _declare(draft, chain.name, "number", formula, chain.reads)


def _declare(draft, name, kind, formula, reads):
    draft.declare("values", name, {"value": formula, "cite": "§1"} if draft.chooser.chance(10) else formula)
    draft.named.append(Named(name, kind, frozenset(reads)))
