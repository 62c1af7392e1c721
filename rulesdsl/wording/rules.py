"""Steps, rounding, publication and calendars as English sentences."""

from calendar import month_name
from datetime import date

from rulesdsl.functions.dates import WEEKDAYS
from rulesdsl.functions.rounding import MODES
from rulesdsl.functions.showing import show
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Constant, Formula
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import CalendarRules, Corrections, DayRule, InputColumn, Rounding
from rulesdsl.graph.types import Kind
from rulesdsl.wording.english import English
from rulesdsl.wording.speaker import MOMENTS
from rulesdsl.wording.voice import counted, series

_UNITS = {"percent": "in percent", "bp": "in basis points", "number": "as a plain number"}
_STRADDLING = {
    "pro_rata": "keeps the part that lies inside the cuts",
    "keep_whole": "is kept whole",
    "drop_whole": "is removed whole",
}


def span_words(span: Span) -> str:
    return " ".join(
        [f"from {span.first}"] * (span.first != date.min) + [f"until {span.last}"] * (span.last != date.max)
    )


def _day_words(rule: DayRule) -> str:
    if (offset := rule.from_easter) is not None:
        return f"{counted(abs(offset), 'day')} {'before' if offset < 0 else 'after'} " * bool(offset) + "Easter Sunday"
    return rule.text if rule.year else f"{rule.day} {month_name[rule.month or 0]}"


class Rules(English):
    def step(self, step: s.Step) -> str:
        """What the step does. Its tests and columns are told apart from this."""
        match step:
            case s.Window():
                return self._window(step)
            case s.Eligible():
                return f"Keep the rows that pass {'this test' if len(step.tests) == 1 else 'all of these tests'}"
            case s.Derive(column=column) if column.formula.type.kind == Kind.FLAG:
                return f"Mark a row {self.voice.name('column', column.name)} when {self.condition(column.formula)}"
            case s.Derive(column=column):
                return f"Work out each row’s {self.voice.name('column', column.name)}: {self.say(column.formula)}"
            case s.Pick():
                which = "last" if step.latest else "first"
                return f"{self._for_each(step.per)}keep only the {which} row{self._in_order(step.by)}"
            case s.Group():
                names = series([self.voice.name("column", name) for name in step.per])
                return f"Pool the rows into one{f' for each {names}' if names else ''}, with these figures"
            case s.Join():
                same = (
                    f" with the same {series([self.voice.name('column', name) for name in step.on])}" if step.on else ""
                )
                alias = self.voice.name("column", step.alias)
                return f"Beside each row put each one of {self.rows(step.other)}{same}, and call it {alias}"
            case s.Preceding():
                alias = self.voice.name("column", step.alias)
                preceding = f"the one that precedes it{self._in_order(step.by)}"
                running = ". Row after row in that order, work out these figures" * bool(step.columns)
                return f"{self._for_each(step.per)}put beside each row {preceding}, and call that {alias}{running}"
            case s.Trim():
                return self._trim(step)
        assert isinstance(step, s.Replay)
        return self._replay(step)

    def defined(self, formula: Formula) -> str:
        return f"true when {self.condition(formula)}" if formula.type.kind == Kind.FLAG else self.say(formula)

    def rounding(self, rounding: Rounding) -> str:
        places, mode = rounding.places, rounding.mode
        digits = (
            counted(int(places.value), "decimal place")
            if isinstance(places, Constant) and places.value is not None
            else f"{self.say(places)} decimal places"
        )
        how = MODES[mode.value] if isinstance(mode, Constant) and mode.value in MODES else f"as {self.say(mode)} says"
        step = f" to a multiple of {self.say(rounding.step)}," if rounding.step else ""
        return f"The value is published {_UNITS[rounding.unit]} with {digits}. It is rounded once,{step} {how}"

    def corrections(self, policy: Corrections | None) -> str:
        if policy is None or not policy.allowed:
            return "A published value stands. An error found later is recorded, and not republished"
        limits = [f"it is found before {self.say(policy.before)}"] if policy.before else []
        limits += [f"it is found within {self.say(policy.within)} of the first publication"] if policy.within else []
        limits += [f"it moves the published value by at least {self.say(policy.threshold)}"] if policy.threshold else []
        own = f"is republished if {series(limits)}"
        if policy.follows is None:
            return f"An error {own}. Any other is recorded, and the value stands"
        leader = self.voice.name("benchmark", policy.follows)
        return f"An error is republished whenever {leader} is" + (
            f". An error that leaves {leader} unchanged {own}" if limits else ""
        )

    def calendar(self, rules: CalendarRules) -> str:
        closed = [f"{WEEKDAYS[day]}s" for day in sorted(rules.weekend)]
        if code := rules.country or rules.market:
            kinds = f"{series(sorted(rules.categories))} " if rules.categories else ""
            place = ", ".join(filter(None, [f"{'country' if rules.country else 'market'} {code}", rules.subdivision]))
            closed.append(f"the {kinds}holidays of {place} (as the holidays package lists them)")
        closed += sorted(map(_day_words, rules.closed))
        opened = (
            f". {series(sorted(map(_day_words, rules.open)))} count as business days all the same" if rules.open else ""
        )
        return self.voice.text(f"Every day is a business day{f' except {series(closed)}' if closed else ''}{opened}")

    def column(self, column: InputColumn) -> str:
        type = column.type
        kind = {"percent": "rate in percent", "bp": "rate in basis points"}.get(type.unit or "", "") or type.dimension
        said = kind or {Kind.FLAG: "true or false", Kind.TIME: "time of day", Kind.TIMESTAMP: "date and time"}.get(
            type.kind, type.kind.value
        )
        said = f"one of {', '.join(type.choices)}" if type.choices else said + ", read as written" * type.verbatim
        if column.blank_means_every:
            said += f"; blank means every {column.name}"
        elif column.default is not None:
            said += f"; blank means {show(column.default, type)}"
        return self.voice.text(said + "; may be blank" * column.optional)

    def _for_each(self, per: tuple[Formula, ...]) -> str:
        return f"For each {series([self.say(part).removeprefix('the ') for part in per])}, " if per else ""

    def _in_order(self, by: tuple[Formula, ...]) -> str:
        return f", going by {', then '.join(map(self.say, by))} and then by position in the file" if by else ""

    def _window(self, step: s.Window) -> str:
        timed = step.on.type.kind in MOMENTS
        words = (
            ("after", "at or after", "before", "at or before") if timed else ("above", "at least", "below", "at most")
        )
        limits = [
            f"{words[2 * n + bound.included]} {self.say(bound.limit)}"
            for n, bound in enumerate((step.opens, step.closes))
            if bound
        ]
        said = f"Keep the rows where {self.say(step.on)} is {', and '.join(limits)}"
        if step.carry is None:
            return said
        return f"{said}. {self._for_each(step.carry) or 'Besides these, '}keep also the last row before that window"

    def _trim(self, step: s.Trim) -> str:
        measure = f"the {self.voice.name('column', step.weight)}" if step.weight else "rows"
        ends = [(end, self.say(amount)) for end, amount in (("bottom", step.lowest), ("top", step.highest)) if amount]
        ends = (
            [("bottom, and the same from the top", ends[0][1])] if len(ends) == 2 and ends[0][1] == ends[1][1] else ends
        )
        removed = series([f"{amount} from the {end}" for end, amount in ends])
        said = (
            f"{self._for_each(step.per)}sort the rows by {self.say(step.by)}. Counting in {measure}, remove {removed}"
        )
        if (rule := step.straddling) is None:
            return said
        if isinstance(rule, Constant):
            return f"{said}. A row that a cut passes through {_STRADDLING[rule.value]}"
        options = "; ".join(
            f"with “{self.voice.text(choice)}” it {_STRADDLING[choice]}" for choice in rule.type.choices or ()
        )
        return f"{said}. For a row that a cut passes through, {self.say(rule)} decides: {options}"

    def _replay(self, step: s.Replay) -> str:
        books = f" for each {series([self.voice.name('column', name) for name in step.per])}" if step.per else ""
        size = f" Its size is: {self.say(step.size)}." if step.size else ""
        result = "every order, with the moment until which it rests"
        if step.best_quotes:
            result = "the best bid and offer, with each one’s number of orders and total size, whenever any changes"
        return (
            f"Rebuild an order book{books}, taking the rows in order of the {self.voice.name('column', step.time)}. "
            + (f"The book is emptied each day at {self.say(step.resets)}. " if step.resets else "")
            + f"An order is a bid if {self.condition(step.is_bid)}, and its price is {self.say(step.price)}.{size} "
            + f"Record {result}. Each row first removes the order with {self.say(step.order)} that it names, "
            + "and then enters the book"
            + " if it passes these tests" * bool(step.enters)
        )
