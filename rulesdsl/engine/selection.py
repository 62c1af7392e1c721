"""The fixings that a user's `--key` options pick out."""

from collections.abc import Iterable, Mapping

from rulesdsl.graph.rulebook import Rulebook, output_dimensions
from rulesdsl.problems import RulesError, refusal, suggest
from rulesdsl.spelling import fold


def spelled_out(rulebook: Rulebook, key: Mapping[str, str]) -> dict[str, str]:
    """The key with aliases replaced. Raises if it names no dimension."""
    names = ["benchmark", *output_dimensions(rulebook)]
    found = {}
    for name, text in key.items():
        if name not in names:
            raise refusal("unknown-key", f"The fixings have no key `{name}`.", None, suggest(name, names))
        values = rulebook.dimensions[name].values if name != "benchmark" else ()
        found[name] = next((value.name for value in values if fold(text) in map(fold, value.aliases)), text)
    return found


def matches(wanted: Mapping[str, str], benchmark: str, key: Mapping[str, str]) -> bool:
    """Whether a fixing is picked. One of a benchmark that lacks a wanted dimension is not."""
    own = {**key, "benchmark": benchmark}
    return all(name in own and fold(own[name]) == fold(text) for name, text in wanted.items())


def no_match(wanted: Mapping[str, str], fixings: Iterable[tuple[str, Mapping[str, str]]], day: object) -> RulesError:
    """The error for keys that pick none of a day's fixings, each given as its benchmark and key."""
    keys = [{**key, "benchmark": benchmark} for benchmark, key in fixings]
    remedy = "Give fewer keys." if keys else "Check the date."
    for name, text in wanted.items():
        known = list(dict.fromkeys(key[name] for key in keys if name in key))
        if keys and fold(text) not in map(fold, known):
            remedy = suggest(text, known)
    asked = " ".join(f"{name}={text}" for name, text in wanted.items())
    message = f"There is no fixing for {asked} on {day}." if asked else f"There is no fixing on {day}."
    return refusal("unknown-key", message, None, remedy)
