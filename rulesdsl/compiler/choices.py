"""Settings that take one of a few words, such as a rounding mode."""

from rulesdsl.compiler.calls import one_of
from rulesdsl.compiler.context import Scope
from rulesdsl.compiler.names import formula_names
from rulesdsl.graph.formulas import Constant, Formula, Needs
from rulesdsl.graph.types import Kind, Type
from rulesdsl.syntax.tree import Text


def compile_choice(scope: Scope, node: Text, choices: tuple[str, ...]) -> Formula:
    """One of the choices as a bare word, or a formula that gives one."""
    word = node.text.strip()
    if word.replace("-", "_").isidentifier() and word not in (*formula_names(scope), *scope.book.spoilt):
        return one_of(Constant(Type(Kind.TEXT, choices=(word,)), Needs(), node.place, word, word), choices, scope)
    return one_of(scope.formula(node, Kind.TEXT), choices, scope)
