"""What the parts of the compiler share: the declarations so far, the problems, and what a name can mean."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from datetime import date

from attrs import evolve, field, frozen

from rulesdsl.compiler.files import Files
from rulesdsl.graph.formulas import Constant, Formula, Needs, Value
from rulesdsl.graph.provenance import ALWAYS, About, Span
from rulesdsl.graph.rulebook import CalendarRules, Dimension, Input, Parameter
from rulesdsl.graph.sets import Pipeline, Shape
from rulesdsl.graph.types import Kind, Scalar, Type
from rulesdsl.problems import Place, Problem, RulesError, warning
from rulesdsl.syntax.formulas import KEYWORDS, Syntax, parse_formula
from rulesdsl.syntax.literals import read_literal
from rulesdsl.syntax.tree import Entries, Node, Text

RESERVED = KEYWORDS | {"today", "true", "false", "missing", "all", "rows", "others"}

# Stands for a formula that has been reported, so that what uses it is not reported too.
BROKEN = Constant(Type(Kind.MISSING), Needs(), Place(""), "", None)


@frozen
class Outline:
    """What a formula needs to know of a benchmark before its levels are compiled."""

    name: str
    by: tuple[str, ...]
    type: Type
    levels: tuple[str, ...]


class Compilation(ABC):
    """The state of one rulebook being compiled, which the code calls `book`.

    `Definitions` supplies the abstract methods, so that the modules that they need can import this one.
    """

    def __init__(self, root: Entries, problems: list[Problem], spoilt: set[str], files: Files) -> None:
        self.root = root
        self.files = files
        self.problems = problems
        self.spoilt = spoilt  # names whose declarations have been reported
        self.span = ALWAYS
        self.calendars: dict[str, CalendarRules] = {}
        self.used_calendars: set[str] = set()
        self.dimensions: dict[str, Dimension] = {}
        self.parameters: dict[str, Parameter] = {}
        self.inputs: dict[str, Input] = {}
        self.outlines: dict[str, Outline] = {}  # by the name that formulas use
        self.values: dict[str, Value] = {}
        self.used: set[str] = set()
        self.used_columns: set[str] = set()
        self.uses: dict[str, tuple[Formula, ...]] = {}  # for each named formula, what its last use gave it
        self.date_moves = 0  # around the formula being compiled

    @abstractmethod
    def compile(self, syntax: Syntax, scope: "Scope") -> Formula: ...

    @abstractmethod
    def value(self, name: str, place: Place) -> Formula:
        """A formula with the type and needs of a top-level value."""

    @abstractmethod
    def pipeline(self, name: str, place: Place) -> Pipeline | None: ...

    @abstractmethod
    def is_unsettled(self, formula: Formula) -> bool:
        """Whether the formula reads a chain whose type a later pass will find."""

    def reading(self, needs: Needs) -> Needs:
        """What it takes to read, on some day, a set that has these needs."""
        return needs | Needs(keys_in_force=any(self.dimensions[name].varies for name in needs.dimensions))

    def report(self, code: str, message: str, place: Place, remedy: str) -> Formula:
        """Records an error. Returns BROKEN, to stand for the formula at fault."""
        self.problems.append(Problem(code, message, place, remedy))
        return BROKEN

    def warn(self, code: str, message: str, place: Place, remedy: str) -> None:
        self.problems.append(warning(code, message, place, remedy))

    def parse(self, node: Text) -> Syntax | None:
        try:
            return parse_formula(node)
        except RulesError as error:
            self.problems += error.problems
            return None

    def is_name(self, key: Text, hyphens: bool = False) -> bool:
        """Whether a formula could use this name. Reports it if not."""
        name = key.text.replace("-", "_") if hyphens else key.text
        if name in RESERVED:
            self.report("bad-name", f"`{name}` is a word of the language.", key.place, "Choose another name.")
        elif not name.isidentifier():
            remedy = "Use letters, digits and underscores, and start with a letter."
            self.report("bad-name", f"`{key.text}` cannot be a name.", key.place, remedy)
        return name.isidentifier() and name not in RESERVED

    def literal(self, node: Text) -> tuple[Scalar, Type] | None:
        """The value and its type; None for ordinary text; a missing value after reporting a bad literal."""
        try:
            return read_literal(node.text.strip())
        except ValueError as error:
            self.report("bad-literal", f"`{node.text[:120]}` cannot be read: {error}.", node.place, "Correct it.")
            return None, BROKEN.type

    def day(self, node: Text | None, default: date) -> date:
        if node is None:
            return default
        day, type = self.literal(node) or (node.text, Type(Kind.TEXT))
        if type.kind not in (Kind.DATE, Kind.MISSING):
            self.report("bad-literal", f"`{node.text}` is not a date.", node.place, "Write it as 2024-04-01.")
        return day if isinstance(day, date) else default

    def read_span(self, entries: Entries) -> Span:
        span = Span(self.day(entries.get("from"), date.min), self.day(entries.get("until"), date.max))
        if span.last < span.first:
            self.report("bad-value", "`until` is before `from`.", entries["until"].place, "Correct one of the dates.")
        return span


@frozen
class Use:
    """What the body of a named formula knows of the place that uses it."""

    trail: tuple[str, ...]  # the named formulas that are being written out, this one last
    arguments: Mapping[str, Formula]
    hidden: frozenset[str] = frozenset()  # the arguments that belong to a row which has gone out of sight
    is_outermost: bool = True  # not within a move, or an aggregate of a set

    def leaving(self, shape: Shape | None) -> "Use":
        """The same, once a row of this shape has gone out of sight."""
        own_keys = shape.columns.keys() - shape.matched if shape and self.is_outermost else set()
        lost = {name for name, given in self.arguments.items() if given.needs.row or given.needs.dimensions & own_keys}
        return evolve(self, hidden=self.hidden | lost, is_outermost=False)


@frozen
class Scope:
    """Where a formula stands."""

    book: Compilation
    shape: Shape | None = None  # of the row at hand
    local: Mapping[str, str] = field(factory=dict)  # a benchmark's and a level's values, to their keys
    per: tuple[Formula, ...] = ()  # how the step divides its rows
    only: frozenset[str] | None = None  # the only columns that may stand outside an aggregate
    outer: tuple[str, ...] = ()  # the columns of an enclosing row, which are out of sight
    use: Use | None = None  # within the body of a named formula
    guesses_columns: bool = False  # a later pass may find the types of the columns that have none

    def compile(self, syntax: Syntax) -> Formula:
        return self.book.compile(syntax, self)

    def over(self, shape: Shape | None) -> "Scope":
        """The scope for the rows of another set, or with None for no row. The row at hand goes out of sight."""
        outer = tuple(self.shape.columns) if self.shape else self.outer
        use = self.use.leaving(self.shape) if self.use else None
        return evolve(self, shape=shape, per=(), only=None, outer=outer, use=use)

    def is_unsettled(self, formula: Formula) -> bool:
        """Whether the formula reads a chain, or a running column, whose type a later pass may find."""
        if self.guesses_columns and formula.needs.row and formula.type.kind == Kind.MISSING:
            return True
        return self.book.is_unsettled(formula)

    def is_argument(self, name: str) -> bool:
        return self.use is not None and name in self.use.arguments

    def formula(self, node: Text, *kinds: Kind) -> Formula:
        """The formula written at a node. With `kinds`, it must be of one of them."""
        syntax = self.book.parse(node)
        return BROKEN if syntax is None else self.expect(self.compile(syntax), *kinds)

    def expect(self, formula: Formula, *kinds: Kind) -> Formula:
        """The formula if it is of one of these kinds, or none is given. Otherwise BROKEN, after a report."""
        if not kinds or formula.type.kind in (*kinds, Kind.MISSING):
            return formula
        message = f"`{formula.text}` is {described(formula.type.kind)}, and {described(*kinds)} is needed."
        return self.book.report("type-mismatch", message, formula.place, conversion(formula.type.kind, kinds[0]))


def about(node: Node, place: Place | None = None) -> About:
    """The description, citation, assumptions and noun phrase written at a node."""
    if not isinstance(node, Entries):
        return About(place or node.place)
    assumptions = tuple(item.text.strip() for item in node.listed("assumption") if isinstance(item, Text))
    called = " ".join(node.text("called").split()).removeprefix("the ")
    return About(place or node.place, node.text("description"), node.text("cite"), assumptions, called)


def described(*kinds: Kind) -> str:
    """The kinds as a message names them, as in "a number or a date"."""
    words = {Kind.TEXT: "text", Kind.FLAG: "a condition", Kind.TIME: "a time of day", Kind.MISSING: "missing"}
    return " or ".join(words.get(kind, f"a {kind}") for kind in kinds)


def conversion(found: Kind, wanted: Kind) -> str:
    """A remedy for a value of the wrong kind."""
    pair = {found, wanted}
    if pair == {Kind.TIME, Kind.TIMESTAMP}:
        return "Give the time a day, as in `today at 11:00`, or take `time_of(...)` the timestamp."
    if pair == {Kind.DATE, Kind.TIMESTAMP}:
        return "Give the date a time, as in `today at 00:00`, or take `date_of(...)` the timestamp."
    if pair == {Kind.DATE, Kind.NUMBER}:
        return "Write `3 days`, `business_day(3)` or `days_between(a, b)`."
    if found == wanted == Kind.DATE:
        return "Use `days_between(a, b)`."
    if Kind.LIST in pair:
        return "Test a text against a list with `in`, and two lists with `overlaps`."
    if wanted == Kind.FLAG:
        return "Compare it with something, or ask `present(...)`."
    if pair == {Kind.TEXT, Kind.NUMBER}:
        return 'Write a number without quotes, like 1_000, 15% or 2bp, and text in double quotes, like "1".'
    return "Check the formula against the function reference."


def combined(*formulas: Formula | None) -> Needs:
    """The needs of all these formulas together."""
    needs = Needs()
    for formula in formulas:
        if formula is not None:
            needs |= formula.needs
    return needs
