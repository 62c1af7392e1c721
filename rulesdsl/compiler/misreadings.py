"""Warnings about formulas that are read in another way than their author is likely to mean."""

import re
from itertools import pairwise

from rulesdsl.compiler.context import Compilation
from rulesdsl.syntax.formulas import Syntax

_DIGITS_AND_COMMA = re.compile(r"(?<![\w.:])[0-9]{1,3},\Z")
_THOUSANDS = re.compile(r"[0-9]{3}(?![0-9_])")


def warn_of_split_numbers(call: Syntax, book: Compilation) -> None:
    """In `least(amount, 1,000)`, the comma makes the two arguments 1 and 0."""
    name, *arguments = call.parts
    text = call.source.text
    # Any other function has a fixed number of arguments, so a decimal comma gives it too many.
    has_spare_arguments = name in ("least", "greatest") and len(arguments) > 2
    for _, argument in pairwise(arguments):
        if not _DIGITS_AND_COMMA.search(text[: argument.start]):
            continue
        if _THOUSANDS.match(text, argument.start) or (has_spare_arguments and text[argument.start].isdigit()):
            message = f"This comma starts another argument of `{name}`, so it splits the number."
            book.warn("split-number", message, argument.place, "Write 1_000 or 0.5, or put a space after the comma.")


def warn_of_hyphens(name: Syntax, book: Compilation) -> None:
    """Beside a benchmark `rate`, the name of the benchmark `rate-30` is a subtraction."""
    for in_formulas, outline in book.outlines.items():
        if not outline.name.startswith(f"{name.text}-"):
            continue
        if re.match(rf"{re.escape(outline.name)}(?!\w)", name.source.text[name.start :]):
            message = f"In a formula `{outline.name}` is a subtraction, and not the benchmark."
            remedy = f"Write `{in_formulas}` for the benchmark, or put spaces around the minus sign."
            book.warn("shadowed-name", message, name.place, remedy)
