"""How tightly operators bind, and so where a formula that is shown needs brackets."""

from rulesdsl.graph import formulas as f

BINDING = {"if": 0, "otherwise": 1, "or": 2, "and": 3, "not": 4, "at": 6, "+": 7, "-": 7, "*": 8, "/": 8}
BINDING |= dict.fromkeys(("=", "!=", "<", "<=", ">", ">=", "in"), 5)
TIGHTEST = 9


def binding(formula: f.Formula) -> int:
    if isinstance(formula, f.Move) and formula.implied:
        return binding(formula.target)
    if not isinstance(formula, f.Call) or (formula.function == "-" and len(formula.arguments) == 1):
        return TIGHTEST
    return BINDING.get(formula.function, TIGHTEST)


def needs_brackets(call: f.Call, index: int) -> bool:
    inner, outer = binding(call.arguments[index]), BINDING.get(call.function, TIGHTEST)
    if call.function == "-" and len(call.arguments) == 1:
        return inner < TIGHTEST
    if call.function not in BINDING:
        return False
    return inner < outer or (inner == outer and (call.function in ("-", "/") if index else outer == 5))


def joined_by(formula: f.Formula, operator: str) -> list[f.Formula]:
    if isinstance(formula, f.Call) and formula.function == operator and len(formula.arguments) == 2:
        return [part for argument in formula.arguments for part in joined_by(argument, operator)]
    return [formula]


def operand(formula: f.Formula | None, function: str) -> f.Formula | None:
    """The first argument, if the formula is a call of that function."""
    return formula.arguments[0] if isinstance(formula, f.Call) and formula.function == function else None
