"""Formulas as English phrases."""

from rulesdsl.functions.registry import FUNCTIONS
from rulesdsl.functions.showing import show
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import ANY_KEY, Rulebook
from rulesdsl.graph.types import NUMBER, Kind
from rulesdsl.wording.aggregates import aggregate_phrase
from rulesdsl.wording.binding import BINDING, TIGHTEST, binding, joined_by, needs_brackets
from rulesdsl.wording.clauses import series_of_clauses
from rulesdsl.wording.speaker import MOMENTS
from rulesdsl.wording.voice import Voice, series

_IN_TIME = {"<": "is before", "<=": "is no later than", ">": "is after", ">=": "is no earlier than", "=": "is"}


def _ends(node: f.Formula) -> list[f.Formula]:
    """`a` and `b`, if the formula is `(a + b) / 2`."""
    if isinstance(node, f.Call) and node.function == "/" and getattr(node.arguments[1], "value", None) == 2:
        ends = joined_by(node.arguments[0], "+")
        if len(ends) == 2 and all(binding(end) == TIGHTEST for end in ends):
            return ends
    return []


def _sprawls(node: f.Formula, last: bool) -> bool:
    if isinstance(node, f.Aggregate):
        return isinstance(node.source, s.Sequence) or (bool(node.weight or node.by) and not last)
    if _ends(node):
        return True
    return isinstance(node, f.Call) and node.function not in BINDING and node.type.kind == Kind.NUMBER and not last


class English:
    def __init__(self, rulebook: Rulebook, voice: Voice) -> None:
        self.rulebook = rulebook
        self.voice = voice

    def condition(self, node: f.Formula, holds: bool = True) -> str:
        """A formula where a clause is needed."""
        if isinstance(node, f.Call) and node.function == "not":
            return self.condition(node.arguments[0], not holds)
        if isinstance(node, f.Call) and node.function == "present":
            return f"{self.say(node.arguments[0])} is {'present' if holds else 'missing'}"
        if isinstance(node, f.Call | f.Aggregate):
            said = self.say(node) if holds or binding(node) > BINDING["not"] else f"({self.say(node)})"
            return said if holds else f"it is not the case that {said}"
        if isinstance(node, f.Cell):
            owner, _, column = node.column.rpartition(".")
            row = f"the row {self.voice.name('column', owner)}" if owner else "the row"
            return f"{row} is {'not ' * (not holds)}marked {self.voice.name('column', column)}"
        if isinstance(node, f.Attribute):
            return f"{self.say(node.of)} is {'not ' * (not holds)}marked {self.voice.name('column', node.name)}"
        return f"{self.say(node)} is {'true' if holds else 'false'}"

    def say(self, node: f.Formula) -> str:
        voice = self.voice
        match node:
            case f.Constant():
                return self._constant(node)
            case f.Today():
                return "the day"
            case f.Key():
                return f"the {voice.name('column', node.dimension)}"
            case f.Cell(column="day"):
                return "that day"
            case f.Cell():
                owner, _, column = node.column.rpartition(".")
                named = f"{'the ' * (node.type.kind != Kind.FLAG)}{voice.name('column', column)}"
                return f"{named} of the row {voice.name('column', owner)}" if owner else named
            case f.ParameterRef():
                return self._parameter(node)
            case f.ValueRef():
                value = self.rulebook.values[node.name]
                return "the " * (node.type.kind != Kind.FLAG) + voice.name(
                    "column" if value.local else "value", value.name, node.type == NUMBER
                )
            case f.FixingRef():
                return f"the {'level that set the ' * node.level}published {voice.name('benchmark', node.benchmark)}"
            case f.Attribute():
                return f"{self.say(node.of)}’s {voice.name('column', node.name)}"
            case f.Neighbour():
                own = "" if isinstance(node.of, f.Key) else f" from {self.say(node.of)}"
                return f"the {'next' if node.step > 0 else 'previous'} {voice.name('column', node.dimension)}{own}"
            case f.Move(target=f.Aggregate() as target, implied=False):
                return aggregate_phrase(self, target, self.destination(node))
            case f.Move():
                return self.say(node.target) + ("" if node.implied else self.destination(node))
            case f.Call():
                return self._call(node)
        assert isinstance(node, f.Aggregate)
        return aggregate_phrase(self, node)

    def destination(self, move: f.Move | s.MovedSet) -> str:
        parts = [
            f"for {self.voice.name('column', name) + ' ' if isinstance(key, f.Constant) else ''}{self._closed(key)}"
            for name, key in move.keys.items()
        ]
        if move.date:
            parts.append(f"on {self._closed(move.date)}")
        return "".join(f" {part}" for part in parts)

    def rows(self, source: s.RowSet) -> str:
        match source:
            case s.InputRows() | s.SetRef():
                return f"the {self.voice.name('input' if isinstance(source, s.InputRows) else 'set', source.name)}"
            case s.MovedSet():
                pooled = "".join(f" of every {self.voice.name('column', name)}" for name in sorted(source.pooled))
                return self.rows(source.source) + pooled + self.destination(source)
            case s.Union():
                return f"{series(list(map(self.rows, source.sources)))} together"
            case s.Each():
                return f"the {self.voice.name('column', source.dimension)} values in force"
        assert isinstance(source, s.Sequence)
        return FUNCTIONS[source.function][0].wording.format(*map(self.say, source.arguments))

    def _closed(self, node: f.Formula) -> str:
        return f"({self.say(node)})" if binding(node) < BINDING["or"] else self.say(node)

    def _constant(self, node: f.Constant) -> str:
        if node.type.kind == Kind.LIST:
            return series([f"“{self.voice.text(item)}”" for item in node.value], "or") or "nothing"
        shown = self.voice.text(show(node.value, node.type))
        return f"“{shown}”" if node.type.kind == Kind.TEXT else shown

    def _parameter(self, node: f.ParameterRef) -> str:
        parameter = self.rulebook.parameters[node.name]
        values = list(dict.fromkeys(show(value, parameter.type) for value in parameter.all_values))
        named = f"the {self.voice.name('parameter', node.name, node.type == NUMBER)}"
        if not self.voice.figures or len(values) > 2:
            return named
        keyed = parameter.settings[0].values
        if not parameter.by or len(values) == 1:
            figures = ", later ".join(values)
        elif len(parameter.settings) == 1 and len(keyed) == 2 and not any(ANY_KEY in key for key in keyed):
            figures = ", ".join(f"{show(value, parameter.type)} for {' '.join(key)}" for key, value in keyed.items())
        else:
            by = [*parameter.by, *["date"] * (len(parameter.settings) > 1)]
            figures = f"{' or '.join(values)}, by {series(by)}"
        return f"{named} ({self.voice.text(figures)})"

    def _part(self, call: f.Call, index: int) -> str:
        argument, name = call.arguments[index], call.function
        is_clause = name == "if" and (index == 0 or call.type.kind == Kind.FLAG)
        said = self.condition(argument) if is_clause else self.say(argument)
        # A long phrase would swallow the words after it.
        sprawls = binding(call) in (7, 8) and _sprawls(argument, last=index > 0)
        sprawls |= name not in BINDING and len(call.arguments) > 1 and _sprawls(argument, last=False)
        loose = name not in BINDING and (
            binding(argument) < 5 or (argument.type.kind == Kind.NUMBER and binding(argument) < TIGHTEST)
        )
        return f"({said})" if needs_brackets(call, index) or sprawls or loose else said

    def _call(self, node: f.Call) -> str:
        name, arguments = node.function, node.arguments
        if name == "not":
            return self.condition(node)
        if name in ("and", "or"):
            return series_of_clauses(self, node)
        if ends := _ends(node):
            return f"the midpoint of {self.say(ends[0])} and {self.say(ends[1])}"
        parts = [self._part(node, index) for index in range(len(arguments))]
        if name == "business_day":
            return self._business_day(node, parts)
        if name == "-" and len(parts) == 1 and isinstance(arguments[0], f.Constant):
            return f"−{parts[0]}"
        if name in _IN_TIME and arguments[0].type.kind in MOMENTS:
            return f"{parts[0]} {_IN_TIME[name]} {parts[1]}"
        if name == "in" and isinstance(arguments[1], f.Constant):
            return f"{parts[0]} is {parts[1]}"
        if name == "if":
            return f"if {parts[0]}, {parts[1]}; otherwise {parts[2]}"
        return FUNCTIONS[name][node.overload].wording.format(*parts, all=series(parts))

    def _business_day(self, node: f.Call, parts: list[str]) -> str:
        count, backwards = node.arguments[0], False
        if isinstance(count, f.Call) and count.function == "-" and len(count.arguments) == 1:
            count, backwards = count.arguments[0], True
        side, from_today = "before" if backwards else "after", isinstance(node.arguments[1], f.Today)
        if isinstance(count, f.Constant) and count.value == 1:
            return (
                f"the {'previous' if backwards else 'next'} business day"
                if from_today
                else f"the business day {side} {parts[1]}"
            )
        if isinstance(count, f.Constant):
            return f"{self.say(count)} business days {side} {parts[1]}"
        return f"as many business days {side} {parts[1]} as {self.say(count)}"
