"""The chapters that state the rules: waterfalls, the selection of data, definitions and publication."""

from collections.abc import Iterator, Sequence

from rulesdsl.auditing.site import markup as m
from rulesdsl.auditing.site.codes import codes_table
from rulesdsl.auditing.site.diagrams import data_flow, waterfall
from rulesdsl.auditing.site.mathml import typeset
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Apply, Call, Formula, Test, Value
from rulesdsl.graph.provenance import About
from rulesdsl.graph.rulebook import Benchmark, Level, Publication, Rulebook, schedule_among
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.outlines import Outline, outline
from rulesdsl.wording.publication import policy_words, timing_words
from rulesdsl.wording.rules import Rules, span_words
from rulesdsl.wording.voice import sentence, series


class Method:
    """Each chapter is a series of Markdown blocks, of which some may be blank."""

    def __init__(self, rulebook: Rulebook) -> None:
        self.book = rulebook
        self.english = Rules(rulebook, m.PageVoice())
        self._anchors = {value: anchor("value", key) for key, value in rulebook.values.items()}

    def determination(self) -> Iterator[str]:
        for benchmark in self.book.benchmarks.values():
            yield m.heading(3, m.text(benchmark.title), anchor("benchmark", benchmark.name))
            yield m.paragraph(self._introduction(benchmark), benchmark.about)
            yield m.remarks(benchmark.about)
            yield waterfall(self.book, benchmark)
            for level in benchmark.levels:
                yield from self._level(benchmark, level)
            if benchmark.values:
                yield m.heading(4, "Noted with each fixing")
                yield from map(self._value, benchmark.values)

    def selection(self) -> Iterator[str]:
        yield m.paragraph(
            "Inputs are grey, selections of rows blue, and what is published dark. "
            "Each selection is made apart for each day and key."
        )
        yield data_flow(self.book)
        for pipeline in self.book.sets.values():
            about = pipeline.about
            yield m.heading(3, m.title_of(pipeline.name, about.called), anchor("set", pipeline.name))
            opening = "Start from" if pipeline.steps else "These are"
            said = f"{m.text(about.description)} {opening} {self.english.rows(pipeline.source)}."
            yield m.paragraph(said, about) + m.assumptions(about)
            if pipeline.steps:
                items = "".join(
                    f'<li id="{anchor("step", pipeline.name, str(number))}">{self._step(pipeline.name, step)}</li>'
                    for number, step in enumerate(pipeline.steps, 1)
                )
                yield f'<ol class="steps">{items}</ol>'

    def definitions(self) -> Iterator[str]:
        for value in self.book.values.values():
            if not value.local:
                yield self._value(value)
        for name, definition in self.book.formulas.items():
            arguments = series([self.english.voice.name("column", argument) for argument in definition.arguments])
            label = f"{m.title_of(name, definition.about.called)} of {arguments}"
            yield self.rule(
                label, self._defined(definition.shown), definition.about, definition.shown, anchor("value", name)
            )

    def publication(self) -> Iterator[str]:
        english = self.english
        for benchmark in self.book.benchmarks.values():
            publication, policy = benchmark.publication, benchmark.publication.corrections
            if len(self.book.benchmarks) > 1:
                yield m.heading(3, m.text(benchmark.title))
            for kind, said, about in (
                ("rounding", english.rounding(benchmark.rounding), benchmark.rounding.about),
                ("publication", self._release(publication), publication.about),
                ("correction", policy_words(english, policy), policy.about if policy else About(benchmark.about.place)),
            ):
                yield self.rule(kind.capitalize(), said, about, id=anchor(kind, benchmark.name))
            if policy and policy.material:
                said = f"An error that stands is pointed out if it is at least {english.say(policy.material)}"
                yield self.rule("Material errors", said, About(policy.about.place))
            for column in publication.columns:
                value = column.value
                rounded = f". {english.rounding(column.rounding)}" if column.rounding else ""
                said = f"Beside the fixing is published {english.say(value.formula)}{rounded}"
                yield self.rule(m.title_of(value.name, value.about.called), said, value.about, value.formula)
                yield codes_table(self.book, benchmark, value.formula)
        yield from self._warnings(operating=False)
        yield from self._warnings(operating=True)

    def _warnings(self, operating: bool) -> Iterator[str]:
        """Those of the methodology, or else the operating checks."""
        alerts = [alert for alert in self.book.alerts if alert.operating == operating]
        if alerts and operating:
            yield m.heading(3, "Operating checks")
            yield m.paragraph("Each of these is <b>our operating check</b>, and no rule of the administrator.")
        elif alerts:
            yield m.heading(3, "Warnings")
        for alert in alerts:
            opening = f"The operator is told “{m.text(alert.message.rstrip('.'))}” if "
            said = outline(self.english, alert.when).after(opening)
            yield self.rule(m.title_of(alert.name), said, alert.about, alert.when, anchor("warning", alert.name))

    def tests(self, tests: Sequence[Test], kind: str, *owner: str) -> str:
        """`kind` and `owner` start each one's anchor."""
        rules = []
        for test in tests:
            said = outline(self.english, test.condition)
            if span := span_words(test.span):
                said = said.after(f"{span}: ")
            rules.append(
                self.rule(m.title_of(test.name), said, test.about, test.condition, anchor(kind, *owner, test.name))
            )
        return "".join(rules)

    def rule(self, name: str, said: str | Outline, about: About, formula: Formula | None = None, id: str = "") -> str:
        """A named sentence with its notes. Its formula is typeset too, unless that is a bare name or figure."""
        label = f"<b>{name}.</b> " if name else ""
        shown = ""
        if formula and any(isinstance(part, Call | Aggregate | Apply) for part in descendants(formula)):
            shown = typeset(formula)
        marked = f' id="{id}"' if id else ""
        stated = m.statement(label, Outline(said) if isinstance(said, str) else said, about)
        return f'<div class="rule"{marked}>{stated}{shown}{m.remarks(about)}</div>'

    def _introduction(self, benchmark: Benchmark) -> str:
        said = f"{m.code(benchmark.name)} is determined for each business day"
        if benchmark.calendar:
            said += f" of the calendar “{m.text(benchmark.calendar)}”"
        if benchmark.by:
            said += f" and each {series([self.english.voice.name('column', name) for name in benchmark.by])}"
        if span := span_words(benchmark.span):
            said += f", {span}"
        if benchmark.when:
            said += f", if {self.english.condition(benchmark.when)}"
        said += "."
        if schedule := schedule_among(benchmark.by, self.book.dimensions):
            said += f" Each {self.english.voice.name('column', schedule)} is determined before the next."
        if len(benchmark.levels) > 1:
            said += " Its levels are tried in order."
            said += " The first that meets its thresholds and has a value sets the fixing."
        if any(benchmark.name in level.value.needs.same_day for level in benchmark.levels if level.value):
            said += (
                " Each level is tried for every key before the next, and sees what earlier levels have set that day."
            )
        return said

    def _release(self, publication: Publication) -> str:
        if publication.private:
            said = "The fixing is recorded, and never released"
        elif publication.at:
            said = timing_words(self.english, publication)
        else:
            said = "The rulebook sets no time"
        if publication.approval:
            said += ". It must first be approved, and the approval recorded"
        return said

    def _value(self, value: Value, id: str = "") -> str:
        name, id = m.title_of(value.name, value.about.called), id or self._anchors.get(value, "")
        return self.rule(name, self._defined(value.formula), value.about, value.formula, id)

    def _defined(self, formula: Formula) -> Outline:
        said = outline(self.english, formula)
        return said.after("true when ") if formula.type.kind == Kind.FLAG else said

    def _level(self, benchmark: Benchmark, level: Level) -> Iterator[str]:
        title = f"Level {m.text(level.id)}"
        if level.title:
            title += f": {m.text(level.title)}"
        yield m.heading(4, title, anchor("level", benchmark.name, level.id))
        if level.value is None:
            said = "The source describes this level. It is <b>not adopted</b>, and is never tried."
            yield m.paragraph(said, level.about) + m.remarks(level.about)
            return
        cite = level.about.cite
        if opening := _level_opening(level):
            yield m.paragraph(opening, level.about)
            cite = ""  # it stands beside the opening
        yield self.tests(level.thresholds, "threshold", benchmark.name, level.id)
        yield from map(self._value, level.values)
        about = About(level.about.place, cite=cite, assumptions=level.about.assumptions)
        yield self.rule("Value", outline(self.english, level.value), about, level.value)

    def _step(self, set_name: str, step: s.Step) -> str:
        if isinstance(step, s.Derive):
            column, about = step.column, step.column.about
            said = outline(self.english, column.formula).after(self.english.deriving(column))
            cites = About(about.place, cite="; ".join(dict.fromkeys(filter(None, [about.cite, step.about.cite]))))
            stated = m.statement("", said, cites) + typeset(column.formula) + m.remarks(about) + m.remarks(step.about)
            return f'<div id="{anchor("column", set_name, column.name)}">{stated}</div>'
        opening = m.paragraph(sentence(self.english.step(step)), step.about)
        if isinstance(step, s.Solve):
            opening += typeset(step.equation)
        columns = "".join(self._value(each, anchor("column", set_name, each.name)) for each in s.listed_columns(step))
        return opening + columns + self.tests(s.tests_of(step), "test", set_name) + m.remarks(step.about)


def _level_opening(level: Level) -> str:
    sentences = []
    if span := span_words(level.span):
        sentences.append(f"This level is in force {span}. ")
    if level.about.description:
        sentences.append(m.text(level.about.description))
    if len(level.thresholds) == 1:
        sentences.append("It applies only if this threshold is met.")
    elif level.thresholds:
        sentences.append("It applies only if these thresholds are met.")
    return " ".join(sentences).strip()
