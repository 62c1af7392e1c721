"""Conditions joined by `and` and `or`, as English."""

from rulesdsl.graph import formulas as f
from rulesdsl.wording.binding import BINDING, binding, joined_by, operand
from rulesdsl.wording.speaker import Speaker
from rulesdsl.wording.voice import series

# A clause that starts so would seem to govern the clauses after it too.
_GOVERNING = ("it is not the case that ", "for at least one of ", "for all of ")


def series_of_clauses(speaker: Speaker, node: f.Call) -> str:
    """A call of `and` or `or` as one clause."""
    word = node.function
    parts = joined_by(node, word)
    if all_marks(parts):
        said = [speaker.condition(part) for part in parts]
        opening = "the row is marked " if all(each.startswith("the row is marked ") for each in said) else "the row is "
        return opening + series([each.removeprefix(opening) for each in said], word)
    subjects_by_state = {
        "present": [operand(part, "present") for part in parts],
        "missing": [operand(operand(part, "not"), "present") for part in parts],
    }
    for state, subjects in subjects_by_state.items():
        if all(isinstance(subject, f.Cell) for subject in subjects):
            named = series([speaker.say(subject) for subject in subjects if subject], word)
            return f"{named} {_verb(word, len(parts))} {state}"
    clauses = [_clause_among(speaker, part, last=part is parts[-1]) for part in parts]
    if word == "or" and any(binding(part) == BINDING["and"] for part in parts):
        return f"either {', or else '.join(clauses)}"
    is_short = len(parts) == 2 and len(node.text) <= 45 and all(binding(part) > BINDING["and"] for part in parts)
    comma = "" if is_short else ","
    return f"{', '.join(clauses[:-1])}{comma} {word} {clauses[-1]}"


def _verb(conjunction: str, subjects: int) -> str:
    if conjunction == "or":
        return "is"
    return "are both" if subjects == 2 else "are all"


def all_marks(parts: list[f.Formula]) -> bool:
    """Whether each condition is just a column of the row itself."""
    return all(isinstance(part, f.Cell) and "." not in part.column for part in parts)


def _clause_among(speaker: Speaker, part: f.Formula, last: bool) -> str:
    """One clause of several, worded so that it is clear where it ends."""
    inner = joined_by(part, "or" if binding(part) == BINDING["or"] else "and")
    if binding(part) > BINDING["and"] or all_marks(inner):
        return _bounded(speaker, part, last)
    if len(inner) > 1 and all(binding(each) > BINDING["and"] for each in inner):
        if binding(part) == BINDING["or"]:
            return f"either {' or '.join(_bounded(speaker, each, last and each is inner[-1]) for each in inner)}"
        if last:
            return f"all of these hold: {'; '.join(map(speaker.condition, inner))}"
    return f"({speaker.condition(part)})"


def _bounded(speaker: Speaker, part: f.Formula, last: bool) -> str:
    said = speaker.condition(part)
    return f"({said})" if said.startswith(_GOVERNING) and not last else said
