"""Numbers as people write them, read exactly."""

import re
from fractions import Fraction
from functools import partial

from rulesdsl.graph.types import UNITS
from rulesdsl.reading import limits
from rulesdsl.reading.cells.amounts import Amount, split_amount
from rulesdsl.reading.cells.conventions import Convention
from rulesdsl.reading.problem_log import BadCell

_NEGATIVE = "-−‐‑‒–▲△"
_NUMBER = re.compile(
    rf"(?P<sign>[+{re.escape(_NEGATIVE)}])? ?(?P<digits>[0-9.,](?:[0-9.,'’ ]*[0-9.,])?)"
    r"(?:e(?P<exponent>[+\-−]?[0-9]+))? ?(?P<unit>%|bps?)?"
)
_PLAIN = re.compile(r"(-?[0-9]{1,18})(?:\.([0-9]{1,18}))?")
_SHAPES = {
    habit: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}([{group}'’ ])[0-9]{{3}}(?:\2[0-9]{{3}})*)(?:[{mark}]([0-9]*))?")
    for habit, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_LONGEST = 2 * limits.DIGITS
# Where these currencies are used, `1.500` is often a thousand and a half.
_OF_DECIMAL_COMMAS = ("brl", "czk", "dkk", "eur", "huf", "idr", "nok", "pln", "rub", "sek", "try")


def read_number(text: str, unit: str | None, decimal: Convention | None, usual: str | None = None) -> Fraction:
    """The plain number that a trimmed text means in a column of this unit. With no `decimal`, the mark is a point."""
    scale = UNITS.get(unit or "number", UNITS["number"])
    plain = _PLAIN.fullmatch(text)
    if plain and (plain[2] is None or decimal is None or decimal.fitting == ["point"]):
        places = plain[2] or ""
        return Fraction(int(plain[1] + places), 10 ** len(places) * scale.denominator)
    if len(text) > _LONGEST:
        raise _too_long() if _NUMBER.match(text[:_LONGEST]) else _not_a_number()
    # Accountants bracket a negative number.
    bracketed = re.fullmatch(r"\(([^()]+)\)(%?)", text)
    parts = _NUMBER.fullmatch(f"-{bracketed[1]}{bracketed[2]}" if bracketed else text.lower())
    if not parts:
        raise _not_a_number()
    if parts["unit"]:
        if unit is None:
            remedy = "Remove the sign or the cell's percentage format, and give the figure in the column's own unit."
            raise BadCell("unexpected-unit", "has a unit, but the column holds plain numbers", remedy)
        scale = UNITS["percent" if parts["unit"] == "%" else "bp"]
    if sum(map(str.isdigit, parts["digits"])) > limits.DIGITS:
        raise _too_long()
    exponent = int((parts["exponent"] or "0").replace("−", "-"))
    if abs(exponent) > limits.EXPONENT:
        raise BadCell("number-too-large", f"has an exponent beyond {limits.EXPONENT}", "Correct the cell.")
    # No percentage runs to thousands, and nobody groups the digits before an exponent.
    may_group = scale != UNITS["percent"] and not parts["exponent"]
    read = partial(_magnitude, parts["digits"], may_group)
    tie_breaker = None if "," in text else usual
    magnitude = decimal.choose(text, read, tie_breaker) if decimal else read("point")
    if magnitude is None:
        raise _not_a_number()
    return (magnitude if parts["sign"] in (None, "+") else -magnitude) * Fraction(10) ** exponent * scale


def find_amount(text: str) -> Amount | None:
    """The parts of a trimmed text, if it is a figure with a scale or a currency."""
    if _PLAIN.fullmatch(text):
        return None
    bracketed = re.fullmatch(r"\(([^()]+)\)", text)
    amount = split_amount(f"-{bracketed[1]}".lower() if bracketed else text.lower())
    return amount if amount and amount.sign in ("", "+", *_NEGATIVE) else None


def read_amount(amount: Amount, decimal: Convention | None, usual: str | None) -> Fraction:
    """The amount in ones."""
    total = Fraction(0)
    # Nobody writes these with a decimal comma.
    has_point = amount.currency in ("jpy", "gbp", "usd") or amount.terms[0][1] in (10**4, 10**8)
    for digits, scale in amount.terms:
        read = partial(_magnitude, digits, True)
        tie_breaker = None if "," in digits else usual
        if has_point and usual:
            tie_breaker = "point"
        elif amount.currency in _OF_DECIMAL_COMMAS and scale == 1:
            tie_breaker = None
        magnitude = decimal.choose(digits, read, tie_breaker) if decimal else read("point")
        if magnitude is None:
            raise _not_a_number()
        total += magnitude * scale
    return total if amount.sign in ("", "+") else -total


def _magnitude(digits: str, may_group: bool, habit: str) -> Fraction | None:
    shape = _SHAPES[habit].fullmatch(digits)
    if not shape or (shape[2] and shape[3] is None and not may_group):
        return None
    whole, places = re.sub(r"[^0-9]", "", shape[1]), shape[3] or ""
    return Fraction(int(whole + places), 10 ** len(places)) if whole or places else None


def _not_a_number() -> BadCell:
    return BadCell("bad-number", "is not a number", "Write digits, such as 0.125 or -1,000.")


def _too_long() -> BadCell:
    return BadCell("number-too-long", f"has more than {limits.DIGITS} digits", "Correct the cell.")
