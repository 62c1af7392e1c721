"""A slow, plain interpreter of docs/language.md and docs/functions.md, which the engine is held to.

It works out one formula for one row at one place, in fractions, and keeps no result but the fixings. It shares the
product's reading of YAML, templates, formulas and literals, and nothing that gives them a meaning. It takes only
rulebooks that compile, and CSV in its plainest form.
"""

from tests.reference.run import Determined, determine
from tests.reference.scalars import Stop, TooMuchWork

__all__ = ["Determined", "Stop", "TooMuchWork", "determine"]
