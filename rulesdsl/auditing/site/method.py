"""The chapters that state the rules: waterfalls, the selection of data, definitions and publication."""

from collections.abc import Iterator, Sequence

from rulesdsl.auditing.site import markup as m
from rulesdsl.auditing.site.diagrams import data_flow, waterfall
from rulesdsl.auditing.site.mathml import typeset
from rulesdsl.facts.set_facts import listed_columns
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Call, Formula, Test, Value
from rulesdsl.graph.provenance import About
from rulesdsl.graph.rulebook import Benchmark, Level, Publication, Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.publication import policy_words, timing_words
from rulesdsl.wording.rules import Rules, span_words
from rulesdsl.wording.voice import sentence, series


class Method:
    """Each chapter is a series of Markdown blocks, of which some may be blank."""

    def __init__(self, rulebook: Rulebook) -> None:
        self.book = rulebook
        self.english = Rules(rulebook, m.PageVoice())

    def determination(self) -> Iterator[str]:
        for benchmark in self.book.benchmarks.values():
            yield m.heading(3, m.text(benchmark.title), m.anchor("benchmark", benchmark.name))
            yield m.paragraph(self._introduction(benchmark), benchmark.about)
            yield m.remarks(benchmark.about)
            yield waterfall(benchmark)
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
            yield m.heading(3, m.title_of(pipeline.name), m.anchor("set", pipeline.name))
            opening = "Start from" if pipeline.steps else "These are"
            said = f"{m.text(about.description)} {opening} {self.english.rows(pipeline.source)}."
            yield m.paragraph(said, about) + m.assumptions(about)
            if pipeline.steps:
                items = "".join(f"<li>{self._step(step)}</li>" for step in pipeline.steps)
                yield f'<ol class="steps">{items}</ol>'

    def definitions(self) -> Iterator[str]:
        for name, value in self.book.values.items():
            if not value.local:
                yield self._value(value, m.anchor("value", name))

    def publication(self) -> Iterator[str]:
        english = self.english
        for benchmark in self.book.benchmarks.values():
            publication, policy = benchmark.publication, benchmark.publication.corrections
            if len(self.book.benchmarks) > 1:
                yield m.heading(3, m.text(benchmark.title))
            yield self.rule("Rounding", english.rounding(benchmark.rounding), benchmark.rounding.about)
            yield self.rule("Publication", self._release(publication), publication.about)
            yield self.rule(
                "Correction", policy_words(english, policy), policy.about if policy else About(benchmark.about.place)
            )
            if policy and policy.material:
                said = f"An error that stands is pointed out if it is at least {english.say(policy.material)}"
                yield self.rule("Material errors", said, About(policy.about.place))
            for column in publication.columns:
                rounded = f". {english.rounding(column.rounding)}" if column.rounding else ""
                said = f"Beside the fixing is published {english.say(column.value.formula)}{rounded}"
                yield self.rule(m.title_of(column.value.name), said, column.value.about, column.value.formula)
        for alert in self.book.alerts:
            said = (
                f"The operator is warned if {english.condition(alert.when)}. "
                f"The warning reads “{m.text(alert.message.rstrip('.'))}”"
            )
            if alert.operating:
                said += ". This is <b>our operating check</b>, and no rule of the administrator"
            yield self.rule(m.title_of(alert.name), said, alert.about, alert.when)

    def tests(self, tests: Sequence[Test]) -> str:
        def said(test: Test) -> str:
            return ": ".join(filter(None, [span_words(test.span), self.english.condition(test.condition)]))

        return "".join(self.rule(m.title_of(test.name), said(test), test.about, test.condition) for test in tests)

    def rule(self, name: str, said: str, about: About, formula: Formula | None = None, id: str = "") -> str:
        """A named sentence with its notes. Its formula is typeset too, unless that is a bare name or figure."""
        label = f"<b>{name}.</b> " if name else ""
        shown = ""
        if formula and any(isinstance(part, Call | Aggregate) for part in descendants(formula)):
            shown = typeset(formula)
        marked = f' id="{id}"' if id else ""
        return f'<div class="rule"{marked}>{m.paragraph(label + sentence(said), about)}{shown}{m.remarks(about)}</div>'

    def _introduction(self, benchmark: Benchmark) -> str:
        said = f"{m.code(benchmark.name)} is determined for each business day"
        if benchmark.by:
            said += f" and each {series([self.english.voice.name('column', name) for name in benchmark.by])}"
        if span := span_words(benchmark.span):
            said += f", {span}"
        if benchmark.when:
            said += f", if {self.english.condition(benchmark.when)}"
        said += "."
        if len(benchmark.levels) > 1:
            said += " Its levels are tried in order."
            said += " The first that meets its thresholds and has a value sets the fixing."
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
        return self.rule(m.title_of(value.name), self.english.defined(value.formula), value.about, value.formula, id)

    def _level(self, benchmark: Benchmark, level: Level) -> Iterator[str]:
        title = f"Level {m.text(level.id)}"
        if level.title:
            title += f": {m.text(level.title)}"
        yield m.heading(4, title, m.anchor("level", f"{benchmark.name}-{level.id}"))
        if level.value is None:
            said = "The source describes this level. It is <b>not adopted</b>, and is never tried."
            yield m.paragraph(said, level.about) + m.remarks(level.about)
            return
        cite = level.about.cite
        if opening := _level_opening(level):
            yield m.paragraph(opening, level.about)
            cite = ""  # it stands beside the opening
        yield self.tests(level.thresholds)
        yield from map(self._value, level.values)
        about = About(level.about.place, cite=cite, assumptions=level.about.assumptions)
        yield self.rule("Value", self.english.say(level.value), about, level.value)

    def _step(self, step: s.Step) -> str:
        said = sentence(self.english.step(step))
        if isinstance(step, s.Derive):
            about = step.column.about
            opening = m.paragraph(said, about if about.cite else step.about)
            return opening + typeset(step.column.formula) + m.remarks(about) + m.remarks(step.about)
        columns = "".join(map(self._value, listed_columns(step)))
        return m.paragraph(said, step.about) + self.tests(s.tests_of(step)) + columns + m.remarks(step.about)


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
