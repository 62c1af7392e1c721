"""Formulas of one published figure, such as a conversion or a range check. Rounded figures recur, so answers do too."""

from collections.abc import Iterator

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.narrowing import Closure, giving_numbers
from rulesdsl.functions.registry import FUNCTIONS
from rulesdsl.graph.formulas import Call, FixingRef, Formula
from rulesdsl.graph.types import Scalar

_MOST_KEPT = 20_000


def sole_fixing(node: Call) -> FixingRef | None:
    """The one fixing that decides a formula of several operations, if the formula reads it whatever happens."""
    if not node.needs.fixings or not any(isinstance(part, Call) for part in node.arguments):
        return None
    varying = list(_varying_parts(node))
    fixings = [part for part in varying if isinstance(part, FixingRef) and not part.level]
    if len(fixings) < len(varying) or len({part.benchmark for part in fixings}) != 1:
        return None
    return fixings[0] if _always_reads_a_fixing(node) else None


def once_for_each_figure(fixing: Closure, formula: Closure) -> Closure:
    """The formula, worked out only for a value of the fixing that it has not yet met."""
    figure_at = giving_numbers(fixing)
    answers: dict[tuple[int, int] | None, Scalar] = {}

    def recall(at: Coordinates) -> Scalar:
        figure = figure_at(at)
        key = None if figure is None else figure.as_integer_ratio()  # a fraction is slow to hash
        if key in answers:
            return answers[key]
        answer = formula(at)
        if len(answers) < _MOST_KEPT:
            answers[key] = answer
        return answer

    return recall


def _varying_parts(node: Formula) -> Iterator[Formula]:
    """The operands, at any depth, that are not the same everywhere."""
    needs = node.needs
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from _varying_parts(argument)
    elif needs.by_day or needs.dimensions or needs.row or needs.fixings or needs.chained:
        yield node


def _always_reads_a_fixing(node: Formula) -> bool:
    if not isinstance(node, Call):
        return isinstance(node, FixingRef)
    is_lazy = FUNCTIONS[node.function][node.overload].next_needed is not None
    return any(map(_always_reads_a_fixing, node.arguments[:1] if is_lazy else node.arguments))
