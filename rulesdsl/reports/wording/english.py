"""Formulas as English phrases."""

from rulesdsl.functions.registry import FUNCTIONS, REDUCERS
from rulesdsl.functions.showing import show
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import NUMBER, Kind
from rulesdsl.reports.wording.voice import Voice, series

BINDING = {"if": 0, "otherwise": 1, "or": 2, "and": 3, "not": 4, "at": 6, "+": 7, "-": 7, "*": 8, "/": 8}
BINDING |= dict.fromkeys(("=", "!=", "<", "<=", ">", ">=", "in"), 5)
_IN_TIME = {"<": "is before", "<=": "is no later than", ">": "is after", ">=": "is no earlier than", "=": "is"}
_MOMENTS = (Kind.DATE, Kind.TIME, Kind.TIMESTAMP)
_TIGHTEST = 9


def binding(formula: f.Formula) -> int:
    if isinstance(formula, f.Move) and formula.implied:
        return binding(formula.target)
    if not isinstance(formula, f.Call) or (formula.function == "-" and len(formula.arguments) == 1):
        return _TIGHTEST
    return BINDING.get(formula.function, _TIGHTEST)


def needs_brackets(call: f.Call, index: int) -> bool:
    inner, outer = binding(call.arguments[index]), BINDING.get(call.function, _TIGHTEST)
    if call.function == "-" and len(call.arguments) == 1:
        return inner < _TIGHTEST
    if call.function not in BINDING:
        return False
    return inner < outer or (inner == outer and (call.function in ("-", "/") if index else outer == 5))


def joined_by(formula: f.Formula, operator: str) -> list[f.Formula]:
    if isinstance(formula, f.Call) and formula.function == operator and len(formula.arguments) == 2:
        return [part for argument in formula.arguments for part in joined_by(argument, operator)]
    return [formula]


def _sprawls(node: f.Formula, last: bool) -> bool:
    if isinstance(node, f.Aggregate):
        return isinstance(node.source, s.Sequence) or (bool(node.weight) and not last)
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
            return self.say(node) if holds else f"it is not the case that {self.say(node)}"
        if isinstance(node, f.Cell):
            owner, _, column = node.column.rpartition(".")
            row = f"the row {self.voice.name('column', owner)}" if owner else "the row"
            return f"{row} is {'not ' * (not holds)}marked {self.voice.name('column', column)}"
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
                return self._aggregate(target, self.destination(node))
            case f.Move():
                return self.say(node.target) + ("" if node.implied else self.destination(node))
            case f.Call():
                return self._call(node)
        assert isinstance(node, f.Aggregate)
        return self._aggregate(node)

    def destination(self, move: f.Move | s.MovedSet) -> str:
        parts = [
            f"for {self.voice.name('column', name) + ' ' if isinstance(key, f.Constant) else ''}{self.say(key)}"
            for name, key in move.keys.items()
        ]
        if move.date:
            parts.append(f"on {self.say(move.date)}")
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

    def _constant(self, node: f.Constant) -> str:
        if node.type.kind == Kind.LIST:
            return series([f"“{self.voice.text(item)}”" for item in node.value], "or") or "nothing"
        shown = self.voice.text(show(node.value, node.type))
        return f"“{shown}”" if node.type.kind == Kind.TEXT else shown

    def _parameter(self, node: f.ParameterRef) -> str:
        parameter = self.rulebook.parameters[node.name]
        values = list(
            dict.fromkeys(show(v, parameter.type) for setting in parameter.settings for v in setting.values.values())
        )
        named = f"the {self.voice.name('parameter', node.name, node.type == NUMBER)}"
        if not self.voice.figures or len(values) > 2:
            return named
        joiner = " or " if parameter.by else ", later "
        return f"{named} ({self.voice.text(joiner.join(values))})"

    def _part(self, call: f.Call, index: int) -> str:
        argument, name = call.arguments[index], call.function
        is_clause = name in ("and", "or") or (name == "if" and (index == 0 or call.type.kind == Kind.FLAG))
        said = self.condition(argument) if is_clause else self.say(argument)
        # A long phrase would swallow the words after it.
        sprawls = binding(call) in (7, 8) and _sprawls(argument, last=index > 0)
        loose = name not in BINDING and (
            binding(argument) < 5 or (argument.type.kind == Kind.NUMBER and binding(argument) < _TIGHTEST)
        )
        return f"({said})" if needs_brackets(call, index) or sprawls or loose else said

    def _call(self, node: f.Call) -> str:
        name, arguments = node.function, node.arguments
        if name == "not":
            return self.condition(node)
        parts = [self._part(node, index) for index in range(len(arguments))]
        if name == "business_day":
            return self._business_day(node, parts)
        if name == "-" and len(parts) == 1 and isinstance(arguments[0], f.Constant):
            return f"−{parts[0]}"
        if name in _IN_TIME and arguments[0].type.kind in _MOMENTS:
            return f"{parts[0]} {_IN_TIME[name]} {parts[1]}"
        if name == "in" and isinstance(arguments[1], f.Constant):
            return f"{parts[0]} is {parts[1]}"
        if name == "if":
            return f"if {parts[0]}, {parts[1]}; otherwise {parts[2]}"
        if name == "or" and any(binding(part) == BINDING["and"] for part in arguments):
            return f"either {parts[0]}, or else {parts[1]}"
        if name in ("and", "or") and len(node.text) > 45:
            return f"{parts[0]}, {name} {parts[1]}"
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

    def _aggregate(self, node: f.Aggregate, moved: str = "") -> str:
        entry = REDUCERS[node.function]
        rows = self.rows(node.source) + moved if node.source else f"the {'other ' * node.others}rows"
        if node.per and node.source is None:
            rows += f" with the same {series([self.say(part).removeprefix('the ') for part in node.per])}"
        elif node.source is None:
            rows += " of the same day and key"
        conditions = [self.condition(node.where)] if node.where else []
        value = ""
        if node.value:
            value = self.condition(node.value) if node.function in ("any", "all") else self.say(node.value)
            if node.function == "count":
                conditions.append(f"{value} is present")
            elif node.function not in ("any", "all"):
                plain = (
                    isinstance(node.value, f.Cell | f.Key)
                    or "of {value}" in entry.wording
                    or entry.wording.startswith("{")
                )
                value = value if binding(node.value) == _TIGHTEST else f"({value})"
                value = (
                    value
                    if "of {value}" in entry.wording or entry.wording.startswith("{")
                    else value.removeprefix("the ")
                    if plain
                    else f"of {value}"
                )
        if conditions:
            rows += f" (those where {' and '.join(conditions)})"
        if node.by:
            rows += f", in order of {self.say(node.by)}"
        said = entry.wording.format(
            *map(self.say, node.options),
            value=value,
            rows=rows.removeprefix("the ") if node.function == "count" else rows,
        )
        if node.function in ("min", "max") and node.type.kind in _MOMENTS:
            said = (
                said.replace("lowest", "earliest", 1)
                if node.function == "min"
                else said.replace("highest", "latest", 1)
            )
        ties = node.options[-1] if entry.options and entry.options[-1].name == "ties" else None
        if ties and not (isinstance(ties, f.Constant) and ties.value == "average"):
            said += f", taking on a tie {self.say(ties)}"
        return f"{said}, weighted by {self.say(node.weight)}" if node.weight else said
