"""A rulebook as separate facts, in a form that ignores layout, comments and any order that changes no fixing."""

import hashlib
import json
from collections.abc import Callable, Mapping
from datetime import date

from rulesdsl.facts import lookalikes
from rulesdsl.facts.fact import Fact, Found, Path, Sort, Teller, as_written, formulas_in, note, plain
from rulesdsl.facts.set_facts import SetFacts
from rulesdsl.facts.stops import Stops
from rulesdsl.facts.structure import structure
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Definition, Test
from rulesdsl.graph.rulebook import (
    Benchmark,
    CalendarRules,
    Dimension,
    DimensionValue,
    Input,
    InputColumn,
    Level,
    Parameter,
    Publication,
    Rounding,
    Rulebook,
    Setting,
)
from rulesdsl.graph.types import Scalar, Type
from rulesdsl.wording.publication import policy_words
from rulesdsl.wording.rules import schedule_words, span_words

_OPERATING = "an operating check, and no rule of the administrator"


def fingerprint(rulebook: Rulebook) -> str:
    """Changes with any rule or figure, with any note but those of `unhashed_notes`, and with nothing else."""
    meanings = []
    for path, fact in sorted(facts(rulebook).items(), key=lambda item: item[0]):
        if not fact.implied:
            meanings.append([path, fact.meaning] if fact.detail is None else [path, fact.meaning, fact.detail])
    return hashlib.sha256(json.dumps(meanings).encode()).hexdigest()


def facts(rulebook: Rulebook, day: date | None = None) -> dict[Path, Fact]:
    """With a day, only what is in force on it."""
    return dict(_Facts(rulebook, day).all())


def parameter_values(
    parameter: Parameter, values: Mapping[tuple[str, ...], Scalar], tell: Callable[[Scalar, Type], str] = show
) -> str:
    """Keys that share a value are told together."""
    keys: dict[str, list[str]] = {}
    for key, value in values.items():
        keys.setdefault(tell(value, parameter.type), []).append(".".join(key))
    if len(keys) == 1:
        return next(iter(keys))
    return "; ".join(f"{value} for {', '.join(own)}" for value, own in keys.items())


class _Facts(Teller):
    def all(self) -> Found:
        book = self.book
        yield from self.header()
        for dimension in book.dimensions.values():
            yield from self.dimension(dimension)
        printed = lookalikes.printed_as_durations(book)
        for parameter in book.parameters.values():
            yield from self.parameter(parameter, printed)
        for spec in book.inputs.values():
            yield from self.input(spec)
        sets = SetFacts(book, self.day)
        for pipeline in book.sets.values():
            yield from sets.of(pipeline)
        for value in book.values.values():
            if not value.local:
                yield from self.value((), value, "value")
        for definition in book.formulas.values():
            yield from self.definition(definition)
        for benchmark in book.benchmarks.values():
            if self.current(benchmark.span):
                yield from self.benchmark(benchmark)
        for alert in book.alerts:
            path = (f"warning `{alert.name}`",)
            said = f"“{alert.message}”, when {self.english.condition(alert.when)}"
            yield path, Fact(said, [structure(alert.when), alert.message], exactly=as_written(alert.when))
            if alert.operating:
                yield plain((*path, "the standing"), _OPERATING)
            yield from self.notes(path, alert.about)
        yield from self.provisions()

    def provisions(self) -> Found:
        for provision in self.book.provisions:
            path = (f"provision `{provision.id}`",)
            yield plain(path, f"“{' '.join(provision.title.split())}”")
            if provision.out_of_scope:
                yield note((*path, "the part out of scope"), " ".join(provision.out_of_scope.split()))
            if provision.restates:
                yield note((*path, "the text restated"), "; ".join(sorted(provision.restates)))

    def header(self) -> Found:
        book = self.book
        for name, text in (
            ("id", book.id),
            ("title", book.title),
            ("source", book.source),
            ("time zone", book.time_zone),
        ):
            yield plain((f"the {name}",), " ".join(text.split()))
        yield plain(("the rulebook's life",), span_words(book.span))
        yield from self.calendar(("the calendar",), book.calendar)
        for name, rules in book.calendars.items():
            yield from self.calendar((f"calendar `{name}`",), rules)
        yield from self.notes((), book.about)
        yield from self.notes(("the rulebook's life",), book.span_about)

    def calendar(self, path: Path, calendar: CalendarRules) -> Found:
        days = [sorted(json.dumps(structure(rule)) for rule in rules) for rules in (calendar.closed, calendar.open)]
        meaning = [
            sorted(calendar.weekend),
            calendar.country,
            calendar.market,
            calendar.subdivision,
            sorted(calendar.categories),
            days,
        ]
        if calendar.based_on:
            meaning.append(list(calendar.based_on))
        yield path, Fact(self.english.calendar(calendar), meaning)
        yield from self.notes(path, calendar.about)

    def dimension(self, dimension: Dimension) -> Found:
        path = (f"dimension `{dimension.name}`",)
        if dimension.schedule:
            yield plain(path, schedule_words(dimension.schedule))
            yield from self.notes(path, dimension.about)
            return
        values = [value for value in dimension.values if self.current(value.span)]
        yield plain(path, f"listed in `{dimension.listed_in}`" if dimension.listed_in else "listed in the rulebook")
        yield (*path, "the order of the values"), Fact("", [[value.name] for value in values], Sort.ORDER)
        yield from self.notes(path, dimension.about)
        for value in values:
            own = (*path, f"`{value.name}`")
            said = _dimension_value(dimension, value, show, "{}")
            exactly = _dimension_value(dimension, value, lookalikes.exactly, "“{}”")
            yield plain(own, said, lookalikes.of_dimension_value(dimension, value), exactly)
            yield from self.dated(own, value.span)
            yield from self.notes(own, value.about)

    def definition(self, definition: Definition) -> Found:
        path, opening = (
            (f"formula `{definition.name}`",),
            f"`{definition.name}({', '.join(definition.arguments)})`, which is ",
        )
        said, exactly = self.english.defined(definition.shown), as_written(definition.shown)
        yield path, Fact(opening + said, [definition.arguments, definition.outline], exactly=opening + exactly)
        yield from self.notes(path, definition.about)

    def parameter(self, parameter: Parameter, printed: set[str]) -> Found:
        path = (f"parameter `{parameter.name}`",)
        settings = parameter.settings
        if self.day is not None:
            settings = tuple(setting for setting in settings if setting.first <= self.day)[-1:]
        yield path, _setting(parameter, settings[0], printed)
        if self.day is None:
            yield from self.unhashed_notes((*path, "the first value"), settings[0].about)
        for setting in settings[1:]:
            own = (*path, f"the value from {setting.first}")
            yield own, _setting(parameter, setting, printed)
            yield from self.notes(own, setting.about)
        if parameter.placeholder:
            yield plain((*path, "the mark"), "a placeholder")
        if parameter.operating:
            yield plain((*path, "the standing"), _OPERATING)
        if choices := sorted(parameter.type.choices or ()):
            detail = lookalikes.of_texts(choices, ", ")
            yield plain((*path, "the choices"), ", ".join(choices), detail, lookalikes.quoted(choices))
        yield from self.notes(path, parameter.about)

    def input(self, spec: Input) -> Found:
        path = (f"input `{spec.name}`",)
        unique = f", with one row for each {', '.join(sorted(spec.unique))}" if spec.unique else ""
        yield plain(path, ("optional" if spec.optional else "required") + unique)
        yield from self.formula((*path, "the deadline"), spec.deadline)
        if spec.contributor:
            yield plain((*path, "the column of contributors"), f"`{spec.contributor}`")
        yield from self.notes(path, spec.about)
        for column in spec.columns.values():
            yield from self.input_column((*path, f"column `{column.name}`"), column)
        for test in spec.requirements:
            yield from self.test((*path, f"requirement `{test.name}`"), test)

    def input_column(self, path: Path, column: InputColumn) -> Found:
        type = column.type
        said = self.english.column(column)
        meaning = [type.kind.value, type.unit, sorted(type.choices or ()), type.dimension, type.verbatim]
        meaning += [column.optional, str(column.default), column.blank_means_every]
        if column.keeps_keys_not_in_force:
            meaning.append("keeps keys that are not in force")
        if column.scale:
            meaning.append(f"scale {column.scale}")
        detail = "the default is a text" if column.default == "None" else None
        exactly = f"one of {lookalikes.quoted(type.choices)}" if type.choices else said
        exactly += f"; by default {lookalikes.exactly(column.default, type)}"
        yield path, Fact(said, meaning, detail=detail, exactly=exactly)
        headers, choices = sorted(column.aliases), sorted(column.choice_aliases.items())
        if headers or choices:
            spellings = sorted([*headers, *(f"{alias} for {choice}" for alias, choice in choices)])
            exact = [f"the header “{alias}”" for alias in headers]
            exact += [f"“{alias}” for “{choice}”" for alias, choice in choices]
            separators = [", ", " for "] if type.choices else [", "]
            detail = lookalikes.of_texts([*headers, *column.choice_aliases], *separators)
            yield plain((*path, "the other spellings"), ", ".join(spellings), detail, ", ".join(exact))
        yield from self.notes(path, column.about)

    def benchmark(self, benchmark: Benchmark) -> Found:
        path = (f"benchmark `{benchmark.name}`",)
        by = f" by {', '.join(benchmark.by)}" if benchmark.by else ""
        yield plain(path, f"“{benchmark.title}”{by}")
        yield from self.dated(path, benchmark.span)
        if benchmark.calendar:
            yield plain((*path, "the calendar"), benchmark.calendar)
        yield from self.formula((*path, "the schedule"), benchmark.when)
        yield from self.notes(path, benchmark.about)
        for value in benchmark.values:
            yield from self.value(path, value, "value")
        levels = [level for level in benchmark.levels if self.current(level.span)]
        yield (*path, "the order of the levels"), Fact("", [[f"level `{level.id}`"] for level in levels], Sort.ORDER)
        for level in levels:
            yield from self.level((*path, f"level `{level.id}`"), level)
        yield self.rounding(path, benchmark.rounding)
        yield from self.notes((*path, "the rounding"), benchmark.rounding.about)
        yield from self.publication(path, benchmark.publication)

    def level(self, path: Path, level: Level) -> Found:
        if level.value is None:
            yield plain(path, "not adopted")
        yield from self.formula(path, level.value)
        if level.title:
            yield note((*path, "the title"), level.title)
        yield from self.dated(path, level.span)
        yield from self.notes(path, level.about)
        for value in level.values:
            yield from self.value(path, value, "value")
        thresholds = [test for test in level.thresholds if self.current(test.span)]
        for test in thresholds:
            yield from self.test((*path, f"threshold `{test.name}`"), test)
        if level.value is not None:
            # One threshold may guard another, and the first to fail is the reason given for a No Fix.
            order = [[f"threshold `{test.name}`"] for test in thresholds]
            is_harmless = not any(map(Stops(self.book).can_stop, thresholds))
            is_usual = is_harmless or thresholds == sorted(thresholds, key=_shortest_first)
            yield (*path, "the order of the thresholds"), Fact("", order, Sort.ORDER, implied=is_usual)

    def rounding(self, path: Path, rounding: Rounding) -> tuple[Path, Fact]:
        fact = Fact(self.english.rounding(rounding), structure(rounding), exactly=formulas_in(rounding))
        return (*path, "the rounding"), fact

    def publication(self, path: Path, publication: Publication) -> Found:
        yield from self.formula((*path, "the time of publication"), publication.at)
        if publication.timing != "at":
            yield plain((*path, "the timing"), f"{publication.timing} the time of publication")
        yield from self.formula((*path, "the grace before a publication is late"), publication.grace)
        yield from self.notes((*path, "publication"), publication.about)
        if publication.approval:
            yield plain((*path, "approval"), "required before publication")
        if publication.private:
            yield plain((*path, "privacy"), "never released")
        own = (*path, "the correction policy")
        policy = publication.corrections
        if policy and policy.allowed:
            yield own, Fact(policy_words(self.english, policy), structure(policy), exactly=formulas_in(policy))
        else:
            yield own, Fact(policy_words(self.english, policy), None)
        if policy:
            yield from self.formula((*path, "the least error that is pointed out"), policy.material)
            yield from self.notes(own, policy.about)
        for column in publication.columns:
            yield from self.value(path, column.value, "output column")
            if column.rounding:
                own = (*path, f"output column `{column.value.name}`")
                yield self.rounding(own, column.rounding)
                yield from self.unhashed_notes((*own, "the rounding"), column.rounding.about)


def _shortest_first(test: Test) -> tuple[int, str]:
    """The order of thresholds that a fingerprint does not mention. Stored fingerprints rely on it."""
    return len(json.dumps(structure(test.condition))), test.name


def _dimension_value(
    dimension: Dimension, value: DimensionValue, tell: Callable[[Scalar, Type], str], alias_form: str
) -> str:
    said = ["published" if value.published else "not published"]
    said += [f"{name} {tell(value.attributes[name], type)}" for name, type in sorted(dimension.attributes.items())]
    said += [f"also written {alias_form.format(alias)}" for alias in sorted(value.aliases)]
    return ", ".join(said)


def _setting(parameter: Parameter, setting: Setting, printed: set[str]) -> Fact:
    values = setting.values
    meaning = [list(parameter.by), sorted([list(key), str(value)] for key, value in values.items())]
    exactly = parameter_values(parameter, values, lookalikes.exactly)
    if parameter.by:
        exactly += f", by {' and '.join(parameter.by)} ({', '.join('.'.join(key) for key in values)})"
    detail = lookalikes.of_parameter(parameter, values, printed)
    return Fact(parameter_values(parameter, values), meaning, detail=detail, exactly=exactly)
