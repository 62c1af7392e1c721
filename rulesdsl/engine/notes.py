"""What the engine notices on its way, for the warnings and for coverage. All threads of a run add to one."""

from attrs import Factory, frozen

from rulesdsl.graph.formulas import Formula, Test


@frozen
class Notes:
    verdicts: set[tuple[Test, bool]] | None = None  # how each test came out; gathered only for coverage
    placeholders: set[str] = Factory(set)  # the parameters
    unknown_keys: set[tuple[Formula, str, str]] = Factory(set)  # a formula, a dimension, and the text that it gave
