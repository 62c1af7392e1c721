"""Rewrites that mean nothing.

Each takes a case and a chooser, and gives two cases that must have the same fixings. It gives None, or one case twice,
where its precondition does not hold or it finds nothing to change.
"""

import json
import re
from datetime import timedelta

from attrs import evolve

from tests.generator import naming
from tests.generator.rulebooks import with_declarations_shuffled
from tests.generator.sites import listed, sites, steps_of, walk, words
from tests.generator.tables import from_csv, to_csv
from tests.generator.templates import written_out

# Among them are names that an engine might give to columns of its own.
_NEW_NAMES = ["renamed", "value", "row", "weight", "index", "key", "literal", "len", "right", "n", "Price", "金利"]
_NEAR_DAY = re.compile(r"(least\()?(today( - 1 day)?|business_day\(-?\d\)|[\d-]{10}|maturity|date|day)(, today\))?")


def plain_copy(case):
    """A copy that shares nothing, with its templates written out."""
    return evolve(case, rulebook=json.loads(json.dumps(written_out(case.rulebook))), inputs=dict(case.inputs))


def reorder_declarations(case, chooser):
    return case, evolve(case, rulebook=with_declarations_shuffled(case.rulebook, chooser))


def write_templates_out(case, chooser):
    return case, plain_copy(case)


def name_values(case, chooser):
    return _edited(case, naming.name_values, chooser)


def name_formulas(case, chooser):
    return _edited(case, naming.name_formulas, chooser)


def inline_values(case, chooser):
    return _edited(case, naming.inline_values, chooser)


def name_sets(case, chooser):
    return _edited(case, naming.name_sets, chooser)


def inline_sets(case, chooser):
    return _edited(case, naming.inline_sets, chooser)


def _edited(case, edit, chooser):
    after = plain_copy(case)
    edit(after.rulebook, chooser)
    return plain_copy(case), after


def add_brackets(case, chooser):
    """Puts brackets around parts of formulas. The `other` of a joined `other.name` is half of a name, and no part."""
    after, percent = plain_copy(case), chooser.pick([5, 20, 60])
    for site in sites(after.rulebook):
        marks = []
        for node, _ in walk(site.tree):
            is_part = node.data not in ("subject", "clause", "coordinate")
            if is_part and not re.fullmatch(r"(partner|prior)\d+", site.text_of(node)) and chooser.chance(percent):
                marks += [(node.meta.start_pos, "("), (node.meta.end_pos, ")")]
        for position, bracket in sorted(marks, reverse=True):
            site.holder[site.key] = site.text[:position] + bracket + site.text[position:]
    return plain_copy(case), after


def rename_columns(case, chooser):
    """Precondition: the column is no coordinate, and not the `from` or `until` of a listing."""
    after = plain_copy(case)
    rulebook = after.rulebook
    holders = [body["columns"] for body in rulebook["inputs"].values()]
    for keyword, body in steps_of(rulebook):
        holders.append(body if keyword in ("derive", "group") else body.get("derive", body.get("update", {})))
    fixed = {"date", "from", "until", "per", *rulebook.get("dimensions", {})}
    columns = sorted({name for holder in holders for name in holder} - fixed)
    names = dict(zip(chooser.shuffled(columns), chooser.shuffled(_NEW_NAMES), strict=False))

    def renamed(text):
        return re.sub(r'"[^"]*"|\w+', lambda word: names.get(word[0], word[0]), text)

    for site in sites(rulebook):
        site.holder[site.key] = renamed(site.text)
    naming_columns = {"group": ["per"], "join": ["on"], "trim": ["weight"], "replay": ["time", "per"]}
    naming_columns |= {"rank": ["as"], "solve": ["for"], "as_of": ["since", "before", "per"]}
    steps = list(steps_of(rulebook))
    steps += [("as_of", body["as_of"]) for keyword, body in steps if keyword == "join" and "as_of" in body]
    for keyword, body in steps:
        for key in set(naming_columns.get(keyword, [])) & set(body):
            body[key] = [renamed(name) for name in body[key]] if isinstance(body[key], list) else renamed(body[key])
    for holder in holders:
        entries = [(renamed(name), body) for name, body in holder.items()]
        holder.clear()
        holder.update(entries)
    for name, body in rulebook["inputs"].items():
        if "require" in body:
            body["require"] = {test: renamed(formula) for test, formula in body["require"].items()}
        if name in after.inputs:
            header, _, rows = after.inputs[name].partition("\n")
            after.inputs[name] = f"{renamed(header)}\n{rows}"
    return plain_copy(case), after


def list_a_dimension(case, chooser):
    """Lists a declared dimension's values in an input.

    Precondition: no attribute is read. A listing has no aliases or unpublished values, so both sides go without them.
    """
    before = plain_copy(case)
    dimensions = before.rulebook.get("dimensions", {})
    reads_attribute = any(re.search(r"\.(days|grade|closes)\b", site.text) for site in sites(before.rulebook))
    is_plain = {"desk": isinstance(dimensions.get("desk"), list), "tenor": not reads_attribute}
    names = [name for name in dimensions if is_plain.get(name)]
    if not names:
        return None
    name = chooser.pick(names)
    values = {key: {} for key in dimensions[name]} if name == "desk" else dimensions[name]["values"]
    spans = {key: {end: body[end] for end in ("from", "until") if end in body} for key, body in values.items()}
    dimensions[name] = {"values": spans}
    after = plain_copy(before)
    columns = {name: name}
    if any(spans.values()):
        columns |= {"from": "optional date", "until": "optional date"}
    after.rulebook["dimensions"][name] = {"listed_in": "listing"}
    after.rulebook["inputs"]["listing"] = {"columns": columns}
    after.inputs["listing"] = to_csv(list(columns), [{name: key, **span} for key, span in spans.items()])
    after.rulebook["parameters"] = _without_range(after.rulebook["parameters"], *list(spans)[:2])
    return before, after


def _without_range(node, first, second):
    """Spells out the one range that the generator writes, which a listed dimension cannot have."""
    if not isinstance(node, dict):
        return node
    spelled = {}
    for key, value in node.items():
        for name in (first, second) if key == f"{first}..{second}" else (key,):
            spelled[name] = _without_range(value, first, second)
    return spelled


def date_rows_every_day(case, chooser):
    """Repeats an undated input's rows for each day around the run.

    Precondition: no window on a date or timestamp is the first step on the input, since it would take the rows of all
    days; no step derives a `date`; no union's `date` column is read; and no move goes far from the run.
    """
    after = plain_copy(case)
    rulebook = after.rulebook
    names = [name for name, body in rulebook["inputs"].items() if "date" not in body["columns"] and name != "panel"]
    names = [name for name in names if name in after.inputs and not _is_windowed_by_date(rulebook, name)]
    derives_date = any(keyword == "derive" and "date" in body for keyword, body in steps_of(rulebook))
    if not names or derives_date or _may_read_date_of_union(rulebook) or not _moves_stay_near(rulebook):
        return None
    name = chooser.pick(names)
    header, rows = from_csv(after.inputs[name])
    days = [case.first + timedelta(days=offset) for offset in range(-30, 20)]
    rulebook["inputs"][name]["columns"]["date"] = "date"
    after.inputs[name] = to_csv(["date", *header], [row | {"date": day} for day in days for row in rows])
    return plain_copy(case), after


def _is_windowed_by_date(rulebook, name):
    for body in rulebook.get("sets", {}).values():
        window = (body.get("steps") or [{}])[0].get("window")
        if body["from"] == name and window and words(window["on"]) & {"time", "maturity"}:
            return True
    return False


def _may_read_date_of_union(rulebook):
    if not any(isinstance(body["from"], list) for body in rulebook.get("sets", {}).values()):
        return False
    if any("date" in listed(body.get("per", [])) for _, body in steps_of(rulebook)):
        return True
    # In `[date = ...]` it is the coordinate, and anywhere else a column.
    return any("date" in words(re.sub(r"(\[|, )date = ", "", site.text)) for site in sites(rulebook))


def _moves_stay_near(rulebook):
    for site in sites(rulebook):
        for coordinate in site.tree.find_data("coordinate"):
            if coordinate.children[0] == "date" and not _NEAR_DAY.fullmatch(site.text_of(coordinate.children[-1])):
                return False
    return True


REWRITES = [
    reorder_declarations,
    name_values,
    name_formulas,
    inline_values,
    name_sets,
    inline_sets,
    add_brackets,
    write_templates_out,
    rename_columns,
    list_a_dimension,
    date_rows_every_day,
]
