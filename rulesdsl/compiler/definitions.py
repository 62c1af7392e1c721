"""Compiles each value and set when it is first named.

A value may refer to itself on another day, through any other values and sets. Its type and needs are then guessed, and
everything is compiled again until the guesses are what comes out. So it does not matter where a chain is entered.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from attrs import evolve

from rulesdsl.compiler.context import BROKEN, Compilation, Scope
from rulesdsl.compiler.files import Files
from rulesdsl.compiler.formulas import compile_formula
from rulesdsl.compiler.pipelines import compile_pipeline
from rulesdsl.compiler.references import References, cycle_problem
from rulesdsl.compiler.rules import compile_value
from rulesdsl.graph.formulas import Formula, Needs, ValueRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import Pipeline
from rulesdsl.graph.types import Kind, Type
from rulesdsl.problems import Place, Problem, refusal
from rulesdsl.syntax import limits
from rulesdsl.syntax.formulas import Syntax
from rulesdsl.syntax.tree import Entries

_CHAINED = Needs(date=True, chained=True, may_fail=True)
_MOST_PASSES = 200  # so that chains within chains cannot take for ever


class _StartAgain(Exception):
    """A chain came back to a set. A set cannot be guessed, so a value of the chain now is."""


class Definitions(Compilation):
    def __init__(self, root: Entries, problems: list[Problem], spoilt: set[str], files: Files) -> None:
        super().__init__(root, problems, spoilt, files)
        self.sets: dict[str, Pipeline | None] = {}
        self.draft: Rulebook | None = None  # the graph as it came out, errors or not
        self._open: dict[str, int] = {}  # what is being compiled, with the date moves around it
        self._references = References()
        self._guesses: dict[str, Formula] = {}  # for at least one value of each chain
        self._chained: set[str] = set()
        self._is_guessing = True

    def compile_all(self) -> None:
        reported = len(self.problems)
        for _ in range(_MOST_PASSES):
            del self.problems[reported:]
            try:
                self._compile_once()
            except _StartAgain:
                continue
            if self._revise_guesses():
                continue
            if self._guesses and self._is_guessing:
                self._is_guessing = False  # once more, to report what is wrong with a type that stayed unknown
                continue
            self.problems += self._references.same_day_cycles(self._guesses)
            self._guesses = {}
            self._is_guessing = False
            return
        message = "The values that refer to their own past are too entangled."
        raise refusal("cycle", message, self.root.place, "Simplify them.")

    def compile(self, syntax: Syntax, scope: Scope) -> Formula:
        return compile_formula(syntax, scope)

    def is_unsettled(self, formula: Formula) -> bool:
        return self._is_guessing and formula.needs.chained and formula.type.kind == Kind.MISSING

    def value(self, name: str, place: Place) -> Formula:
        self._note_reference(name, place)
        if name in self._open:
            self._start_guessing(name, place)
        if name in self._guesses:
            return self._guesses[name]
        self._define(name, place)
        formula = self.values[name].formula
        if name in self._chained and formula is not BROKEN:
            return evolve(formula, needs=formula.needs | _CHAINED)
        return formula

    def pipeline(self, name: str, place: Place) -> Pipeline | None:
        if name in self._open:
            names = list(self._open)
            cycle = names[names.index(name) :]
            for other in cycle:
                if other in self.root.section("values"):
                    self._start_guessing(other, place)
                    raise _StartAgain
            self.problems.append(cycle_problem([*cycle, name], place))
            return None
        self._note_reference(name, place)
        if name not in self.sets:
            with self._opened(name, place):
                section = self.root["sets"]
                self.sets[name] = compile_pipeline(self, section.keys[name], section[name])
        return self.sets[name]

    def _compile_once(self) -> None:
        self.values = {}
        self.sets = {}
        self._references = References()
        for name in self.root.section("sets").keys:
            self.pipeline(name, self.root.place)
        for name in self.root.section("values").keys:
            self._define(name, self.root.place)

    def _define(self, name: str, place: Place) -> None:
        if name not in self.values:
            with self._opened(name, place):
                section = self.root["values"]
                value = compile_value(Scope(self), section.keys[name], section[name])
            self.values[name] = evolve(value, chained=name in self._chained)

    def _start_guessing(self, name: str, place: Place) -> None:
        self._guesses.setdefault(name, ValueRef(Type(Kind.MISSING), _CHAINED, place, name, name))

    def _revise_guesses(self) -> bool:
        """Takes what came out as the next guess. Returns whether anything changed."""
        chained = {member for name in self._guesses for member in self._references.chain_of(name)}
        has_changed = not chained <= self._chained
        self._chained |= chained
        for name, guess in self._guesses.items():
            formula = self.values[name].formula
            found = evolve(guess, type=formula.type, needs=formula.needs | guess.needs)
            if formula is not BROKEN and _settled_part(found) != _settled_part(guess):
                self._guesses[name] = found
                has_changed = True
        return has_changed

    def _note_reference(self, name: str, place: Place) -> None:
        if self._open:
            owner = next(reversed(self._open))
            self._references.add(owner, name, place, moves_date=self.date_moves > self._open[owner])

    @contextmanager
    def _opened(self, name: str, place: Place) -> Iterator[None]:
        if len(self._open) >= limits.REFERENCE_DEPTH:
            message = f"Names are defined by other names more than {limits.REFERENCE_DEPTH} deep."
            raise refusal("too-large", message, place, "Shorten the chain.")
        self._open[name] = self.date_moves
        try:
            yield
        finally:
            del self._open[name]


def _settled_part(guess: Formula) -> tuple[Type, frozenset[str], Needs]:
    """The unit only says how a number is shown, and need not settle. Nor need the order of the choices."""
    return evolve(guess.type, unit=None, choices=None), frozenset(guess.type.choices or ()), guess.needs
