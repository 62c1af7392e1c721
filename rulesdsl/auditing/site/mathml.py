"""Formulas typeset as MathML, which browsers draw by themselves."""

import math
from typing import assert_never
from xml.etree import ElementTree

from rulesdsl.auditing.site.markup import code, text
from rulesdsl.functions.showing import show
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.types import Kind
from rulesdsl.wording.binding import BINDING, TIGHTEST, binding, joined_by, needs_brackets
from rulesdsl.wording.voice import texts_in

_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "-": "−", "*": "×", "in": "∈"}
_BIG = {"sum": "∑", "product": "∏"}
_LINE = 62  # characters of source that fit on a line
# In ems. The style sheet has a rule for each step, and never draws a formula that needs the most.
_ROOM_STEP, _MOST_ROOM = 5, 60
_PADDING = {"mo": 0.4, "mspace": 0.35, "msqrt": 1}
_SPACE = '<mspace width="0.35em"></mspace>'


def typeset(formula: f.Formula) -> str:
    """The formula as a block of HTML. MathML cannot wrap, so where it lacks room the written form is shown."""
    drawn = f'<math displaystyle="true">{_node(formula)}</math>'
    room = min(math.ceil(_width(ElementTree.fromstring(drawn)) / _ROOM_STEP) * _ROOM_STEP, _MOST_ROOM)
    written = code(" ".join(formula.text.split()))
    return f'<div class="formula needs-{room}" data-search-exclude="">{drawn}{written}</div>'


def _width(element: ElementTree.Element) -> float:
    """In ems, and rather too much than too little."""
    widths = list(map(_width, element))
    if element.tag in ("mtable", "mfrac", "munder"):
        return max(widths, default=0) + 0.2
    letters = sum(0.55 if character.isascii() else 1 for character in element.text or "")
    return sum(widths) + letters + _PADDING.get(element.tag, 0)


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _name(name: str) -> str:
    return f"<mi>{text(name)}</mi>"


def _sign(sign: str) -> str:
    return f'<mo stretchy="false">{text(_SIGNS.get(sign, sign))}</mo>'


def _word(word: str) -> str:
    """A word between two things."""
    return _SPACE + _first_word(word)


def _first_word(word: str) -> str:
    return f'<mtext class="word">{text(word)}</mtext>{_SPACE}'


def _fenced(*parts: str, fences: str = "()") -> str:
    inner = _sign(",").join(parts)
    tall = str("<mtable" in inner or "<mfrac" in inner).lower()
    return _row(f'<mo stretchy="{tall}">{text(fences[0])}</mo>', inner, f'<mo stretchy="{tall}">{text(fences[1])}</mo>')


def _lines(*lines: str) -> str:
    return f"<mtable>{''.join(f'<mtr><mtd>{line}</mtd></mtr>' for line in lines)}</mtable>"


def _node(node: f.Formula) -> str:
    match node:
        case f.Constant():
            return _constant(node)
        case f.Today() | f.Key() | f.Cell() | f.ParameterRef() | f.ValueRef() | f.Attribute() | f.Neighbour():
            return _name(node.text)
        case f.FixingRef():
            return _name(f"{node.benchmark}.level" if node.level else node.benchmark)
        case f.PreviousDue():
            return _name(node.benchmark)
        case f.Move(date=f.PreviousDue() as due):
            is_own = isinstance(node.target, f.FixingRef) and node.target.text == due.benchmark.replace("-", "_")
            return _row(_name("previous"), _fenced(*map(_node, [due] if is_own else [node.target, due])))
        case f.Apply():
            return _row(_name(node.name), _fenced(*map(_node, node.given)))
        case f.Move():
            return _node(node.target) if node.implied else _moved(node)
        case f.Call():
            return _call(node)
        case f.Aggregate():
            return _aggregate(node)
        case _:
            assert_never(node)


def _constant(node: f.Constant) -> str:
    if node.type.kind == Kind.LIST:
        items = [f"<mtext>“{text(item)}”</mtext>" for item in texts_in(node.value)]
        return _fenced(*items, fences="{}")
    shown = text(show(node.value, node.type))
    return f"<mtext>“{shown}”</mtext>" if node.type.kind == Kind.TEXT else f"<mn>{shown}</mn>"


def _term(node: f.Formula, bracketed: bool) -> str:
    return _fenced(_node(node)) if bracketed else _node(node)


def _written(node: f.Formula, arguments: tuple[f.Formula, ...]) -> list[str]:
    """The arguments that the author wrote. A default has the place of the call itself."""
    return [_node(argument) for argument in arguments if argument.place != node.place]


def _moved(move: f.Move) -> str:
    """Without brackets, only the last part of a sum would seem to be moved."""
    return _row(_term(move.target, binding(move.target) < TIGHTEST), _destination(move))


def _destination(move: f.Move | s.MovedSet) -> str:
    coordinates: dict[str, f.Formula] = {"date": move.date} if move.date else {}
    coordinates.update(move.keys)
    parts = [_row(_name(name), _sign("="), _node(value)) for name, value in coordinates.items()]
    if isinstance(move, s.MovedSet):
        parts += [_row(_first_word("all"), _name(name)) for name in sorted(move.pooled)]
    return _fenced(*parts, fences="[]")


def _call(node: f.Call) -> str:
    name, arguments = node.function, node.arguments
    if name == "/":
        return f"<mfrac>{_node(arguments[0])}{_node(arguments[1])}</mfrac>"
    if name == "sqrt":
        return f"<msqrt>{_node(arguments[0])}</msqrt>"
    if name == "power":
        return f"<msup>{_fenced(_node(arguments[0]))}{_node(arguments[-1])}</msup>"
    if name == "abs":
        return _fenced(_node(arguments[0]), fences="||")
    if name == "if":
        return _choice(node)
    if name in ("and", "or") and len(node.text) > _LINE:
        first, *others = [_term(term, binding(term) <= BINDING["and"]) for term in joined_by(node, name)]
        return _lines(first, *(_row(_first_word(name), term) for term in others))
    if binding(node) == TIGHTEST and name != "-":
        return _row(_name(name), _fenced(*_written(node, arguments)))
    return _operation(node)


def _choice(node: f.Call) -> str:
    condition, then, otherwise = map(_node, node.arguments)
    opening = _row(_first_word("if"), condition)
    if len(node.text) > _LINE:
        return _lines(opening, _row(_first_word("then"), then), _row(_first_word("else"), otherwise))
    return _row(opening, _row(_word("then"), then), _row(_word("else"), otherwise))


def _operation(node: f.Call) -> str:
    name = node.function
    is_word = name.isalpha() and name not in _SIGNS
    operands = [_term(argument, needs_brackets(node, index)) for index, argument in enumerate(node.arguments)]
    if len(operands) == 1:
        return _row(_first_word(name) if is_word else _sign(name), operands[0])
    operator = _word(name) if is_word else _sign(name)
    if len(node.text) > 1.4 * _LINE:
        return _lines(operands[0], _row(operator, operands[1]))
    return _row(operands[0], operator, operands[1])


def _rows(source: s.RowSet) -> str:
    match source:
        case s.MovedSet():
            return _row(_rows(source.source), _destination(source))
        case s.Sequence():
            return _row(_name(source.function), _fenced(*map(_node, source.arguments)))
        case s.InputRows() | s.SetRef() | s.Union() | s.Each() | s.Pipeline():
            return _name(source.text)
        case _:
            assert_never(source)


def _aggregate(node: f.Aggregate) -> str:
    """As in `mean of (set where condition) (value; weight)`, with the rows written below the operator."""
    style = "big" if node.function in _BIG else "word"
    operator = f'<mtext class="{style}">{text(_BIG.get(node.function, node.function))}</mtext>'
    over_rows = f"<munder>{operator}{_lines(*_below_operator(node))}</munder>"
    if node.value is None:
        return _row(over_rows)
    value = [_node(node.value)]
    if node.weight:
        value += [_word("weighted by"), _node(node.weight)]
    return _row(over_rows, _fenced(_row(*value), *_written(node, node.options)))


def _below_operator(node: f.Aggregate) -> list[str]:
    """The lines that say which rows an aggregate reads, and in what order."""
    if node.source:
        lines = [_rows(node.source)]
    else:
        lines = [_name("others" if node.others else "rows")]
        if node.per:
            lines.append(_row(_first_word("per"), *map(_node, node.per)))
    if node.where:
        for index, condition in enumerate(joined_by(node.where, "and")):
            word = _first_word("where" if index == 0 else "and")
            lines.append(_row(word, _term(condition, binding(condition) < BINDING["and"])))
    if node.by:
        lines.append(_row(_first_word("by"), _node(node.by)))
    return lines
