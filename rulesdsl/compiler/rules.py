"""Named tests and named formulas, wherever they stand."""

from rulesdsl.compiler.context import Scope, about, combined
from rulesdsl.graph.formulas import Needs, Test, Value
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.types import Kind
from rulesdsl.syntax.tree import Entries, Node, Text, long_form


def compile_tests(scope: Scope, entries: Entries) -> tuple[Test, ...]:
    tests = []
    for key, node in entries:
        written = long_form(node, "test")
        condition = scope.formula(written["test"], Kind.FLAG)
        tests.append(Test(key.text, condition, scope.book.read_span(written), about(written, key.place)))
    return tuple(tests)


def needs_of(tests: tuple[Test, ...]) -> Needs:
    return combined(*(test.condition for test in tests)) | Needs(date=any(test.span != ALWAYS for test in tests))


def compile_value(scope: Scope, key: Text, node: Node) -> Value:
    written = long_form(node, "value")
    return Value(key.text, scope.formula(written["value"]), about(written, key.place))
