"""Rewrites that give a formula or a set a name, or put its definition where the name stood."""

import re

from tests.generator.sites import branches, is_aggregate, is_call, listed, sites, source_of, walk, without_moves, words
from tests.generator.vocabulary import WORDS

_ALWAYS_THERE = re.compile(r'all|"[^"]*"|today( - 1 day)?|business_day\(-?\d\)|\d{4}-\d\d-\d\d')


def name_values(rulebook, chooser):
    """Moves parts of formulas into `values`.

    Precondition: the part reads no row around it and no value of a benchmark's own, and is not a fixed word. A part
    that leads back to its owner joins a chain, and a chain is missing before the rulebook is in force. So it must be
    read on the same days as a value that is in that chain already.
    """
    reached = _reached(rulebook)
    for site in list(sites(rulebook)):
        parts = []
        for node, above in walk(site.tree):
            if not _is_value(site, node, above, rulebook) or not _stands_alone(node, rulebook):
                continue
            joins_chain = any(site.owner in reached.get(word, ()) for word in words(site.text_of(node)))
            is_moved = any(each.data == "move" or is_aggregate(each) for each in above)
            if not joins_chain or (site.owner in rulebook.get("values", {}) and not is_moved):
                parts += [node] * (1 if node.data in ("literal", "string") else 4)
        if parts and chooser.chance(60):
            node = chooser.pick(parts)
            site.replace(node, _declare(rulebook, "values", site.text_of(node)))
            reached = _reached(rulebook)


def name_operations(rulebook, chooser):
    """Makes operators into named formulas. Precondition: not the `=` of an equation."""
    for site in list(sites(rulebook)):
        nodes = [node for node, _ in walk(site.tree) if node.data == "binary"]
        if nodes and site.key != "such_that" and chooser.chance(30):
            node = chooser.pick(nodes)
            left, operator, right = node.children
            name = _declare(rulebook, "formulas", {"arguments": ["one", "other"], "value": f"one {operator} other"})
            site.replace(node, f"{name}({site.text_of(left)}, {site.text_of(right)})")


def name_formulas(rulebook, chooser):
    """Moves parts of formulas into `formulas`, with one of the names in each as the argument.

    Precondition: the part reads no row around it. The name is not of a chain, which may be read on an earlier day only,
    and does not vary by a key that a row around it may have of its own.
    """
    reached = _reached(rulebook)
    names = [
        *rulebook.get("parameters", {}),
        *(name for name in rulebook.get("values", {}) if name not in reached[name]),
    ]
    for site in list(sites(rulebook)):
        parts = []
        for node, above in walk(site.tree):
            is_in_a_row = site.owner in rulebook.get("sets", {}) or any(map(is_aggregate, above))
            if not is_in_a_row and _is_value(site, node, above, rulebook) and _stands_alone(node, rulebook):
                parts += [(node, name) for name in names if name in words(site.text_of(node))]
        if parts and chooser.chance(70):
            node, given = chooser.pick(parts)
            body = re.sub(rf"\b{given}\b", "given", site.text_of(node))
            site.replace(node, f"{_declare(rulebook, 'formulas', {'arguments': 'given', 'value': body})}({given})")


def inline_values(rulebook, chooser):
    """Puts a value's formula, in brackets, where its name stood. Precondition: the value is in no chain."""
    reached = _reached(rulebook)
    for name in rulebook.get("values", {}):
        if name in reached[name]:
            continue
        formula = next(site.text for site in sites(rulebook) if site.owner == name)
        for site in sites(rulebook):
            site.holder[site.key] = re.sub(rf"\b{name}\b", f"({formula})", site.text)


def name_sets(rulebook, chooser):
    """Gives a name to what an aggregate, a `from` or a `join` reads, and to the first steps of a set.

    Precondition: a window that is the first step on an input stays so, since it then replaces the date column. A move
    on an aggregate's own set moves the whole aggregate, so its clauses must not vary with what is moved, and the
    destination must not be missing.
    """
    for site in list(sites(rulebook)):
        if site.is_set:
            if site.key == "set" or not _starts_with_window(rulebook["sets"][site.owner]):
                site.holder[site.key] = _declare(rulebook, "sets", {"from": site.text})
            continue
        aggregates = [node for node, _ in walk(site.tree) if is_aggregate(node)]
        sources = [source_of(node, rulebook) for node in aggregates if _may_name_source(site, node, rulebook)]
        if sources:
            source = chooser.pick(sources + [each for each in sources if each.data == "move"] * 4)
            site.replace(source, _declare(rulebook, "sets", {"from": site.text_of(source)}))
    for body in list(rulebook.get("sets", {}).values()):
        steps = body.get("steps", [])
        if len(steps) > 1:
            cut = chooser.between(1, len(steps) - 1)
            body["from"] = _declare(rulebook, "sets", {"from": body["from"], "steps": steps[:cut]})
            body["steps"] = steps[cut:]


def inline_sets(rulebook, chooser):
    """Puts a set's source and steps at the start of a set that is made from it.

    Precondition: no window becomes the first step on an input.
    """
    sets = rulebook.get("sets", {})
    for body in sets.values():
        inner = sets.get(listed(body["from"])[0])
        if inner is None or isinstance(body["from"], list):
            continue
        if inner.get("steps") or not _starts_with_window(body):
            body["from"], body["steps"] = inner["from"], inner.get("steps", []) + body.get("steps", [])


def _declare(rulebook, section, body):
    declared = rulebook.setdefault(section, {})
    name = f"named_{section}{len(declared)}"
    declared[name] = body
    return name


def _starts_with_window(body):
    return bool(body.get("steps")) and "window" in body["steps"][0]


def _reached(rulebook):
    """For each value and set, the values and sets that it reads, directly or through others."""
    reached = {name: set() for section in ("values", "sets") for name in rulebook.get(section, {})}
    for site in sites(rulebook):
        if site.owner in reached:
            reached[site.owner] |= words(site.text) & set(reached)
    for between in reached:
        for names in reached.values():
            if between in names:
                names |= reached[between]
    return reached


def _is_value(site, node, above, rulebook):
    """Whether the node is a formula of its own: not a set, a piece of syntax, a fixed word or the owner of `.level`."""
    if node.data in ("subject", "clause", "coordinate"):
        return False
    base = without_moves(node)
    if is_call(base, "each", "business_days", "calendar_days", "moments"):
        return False
    if any(site.text_of(node).strip('"') in options for options in WORDS.values()):
        return False
    if above and is_call(above[-1], "previous") and node is not above[-1].children[1]:
        return False  # the benchmark that it goes back by
    if len(above) > 1 and is_call(above[-2], "previous") and site.text_of(node).startswith("fixing"):
        return False
    if site.key == "such_that" and not above:
        return False
    for holder in above:
        if holder.data == "list" or is_call(holder, "each"):
            return False
        if holder.data == "member" and holder.children[1] == "level" and without_moves(holder.children[0]) is base:
            return False
    return not (above and above[-1].data == "clause" and above[-1].children[0] == "per")


def _stands_alone(node, rulebook):
    """Whether the formula means the same out of sight of the row at hand and of the benchmark's own values."""
    if node.data == "name":
        sections = ("dimensions", "parameters", "values", "benchmarks")
        declared = [name for section in sections for name in rulebook.get(section, {})]
        return node.children[0] in (*declared, "today", "true", "false", "missing")
    if is_call(node, "outer"):
        return False
    if not is_aggregate(node):
        return all(_stands_alone(child, rulebook) for child in branches(node))
    source = source_of(node, rulebook)
    if source is None or any(each.children[0].startswith("own") for each in node.find_data("name")):
        return False
    options = node.children[2:]
    return _source_stands_alone(source, rulebook) and all(_stands_alone(option, rulebook) for option in options)


def _source_stands_alone(source, rulebook):
    formulas = [each for each in _destinations(source).values() if each.children[0] != "all"]
    formulas += branches(without_moves(source))
    return all(_stands_alone(formula, rulebook) for formula in formulas)


def _destinations(source):
    destinations = {}
    while source.data == "move":
        destinations |= {str(each.children[0]): each.children[-1] for each in source.children[1:]}
        source = source.children[0]
    return destinations


def _may_name_source(site, aggregate, rulebook):
    source = source_of(aggregate, rulebook)
    if source is None or not _source_stands_alone(source, rulebook):
        return False
    destinations = {name: site.text_of(node) for name, node in _destinations(source).items()}
    moved = {name for name, text in destinations.items() if text != "all"}
    if not moved:
        return True
    if not all(_ALWAYS_THERE.fullmatch(text) for text in destinations.values()):
        return False
    read = words(site.text_of(aggregate).replace(site.text_of(source), "", 1))
    declared = [name for section in ("parameters", "values", "benchmarks") for name in rulebook.get(section, {})]
    varying = {*declared, "today", "business_day", "next", "previous", "outer"}
    is_nested = sum(is_aggregate(node) for node, _ in walk(aggregate)) > 1
    return not is_nested and not any(word in varying or word.startswith("own") for word in read)
