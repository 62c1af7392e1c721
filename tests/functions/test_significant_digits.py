import random
from decimal import ROUND_HALF_UP, Context, Decimal

import rulesdsl
from tests.books import book


def test_what_is_printed_is_what_decimal_rounds_to():
    chooser = random.Random(1)
    figures = [Decimal(chooser.choice([999_951, -100_000, 123_450])).scaleb(chooser.randint(-14, 3)) for _ in range(40)]
    values = ", ".join(f"k{index}: {{x: {figure:f}}}" for index, figure in enumerate(figures))
    rulebook = book(
        f"dimensions:\n  case:\n    values: {{{values}}}\n"
        "benchmarks:\n  figure:\n    by: [case]\n    levels: [{id: 1, value: case.x}]\n"
        "    rounding: {unit: number, significant_digits: 4, mode: half_up}\n"
    )
    printed = [f"{fixing.value:f}" for fixing in rulesdsl.run(rulebook, date="2024-04-02")]
    assert printed == [f"{Context(4, ROUND_HALF_UP).plus(figure):f}" for figure in figures]
