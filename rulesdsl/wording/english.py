"""Formulas as English phrases."""

from datetime import date
from functools import cached_property
from typing import assert_never

from attrs import evolve

from rulesdsl.functions.registry import FUNCTIONS
from rulesdsl.functions.showing import show
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import ANY_KEY, Parameter, Rulebook
from rulesdsl.graph.types import NUMBER, Kind
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.aggregates import aggregate_phrase
from rulesdsl.wording.binding import BINDING, TIGHTEST, binding
from rulesdsl.wording.clauses import series_of_clauses
from rulesdsl.wording.grouping import is_bracketed, midpoint_ends
from rulesdsl.wording.nouns import Nouns
from rulesdsl.wording.speaker import MOMENTS
from rulesdsl.wording.voice import Voice, series, texts_in, words

_IN_TIME = {"<": "is before", "<=": "is no later than", ">": "is after", ">=": "is no earlier than", "=": "is"}
# "The date of the time" is no English, so a column with one of these names speaks for its row.
_BARE_MOMENTS = ("time", "timestamp", "datetime", "moment", "at")
_ROLLS = {"following": "the next business day", "preceding": "the business day before it"}
_PARTS_OF_A_MOMENT = {"date_of": "calendar day", "time_of": "time of day"}


def _with_article(node: f.Formula, name: str) -> str:
    return name if node.type.kind == Kind.FLAG else f"the {name}"


def _names_the_day(aggregate: f.Aggregate) -> bool:
    """Whether its clauses or its generated rows speak of "the day", which a move takes with it."""
    return any(isinstance(part, f.Today) for part in descendants(aggregate))


def _in_calendar(parts: list[str]) -> str:
    """The words for the calendar that a function names as its third argument, if it does."""
    return f" in the calendar {parts[2]}" if len(parts) > 2 else ""


def stands_in(parameter: Parameter) -> bool:
    """Whether some figure of the parameter is a placeholder that no override has replaced."""
    keys = {key for setting in parameter.settings for key in setting.values}
    return parameter.placeholder and not keys <= parameter.overridden


def _figures(parameter: Parameter, last_day: date) -> str:
    """The parameter's values up to the rulebook's last day, or nothing if they are too many for a sentence."""
    parameter = evolve(parameter, settings=tuple(each for each in parameter.settings if each.first <= last_day))
    values = list(dict.fromkeys(show(value, parameter.type) for value in parameter.all_values))
    if len(values) > 2:
        return ""
    if len(values) == 1:
        return values[0]
    if not parameter.by:
        first, *later = [(setting.first, show(setting.values[()], parameter.type)) for setting in parameter.settings]
        changes = [f"{value} from {day}" for day, value in later]
        if parameter.settings[0].values[()] is None:
            return f"{', or '.join(changes)}, and none before"
        return ", or ".join([first[1], *changes])
    keyed = parameter.settings[0].values
    if len(parameter.settings) == 1 and len(keyed) == 2 and not any(ANY_KEY in key for key in keyed):
        return ", ".join(f"{show(value, parameter.type)} for {' '.join(key)}" for key, value in keyed.items())
    by = [words(name) for name in parameter.by]
    if len(parameter.settings) > 1:
        by.append("date")
    return f"{' or '.join(values)}, by {series(by)}"


class English:
    """Words the formulas and sets of one rulebook, in one voice."""

    def __init__(self, rulebook: Rulebook, voice: Voice) -> None:
        self.rulebook = rulebook
        self.voice = voice
        self.stand_ins: dict[f.Formula, str] = {}  # said in place of these parts

    @cached_property
    def nouns(self) -> Nouns:
        return Nouns(self.rulebook)

    def called(self, cell: f.Cell) -> str:
        """The author's phrase for the cell's column, if the voice uses it."""
        return self.nouns.of_cell(cell) if self.voice.prose else ""

    def plural(self, node: f.Formula) -> str:
        """As in "banks", for a column or a key. Any other formula has none."""
        if isinstance(node, f.Cell) and "." not in node.column:
            return self.voice.plural(node.column, self.called(node))
        return self.voice.plural(node.dimension) if isinstance(node, f.Key) else ""

    def condition(self, node: f.Formula, holds: bool = True) -> str:
        """A formula where a clause is needed."""
        if isinstance(node, f.Call) and node.function == "not":
            return self.condition(node.arguments[0], not holds)
        if isinstance(node, f.Call) and node.function == "present":
            return f"{self._part(node, 0)} is {'present' if holds else 'missing'}"
        if isinstance(node, f.Call | f.Aggregate):
            said = self.say(node) if holds or binding(node) > BINDING["not"] else f"({self.say(node)})"
            return said if holds else f"it is not the case that {said}"
        marked = "is marked" if holds else "is not marked"
        if isinstance(node, f.Cell):
            owner, _, column = node.column.rpartition(".")
            row = f"the row {self.voice.name('column', owner)}" if owner else "the row"
            if called := self.called(node):
                return f"{row} {'is' if holds else 'is not'} {self.voice.name('column', column, called=called)}"
            return f"{row} {marked} {self.voice.name('column', column)}"
        if isinstance(node, f.Attribute):
            return f"{self.say(node.of)} {marked} {self.voice.name('column', node.name)}"
        return f"{self.say(node)} is {'true' if holds else 'false'}"

    def say(self, node: f.Formula) -> str:
        """A formula where a noun is needed."""
        if node in self.stand_ins:
            return self.stand_ins[node]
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
                named = _with_article(node, voice.name("column", column, called=self.called(node)))
                return f"{named} of the row {voice.name('column', owner)}" if owner else named
            case f.ParameterRef():
                return self._parameter(node)
            case f.ValueRef():
                value = self.rulebook.values[node.name]
                kind = "column" if value.local else "value"
                return _with_article(node, voice.name(kind, value.name, node.type == NUMBER, value.about.called))
            case f.FixingRef():
                published = f"the published {voice.name('benchmark', node.benchmark)}"
                return f"the level that set {published}" if node.level else published
            case f.Attribute():
                return f"{self.say(node.of)}’s {voice.name('column', node.name)}"
            case f.Neighbour():
                own = "" if isinstance(node.of, f.Key) else f" from {self.say(node.of)}"
                return f"the {'next' if node.step > 0 else 'previous'} {voice.name('column', node.dimension)}{own}"
            case f.PreviousDue():
                return f"the previous fixing of {voice.name('benchmark', node.benchmark)}"
            case f.Move(date=f.PreviousDue() as due):
                return self._at_previous_fixing(node.target, due)
            case f.Apply():
                return self._applied(node)
            case f.Move(target=f.Aggregate() as target, implied=False):
                if node.date is not None and _names_the_day(target):
                    return f"({self.say(target)}) as it would be worked out{self.destination(node)}"
                return aggregate_phrase(self, target, self.destination(node))
            case f.Move():
                return self.say(node.target) if node.implied else self._moved(node)
            case f.Call():
                return self._call(node)
            case f.Aggregate():
                return aggregate_phrase(self, node)
            case _:
                assert_never(node)

    def _at_previous_fixing(self, target: f.Formula, due: f.PreviousDue) -> str:
        if isinstance(target, f.FixingRef) and target.benchmark == due.benchmark:
            return f"the level that set {self.say(due)}" if target.level else self.say(due)
        said = self.say(target) if binding(target) == TIGHTEST else f"({self.say(target)})"
        return f"{said} as at {self.say(due)}"

    def _applied(self, node: f.Apply) -> str:
        """As in "the mid of the bid and the offer"."""
        called = self.rulebook.formulas[node.name].about.called
        parts = []
        for given in node.given:
            is_short = binding(given) == TIGHTEST and not isinstance(given, f.Call | f.Aggregate | f.Apply)
            parts.append(self.say(given) if is_short else f"({self.say(given)})")
        name = _with_article(node, self.voice.name("value", node.name, called=called))
        return f"{name} of {series(parts)}" if parts else name

    def destination(self, move: f.Move | s.MovedSet) -> str:
        """The keys and the day that a move leads to, with a space before them."""
        said = ""
        for dimension, key in move.keys.items():
            if isinstance(key, f.Constant):
                said += f" for {self.voice.name('column', dimension)} {self._closed(key)}"
            elif key.type.dimension == dimension:
                said += f" for {self._closed(key)}"
            else:
                said += f" for the {self.voice.name('column', dimension)} given by {self._closed(key)}"
        if isinstance(move.date, f.Move) and move.date.date:
            said += f" on ({self.say(move.date)})"
        elif move.date:
            said += f" on {self._day(move.date)}"
        return said

    def rows(self, source: s.RowSet) -> str:
        match source:
            case s.InputRows():
                return f"the {self.voice.name('input', source.name)}"
            case s.SetRef() | s.Pipeline():
                called = self.rulebook.sets[source.name].about.called
                return f"the {self.voice.name('set', source.name, called=called)}"
            case s.MovedSet():
                pooled = "".join(f" of all {self.voice.plural(name)} together" for name in sorted(source.pooled))
                return self.rows(source.source) + pooled + self.destination(source)
            case s.Union():
                return f"{series(list(map(self.rows, source.sources)))} together"
            case s.Each():
                keys = self.rulebook.dimensions[source.dimension].values
                which = "the" if all(key.published for key in keys) else "the published"
                return f"{which} {self.voice.plural(source.dimension)} in force"
            case s.Sequence():
                return FUNCTIONS[source.function][source.overload].wording.format(*map(self.say, source.arguments))
            case _:
                assert_never(source)

    def _day(self, node: f.Formula) -> str:
        """A date after "on", where "2 days before the day" would not do."""
        said = self._closed(node)
        if not isinstance(node, f.Call) or node.function not in ("business_day", "+", "-", "adjust"):
            return said
        if said.startswith(("the previous business day", "the next business day", "the business day ")):
            return said
        return f"the date that is {said}"

    def _moved(self, move: f.Move) -> str:
        """The brackets keep the move from seeming to belong to the target's last words alone."""
        said = self.say(move.target)
        return (f"({said})" if isinstance(move.target, f.Call | f.Apply) else said) + self.destination(move)

    def _closed(self, node: f.Formula) -> str:
        return f"({self.say(node)})" if binding(node) < BINDING["or"] else self.say(node)

    def _constant(self, node: f.Constant) -> str:
        if node.type.kind == Kind.LIST:
            return series([f"“{self.voice.text(item)}”" for item in texts_in(node.value)], "or") or "nothing"
        shown = self.voice.text(show(node.value, node.type))
        return f"“{shown}”" if node.type.kind == Kind.TEXT else shown

    def _parameter(self, node: f.ParameterRef) -> str:
        parameter = self.rulebook.parameters[node.name]
        named = f"the {self.voice.name('parameter', node.name, node.type == NUMBER, parameter.about.called)}"
        if not self.voice.figures:
            return named
        remarks = [self.voice.text(_figures(parameter, self.rulebook.span.last))]
        if parameter.overridden:
            remarks.append(self.voice.mark("overridden"))
        if stands_in(parameter):
            remarks.append(self.voice.mark("placeholder"))
        said = ", ".join(filter(None, remarks))
        return f"{named} ({said})" if said else named

    def _part(self, call: f.Call, index: int) -> str:
        argument = call.arguments[index]
        if argument in self.stand_ins:
            return self.stand_ins[argument]
        is_clause = call.function == "if" and (index == 0 or call.type.kind == Kind.FLAG)
        said = self.condition(argument) if is_clause else self.say(argument)
        return f"({said})" if is_bracketed(call, index) else said

    def _call(self, node: f.Call) -> str:
        name, arguments = node.function, node.arguments
        if name == "not":
            return self.condition(node)
        if name in ("and", "or"):
            return series_of_clauses(self, node)
        if ends := midpoint_ends(node):
            return f"the midpoint of {self.say(ends[0])} and {self.say(ends[1])}"
        if name in _PARTS_OF_A_MOMENT and self._is_bare_moment(arguments[0]):
            return f"the row’s {_PARTS_OF_A_MOMENT[name]}"
        parts = [self._part(node, index) for index in range(len(arguments))]
        if name == "business_day":
            return self._business_day(node, parts) + _in_calendar(parts)
        if name == "at":
            return f"{parts[1]} on {self._day(arguments[0])}"
        if name == "adjust" and isinstance(rule := arguments[1], f.Constant) and rule.value in _ROLLS:
            return f"{parts[0]} (or, if that day is closed{_in_calendar(parts)}, {_ROLLS[str(rule.value)]})"
        if name == "-" and len(parts) == 1 and isinstance(arguments[0], f.Constant):
            return f"−{parts[0]}"
        if name in _IN_TIME and arguments[0].type.kind in MOMENTS:
            return f"{parts[0]} {_IN_TIME[name]} {parts[1]}"
        if name == "in" and isinstance(arguments[1], f.Constant):
            return f"{parts[0]} is {parts[1]}"
        if name == "if":
            return f"if {parts[0]}, then {parts[1]}; otherwise {parts[2]}"
        return FUNCTIONS[name][node.overload].wording.format(*parts, all=series(parts))

    def _is_bare_moment(self, node: f.Formula) -> bool:
        return isinstance(node, f.Cell) and node.column in _BARE_MOMENTS and not self.called(node)

    def _business_day(self, node: f.Call, parts: list[str]) -> str:
        count = node.arguments[0]
        side = "after"
        if isinstance(count, f.Call) and count.function == "-" and len(count.arguments) == 1:
            count = count.arguments[0]
            side = "before"
        if isinstance(count, f.ParameterRef) and self.voice.figures:
            parameter = self.rulebook.parameters[count.name]
            if len(set(parameter.all_values)) == 1 and not parameter.placeholder and not parameter.overridden:
                named = self.voice.name("parameter", count.name, count.type == NUMBER, parameter.about.called)
                days = self.voice.text(_figures(parameter, self.rulebook.span.last))
                return f"{days} business days (the {named}) {side} {parts[1]}"
        if not isinstance(count, f.Constant):
            return f"as many business days {side} {parts[1]} as {self.say(count)}"
        if count.value != 1:
            return f"{self.say(count)} business days {side} {parts[1]}"
        if isinstance(node.arguments[1], f.Today):
            return "the previous business day" if side == "before" else "the next business day"
        return f"the business day {side} {parts[1]}"
