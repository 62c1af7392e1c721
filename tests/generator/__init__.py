"""Random rulebooks with data, over every construct of the language.

`cases()` is a Hypothesis strategy. `case_from_seed(n)` gives the same kind of case by number.
"""

from hypothesis import strategies

from tests.generator.case import Case
from tests.generator.choosers import DrawnChooser, SeededChooser
from tests.generator.rulebooks import generate

__all__ = ["Case", "case_from_seed", "cases"]


@strategies.composite
def cases(draw):
    return generate(DrawnChooser(draw))


def case_from_seed(seed):
    return generate(SeededChooser(seed))
