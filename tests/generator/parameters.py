"""Parameters, by key and by date."""

from tests.generator.drafts import Named
from tests.generator.vocabulary import DURATIONS, EXTREMES, NUMBERS, PERIODS, TEXTS, WORDS


def write_parameters(draft):
    chooser = draft.chooser
    for dimension in draft.keys:
        _write(draft, "number", [dimension])
    for _ in range(chooser.between(0, 3)):
        kind = chooser.pick(["number", "number", "time", "time", "text", "list", "duration", "period", "date", "flag"])
        _write(draft, kind, chooser.shuffled(chooser.some(draft.keys, 50)))
    for name in chooser.some(["mode", "ties", "straddling"], 15):
        by = chooser.some(draft.keys, 25)
        draft.options[name] = Named(draft.new_name("rule"), "text", frozenset(by))
        body = _body(draft, WORDS[name], by) | {"choices": list(WORDS[name])}
        draft.declare("parameters", draft.options[name].name, body)


def _write(draft, kind, by):
    name = draft.new_name("figure")
    figures = {
        "number": [*NUMBERS, "3%", *(EXTREMES[:4] if draft.extreme else [])],
        "time": draft.times,
        "text": TEXTS,
        "list": [["red"], ["Blue", "dark green"]],
        "duration": DURATIONS,
        "period": PERIODS,
        "date": [str(draft.first), str(draft.last)],
        "flag": ["true", "false"],
    }
    body = _body(draft, figures[kind], by)
    if draft.chooser.chance(12):
        _make_missing_for_a_time(draft, body)
    if draft.chooser.chance(8):
        body["until"] = max([str(draft.first), *body.get("changes", ())])
    if draft.chooser.chance(5):
        body["placeholder"] = "true"
    draft.declare("parameters", name, body["value"] if list(body) == ["value"] else body)
    draft.named.append(Named(name, kind, frozenset(by)))


def _make_missing_for_a_time(draft, body):
    day = str(draft.near_day(before=0, after=0))
    if draft.chooser.chance(50):
        body["changes"] = {day: body["value"]}
        body["value"] = "missing"
    else:
        body["changes"] = {day: "missing"}


def _body(draft, figures, by):
    chooser = draft.chooser
    body = {"value": _by_key(draft, figures, by, complete=True)}
    if by:
        body["by"] = by[0] if len(by) == 1 else by
    for _ in range(chooser.pick([0, 0, 0, 1, 1, 2])):
        change = _by_key(draft, figures, by, complete=False)
        if chooser.chance(15):
            change = {"value": change, "cite": "Notice 1"}
        body.setdefault("changes", {})[str(draft.near_day(before=1, after=0))] = change
    return body


def _by_key(draft, figures, by, complete):
    """One figure for all keys, or a mapping. A change need not be `complete`."""
    chooser = draft.chooser
    if not by or chooser.chance(10 if complete else 40):
        return chooser.pick(figures)
    keys = draft.keys[by[0]]
    layouts = [keys, [keys[0], "others"], ["others", keys[-1]]]
    if by[0] == "bank":
        layouts[0] = [*keys, "others"]  # a file may name a bank that the rulebook does not
    else:
        layouts.append([f"{keys[0]}..{keys[1]}", *keys[2:]])
    if not complete:
        layouts += [[key] for key in keys]
    return {key: _by_key(draft, figures, by[1:], complete) for key in chooser.pick(layouts)}
