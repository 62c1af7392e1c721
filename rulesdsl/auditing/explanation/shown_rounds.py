"""The rounds of `repeat` and `solve` steps, as sections of an explanation."""

from collections.abc import Iterator

from rulesdsl.auditing.explanation.sections import Fixing, Section, where
from rulesdsl.output.listing import Listing


def round_sections(fixing: Fixing, day: str) -> Iterator[Section]:
    """A table for each that is told round by round, and one for all the others. Explanations of 1.0.0 have none."""
    others = []
    for entry in fixing.get("rounds", ()):
        place = " ".join(filter(None, (where(entry, fixing, day), entry["group"])))
        if not entry["each"]:
            others.append((entry["set"], entry["step"], place, entry["count"], entry["outcome"]))
            continue
        title = f"The rounds of `{entry['step']}` in `{entry['set']}`" + (f", for {place}" if place else "")
        listing = Listing(["round", "what happened"], list(enumerate(entry["each"], 1)))
        yield Section(title, listing, [f"In the end, {entry['outcome']}."])
    if others:
        yield Section(
            "Rounds in brief", Listing(["set", "step", "at", "rounds", "outcome"], others).without_blank_columns()
        )
