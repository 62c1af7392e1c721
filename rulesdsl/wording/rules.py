"""Steps, rounding, publication and calendars as English sentences."""

from datetime import date
from fractions import Fraction
from typing import assert_never

from rulesdsl.functions.rounding import MODES
from rulesdsl.functions.showing import show
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Call, Constant, Formula, Value
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import CalendarRules, InputColumn, Rounding, Schedule
from rulesdsl.graph.types import Kind, Type
from rulesdsl.wording.calendars import calendar_sentence
from rulesdsl.wording.english import English
from rulesdsl.wording.speaker import MOMENTS
from rulesdsl.wording.voice import counted, series

_UNITS = {"percent": "in percent", "bp": "in basis points", "number": "as a plain number"}
_RATE_COLUMNS = {"percent": "rate in percent", "bp": "rate in basis points"}
_SCALES = {1: "ones", 10**3: "thousands", 10**6: "millions", 10**9: "billions"}
_COLUMN_KINDS = {Kind.FLAG: "true or false", Kind.TIME: "time of day", Kind.TIMESTAMP: "date and time"}
_TIES = {
    "in_order": "Of equal rows, the one earlier in the file comes first",
    "shared": "Equal rows share a number, and the numbers that they would have had are skipped",
    "dense": "Equal rows share a number, and none is skipped",
}
_STRADDLING = {
    "pro_rata": "keeps the part that lies inside the cuts",
    "keep_whole": "is kept whole",
    "drop_whole": "is removed whole",
}


def span_words(span: Span) -> str:
    """As in "from 2024-01-01 until 2024-12-31". An open end is left out."""
    ends = []
    if span.first != date.min:
        ends.append(f"from {span.first}")
    if span.last != date.max:
        ends.append(f"until {span.last}")
    return " ".join(ends)


def schedule_words(schedule: Schedule) -> str:
    """As in "every 3min from 08:30:00 until 18:00:00"."""
    first, last = (show(time, Type(Kind.TIME)) for time in (schedule.first, schedule.last))
    return f"every {show(schedule.every, Type(Kind.DURATION))} from {first} until {last}"


def _opening_words(bound: s.Bound, timed: bool) -> str:
    if timed:
        return "at or after" if bound.included else "after"
    return "at least" if bound.included else "above"


def _closing_words(bound: s.Bound, timed: bool) -> str:
    if timed:
        return "at or before" if bound.included else "before"
    return "at most" if bound.included else "below"


class Rules(English):
    def step(self, step: s.Step) -> str:
        """What the step does, without its tests and named columns, which are worded one by one."""
        match step:
            case s.Window():
                return self._window(step)
            case s.Eligible():
                return f"Keep the rows that pass {'this test' if len(step.tests) == 1 else 'all of these tests'}"
            case s.Derive(column=column):
                is_flag = column.formula.type.kind == Kind.FLAG
                said = self.condition(column.formula) if is_flag else self.say(column.formula)
                return self.deriving(column) + said
            case s.Pick():
                which = "last" if step.latest else "first"
                return f"{self._for_each(step.per)}keep only the {which} row{self._in_order(step.by)}"
            case s.Group():
                each = f" for each {self._columns(step.per)}" if step.per else ""
                return f"Pool the rows into one{each}, with these figures"
            case s.Join():
                return self._join(step)
            case s.Preceding():
                alias = self.voice.name("column", step.alias)
                other = f"the one that {'follows' if step.following else 'precedes'} it{self._in_order(step.by)}"
                direction = "from the last to the first" if step.following else "in that order"
                running = f". Row after row {direction}, work out these figures" if step.columns else ""
                return f"{self._for_each(step.per)}put beside each row {other}, and call that {alias}{running}"
            case s.Rank():
                order, name = ", then ".join(map(self.say, step.by)), self.voice.name("column", step.name)
                said = f"number the rows from 1 in rising order of {order}, and call that the {name}"
                return f"{self._for_each(step.per)}{said}. {_TIES[step.ties]}"
            case s.Repeat():
                return self._repeat(step)
            case s.Solve():
                return self._solve(step)
            case s.Trim():
                return self._trim(step)
            case s.Replay():
                return self._replay(step)
            case _:
                assert_never(step)

    def deriving(self, column: Value) -> str:
        """The words of a `derive` step that come before its formula."""
        name = self.voice.name("column", column.name, called=column.about.called)
        if column.formula.type.kind != Kind.FLAG:
            return f"Work out each row’s {name}: "
        return f"A row is {name} when " if column.about.called and self.voice.prose else f"Mark a row {name} when "

    def defined(self, formula: Formula) -> str:
        return f"true when {self.condition(formula)}" if formula.type.kind == Kind.FLAG else self.say(formula)

    def rounding(self, rounding: Rounding) -> str:
        places, mode = rounding.places, rounding.mode
        noun = "significant digit" if rounding.significant else "decimal place"
        if isinstance(places, Constant) and isinstance(places.value, int | Fraction):
            digits = counted(int(places.value), noun)
        else:
            digits = f"as many {noun}s as {self.say(places)} says"
        if isinstance(mode, Constant) and isinstance(mode.value, str) and mode.value in MODES:
            how = MODES[mode.value]
        else:
            how = f"as {self.say(mode)} says"
        step = f" to a multiple of {self.say(rounding.step)}," if rounding.step else ""
        return f"The value is published {_UNITS[rounding.unit]} with {digits}. It is rounded once,{step} {how}"

    def calendar(self, rules: CalendarRules) -> str:
        return self.voice.text(calendar_sentence(rules))

    def column(self, column: InputColumn) -> str:
        """What an input's column holds, and what a blank cell means."""
        type = column.type
        if type.choices:
            said = f"one of {', '.join(type.choices)}"
        else:
            said = _RATE_COLUMNS.get(type.unit or "") or type.dimension or _COLUMN_KINDS.get(type.kind, type.kind.value)
            if type.verbatim:
                said += ", read as written"
            if column.scale:
                said += f", counted in {_SCALES.get(column.scale, f'units of {column.scale:,}')}"
        if column.blank_means_every:
            said += f"; blank means every {column.name}"
        elif column.default is not None:
            said += f"; blank means {show(column.default, type)}"
        if column.keeps_keys_not_in_force:
            said += f"; a row can be read even while its {column.name} is not in force"
        if column.optional:
            said += "; may be blank"
        return self.voice.text(said)

    def _columns(self, names: tuple[str, ...]) -> str:
        return series([self.voice.name("column", name) for name in names])

    def _column_of(self, step: s.Step, name: str) -> str:
        return self.voice.name("column", name, called=self.nouns.of_column(step, name) if self.voice.prose else "")

    def _for_each(self, per: tuple[Formula, ...]) -> str:
        return f"For each {series(list(map(self._partition, per)))}, " if per else ""

    def _partition(self, part: Formula) -> str:
        if isinstance(part, Call) and part.function == "slot":
            moment, origin, length = map(self.say, part.arguments)
            return f"period (going by {moment}, in periods as long as {length} that are counted from {origin})"
        return self.say(part).removeprefix("the ")

    def _in_order(self, by: tuple[Formula, ...]) -> str:
        return f", going by {', then '.join(map(self.say, by))} and then by position in the file" if by else ""

    def _window(self, step: s.Window) -> str:
        timed = step.on.type.kind in MOMENTS
        limits = []
        if step.opens:
            limits.append(f"{_opening_words(step.opens, timed)} {self.say(step.opens.limit)}")
        if step.closes:
            limits.append(f"{_closing_words(step.closes, timed)} {self.say(step.closes.limit)}")
        said = f"Keep the rows where {self.say(step.on)} is {', and '.join(limits)}"
        if step.carry is None:
            return said
        return f"{said}. {self._for_each(step.carry) or 'Besides these, '}keep also the last row before that window"

    def _join(self, step: s.Join) -> str:
        same = f" with the same {self._columns(step.on)}" if step.on else ""
        others, alias = f"{self.rows(step.other)}{same}", self.voice.name("column", step.alias)
        if (as_of := step.as_of) is None:
            return f"Beside each row put each one of {others}, and call it {alias}"
        since, moment = self.voice.name("column", as_of.since), self.say(as_of.moment)
        if as_of.before is None:
            each = f", for each {self._columns(as_of.per)}," if as_of.per else ""
            said = f"Beside each row put{each} the last of {others} whose {since} is not after {moment}"
        else:
            until = self.voice.name("column", as_of.before)
            said = f"Beside each row put each one of {others} that stands at {moment}"
            said += f", from its {since} until just before its {until}, if it has one"
        said += f", and call it {alias}"
        return f"{said}. Leave it out if its {since} is before {self.say(as_of.oldest)}" if as_of.oldest else said

    def _repeat(self, step: s.Repeat) -> str:
        end = self.condition(step.until) if step.until else "a round changes nothing"
        work = []
        if step.columns:
            work.append(f"works out anew the {self._columns(tuple(column.name for column in step.columns))}, in turn")
        if step.tests:
            work.append(f"keeps the rows that pass {'this test' if len(step.tests) == 1 else 'these tests'}")
        said = f"Work in rounds until {end}. It is an error if that takes more rounds than {self.say(step.most_rounds)}"
        return f"{said}. Each round {', and then '.join(work)}"

    def _solve(self, step: s.Solve) -> str:
        whose = "For each row, " if step.per is None else self._for_each(step.per)
        unknown = self.voice.name("column", step.unknown)
        said = f"{whose}find the {unknown} from {self.say(step.low)} to {self.say(step.high)}"
        said += f" at which {self.condition(step.equation)}"
        places = f"{self.say(step.places)} decimal places of a plain number"
        return f"{said}. Round it to {places}, a half away from zero. It is an error if there is none"

    def _trim(self, step: s.Trim) -> str:
        measure = f"the {self._column_of(step, step.weight)}" if step.weight else "rows"
        said = f"{self._for_each(step.per)}sort the rows by {self.say(step.by)}. "
        said += f"Counting in {measure}, remove {self._cuts(step)}"
        rule = step.straddling
        if rule is None:
            return said
        if isinstance(rule, Constant):
            return f"{said}. A row that a cut passes through {_STRADDLING[str(rule.value)]}"
        options = [f"with “{self.voice.text(choice)}” it {_STRADDLING[choice]}" for choice in rule.type.choices or ()]
        return f"{said}. For a row that a cut passes through, {self.say(rule)} decides: {'; '.join(options)}"

    def _amount(self, cut: Formula) -> str:
        return f"({self.say(cut)})" if isinstance(cut, Call) else self.say(cut)

    def _cuts(self, step: s.Trim) -> str:
        if step.lowest and step.highest and self.say(step.lowest) == self.say(step.highest):
            return f"{self._amount(step.lowest)} from the bottom, and the same from the top"
        cuts = []
        if step.lowest:
            cuts.append(f"{self._amount(step.lowest)} from the bottom")
        if step.highest:
            cuts.append(f"{self._amount(step.highest)} from the top")
        return series(cuts)

    def _replay(self, step: s.Replay) -> str:
        books = f" for each {self._columns(step.per)}" if step.per else ""
        said = f"Rebuild an order book{books}, taking the rows in order of the {self._column_of(step, step.time)}. "
        if step.resets:
            said += f"The book is emptied each day at {self.say(step.resets)}. "
        said += f"An order is a bid if {self.condition(step.is_bid)}, and its price is {self.say(step.price)}. "
        if step.size:
            said += f"Its size is: {self.say(step.size)}. "
        if step.best_quotes:
            result = "the best bid and offer, with each one’s number of orders and total size, whenever any changes"
        else:
            result = "every order, with the moment until which it rests"
        said += f"Record {result}. "
        said += f"Each row first removes the order with {self.say(step.order)} that it names, and then enters the book"
        if step.enters:
            said += " if it passes these tests"
        return said
