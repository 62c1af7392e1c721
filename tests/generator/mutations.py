"""Small edits of a rulebook that may change its meaning. The data stays as it is."""

import re
from datetime import date, timedelta

from tests.generator.rewrites import plain_copy
from tests.generator.sites import sites, steps_of
from tests.generator.vocabulary import DURATIONS, PERIODS, PIECES, TEXTS, TIMES, WORDS

# Any of a group can stand where another of it does.
_ALIKE = [
    ["+", "-", "*"],
    PIECES["compare"],
    ["and", "or"],
    ["true", "false"],
    ["sum", "product", "mean", "median", "min", "max"],
    ["first", "last", "only"],
    ["any", "all"],
    ["count", "count_distinct"],
    ["least", "greatest"],
    ["next", "previous"],
    ["rows", "others"],
    ["rate", "amount"],
    ["trades", "quotes"],
    ["slot", "slot_ending"],
    ["business_days", "calendar_days"],
    ["number", "percent", "bp"],
    ["text", "verbatim"],
    ["bid", "offer"],
    ["1W", "1M"],
    ["Ash", "Birch"],
    ["north", "south"],
    ["UTC", "Europe/London", "America/New_York", "Australia/Lord_Howe", "Asia/Tokyo"],
    TEXTS,
    TIMES,
    DURATIONS,
    PERIODS,
    *WORDS.values(),
]
_OTHER_KEYS = {
    "from": "after",
    "after": "from",
    "until": "before",
    "before": "until",
    "latest": "earliest",
    "earliest": "latest",
    "lowest": "highest",
    "highest": "lowest",
}
_TOKEN = re.compile(r'(?<=")[^"]+(?=")|\d{4}-\d\d-\d\d|\d+ (?:day|week|month|year)s?|\d[\w.:]*|\w+|[<>!]=|\S')
_CLAUSES = re.compile(r" (?:where|by|per|weighted by) \w+(?=[,)])|\[[^][]* = [^][]*\]| otherwise [\d.]+|\bouter|\bnot ")


def mutated(case, chooser):
    """The case with its templates written out and one edit made. The rulebook may no longer compile."""
    mutant = plain_copy(case)
    for edit in [chooser.weighted(EDITS), _change_formula]:
        if edit(mutant.rulebook, chooser):
            break
    return mutant


# Each edit says whether it found something to change.


def _move_step(rulebook, chooser):
    return _move_one([body.get("steps", []) for body in rulebook.get("sets", {}).values()], chooser)


def _move_level(rulebook, chooser):
    return _move_one([body["levels"] for body in rulebook["benchmarks"].values()], chooser)


def _move_column_or_test(rulebook, chooser):
    named = [body for keyword, body in steps_of(rulebook) if keyword in ("derive", "eligible", "group")]
    named += [holder[key] for holder, key in _entries(rulebook) if key in ("thresholds", "enters")]
    return _move_one(named, chooser)


def _move_key(rulebook, chooser):
    declared = rulebook.get("dimensions", {}).values()
    return _move_one([body if isinstance(body, list) else body.get("values", []) for body in declared], chooser)


def _move_list_item(rulebook, chooser):
    lists = [holder[key] for holder, key in _entries(rulebook) if key in ("from", "by", "per", "on", "carry")]
    return _move_one([each for each in lists if isinstance(each, list)], chooser)


def _move_one(collections, chooser):
    collections = [each for each in collections if len(each) > 1]
    if not collections:
        return False
    collection = chooser.pick(collections)
    items = list(collection.items()) if isinstance(collection, dict) else list(collection)
    start = chooser.below(len(items))
    items.insert(chooser.pick(index for index in range(len(items)) if index != start), items.pop(start))
    _refill(collection, items)
    return True


def _refill(collection, items):
    collection.clear()
    if isinstance(collection, dict):
        collection.update(items)
    else:
        collection.extend(items)


def _change_formula(rulebook, chooser):
    return _change_token([(site.holder, site.key) for site in sites(rulebook) if "observer" not in site.owner], chooser)


def _change_declaration(rulebook, chooser):
    """Changes a figure, attribute, date, column type, default, rounding or the like."""
    sections = [name for name in ("dimensions", "parameters", "inputs", "calendar", "in_force") if name in rulebook]
    places = [_entries(rulebook[name]) for name in sections] + [[(rulebook, "time_zone")]]
    places.append(place for body in rulebook["benchmarks"].values() for place in _entries(body["rounding"]))
    places.append(place for place in _entries(rulebook) if place[1] in ("from", "until", "straddling"))
    return _change_token(
        [(holder, key) for holder, key in chooser.pick(places) if isinstance(holder[key], str)], chooser
    )


def _change_token(places, chooser):
    tokens = []
    for holder, key in places:
        is_one_word = _replacements(holder[key])
        found = re.finditer(".+", holder[key]) if is_one_word else _TOKEN.finditer(holder[key])
        tokens += [(holder, key, token) for token in found if _replacements(token[0])]
    if not tokens:
        return False
    holder, key, token = chooser.pick(tokens)
    holder[key] = holder[key][: token.start()] + chooser.pick(_replacements(token[0])) + holder[key][token.end() :]
    return True


def _replacements(token):
    if re.fullmatch(r"20\d\d-\d\d-\d\d", token):
        return [str(date.fromisoformat(token) + timedelta(days=shift)) for shift in (-1, 1)]
    if re.fullmatch(r"\d+", token):
        return [str(int(token) + 1)]
    if re.fullmatch(r"\d+\.\d+", token):
        return [token + "1", token + "000000001"]
    return [other for group in _ALIKE if token in group for other in group if other != token]


def _drop_clause(rulebook, chooser):
    """Drops a clause, a move, an `otherwise`, an `outer` or a `not`."""
    found = [(site, match) for site in sites(rulebook) for match in _CLAUSES.finditer(site.text)]
    if not found:
        return False
    site, match = chooser.pick(found)
    site.holder[site.key] = site.text[: match.start()] + site.text[match.end() :]
    return True


def _drop_brackets(rulebook, chooser):
    found = [(site, match) for site in sites(rulebook) for match in re.finditer(r"(?<!\w)\(([^()]*)\)", site.text)]
    if not found:
        return False
    site, match = chooser.pick(found)
    site.holder[site.key] = site.text[: match.start()] + match[1] + site.text[match.end() :]
    return True


def _drop_entry(rulebook, chooser):
    """Drops an alias, a date in force, a default, a change, a step, a test, an option of a step or the like."""
    optional = {"aliases", "published", "from", "until", "after", "before", "default", "blank", "changes", "when"}
    optional |= {"carry", "per", "by", "on", "lowest", "highest", "size", "enters", "resets", "thresholds", "adopted"}
    optional |= {"step", "closed", "open", "weekend", "at"}
    places = [(holder, key) for holder, key in _entries(rulebook) if key in optional]
    for body in rulebook.get("sets", {}).values():
        places += [(body["steps"], index) for index in range(len(body.get("steps", [])))]
    chosen = chooser.pick(dict.fromkeys(key for _, key in places))
    holder, key = chooser.pick(place for place in places if place[1] == chosen)
    del holder[key]
    return True


def _change_keyword(rulebook, chooser):
    """Makes a limit exclusive, `latest` into `earliest`, and the like."""
    holders = [step for body in rulebook.get("sets", {}).values() for step in body.get("steps", [])]
    holders += [body for keyword, body in steps_of(rulebook) if keyword in ("window", "trim")]
    places = [(holder, key) for holder in holders for key in holder if key in _OTHER_KEYS]
    if not places:
        return False
    holder, chosen = chooser.pick(places)
    swapped = {chosen: _OTHER_KEYS[chosen], _OTHER_KEYS[chosen]: chosen}
    _refill(holder, [(swapped.get(key, key), body) for key, body in holder.items()])
    return True


def _shift_change(rulebook, chooser):
    parameters = [body for body in rulebook.get("parameters", {}).values() if isinstance(body, dict)]
    places = [(body["changes"], day) for body in parameters for day in body.get("changes", {})]
    if not places:
        return False
    changes, day = chooser.pick(places)
    changes[chooser.pick(_replacements(day))] = changes.pop(day)
    return True


def _add_alias(rulebook, chooser):
    """Makes a key that the files hold, and the rulebook did not know, a spelling of one that it does."""
    values = rulebook.get("dimensions", {}).get("tenor", {}).get("values")
    if values:
        values[chooser.pick(values)].setdefault("aliases", []).append("9Y")
    return bool(values)


def _entries(node):
    """Each holder and key, at any depth."""
    if isinstance(node, str):
        return
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        yield from _entries(node[key])


EDITS = {
    _move_step: 4,
    _move_level: 1,
    _move_column_or_test: 2,
    _move_key: 1,
    _move_list_item: 2,
    _change_formula: 4,
    _change_declaration: 6,
    _drop_clause: 2,
    _drop_brackets: 1,
    _drop_entry: 4,
    _change_keyword: 1,
    _shift_change: 1,
    _add_alias: 1,
}
