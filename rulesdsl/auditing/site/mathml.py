"""Formulas typeset as MathML, which browsers draw by themselves."""

from rulesdsl.auditing.site.markup import text
from rulesdsl.functions.showing import show
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.types import Kind
from rulesdsl.wording.binding import binding, joined_by, needs_brackets

_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "-": "−", "*": "×", "in": "∈"}
_BIG = {"sum": "∑", "product": "∏"}
_LINE = 62  # characters of source that fit on a line
_SPACE = '<mspace width="0.35em"></mspace>'


def typeset(formula: f.Formula) -> str:
    return f'<div class="formula"><math displaystyle="true">{_node(formula)}</math></div>'


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _name(name: str) -> str:
    return f"<mi>{text(name)}</mi>"


def _sign(sign: str) -> str:
    return f'<mo stretchy="false">{text(_SIGNS.get(sign, sign))}</mo>'


def _word(word: str, before: bool = True) -> str:
    return f'{_SPACE * before}<mtext class="word">{text(word)}</mtext>{_SPACE}'


def _fenced(*parts: str, fences: str = "()") -> str:
    inner = _sign(",").join(parts)
    tall = str("<mtable" in inner or "<mfrac" in inner).lower()
    return _row(f'<mo stretchy="{tall}">{text(fences[0])}</mo>', inner, f'<mo stretchy="{tall}">{text(fences[1])}</mo>')


def _lines(*lines: str) -> str:
    return f"<mtable>{''.join(f'<mtr><mtd>{line}</mtd></mtr>' for line in lines)}</mtable>"


def _node(node: f.Formula) -> str:
    match node:
        case f.Constant() if node.type.kind == Kind.LIST:
            return _fenced(*(f"<mtext>“{text(item)}”</mtext>" for item in node.value), fences="{}")
        case f.Constant():
            shown = text(show(node.value, node.type))
            return f"<mtext>“{shown}”</mtext>" if node.type.kind == Kind.TEXT else f"<mn>{shown}</mn>"
        case f.Move():
            return _node(node.target) if node.implied else _row(_node(node.target), _destination(node))
        case f.Call():
            return _call(node)
        case f.Aggregate():
            return _aggregate(node)
        case f.FixingRef():
            return _name(node.benchmark + ".level" * node.level)
    return _name(node.text)


def _destination(move: f.Move | s.MovedSet) -> str:
    coordinates = {**({"date": move.date} if move.date else {}), **move.keys}
    parts = [_row(_name(name), _sign("="), _node(value)) for name, value in coordinates.items()]
    parts += (
        [_row(_word("all", False), _name(name)) for name in sorted(move.pooled)] if isinstance(move, s.MovedSet) else []
    )
    return _fenced(*parts, fences="[]")


def _call(node: f.Call) -> str:
    name, long = node.function, len(node.text) > _LINE
    bare = list(map(_node, node.arguments))
    parts = [_fenced(part) if needs_brackets(node, index) else part for index, part in enumerate(bare)]
    if name == "/":
        return f"<mfrac>{bare[0]}{bare[1]}</mfrac>"
    if name in ("sqrt", "power", "abs"):
        return {"sqrt": f"<msqrt>{bare[0]}</msqrt>", "power": f"<msup>{_fenced(bare[0])}{bare[-1]}</msup>"}.get(
            name
        ) or _fenced(bare[0], fences="||")
    if name == "if":
        words = zip(("if", "then", "else"), bare, strict=True)
        return (
            _lines(*(_row(_word(word, False), part) for word, part in words))
            if long
            else _row(*(_row(_word(w, w != "if"), p) for w, p in words))
        )
    if name in ("and", "or") and long:
        terms = [_fenced(_node(term)) if binding(term) <= 3 else _node(term) for term in joined_by(node, name)]
        return _lines(terms[0], *(_row(_word(name, False), term) for term in terms[1:]))
    if binding(node) > 8 and name != "-":
        shown = [part for part, argument in zip(bare, node.arguments, strict=True) if argument.place != node.place]
        return _row(_name(name), _fenced(*shown))
    operator = _word(name, len(parts) > 1) if name.isalpha() and name != "in" else _sign(name)
    if len(parts) == 1:
        return _row(operator, parts[0])
    return (
        _lines(parts[0], _row(operator, parts[1]))
        if len(node.text) > 1.4 * _LINE
        else _row(parts[0], operator, parts[1])
    )


def _rows(source: s.RowSet) -> str:
    if isinstance(source, s.MovedSet):
        return _row(_rows(source.source), _destination(source))
    if isinstance(source, s.Sequence):
        return _row(_name(source.function), _fenced(*map(_node, source.arguments)))
    return _name(source.text)


def _aggregate(node: f.Aggregate) -> str:
    """As in `mean of (set where condition) (value; weight)`, with the rows written below the operator."""
    rows = [_rows(node.source) if node.source else _name("others" if node.others else "rows")]
    rows += [_row(_word("per", False), *map(_node, node.per))] if node.per and not node.source else []
    for index, condition in enumerate(joined_by(node.where, "and") if node.where else ()):
        rows.append(
            _row(
                _word("and" if index else "where", False),
                _fenced(_node(condition)) if binding(condition) < 3 else _node(condition),
            )
        )
    rows += [_row(_word("by", False), _node(node.by))] if node.by else []
    options = [_node(option) for option in node.options if option.place != node.place]
    value = (
        [_row(_node(node.value), *([_word("weighted by"), _node(node.weight)] if node.weight else []))]
        if node.value
        else []
    )
    operator = (
        f'<mtext class="{"big" if node.function in _BIG else "word"}">'
        f"{text(_BIG.get(node.function, node.function))}</mtext>"
    )
    return _row(f"<munder>{operator}{_lines(*rows)}</munder>", _fenced(*value, *options) if value else "")
