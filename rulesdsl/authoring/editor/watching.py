"""A compilation that keeps what it found each part of each formula to be, and in which scope."""

from typing import NamedTuple

from rulesdsl.authoring.editor.mending import formula_ending
from rulesdsl.compiler.context import Scope
from rulesdsl.compiler.definitions import Definitions
from rulesdsl.compiler.files import Files
from rulesdsl.graph.formulas import Formula
from rulesdsl.problems import Problem, RulesError
from rulesdsl.syntax.formulas import Syntax, parse_formula
from rulesdsl.syntax.tree import Entries, Text

# To complete a word, this is put in its place and the rulebook is compiled. The scope that it meets has the answer.
CURSOR = "zq_cursor_qz"


class Compiled(NamedTuple):
    scope: Scope
    formula: Formula


class WatchedBook(Definitions):
    def __init__(self, root: Entries, problems: list[Problem], spoilt: set[str], files: Files) -> None:
        super().__init__(root, problems, spoilt, files)
        # Each text that stands for a formula, with a tree for each time that it was read, and none if it cannot be.
        self.parsed: dict[Text, list[Syntax]] = {}
        self.compiled: dict[Syntax, Compiled] = {}

    def parse(self, node: Text) -> Syntax | None:
        syntax = super().parse(node)
        if syntax is None and CURSOR in node.text:
            syntax = _finished(node)
        self.parsed.setdefault(node, [])
        if syntax is not None:
            self.parsed[node].append(syntax)
        return syntax

    def compile(self, syntax: Syntax, scope: Scope) -> Formula:
        formula = super().compile(syntax, scope)
        self.compiled[syntax] = Compiled(scope, formula)
        return formula


def _finished(node: Text) -> Syntax | None:
    """The formula that is being typed, closed at its end, or else at the cursor."""
    up_to_the_cursor = node.text.partition(CURSOR)[0] + CURSOR
    for text in (node.text, up_to_the_cursor):
        try:
            return parse_formula(Text(text + formula_ending(text), node.place))
        except RulesError:
            continue
    return None
