"""A working's expressions and aggregates as spreadsheet formulas. No text of a user's ever enters one."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

_FUNCTIONS = {
    "abs": "ABS",
    "least": "MIN",
    "greatest": "MAX",
    "sqrt": "SQRT",
    "power": "POWER",
    "ln": "LN",
    "exp": "EXP",
}
_PLAIN_AGGREGATES = {"sum": "SUM", "product": "PRODUCT", "min": "MIN", "max": "MAX", "mean": "AVERAGE"}
# Each makes a whole number of `{0}`.
_MODES = {
    "half_up": "ROUND({0},0)",
    "half_down": "-SIGN({0})*INT(0.5-ABS({0}))",
    "half_even": "IF(MOD({0},1)=0.5,2*ROUND({0}/2,0),ROUND({0},0))",
    "half_ceiling": "INT({0}+0.5)",
    "half_floor": "-INT(0.5-{0})",
    "up": "ROUNDUP({0},0)",
    "down": "ROUNDDOWN({0},0)",
    "ceiling": "-INT(-{0})",
    "floor": "INT({0})",
}
_MOST_LARGEST = 100
_LONGEST_FORMULA = 8000


class NoForm(Exception):
    """Its argument names what a spreadsheet cannot work out."""


def formula_of(expression: Sequence[Any], cell_of: Callable[[str, int], str]) -> str:
    """Without the `=`. `cell_of` gives the address of a "step" or a "column" by its number. Raises NoForm."""
    formula = _formula(expression, cell_of)
    if len(formula) > _LONGEST_FORMULA:
        raise NoForm("A formula so long")
    return formula[1:-1] if _is_operator(expression) else formula


def _is_operator(expression: Sequence[Any]) -> bool:
    return bool(expression[0] == "call" and expression[1] in ("+", "-", "*", "/"))


def _formula(expression: Sequence[Any], cell_of: Callable[[str, int], str]) -> str:
    kind, name, *arguments = expression
    if kind == "figure":
        if arguments[0] is None:
            raise NoForm("A figure that is no number")
        return f"({literal(arguments[0])})" if arguments[0].startswith("-") else literal(arguments[0])
    if kind != "call":
        return cell_of(kind, name)
    if name == "round_to" and arguments[2][0] == "figure":
        return f"({rounded(_formula(arguments[0], cell_of), _formula(arguments[1], cell_of), arguments[2][1])})"
    are_numbers = all(part[0] != "figure" or part[2] is not None for part in arguments)
    if not are_numbers or not (name in _FUNCTIONS or _is_operator(expression)):
        raise NoForm(f"`{name}`")
    parts = [_formula(part, cell_of) for part in arguments]
    if name in _FUNCTIONS:
        return f"{_FUNCTIONS[name]}({','.join(parts)})"
    return f"({name}{parts[0]})" if len(parts) == 1 else f"({name.join(parts)})"


def literal(digits: str) -> str:
    return str(Decimal(digits))


def rounded(value: str, step: str, mode: str) -> str:
    """The count of steps is first rounded to seven places, so that binary noise does not move a tie."""
    if mode not in _MODES:
        raise NoForm("This way of rounding")
    return f"{_MODES[mode].format(f'ROUND({value}/{step},7)')}*{step}"


def needs_running_weight(function: str, options: Sequence[Any], is_weighted: bool) -> bool:
    return function == "quantile" or (function == "median" and (is_weighted or options[0] != "average"))


def running_weight(values: str, own: str, weights: str | None) -> str:
    """The share of the whole weight that lies at or below a term's value."""
    if weights is None:
        return f"ROUND(SUMPRODUCT(1*({values}<={own}))/ROWS({values}),12)"
    return f"ROUND(SUMPRODUCT(({values}<={own})*{weights})/SUM({weights}),12)"


def aggregate_formula(
    function: str, options: Sequence[Any], values: str | None, weights: str | None, running: str | None, first: str
) -> str:
    """Over these ranges. `first` is any column of the table. With `running` it is an array formula. Raises NoForm."""
    if function == "count":
        return f"ROWS({first})" if values is None else f"COUNTA({values})"
    if values is None:
        raise NoForm(f"`{function}`")
    if running is not None:
        return _quantile("0.5" if function == "median" else literal(options[0]), options[-1], values, weights, running)
    if function == "mean" and weights is not None:
        return f"SUMPRODUCT({values},{weights})/SUM({weights})"
    if function in _PLAIN_AGGREGATES and weights is None:
        return f"{_PLAIN_AGGREGATES[function]}({values})"
    match function:
        case "median":
            return f"MEDIAN({values})"
        case "interpolated_quantile":
            return f"PERCENTILE({values},{literal(options[0])})"
        case "stdev":
            return f"{'STDEV' if options[0] == 'sample' else 'STDEVP'}({values})"
        case "first" | "only":
            return f"INDEX({values},1)"
        case "last":
            return f"INDEX({values},ROWS({values}))"
        case "sum_of_largest" if 0 < int(Decimal(options[0])) <= _MOST_LARGEST:
            ranks = range(1, int(Decimal(options[0])) + 1)
            return "+".join(f"IFERROR(LARGE({values},{rank}),0)" for rank in ranks)
        case _:
            raise NoForm(f"`{function}`")


def _quantile(share: str, ties: str, values: str, weights: str | None, running: str) -> str:
    has_weight = "" if weights is None else f"*({weights}>0)"
    lower = f"MIN(IF(({running}>=ROUND({share},12)){has_weight},{values}))"
    upper = f"MIN(IF(({running}>ROUND({share},12)){has_weight},{values}))"
    if ties == "lower" or Decimal(share) == 1:
        return lower
    return upper if ties == "upper" else f"({lower}+{upper})/2"
