"""What is said of the word under the pointer: its type, its rule in English, and its citation. All is plain text."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.functions import usages
from rulesdsl.authoring.editor.layout import Word, schemas_at, words_in
from rulesdsl.authoring.editor.mentions import Mention
from rulesdsl.authoring.editor.navigation import declarations_of, mentions_at
from rulesdsl.authoring.editor.positions import Spot
from rulesdsl.compiler.context import BROKEN, about, described
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Definition, Formula, Needs, Test, Value
from rulesdsl.graph.provenance import About
from rulesdsl.graph.rulebook import Alert, Benchmark, Dimension, Input, InputColumn, Level, Parameter, Rounding
from rulesdsl.graph.sets import Pipeline, Step, tests_of
from rulesdsl.graph.types import Type
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Place
from rulesdsl.wording.rules import Rules
from rulesdsl.wording.voice import Voice, sentence, series

_MOST_LINES = 12
_UNITS = {"percent": " in percent", "bp": " in basis points", "share": ", a share"}


class _VoiceWithFigures(Voice):
    figures = True


def hover(analysis: Analysis, path: Path, offset: int) -> tuple[Spot, str] | None:
    """The word at the cursor and what is said of it, if anything is."""
    if mentions := mentions_at(analysis, path, offset):
        return mentions[0].spot, _joined(_of_name(analysis, mentions))
    if (tree := analysis.trees.get(path)) is None:
        return None
    for word in words_in(tree):
        if word.is_key and (spot := analysis.spot_of(word.node)) and spot.touches(path, offset):
            said = _joined(_of_key(analysis, word, path))
            return (spot, said) if said else None
    return None


def type_words(type: Type) -> str:
    """As in "a number in percent"."""
    if type.dimension:
        return f"a value of `{type.dimension}`"
    if type.choices and len(type.choices) <= _MOST_LINES:
        return f"{described(type.kind)} ({', '.join(type.choices)})"
    return described(type.kind) + _UNITS.get(type.unit or "", "")


def _joined(paragraphs: Iterator[str]) -> str:
    return "\n\n".join(filter(None, paragraphs))


def _of_key(analysis: Analysis, word: Word, path: Path) -> Iterator[str]:
    if (node := _nodes_by_place(analysis).get(word.node.place)) is not None:
        yield from _Describer(analysis).paragraphs(node)
    else:
        schemas = schemas_at(analysis.trees[path], word.trail)
        yield next((schema["description"] for schema in schemas if "description" in schema), "")


def _of_name(analysis: Analysis, mentions: list[Mention]) -> Iterator[str]:
    symbol, formula = mentions[0].symbol, mentions[0].formula
    describer = _Describer(analysis)
    if symbol.kind == "function":
        yield from (f"{usage.form}\n{usage.meaning}" for usage in usages().get(symbol.name, ()))
        if formula is not None and (english := describer.english(formula)):
            yield f"Here it is {type_words(formula.type)}: {english}."
        return
    places = [mention.declared_at for mention in declarations_of(analysis, mentions) if mention.declared_at]
    nodes = _nodes_by_place(analysis)
    if (node := next((nodes[place] for place in places if place in nodes), None)) is not None:
        yield from describer.paragraphs(node)
        return
    kind = symbol.kind if symbol.kind == "alias" else symbol.kind.removesuffix("s")
    if formula is not None and formula is not BROKEN:
        yield f"{kind} `{symbol.name}`: {type_words(formula.type)}"
    else:
        yield f"{kind} `{symbol.name}`"
    for tree in analysis.trees.values():
        if symbol.name in tree.section(symbol.kind):
            yield from _notes(about(tree[symbol.kind][symbol.name]))


@lru_cache(maxsize=4)
def _nodes_by_place(analysis: Analysis) -> dict[Place, object]:
    """The parts of the graph that are described, by where they are written. Of a template's uses, the first counts."""
    nodes: dict[Place, object] = {}
    if analysis.book is not None and analysis.book.draft is not None:
        for node in descendants(analysis.book.draft):
            if isinstance(node, Dimension | Parameter | Input | InputColumn | Pipeline | Step | Test | Value):
                nodes.setdefault(node.about.place, node)
            if isinstance(node, Definition | Benchmark | Level | Rounding | Alert):
                nodes.setdefault(node.about.place, node)
    return nodes


def _notes(said: About) -> Iterator[str]:
    yield said.description
    yield from (f"Assumed: {assumption}" for assumption in said.assumptions)
    if said.cite:
        yield f"Cites {said.cite}"


def _varying(needs: Needs) -> str:
    axes = sorted(needs.dimensions)
    if needs.by_day:
        axes.insert(0, "date")
    return f", by {series(axes)}" if axes else ""


def _listed(lines: list[str]) -> str:
    if len(lines) > _MOST_LINES:
        lines = [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES} more"]
    return "\n".join(lines)


def _is_broken(node: object) -> bool:
    return any(part is BROKEN for part in descendants(node))


class _Describer:
    def __init__(self, analysis: Analysis) -> None:
        draft = analysis.book.draft if analysis.book else None
        self.rules = Rules(draft, _VoiceWithFigures()) if draft else None

    def english(self, formula: Formula) -> str:
        """The formula in words, or nothing if it has an error."""
        return "" if self.rules is None or _is_broken(formula) else self.rules.defined(formula)

    def paragraphs(self, node: object) -> Iterator[str]:
        rules = self.rules
        assert rules is not None  # the node is a part of the draft
        match node:
            case Value():
                yield from self._formula(f"`{node.name}`", node.formula)
            case Test():
                yield from self._formula(f"test `{node.name}`", node.condition)
            case Alert():
                yield from self._formula(f"warning `{node.name}`", node.when)
            case Definition():
                yield from self._formula(f"formula `{node.name}({', '.join(node.arguments)})`", node.shown)
            case Parameter():
                yield f"parameter `{node.name}`: {type_words(node.type)}"
                yield _listed(list(_settings(node)))
                yield "It is a placeholder." if node.placeholder else ""
            case Dimension():
                yield f"dimension `{node.name}`"
                names = ", ".join(value.name for value in node.values)
                yield f"Listed in `{node.listed_in}`." if node.listed_in else names
            case Input():
                yield f"input `{node.name}`"
                yield _listed([f"{name}: {type_words(column.type)}" for name, column in node.columns.items()])
            case InputColumn():
                yield f"column `{node.name}`: {type_words(node.type)}"
                yield sentence(rules.column(node))
            case Pipeline():
                yield f"set `{node.name}`: rows of `{node.source.text}`{_varying(node.shape.needs)}"
                yield _listed([self._step(step) for step in node.steps])
                yield f"Columns: {', '.join(node.shape.columns)}"
            case Benchmark():
                yield f"benchmark `{node.name}`: a number, by {series(['date', *node.by])}"
                yield node.title
                yield _listed([f"Level {level.id} {level.title}".strip() for level in node.levels])
                yield "" if _is_broken(node.rounding) else sentence(rules.rounding(node.rounding))
            case Level():
                yield from self._formula(f"level {node.id}", node.value or BROKEN)
            case Rounding():
                yield "" if _is_broken(node) else sentence(rules.rounding(node))
            case _:
                assert isinstance(node, Step)
                yield self._step(node)
        yield from _notes(node.about)

    def _formula(self, name: str, formula: Formula) -> Iterator[str]:
        if english := self.english(formula):
            yield f"{name}: {type_words(formula.type)}{_varying(formula.needs)}"
            yield sentence(english)
        else:
            yield name

    def _step(self, step: Step) -> str:
        if self.rules is None or _is_broken(step):
            return "A step with an error."
        said = self.rules.step(step)
        if tests := tests_of(step):
            said += ": " + "; ".join(self.rules.condition(test.condition) for test in tests)
        return sentence(said)


def _settings(parameter: Parameter) -> Iterator[str]:
    for index, setting in enumerate(parameter.settings):
        for key, value in setting.values.items():
            words = [show(value, parameter.type)]
            if key:
                words.append(f"for {' '.join(key)}")
            if index > 0:
                words.append(f"from {setting.first}")
            yield " ".join(words)
