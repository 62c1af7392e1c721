"""Dimensions: `tenor` is declared in full, `desk` in short or as a schedule, and `bank` is listed in `panel`."""

from tests.generator.drafts import Shape
from tests.generator.tables import to_csv
from tests.generator.vocabulary import AMOUNTS, TEXTS


def write_dimensions(draft):
    choices = {(): 1, (_tenor,): 4, (_bank,): 3, (_tenor, _bank): 5, (_desk,): 1, (_tenor, _desk): 1, (_desk, _bank): 1}
    for write in draft.chooser.weighted(choices):
        write(draft)


def _tenor(draft):
    chooser = draft.chooser
    keys = ["1W", "1M", "3M"][: chooser.between(2, 3)]
    values = {}
    for key, days in zip(keys, ["7", "30", "90"], strict=False):
        values[key] = {"days": days, "grade": chooser.pick(TEXTS[:2]), "closes": chooser.pick(draft.times)}
    spellings = [*keys * 5, "1m", "9Y"]
    if chooser.chance(40):
        values["1W"]["aliases"] = ["SW"]
        spellings += ["SW", "sw"]
    # One key is always published and in force, so that there are fixings.
    for key in chooser.shuffled(keys)[1:]:
        if chooser.chance(15):
            values[key]["published"] = "false"
        if chooser.chance(25):
            values[key] |= draft.span()
    draft.keys["tenor"], draft.spellings["tenor"] = keys, spellings
    draft.declare("dimensions", "tenor", {"values": values})


def _desk(draft):
    if draft.chooser.chance(50):
        keys = ["09:00", "09:30", "10:00"]
        draft.keys["desk"], draft.spellings["desk"] = keys, [*keys * 4, "9:30", "10:00:00", "11:00"]
        draft.declare("dimensions", "desk", {"schedule": {"from": "09:00", "until": "10:00", "every": "30min"}})
        return
    keys = ["north", "south"]
    draft.keys["desk"], draft.spellings["desk"] = keys, [*keys * 5, "NORTH", "west"]
    draft.declare("dimensions", "desk", list(keys))


def _bank(draft):
    chooser = draft.chooser
    keys = chooser.shuffled(["Ash", "Birch", "Cedar"][: chooser.between(2, 3)])
    columns = {"bank": "bank", "amount": "number", "venue": "text"}
    shape = Shape(dict(columns), frozenset({"bank"}), frozenset({"bank"}), frozenset(columns))
    members = list(keys)
    dated = chooser.chance(50)
    if dated:
        columns |= {"from": "optional date", "until": "optional date"}
        if chooser.chance(30):
            members.append(keys[-1])  # it leaves and comes back, or is listed twice
    rows = []
    for key in members:
        row = {"bank": key, "amount": chooser.pick(AMOUNTS), "venue": chooser.pick(TEXTS)}
        if dated and rows and chooser.chance(70):
            row |= draft.span()
        rows.append(row)
    draft.keys["bank"], draft.spellings["bank"] = keys, [*keys * 5, "ASH", "birch", "Yew"]
    draft.declare("dimensions", "bank", {"listed_in": "panel"})
    draft.declare("inputs", "panel", {"columns": columns})
    draft.inputs["panel"] = to_csv(list(columns), rows)
    draft.sets["panel"] = shape.widened(frozenset()) if dated else shape
