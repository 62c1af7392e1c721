"""Conditions joined by `and` and `or`, as English."""

from rulesdsl.graph import formulas as f
from rulesdsl.wording.binding import BINDING, binding, joined_by, operand
from rulesdsl.wording.speaker import Speaker
from rulesdsl.wording.voice import series


def series_of_clauses(speaker: Speaker, node: f.Call) -> str:
    word, parts = node.function, joined_by(node, node.function)
    if _all_marks(parts):
        marks = [speaker.condition(part).removeprefix("the row is marked ") for part in parts]
        return f"the row is marked {series(marks, word)}"
    for state, subjects in (
        ("present", [operand(part, "present") for part in parts]),
        ("missing", [operand(operand(part, "not"), "present") for part in parts]),
    ):
        if all(isinstance(subject, f.Cell) for subject in subjects):
            named = series([speaker.say(subject) for subject in subjects if subject], word)
            return f"{named} {'is' if word == 'or' else 'are both' if len(parts) == 2 else 'are all'} {state}"
    clauses = [_clause_among(speaker, part, last=part is parts[-1]) for part in parts]
    if word == "or" and any(binding(part) == BINDING["and"] for part in parts):
        return f"either {', or else '.join(clauses)}"
    plain = len(parts) == 2 and len(node.text) <= 45 and all(binding(part) > BINDING["and"] for part in parts)
    return f"{', '.join(clauses[:-1])}{',' * (not plain)} {word} {clauses[-1]}"


def _all_marks(parts: list[f.Formula]) -> bool:
    return all(isinstance(part, f.Cell) and "." not in part.column for part in parts)


def _clause_among(speaker: Speaker, part: f.Formula, last: bool) -> str:
    """One clause of several, worded so that it is clear where it ends."""
    inner = joined_by(part, "or" if binding(part) == BINDING["or"] else "and")
    if binding(part) > BINDING["and"] or _all_marks(inner):
        return speaker.condition(part)
    if len(inner) > 1 and all(binding(each) > BINDING["and"] for each in inner):
        if binding(part) == BINDING["or"]:
            return f"either {' or '.join(map(speaker.condition, inner))}"
        if last:
            return f"all of these hold: {'; '.join(map(speaker.condition, inner))}"
    return f"({speaker.condition(part)})"
