"""The chapters that state the rules: waterfalls, the selection of data, definitions and publication."""

from collections.abc import Iterator, Sequence

from rulesdsl.auditing.site import markup as m
from rulesdsl.auditing.site.diagrams import data_flow, waterfall
from rulesdsl.auditing.site.mathml import typeset
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Call, Formula, Test, Value
from rulesdsl.graph.provenance import About
from rulesdsl.graph.rulebook import Benchmark, Level, Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.rules import Rules, span_words
from rulesdsl.wording.voice import sentence, series


class Method:
    def __init__(self, rulebook: Rulebook) -> None:
        self.book = rulebook
        self.english = Rules(rulebook, m.PageVoice())

    def determination(self) -> Iterator[str]:
        for benchmark in self.book.benchmarks.values():
            yield m.heading(3, m.text(benchmark.title), m.anchor("benchmark", benchmark.name))
            keys = (
                f" and each {series([self.english.voice.name('column', name) for name in benchmark.by])}"
                if benchmark.by
                else ""
            )
            span = f", {span_words(benchmark.span)}" * bool(span_words(benchmark.span))
            span += f", if {self.english.condition(benchmark.when)}" if benchmark.when else ""
            order = (
                " Its levels are tried in order. The first that meets its thresholds and has a value sets the fixing."
            )
            yield m.paragraph(
                f"{m.code(benchmark.name)} is determined for each business day{keys}{span}."
                f"{order * (len(benchmark.levels) > 1)}",
                benchmark.about,
            )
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
            yield m.heading(3, m.title_of(pipeline.name), m.anchor("set", pipeline.name))
            start = (
                f"Start from {self.english.rows(pipeline.source)}."
                if pipeline.steps
                else f"These are {self.english.rows(pipeline.source)}."
            )
            yield m.paragraph(f"{m.text(pipeline.about.description)} {start}", pipeline.about) + m.assumptions(
                pipeline.about
            )
            if pipeline.steps:
                yield f'<ol class="steps">{"".join(f"<li>{self._step(step)}</li>" for step in pipeline.steps)}</ol>'

    def definitions(self) -> Iterator[str]:
        yield from (
            self._value(value, m.anchor("value", name)) for name, value in self.book.values.items() if not value.local
        )

    def publication(self) -> Iterator[str]:
        english = self.english
        for benchmark in self.book.benchmarks.values():
            publication, policy = benchmark.publication, benchmark.publication.corrections
            if len(self.book.benchmarks) > 1:
                yield m.heading(3, m.text(benchmark.title))
            yield self.rule("Rounding", english.rounding(benchmark.rounding), benchmark.rounding.about)
            when = (
                f"The fixing is published at {english.say(publication.at)}, and not before"
                if publication.at
                else "The rulebook sets no time"
            )
            when = "The fixing is recorded, and never released" if publication.private else when
            yield self.rule(
                "Publication",
                when + ". It must first be approved, and the approval recorded" * publication.approval,
                publication.about,
            )
            yield self.rule(
                "Correction", english.corrections(policy), policy.about if policy else About(benchmark.about.place)
            )
            for column in publication.columns:
                rounded = f". {english.rounding(column.rounding)}" if column.rounding else ""
                said = f"Beside the fixing is published {english.say(column.value.formula)}{rounded}"
                yield self.rule(m.title_of(column.value.name), said, column.value.about, column.value.formula)
        for alert in self.book.alerts:
            said = (
                f"The operator is warned if {english.condition(alert.when)}. "
                f"The warning reads “{m.text(alert.message.rstrip('.'))}”"
            )
            yield self.rule(m.title_of(alert.name), said, alert.about, alert.when)

    def tests(self, tests: Sequence[Test]) -> str:
        def said(test: Test) -> str:
            return ": ".join(filter(None, [span_words(test.span), self.english.condition(test.condition)]))

        return "".join(self.rule(m.title_of(test.name), said(test), test.about, test.condition) for test in tests)

    def rule(self, name: str, said: str, about: About, formula: Formula | None = None, id: str = "") -> str:
        label = f"<b>{name}.</b> " * bool(name)
        shown = (
            typeset(formula)
            if formula and any(isinstance(part, Call | Aggregate) for part in descendants(formula))
            else ""
        )
        marked = f' id="{id}"' * bool(id)
        return f'<div class="rule"{marked}>{m.paragraph(label + sentence(said), about)}{shown}{m.remarks(about)}</div>'

    def _value(self, value: Value, id: str = "") -> str:
        return self.rule(m.title_of(value.name), self.english.defined(value.formula), value.about, value.formula, id)

    def _level(self, benchmark: Benchmark, level: Level) -> Iterator[str]:
        title = f"Level {m.text(level.id)}" + f": {m.text(level.title)}" * bool(level.title)
        yield m.heading(4, title, m.anchor("level", f"{benchmark.name}-{level.id}"))
        span = f"This level is in force {span_words(level.span)}. " * bool(span_words(level.span))
        if level.value is None:
            yield m.paragraph(
                "The source describes this level. It is <b>not adopted</b>, and is never tried.", level.about
            ) + m.remarks(level.about)
            return
        opening = " ".join(filter(None, [span, m.text(level.about.description)]))
        thresholds = (
            f"It applies only if {'this threshold is' if len(level.thresholds) == 1 else 'these thresholds are'} met."
            * bool(level.thresholds)
        )
        intro = f"{opening} {thresholds}".strip()
        yield m.paragraph(intro, level.about) if intro else ""
        yield self.tests(level.thresholds)
        yield from map(self._value, level.values)
        own = About(level.about.place, cite="" if intro else level.about.cite, assumptions=level.about.assumptions)
        yield self.rule("Value", self.english.say(level.value), own, level.value)

    def _step(self, step: s.Step) -> str:
        english = self.english
        if isinstance(step, s.Derive):
            about = step.column.about
            said = m.paragraph(sentence(english.step(step)), about if about.cite else step.about)
            return said + typeset(step.column.formula) + m.remarks(about) + m.remarks(step.about)
        tests = s.tests_of(step)
        columns = "".join(map(self._value, step.columns)) if isinstance(step, s.Group | s.Preceding) else ""
        return (
            m.paragraph(sentence(english.step(step)), step.about) + self.tests(tests) + columns + m.remarks(step.about)
        )
