"""How tightly operators bind, and so where a formula that is shown needs brackets."""

from rulesdsl.graph import formulas as f

BINDING = {"if": 0, "otherwise": 1, "or": 2, "and": 3, "not": 4, "at": 6, "+": 7, "-": 7, "*": 8, "/": 8}
COMPARISON = 5
BINDING |= dict.fromkeys(("=", "!=", "<", "<=", ">", ">=", "in"), COMPARISON)
TIGHTEST = 9


def binding(formula: f.Formula) -> int:
    if isinstance(formula, f.Move) and formula.implied:
        return binding(formula.target)
    if not isinstance(formula, f.Call) or (formula.function == "-" and len(formula.arguments) == 1):
        return TIGHTEST
    return BINDING.get(formula.function, TIGHTEST)


def needs_brackets(call: f.Call, index: int) -> bool:
    """Whether the call's argument at `index` would be misread without brackets."""
    inner = binding(call.arguments[index])
    if call.function == "-" and len(call.arguments) == 1:
        return inner < TIGHTEST
    if call.function not in BINDING:
        return False
    outer = BINDING[call.function]
    if inner != outer:
        return inner < outer
    if outer == COMPARISON:
        return True
    return index > 0 and call.function in ("-", "/")


def joined_by(formula: f.Formula, operator: str) -> list[f.Formula]:
    """The terms of `a and b and c`, or of a chain of another operator. Any other formula is its own single term."""
    if isinstance(formula, f.Call) and formula.function == operator and len(formula.arguments) == 2:
        return [part for argument in formula.arguments for part in joined_by(argument, operator)]
    return [formula]


def operand(formula: f.Formula | None, function: str) -> f.Formula | None:
    """The first argument, if the formula is a call of that function."""
    return formula.arguments[0] if isinstance(formula, f.Call) and formula.function == function else None
