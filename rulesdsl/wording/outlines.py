"""A nested formula as a short phrase with a list beneath it."""

from collections.abc import Iterator
from copy import copy
from itertools import chain, count
from string import ascii_uppercase
from typing import NamedTuple

from attrs import evolve

from rulesdsl.graph import formulas as f
from rulesdsl.graph.types import Kind
from rulesdsl.wording.binding import BINDING, COMPARISON, binding, joined_by, operand
from rulesdsl.wording.english import English
from rulesdsl.wording.voice import ProseVoice

# In characters of plain text.
_LONGEST_PHRASE = 105  # that is left in one piece
_LONGEST_COMPARISON = 200  # its verb shows where each side ends
_LONGEST_OPERAND = 50  # that stays in its place in a longer phrase


class Outline(NamedTuple):
    """A phrase without its closing punctuation. If it has items, it leads up to them."""

    lead: str
    items: tuple["Outline", ...] = ()

    def after(self, opening: str) -> "Outline":
        return Outline(opening + self.lead, self.items)


def outline(english: English, formula: f.Formula) -> Outline:
    """The formula in the speaker's voice: as a clause if it is a condition, and otherwise as a noun."""
    return _Outliner(english).of(formula)


class _Outliner:
    def __init__(self, english: English) -> None:
        self._english = english
        self._plain = copy(english)
        self._plain.voice = ProseVoice()
        self._letters = chain(ascii_uppercase, (f"Z{number}" for number in count(2)))

    def of(self, node: f.Formula) -> Outline:
        if isinstance(node, f.Call) and node.function == "if" and self._is_worth_listing(node):
            return Outline("the first of these cases that applies", tuple(self._cases(node)))
        if isinstance(node, f.Call) and node.function in ("and", "or") and self._is_worth_listing(node):
            lead = "all of these hold" if node.function == "and" else "at least one of these holds"
            return Outline(lead, tuple(map(self.of, joined_by(node, node.function))))
        if self._length(node) > (_LONGEST_COMPARISON if _compares_plainly(node) else _LONGEST_PHRASE):
            if (denied := operand(node, "not")) and not operand(denied, "present"):
                return Outline("this does not hold", (self.of(denied),))
            if isinstance(node, f.Call):
                return self._with_letters(node)
            if isinstance(node, f.Aggregate) and node.where and binding(node.where) <= BINDING["and"]:
                whole = _phrase(self._english, evolve(node, where=None))
                conditions = tuple(map(self.of, joined_by(node.where, "and")))
                if len(conditions) == 1:
                    return conditions[0].after(f"{whole}, taking only those for which ")
                return Outline(f"{whole}, taking only those for which all of these hold", conditions)
        return Outline(_phrase(self._english, node))

    def _length(self, node: f.Formula) -> int:
        return len(_phrase(self._plain, node))

    def _is_worth_listing(self, node: f.Call) -> bool:
        parts = node.arguments if node.function == "if" else joined_by(node, node.function)
        is_nested = any(binding(part) <= BINDING["and"] for part in parts)
        return is_nested or self._length(node) > _LONGEST_PHRASE

    def _cases(self, node: f.Formula) -> Iterator[Outline]:
        while isinstance(node, f.Call) and node.function == "if":
            condition, then, node = node.arguments
            test = self.of(condition)
            if test.items:
                yield test.after("if ")
                yield self.of(then).after("in that case, ")
            else:
                yield self.of(then).after(f"if {test.lead}, then ")
        yield self.of(node).after("otherwise, ")

    def _with_letters(self, node: f.Call) -> Outline:
        """As in "A plus (B times C), where", with each long operand as an item."""
        lettered = copy(self._english)
        lettered.stand_ins = {}
        letters: dict[str, str] = {}
        items = []
        for part in self._long_operands(node):
            if (said := _phrase(self._english, part)) not in letters:
                letter = next(self._letters)
                letters[said] = self._english.voice.name("column", letter, called=letter)
                items.append(self.of(part).after(f"{letters[said]} is "))
            lettered.stand_ins[part] = letters[said]
        lead = _phrase(lettered, node)
        return Outline(f"{lead}, where", tuple(items)) if items else Outline(lead)

    def _long_operands(self, node: f.Call) -> Iterator[f.Formula]:
        for part in node.arguments:
            is_arithmetic = binding(part) in (BINDING["+"], BINDING["*"])
            if isinstance(part, f.Call) and (is_arithmetic or part.type.kind == Kind.FLAG):
                yield from self._long_operands(part)
            elif part.type.kind != Kind.FLAG and self._is_long_operand(part):
                yield part

    def _is_long_operand(self, node: f.Formula) -> bool:
        if isinstance(node, f.Aggregate):
            return self._length(node) > _LONGEST_OPERAND or node.weight is not None
        inner = node.target if isinstance(node, f.Move) else node
        return isinstance(inner, f.Call | f.Aggregate) and self._length(node) > _LONGEST_OPERAND


def _compares_plainly(node: f.Formula) -> bool:
    """Whether it is a comparison with no arithmetic or function on either side."""
    if not isinstance(node, f.Call) or binding(node) != COMPARISON:
        return False
    return not any(isinstance(side, f.Call) for side in node.arguments)


def _phrase(english: English, node: f.Formula) -> str:
    return english.condition(node) if node.type.kind == Kind.FLAG else english.say(node)
