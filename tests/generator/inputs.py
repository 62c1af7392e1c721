"""Inputs and their rows. All inputs draw on one stock of columns, so that any two can be joined or united."""

from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

from tests.generator.drafts import Shape
from tests.generator.tables import to_csv
from tests.generator.vocabulary import AMOUNTS, EXTREMES, NUMBERS, TEXTS

# Each further column's kind, and the ways to declare it.
_FURTHER = {
    "margin": ("number", ["optional number", "optional bp", {"type": "number", "default": "2"}]),
    "venue": ("text", ["text", "optional text", {"type": "text", "default": "blue"}]),
    "side": ("side", [["bid", "offer"], {"choices": {"bid": ["buy"], "offer": ["sell"]}, "default": "bid"}]),
    "code": ("verbatim", ["verbatim", "optional verbatim"]),
    "tags": ("list", ["list", "optional list"]),
    "firm": ("flag", ["flag", "optional flag", {"type": "flag", "default": "true"}]),
    "maturity": ("date", ["date", "optional date"]),
    "clock": ("time", ["time", "optional time"]),
}
_TIMINGS = {("date",): 4, ("time",): 3, ("date", "time"): 2, (): 2}


def write_inputs(draft):
    for name in ["trades", "quotes", "offers"][: draft.chooser.pick([1, 1, 2, 2, 3])]:
        _write(draft, name)


def _write(draft, name):
    chooser = draft.chooser
    timing = chooser.weighted(_TIMINGS)
    declared = {column: "date" if column == "date" else "timestamp" for column in timing}
    kinds = dict(declared)
    keyed = chooser.some(draft.keys, 60)
    for dimension in keyed:
        declared[dimension] = {"type": dimension, "blank": "every"} if chooser.chance(15) else dimension
        if declared[dimension] == dimension and chooser.chance(15):
            declared[dimension] = {"type": dimension, "not_in_force": "keep"}
        kinds[dimension] = dimension
    for dimension in draft.keys:
        if chooser.chance(20):
            declared[f"other_{dimension}"] = chooser.pick([dimension, f"optional {dimension}"])
            kinds[f"other_{dimension}"] = dimension
        if dimension not in keyed and chooser.chance(40):
            declared[f"{dimension}_label"] = kinds[f"{dimension}_label"] = "text"
    details = chooser.fork()
    for column in chooser.some(_FURTHER, 35):
        kinds[column], declared[column] = _FURTHER[column][0], details.pick(_FURTHER[column][1])
    declared |= {"ticket": "text", "amount": "number", "rate": chooser.pick(["number", "number", "percent"])}
    kinds |= {"ticket": "text", "amount": "number", "rate": "number"}
    body = {"columns": declared}
    if chooser.chance(10):
        body["require"] = {"not_negative": "amount >= 0"}
    if chooser.chance(10):
        body["optional"] = "true"
    if "optional" not in body or not chooser.chance(20):
        draft.inputs[name] = _table(draft, declared, kinds, 24 if timing else 10)
    draft.declare("inputs", name, body)
    filled = frozenset(column for column, written in declared.items() if not _may_be_missing(written))
    draft.sets[name] = Shape(kinds, frozenset(keyed), frozenset(keyed), filled, "date" in timing)


def _may_be_missing(written):
    return isinstance(written, str) and written.startswith("optional")


def _may_be_blank(written):
    return _may_be_missing(written) or (isinstance(written, dict) and ("default" in written or "blank" in written))


def _table(draft, declared, kinds, most):
    rows = []
    for _ in range(max(1, most * draft.chooser.pick([1, 4, 6, 8, 8, 10, 10, 10, 10]) // 10)):
        chooser, row = draft.chooser.fork(), {}
        day = draft.near_day(chooser, before=chooser.pick([0, 1, 2]), after=chooser.pick([0, 0, 0, 1]))
        for column, written in declared.items():
            if not (_may_be_blank(written) and chooser.chance(25)):
                row[column] = _cell(draft, chooser, column, kinds[column], day)
        rows.append(row)
    header = list(declared)
    if "margin" in header and draft.chooser.chance(10):
        header.remove("margin")
    return to_csv(header, rows)


def _cell(draft, chooser, column, kind, day):
    if kind == "number":
        if draft.extreme and chooser.chance(25):
            return chooser.pick(EXTREMES)
        return chooser.pick(AMOUNTS if column == "amount" else NUMBERS)
    if kind == "date":
        return str(day if column == "date" else draft.near_day(chooser))
    if kind == "timestamp":
        return _timestamp(draft, chooser, day)
    if kind in draft.keys or column.endswith("_label"):
        return chooser.pick(draft.spellings[column.removesuffix("_label") if kind == "text" else kind])
    if column == "ticket":
        return chooser.pick(["t1", "t2", "t3", "t4", "T1"])
    cells = {
        "text": TEXTS,
        "verbatim": TEXTS[:4],
        "side": ["bid", "offer", "BID", "offer"],
        "list": ["red", "red, blue", "Blue", "dark green, Red"],
        "flag": ["true", "true", "false"],
        "time": draft.times,
    }
    return chooser.pick(cells[kind])


def _timestamp(draft, chooser, day):
    zone = ZoneInfo(draft.zone)
    if chooser.chance(15):
        day = draft.near_day(chooser)
    local = datetime.combine(day, time.fromisoformat(chooser.pick(draft.times)), zone)
    is_plain = local.utcoffset() == local.replace(fold=1).utcoffset()
    instant = local.replace(fold=chooser.below(2)).astimezone(UTC)
    if is_plain and chooser.chance(50):
        return local.replace(tzinfo=None).isoformat()
    if chooser.chance(50):
        return instant.astimezone(zone).isoformat()
    return instant.isoformat().replace("+00:00", "Z")
