"""Aggregates of named sets, of a step's own rows and of generated sets."""

from attrs import evolve

from tests.generator.drafts import PAST, Shape
from tests.generator.moves import brackets, destination_day, destination_key, dimensions_to_move, pick_set
from tests.generator.vocabulary import ORDERED, PIECES, word

_OF_NUMBERS = {
    "sum": 8,
    "count": 4,
    "mean": 4,
    "median": 2,
    "quantile": 2,
    "count_distinct": 2,
    "sum_of_largest": 1,
    "product": 1,
    "interpolated_quantile": 1,
    "stdev": 1,
}
_WEIGHTED = ("mean", "median", "quantile")
_IN_ORDER = ("first", "last", "list")


def aggregate(scope, kind):
    sources = {of_named_set: 6, _of_days: 1, _of_moments: 1 if scope.chooser.chance(40) else 0}
    if scope.draft.keys:
        sources[_of_each] = 2
    if scope.in_step:
        sources[of_own_rows] = 10
    return scope.chooser.weighted(sources)(scope, kind)


def of_named_set(scope, kind, name=None):
    chooser = scope.chooser
    name = name or pick_set(scope)
    shape = scope.draft.sets[name]
    leaving = dimensions_to_move(scope, shape.reads, 30)
    picked = chooser.some(leaving, 30)
    pooled = set(leaving) - set(picked)
    rows = evolve(shape, reads=shape.reads - pooled, matched=shape.matched - pooled)
    inside = scope.apart(scope.readable | set(picked), rows)
    opening, closing = _call(inside, kind)
    reads = rows.reads | inside.reads
    coordinates = {each: destination_key(scope, each) if each in picked else "all" for each in leaving}
    scope.note(reads - set(picked))
    if chooser.chance(20):
        day = {"date": destination_day(scope, reads)}
        if coordinates and not picked and chooser.chance(30):
            name += brackets(coordinates)
            coordinates = {}
        coordinates |= day
    return _with_set(opening, name + brackets(coordinates), closing)


def of_own_rows(scope, kind):
    chooser = scope.chooser
    inside = evolve(scope.deeper(), only=None, in_step=scope.only is None and chooser.chance(30))
    per = []
    if scope.only is None and chooser.chance(35):
        per = grouping_columns(scope.rows, chooser)
    clause = ""
    if per:
        clause = f" per {per[0]}" if len(per) == 1 else f" per [{', '.join(per)}]"
    opening, closing = _call(inside, kind, clause)
    source = chooser.pick(["", "rows", "others"] if scope.only is None else ["", "rows"])
    if not source and not opening.endswith("("):
        return opening + closing
    return _with_set(opening, source or "rows", closing)


def grouping_columns(shape, chooser):
    """Up to two columns whose values rows are likely to share."""
    names = [name for name, kind in shape.columns.items() if kind not in ("list", "period") and "." not in name]
    names += [name for name in names if shape.columns[name] not in ORDERED and name not in shape.matched] * 2
    if not names:
        return []
    return list(dict.fromkeys(chooser.pick(names) for _ in range(chooser.pick([1, 1, 2]))))


def _of_each(scope, kind):
    dimension = scope.chooser.pick(scope.draft.keys)
    return _of_generated(scope, kind, f"each({dimension})", {dimension: dimension})


def _of_days(scope, kind):
    chooser = scope.chooser
    start = chooser.pick(["business_day(-1)", "business_day(-2)", "today - 2 days", "today"])
    end = chooser.pick(["today", "business_day(-1)"])
    if (cells := scope.columns("date")) and chooser.chance(40):
        start = f"greatest({chooser.pick(cells)}, today - 3 days)"
    source = f"{chooser.pick(['business_days', 'calendar_days'])}({start}, {end})"
    fixings = [each for each in scope.draft.named if each.kind == kind and each.reads <= scope.readable]
    if kind == "number" and fixings and chooser.chance(50):
        chosen = chooser.pick(fixings + [each for each in fixings if PAST in each.reads] * 3)
        scope.note(chosen.reads)
        value = chooser.pick([f"{chosen.name}[date = day]", f"{chosen.name}[date = day] otherwise 0"])
        return f"{chooser.pick(['sum', 'mean', 'last', 'count'])}({value} of {source})"
    return _of_generated(scope, kind, source, {"day": "date"})


def _of_moments(scope, kind):
    start = f"today at {scope.chooser.pick(scope.draft.times)}"
    source = f"moments({start}, ({start}) + 2h, {scope.chooser.pick(PIECES['length'])})"
    return _of_generated(scope, kind, source, {"moment": "timestamp"})


def _of_generated(scope, kind, source, columns):
    inside = scope.apart(scope.readable, Shape(columns))
    opening, closing = _call(inside, kind)
    scope.note(inside.reads)
    return _with_set(opening, source, closing)


def _with_set(opening, source, closing):
    if opening.endswith("("):
        return opening + source + closing
    return f"{opening} of {source}{closing}"


def _call(inside, kind, per=""):
    """The text of an aggregate before its set, and after it."""
    chooser = inside.chooser
    function = _function(inside, kind)
    value = _value(inside, function, kind)
    clauses = ""
    if chooser.chance(30):
        clauses += f" where {evolve(inside, depth=max(inside.depth, 1)).formula('flag')}"
    if function == "only" and not inside.draft.risky:
        # It would stop most runs. Sets that have one row are observed with it instead.
        function = "last"
    if function in _WEIGHTED and chooser.chance(50):
        clauses += f" weighted by {_weight(inside)}"
    if function in _IN_ORDER and chooser.chance(60):
        clauses += f" by {inside.formula(sortable_kind(inside))}"
    # Options are one for all rows.
    outside = inside.apart(inside.free - inside.row_keys)
    options = "".join(f", {option}" for option in _options(outside, function))
    inside.reads.update(outside.reads)
    return f"{function}({value}", f"{clauses}{per}{options})"


def sortable_kind(scope):
    """A kind for a `by`, which takes texts and keys too."""
    texts = [kind for kind in ("text", *scope.draft.keys) if scope.columns(kind)]
    return scope.chooser.pick(texts) if texts and scope.chooser.chance(25) else ordered_kind(scope)


def ordered_kind(scope):
    """A kind to sort by, of which the rows have a column if they can."""
    return scope.chooser.pick(["number", *(kind for kind in ORDERED if scope.columns(kind))])


def _function(inside, kind):
    functions = {}
    if kind == "number":
        functions |= _OF_NUMBERS
    elif kind == "flag":
        functions |= {"any": 3, "all": 3}
    elif kind == "list":
        functions |= {"list": 12}
    if kind in ORDERED:
        functions |= {"min": 2, "max": 2}
    if kind == "date":
        functions |= {"median": 2}
    return inside.chooser.weighted(functions | {"first": 2, "last": 1, "only": 2})


def _value(inside, function, kind):
    chooser = inside.chooser
    if function == "count" and not chooser.chance(40):
        return ""
    if function in ("count", "count_distinct", "list"):
        kinds = ["text", "side", "verbatim", *inside.draft.keys]
        if function != "list":
            kinds += ORDERED
        if columns := inside.columns(*kinds):
            return chooser.pick(columns)
        return inside.formula("text")
    if kind == "flag":
        return evolve(inside, depth=max(inside.depth, 1)).formula(kind)
    if kind == "number" and chooser.chance(35):
        return f"{inside.operand(kind)} otherwise 1"
    return inside.formula(kind)


def _weight(inside):
    if inside.draft.risky and inside.chooser.chance(30):
        return inside.formula("number")
    if "amount" in inside.columns("number") and not inside.chooser.chance(30):
        return "amount"
    return f"abs({inside.formula('number')})"


def _options(scope, function):
    chooser = scope.chooser
    options = []
    if function == "sum_of_largest":
        options.append(chooser.pick(PIECES["count"]))
    if function in ("quantile", "interpolated_quantile"):
        options.append(chooser.pick(PIECES["share"]))
    if function in ("median", "quantile") and chooser.chance(60):
        options.append(word(scope, "ties"))
    if function == "stdev":
        options.append(word(scope, "spread"))
    return options
