"""The steps of a set. Each function takes the scope of the rows that enter, and gives its keys and the shape left."""

from attrs import evolve

from tests.generator.aggregates import grouping_columns, of_own_rows, ordered_kind, sortable_kind
from tests.generator.moves import moved_set, pick_set
from tests.generator.vocabulary import literal, word

_COLUMN_KINDS = {"number": 10, "flag": 1, "text": 1, "date": 1, "timestamp": 1, "duration": 1, "time": 1}
_AGES = {"timestamp": ["30min", "2h", "24h"], "date": ["1 day", "3 days"], "number": ["0", "1"]}


def write_tests(scope, most=2):
    """Named tests, some with dates in force."""
    draft, tests = scope.draft, {}
    for _ in range(scope.chooser.between(1, most)):
        test = scope.formula("flag")
        # Most random conditions hold for few rows, and a set with no rows shows nothing.
        if scope.chooser.chance(45) and (numbers := scope.columns("number")):
            test = f"({test}) or {scope.chooser.pick(numbers)} >= 1"
        elif scope.chooser.chance(40):
            test = f"({test}) otherwise true"
        tests[draft.new_name("test")] = {"test": test, **draft.span()} if scope.chooser.chance(20) else test
    return tests


def window(scope):
    chooser = scope.chooser
    columns = [name for name in scope.columns("timestamp", "date") if name != "date"]
    if columns and not chooser.chance(20):
        on = chooser.pick(columns)
        kind = scope.rows.columns[on]
    else:
        kind = chooser.pick(["number", "time"] if scope.columns("time") else ["number"])
        on = chooser.pick(scope.columns(kind) or ["1"])
    return window_on(scope, on, kind), scope.rows


def window_on(scope, on, kind):
    chooser = scope.chooser
    outside = evolve(scope, rows=None, in_step=False, depth=1, reads=set())
    lower, upper = _limits(outside, kind)
    if kind == "timestamp" and chooser.chance(10):
        on = f"{on} + 30min"
    step = {"on": on}
    ends = chooser.pick(["both", "both", "both", "lower", "upper"])
    if ends != "upper":
        step[chooser.pick(["from", "after"])] = lower()
    if ends != "lower":
        step[chooser.pick(["until", "before"])] = upper()
    if ends != "upper" and chooser.chance(30):
        step["carry"] = grouping_columns(scope.rows, chooser) if chooser.chance(60) else []
    scope.note(outside.reads)  # a pooled row's limits are read at its own key
    return step


def _limits(scope, kind):
    chooser = scope.chooser

    def limit(days, figures):
        if chooser.chance(15):
            return scope.formula(kind)
        if kind == "timestamp":
            return f"{chooser.pick(days)} at {evolve(scope, depth=0).operand('time')}"
        if kind == "date":
            return chooser.pick(days)
        return chooser.pick(figures) if kind == "number" else literal(scope.draft, kind)

    def lower():
        return limit(["business_day(-1)", "business_day(-1)", "(today - 2 days)", "today"], ["0", "1", "-1"])

    def upper():
        return limit(["today", "today", "(today + 1 day)"], ["3", "2", "10"])

    return lower, upper


def eligible(scope):
    return write_tests(scope), scope.rows


def derive(scope):
    step = {}
    for _ in range(scope.chooser.between(1, 2)):
        kind = scope.chooser.weighted(_COLUMN_KINDS | dict.fromkeys(scope.draft.keys, 1))
        name = scope.draft.new_name("column")
        step[name] = scope.formula(kind)
        scope = evolve(scope, rows=scope.rows.widened(scope.reads).with_columns({name: kind}))
    return step, scope.rows


def derive_coordinate(scope, name):
    """A `derive` step that gives each row a `date`, or a key of the dimension `name`."""
    chooser, shape = scope.chooser, scope.rows
    if name == "date":
        days = scope.columns("date") + [f"date_of({column})" for column in scope.columns("timestamp")]
        return {name: chooser.pick(days)}, evolve(shape, columns=shape.columns | {name: "date"}, dated=True)
    keys = [column for column in shape.columns if column in (f"{name}_label", f"other_{name}")]
    if keys and not chooser.chance(20):
        formula = chooser.pick(keys)
    else:
        condition = evolve(scope, free=scope.free - {name}).formula("flag")
        first, second = chooser.shuffled(scope.draft.spellings[name][:2])
        formula = f'if {condition} then "{first}" else "{second}"'
    return {name: formula}, shape.widened(frozenset({name}))


def latest(scope):
    return _per(scope, 70) | _order(scope), scope.rows


def group(scope):
    chooser, shape = scope.chooser, scope.rows
    per = grouping_columns(shape, chooser) if chooser.chance(80) else []
    whole = evolve(scope, only=tuple(per))
    step, columns = {"per": per} if per else {}, {}
    for kind in ["number", *chooser.some([chooser.weighted(_COLUMN_KINDS | {"list": 2})], 50)]:
        name = scope.draft.new_name("column")
        step[name] = whole.formula(kind) if chooser.chance(25) else of_own_rows(whole, kind)
        columns[name] = kind
    return step, shape.widened(scope.reads).keeping(per).with_columns(columns)


def join(scope):
    chooser, shape = scope.chooser, scope.rows
    text, other = moved_set(scope.apart(scope.free), pick_set(scope), 45)
    alias = scope.draft.new_name("partner")
    step = {"set": text, "as": alias}
    shared = [name for name, kind in shape.columns.items() if other.columns.get(name) == kind and kind != "list"]
    shared = [name for name in shared if "." not in name and name != "date"]
    if shared and chooser.chance(70):
        step["on"] = list(dict.fromkeys(chooser.pick(shared) for _ in range(chooser.pick([1, 1, 2]))))
    if other.named(*_AGES) and chooser.chance(45):
        step["as_of"] = _as_of(evolve(scope, depth=chooser.pick([0, 1])), other)
    scope.note(other.reads)
    return step, shape.widened(scope.reads).with_columns(_aliased(alias, other))


def _as_of(scope, other):
    chooser = scope.chooser
    since = chooser.pick(other.named(*_AGES))
    kind = other.columns[since]
    as_of = {"moment": scope.formula(kind), "since": since}
    if chooser.chance(30):
        as_of["before"] = chooser.pick(other.named(kind))
    elif chooser.chance(50):
        as_of["per"] = grouping_columns(other, chooser)
    if chooser.chance(35):
        as_of["max_age"] = chooser.pick(_AGES[kind])
    return as_of


def latest_of_partners(scope, alias):
    """Two steps that keep the last partner before a moment, which the engine runs with the join as one."""
    chooser, shape = scope.chooser, scope.rows
    dated = [name for name in shape.named("timestamp", "date") if name.startswith(f"{alias}.")]
    if not dated:
        return []
    since = chooser.pick(dated)
    own = [name for name in shape.named(shape.columns[since]) if not name.startswith(f"{alias}.")]
    moment = chooser.pick(own) if own and chooser.chance(80) else scope.operand(shape.columns[since])
    test = chooser.pick([f"{since} <= {moment}", f"{since} < {moment}", f"{moment} >= {since}", f"{moment} > {since}"])
    theirs = [name for name in shape.named("text", "flag", "number") if name.startswith(f"{alias}.")]
    per = grouping_columns(shape, chooser) + chooser.some(theirs, 25)
    latest = {"per": per, "by": since} if per else {"by": since}
    return [{"eligible": {scope.draft.new_name("test"): test}}, {"latest": latest}]


def rank(scope):
    chooser, name = scope.chooser, scope.draft.new_name("column")
    step = _per(scope, 50) | (_order(scope) or {"by": scope.operand("number")}) | {"as": name}
    if chooser.chance(70):
        step["ties"] = chooser.pick(["in_order", "shared", "dense"])
    return step, scope.rows.widened(scope.reads).with_columns({name: "number"})


def repeat(scope):
    chooser, column = scope.chooser, scope.chooser.pick(scope.columns("number"))
    row, step = evolve(scope, depth=1), {"max_rounds": "2" if scope.draft.risky else "40"}
    if chooser.chance(45):
        outlier = f"abs({column} - mean({column})) <= {chooser.pick(['0.5', '1', '2'])}"
        step["eligible"] = {scope.draft.new_name("test"): outlier} if chooser.chance(60) else write_tests(row, most=1)
        return step, scope.rows
    working = scope.draft.new_name("column")
    step["update"] = {
        working: f"greatest(1, least(3, {row.operand('number')})) otherwise 1",
        column: f"if {column} > 1 then {column} / (1 + {working}) else {column}",
    }
    if chooser.chance(50):
        step["until"] = f"max({column} where present({column})) <= 2 otherwise true"
    if chooser.chance(30):
        step["eligible"] = write_tests(row, most=1)
    return step, scope.rows


def solve(scope):
    chooser, name = scope.chooser, scope.draft.new_name("column")
    row = evolve(scope, depth=chooser.pick([0, 1]), in_step=False)
    rising = chooser.pick([name, f"{name} * abs({name})", f"3 * {name} + 1"])
    target = f"greatest(-50, least(50, {row.operand('number')}))"
    step = {"for": name, "such_that": f"{rising} = {target}", "from": "-64", "to": "1" if scope.draft.risky else "64"}
    if chooser.chance(50):
        step["such_that"] = f"sum({rising} - {target}) = 0"
        if chooser.chance(50):
            step["per"] = grouping_columns(scope.rows, chooser)
    step["places"] = chooser.pick(["0", "1", "2"])
    return step, scope.rows.widened(scope.reads).with_columns({name: "number"})


def preceding(scope):
    chooser, draft = scope.chooser, scope.draft
    alias = draft.new_name("prior")
    step = _per(scope, 50) | _order(scope) | {"as": alias}
    shape = scope.rows.widened(scope.reads)
    shape = shape.with_columns(_aliased(alias, shape))
    for _ in range(chooser.pick([0, 1, 1, 2])):
        name = draft.new_name("column")
        row = evolve(scope, rows=shape, in_step=not step.get("derive"), depth=1)
        patterns = [
            "({before} otherwise 0) + ({term} otherwise 1)",
            "({before} otherwise 1) / 2 - {term}",
            "if {term} > ({before} otherwise 0) then {term} else {before}",
        ]
        formula = chooser.pick(patterns).format(before=f"{alias}.{name}", term=row.operand("number"))
        step.setdefault("derive", {})[name] = formula
        shape = shape.widened(scope.reads).with_columns({f"{alias}.{name}": "number", name: "number"})
    return step, shape


def trim(scope):
    chooser, shape = scope.chooser, scope.rows
    step = {"by": _filled(scope, ordered_kind(scope))}
    per = grouping_columns(shape, chooser) if chooser.chance(30) else []
    if per:
        step["per"] = per
    whole = evolve(scope, only=tuple(per), depth=1)
    amounts = ["1", "0", "2", 'round_to(25% * count(rows), 1, "down")', "if count(rows) > 2 then 1 else 0"]
    if "amount" in shape.filled and chooser.chance(55):
        step |= {"weight": "amount", "straddling": word(whole, "straddling").strip('"')}
        amounts = ["25% * sum(amount)", "1", "0.5", "50% * sum(amount)", "10% * sum(amount)", "min(amount)"]
    for end in chooser.pick([["lowest"], ["highest"], ["lowest", "highest"]]):
        if chooser.chance(15):
            step[end] = f"if {whole.operand('flag')} otherwise false then {chooser.pick(amounts[:3])} else 0"
        else:
            step[end] = chooser.pick(amounts)
    return step, shape


def replay(scope):
    chooser, shape = scope.chooser, scope.rows
    row = evolve(scope, depth=1)
    step = {"time": "time", "order": "ticket", "price": _filled(row, "number")}
    step["is_bid"] = 'side = "bid"' if "side" in shape.filled else chooser.pick(["amount > 1", "true", "rate < 2"])
    if chooser.chance(60):
        step["size"] = chooser.pick(scope.columns("number"))
    per = [name for name in grouping_columns(shape, chooser) if name != "time"] if chooser.chance(35) else []
    if per:
        step["per"] = per
    if chooser.chance(50):
        step["enters"] = write_tests(row, most=1)
    if chooser.chance(50):
        step["resets"] = evolve(scope, rows=None, in_step=False, depth=0).formula("time")
    shape = shape.widened(scope.reads)
    if chooser.chance(50):
        return step | {"emit": "orders"}, shape.with_columns({"until": "timestamp"})
    if chooser.chance(30):
        step["emit"] = "best_quotes"
    quotes = {side + part: "number" for side in ("bid", "offer") for part in ("", "_orders", "_size")}
    return step, shape.keeping([*per, "time"]).with_columns(quotes | {"until": "timestamp"})


def can_replay(shape):
    return shape.filled >= {"time", "ticket", "amount", "rate"} and "until" not in shape.columns


def _filled(scope, kind):
    """A formula that is never missing, except in a risky case."""
    columns = [name for name in scope.columns(kind) if name in scope.rows.filled]
    if columns and not scope.chooser.chance(30):
        return scope.chooser.pick(columns)
    if scope.draft.risky:
        return scope.formula(kind)
    return f"{scope.operand(kind)} otherwise {literal(scope.draft, kind)}"


def _per(scope, percent):
    if not scope.chooser.chance(percent):
        return {}
    if scope.chooser.chance(15):
        return {"per": evolve(scope, depth=1).formula("flag")}
    return {"per": grouping_columns(scope.rows, scope.chooser)}


def _order(scope):
    row = evolve(scope, depth=scope.chooser.pick([0, 0, 1]))
    by = [row.formula(sortable_kind(scope)) for _ in range(scope.chooser.pick([0, 1, 1, 1, 2]))]
    if not by:
        return {}
    return {"by": by[0] if len(by) == 1 else by}


def _aliased(alias, shape):
    return {f"{alias}.{name}": kind for name, kind in shape.columns.items() if "." not in name}
