"""The fixings that a user's `--key` options pick out."""

from collections.abc import Iterable, Mapping

from rulesdsl.graph.rulebook import Rulebook, output_dimensions
from rulesdsl.problems import refusal, suggest
from rulesdsl.spelling import fold


def spelled_out(rulebook: Rulebook, key: Mapping[str, str]) -> dict[str, str]:
    """The key with aliases replaced. Raises if it names no dimension."""
    names, found = ["benchmark", *output_dimensions(rulebook)], {}
    for name, text in key.items():
        if name not in names:
            raise refusal("unknown-key", f"The fixings have no key `{name}`.", None, suggest(name, names))
        values = rulebook.dimensions[name].values if name != "benchmark" else ()
        found[name] = next((value.name for value in values if fold(text) in map(fold, value.aliases)), text)
    return found


def matches(wanted: Mapping[str, str], benchmark: str, key: Mapping[str, str]) -> bool:
    """A benchmark that lacks one of the dimensions is not picked."""
    own = {**key, "benchmark": benchmark}
    return all(name in own and fold(own[name]) == fold(text) for name, text in wanted.items())


def no_match(wanted: Mapping[str, str], fixings: Iterable[tuple[str, Mapping[str, str]]], day: object) -> Exception:
    keys = [{**key, "benchmark": benchmark} for benchmark, key in fixings]
    remedy = "Give fewer keys." if keys else "Check the date."
    for name, text in wanted.items():
        known = list(dict.fromkeys(key[name] for key in keys if name in key))
        if keys and fold(text) not in map(fold, known):
            remedy = suggest(text, known)
    asked = "".join(f" {name}={text}" for name, text in wanted.items())
    return refusal("unknown-key", f"There is no fixing{' for' * bool(asked)}{asked} on {day}.", None, remedy)
