"""The order of texts in a `by`."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from rulesdsl.graph.rulebook import Dimension
from rulesdsl.graph.types import Type
from rulesdsl.spelling import fold

TextRank: TypeAlias = tuple[int, str]


def text_order(type: Type, dimensions: Mapping[str, Dimension]) -> Callable[[str], TextRank]:
    """A sorting key for texts of this type, which is equal for those that `=` takes for the same.

    The keys that a rulebook declares come in its order. Any other text goes by its characters' code points.
    """
    declared = dimensions[type.dimension].values if type.dimension else ()
    positions = {fold(value.name): position for position, value in enumerate(declared)}

    def rank(text: str) -> TextRank:
        compared = fold(text) if type.folds else text
        return positions.get(compared, len(positions)), compared

    return rank
