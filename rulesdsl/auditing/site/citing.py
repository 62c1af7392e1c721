"""Every part of a rulebook that can cite or assume something, and where it stands on the page."""

from collections.abc import Iterator
from typing import NamedTuple

from rulesdsl.auditing.site import markup as m
from rulesdsl.graph import sets as s
from rulesdsl.graph.provenance import About
from rulesdsl.graph.rulebook import Benchmark, Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.voice import words


class Part(NamedTuple):
    label: str  # plain text
    anchor: str
    about: About

    @property
    def link(self) -> str:
        label = m.text(self.label[:1].upper() + self.label[1:])
        return f'<a href="#{self.anchor}">{label}</a>' if self.anchor else label


def parts_of(rulebook: Rulebook) -> list[Part]:
    """Each once, in the order of the page."""
    found: dict[int, Part] = {}
    for part in _parts(rulebook):
        found.setdefault(id(part.about), part)
    return list(found.values())


def _parts(book: Rulebook) -> Iterator[Part]:
    yield Part("the whole rulebook", "", book.about)
    yield Part("the dates in force", "", book.span_about)
    yield Part("the business days", "", book.calendar.about)
    for name, rules in book.calendars.items():
        yield Part(f"the calendar “{name}”", "", rules.about)
    for benchmark in book.benchmarks.values():
        yield from _of_benchmark(benchmark, alone=len(book.benchmarks) == 1)
    for name, pipeline in book.sets.items():
        label = pipeline.about.called or words(name)
        yield Part(label, anchor("set", name), pipeline.about)
        for number, step in enumerate(pipeline.steps, 1):
            place = anchor("step", name, str(number))
            yield Part(f"{label}, step {number}", place, step.about)
            for test in s.tests_of(step):
                yield Part(f"{label}: {words(test.name)}", anchor("test", name, test.name), test.about)
            yield from _within(step, label, place)
    for name, value in book.values.items():
        yield Part(value.about.called or words(value.name), anchor("value", name), value.about)
    for alert in book.alerts:
        yield from _whole(alert, f"the warning of {words(alert.name)}", anchor("warning", alert.name))
    for name, spec in book.inputs.items():
        yield from _whole(spec, f"the input of {words(name)}", anchor("input", name))
    for name, dimension in book.dimensions.items():
        yield from _whole(dimension, f"the list of {words(name)} values", anchor("dimension", name))
    for name, parameter in book.parameters.items():
        label = parameter.about.called or words(name)
        yield Part(label, anchor("parameter", name), parameter.about)
        for setting in parameter.settings[1:]:
            yield Part(f"{label} from {setting.first}", anchor("parameter", name), setting.about)
    yield from _within(book, "the rulebook", "")


def _of_benchmark(benchmark: Benchmark, alone: bool) -> Iterator[Part]:
    name, publication = benchmark.name, benchmark.publication
    of = "" if alone else f" of {name}"
    yield Part(benchmark.title, anchor("benchmark", name), benchmark.about)
    for level in benchmark.levels:
        label = f"level {level.id}{of}" if level.value else f"level {level.id}{of} (not adopted)"
        yield Part(label, anchor("level", name, level.id), level.about)
        for test in level.thresholds:
            yield Part(f"{label}: {words(test.name)}", anchor("threshold", name, level.id, test.name), test.about)
    yield Part(f"rounding{of}", anchor("rounding", name), benchmark.rounding.about)
    if publication.corrections:
        yield Part(f"correction{of}", anchor("correction", name), publication.corrections.about)
    yield from _whole(publication, f"publication{of}", anchor("publication", name))


def _whole(node: object, label: str, place: str) -> Iterator[Part]:
    """The node itself, and then what is inside it."""
    if isinstance(about := getattr(node, "about", None), About):
        yield Part(label, place, about)
    yield from _within(node, label, place)


def _within(node: object, label: str, place: str) -> Iterator[Part]:
    for inner in descendants(node):
        if isinstance(about := getattr(inner, "about", None), About):
            name = about.called or words(getattr(inner, "name", ""))
            yield Part(f"{label}: {name}" if name else label, place, about)
