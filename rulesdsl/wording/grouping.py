"""Where English needs brackets, so that formulas of different meaning never read alike."""

from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.types import Kind
from rulesdsl.wording.binding import BINDING, COMPARISON, TIGHTEST, binding, joined_by, needs_brackets

# Their phrases start with the first argument, so words that stand before one would seem to be a part of that.
_OPENING_WITH_AN_ARGUMENT = ("power", "round_to", "round_significant", "first", "last")


def is_bracketed(call: f.Call, index: int) -> bool:
    """Whether the phrase for the call's argument at `index` must stand in brackets."""
    return needs_brackets(call, index) or _needs_closing(call, index)


def midpoint_ends(node: f.Formula) -> list[f.Formula]:
    """`a` and `b`, if the formula is `(a + b) / 2`."""
    if not isinstance(node, f.Call) or node.function != "/":
        return []
    total, divisor = node.arguments
    if not isinstance(divisor, f.Constant) or divisor.value != 2:
        return []
    ends = joined_by(total, "+")
    if len(ends) == 2 and all(binding(end) == TIGHTEST for end in ends):
        return ends
    return []


def _sprawls(node: f.Formula, last: bool) -> bool:
    """Whether the formula's phrase would swallow the words around it. `last` says that none follow."""
    if isinstance(node, f.Aggregate):
        return isinstance(node.source, s.Sequence) or (bool(node.weight or node.by) and not last)
    if midpoint_ends(node) or isinstance(node, f.Apply):
        return True
    if _opens_with_an_argument(node):
        return True
    if last or not isinstance(node, f.Call) or node.type.kind not in (Kind.NUMBER, Kind.DURATION):
        return False
    if node.function not in BINDING:
        return True
    # "a plus the square root of b" ends as openly as its last operand does.
    final = len(node.arguments) - 1
    return not is_bracketed(node, final) and _sprawls(node.arguments[final], last=False)


def _opens_with_an_argument(node: f.Formula) -> bool:
    if isinstance(node, f.Move):
        return isinstance(node.target, f.Aggregate) and _opens_with_an_argument(node.target)
    return isinstance(node, f.Call | f.Aggregate) and node.function in _OPENING_WITH_AN_ARGUMENT


def _is_negation(node: f.Formula) -> bool:
    return isinstance(node, f.Call) and node.function == "-" and len(node.arguments) == 1


def _needs_closing(call: f.Call, index: int) -> bool:
    """Whether an argument needs brackets in English, though it has none in the formula."""
    argument = call.arguments[index]
    if _opens_with_an_argument(argument) and (_is_negation(call) or call.function not in BINDING):
        return True
    if isinstance(argument, f.Call) and call.function not in ("if", "not"):
        if argument.type.kind == Kind.FLAG:
            return True  # a clause where a noun is needed
        if argument.function == "adjust" and call.type.kind == Kind.DATE:
            return True  # otherwise the adjustment would seem to be made last
    if _opens_with_an_argument(call) and index == 0 and _is_negation(argument):
        return True
    if call.function in BINDING:
        is_arithmetic = binding(call) in (BINDING["+"], BINDING["*"])
        if is_arithmetic and binding(call) < binding(argument) < TIGHTEST:
            return True  # words have no precedence: "1 plus 3 divided by 2" reads both ways
        if call.function == "if" and index < 2 and binding(argument) == BINDING["if"]:
            return True
        return is_arithmetic and _sprawls(argument, last=index > 0)
    if len(call.arguments) > 1 and _sprawls(argument, last=False):
        return True
    if argument.type.kind == Kind.NUMBER:
        return binding(argument) < TIGHTEST
    return binding(argument) < COMPARISON
