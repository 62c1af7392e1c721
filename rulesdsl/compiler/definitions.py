"""Compiles each value and set when it is first named, and finds cycles.

A value may refer to itself on another day. Its type and needs are then guessed, and it is compiled
again until the guess is what comes out.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from attrs import evolve

from rulesdsl.compiler.context import BROKEN, Compilation, Scope
from rulesdsl.compiler.formulas import compile_formula
from rulesdsl.compiler.pipelines import compile_pipeline
from rulesdsl.compiler.rules import compile_value
from rulesdsl.graph.formulas import Formula, Needs
from rulesdsl.graph.sets import Pipeline
from rulesdsl.graph.types import Kind, Type
from rulesdsl.problems import Place, Problem, refusal
from rulesdsl.syntax import limits
from rulesdsl.syntax.formulas import Syntax
from rulesdsl.syntax.tree import Entries

_CHAINED = Needs(date=True, chained=True, may_fail=True)
_MOST_GUESSES = 500  # in all, so that chains within chains cannot take for ever


class _StartWith(Exception):
    """A chain was entered at one of its sets, and must be entered at this value."""


class Definitions(Compilation):
    def __init__(self, root: Entries, problems: list[Problem], spoilt: set[str]) -> None:
        super().__init__(root, problems, spoilt)
        self.sets: dict[str, Pipeline | None] = {}
        self._open: dict[str, int] = {}  # what is being compiled, with the date moves around it
        self._guesses: dict[str, Formula] = {}
        self._guessed = 0

    def compile_all(self) -> None:
        waiting = [*self.root.section("sets").keys, *self.root.section("values").keys][::-1]
        while waiting:
            name = waiting[-1]
            try:
                (self.pipeline if name in self.root.section("sets") else self.value)(name, self.root.place)
                waiting.pop()
            except _StartWith as start:
                waiting.append(start.args[0])
                self._count_guess(self.root.place)

    def compile(self, syntax: Syntax, scope: Scope) -> Formula:
        return compile_formula(syntax, scope)

    def value(self, name: str, place: Place) -> Formula:
        if name in self._open:
            if self.date_moves == self._open[name]:
                return self._cycle(name, place)
            return self._guesses.setdefault(name, Formula(Type(Kind.MISSING), _CHAINED, place, name))
        if name not in self.values:
            with self._opened(name, place):
                self._define(name)
        value = self.values[name]
        return evolve(value.formula, needs=value.formula.needs | _CHAINED) if value.chained else value.formula

    def pipeline(self, name: str, place: Place) -> Pipeline | None:
        if name in self._open:
            values = [other for other in self._since(name) if other in self.root.section("values")]
            if values and self.date_moves > self._open[name]:
                raise _StartWith(values[0])
            self._cycle(name, place)
            return None
        if name not in self.sets:
            with self._opened(name, place):
                section = self.root["sets"]
                self.sets[name] = compile_pipeline(self, section.keys[name], section[name])
        return self.sets[name]

    def _define(self, name: str) -> None:
        section = self.root["values"]
        values, sets, reported = dict(self.values), dict(self.sets), len(self.problems)
        while True:
            try:
                value = compile_value(Scope(self), section.keys[name], section[name])
            except _StartWith:
                self.values, self.sets = values, sets
                self._guesses.pop(name, None)
                raise
            guess = self._guesses.get(name)
            if guess is None or value.formula is BROKEN:
                break
            found = Formula(value.formula.type, value.formula.needs | _CHAINED, guess.place, name)
            # The unit only says how a number is shown, and need not settle.
            if (evolve(found.type, unit=None), found.needs) == (evolve(guess.type, unit=None), guess.needs):
                value = evolve(value, chained=True)
                break
            self._count_guess(guess.place)
            self._guesses[name] = found
            self.values, self.sets = dict(values), dict(sets)
            del self.problems[reported:]
        self._guesses.pop(name, None)
        self.values[name] = value

    def _count_guess(self, place: Place) -> None:
        self._guessed += 1
        if self._guessed > _MOST_GUESSES:
            raise refusal(
                "cycle", "The values that refer to their own past are too entangled.", place, "Simplify them."
            )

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

    def _since(self, name: str) -> list[str]:
        names = list(self._open)
        return names[names.index(name) :]

    def _cycle(self, name: str, place: Place) -> Formula:
        message = f"`{name}` is defined by itself: {' -> '.join([*self._since(name), name])}."
        return self.report("cycle", message, place, "Only a value may refer to itself, and only on an earlier day.")
