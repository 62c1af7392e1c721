"""Benchmarks: their waterfalls, rounding and publication."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from attrs import evolve

from rulesdsl.compiler.calendars import use_calendar
from rulesdsl.compiler.choices import compile_choice
from rulesdsl.compiler.context import BROKEN, Compilation, Outline, Scope, about, combined
from rulesdsl.compiler.dimensions import OUTPUT_COLUMNS
from rulesdsl.compiler.names import formula_names
from rulesdsl.compiler.parameters import read_dimensions
from rulesdsl.compiler.rules import compile_tests, compile_value, needs_of
from rulesdsl.functions.rounding import MODES
from rulesdsl.graph.formulas import Formula, Value
from rulesdsl.graph.rulebook import Benchmark, Corrections, Level, OutputColumn, Publication, Rounding
from rulesdsl.graph.types import Kind, Type
from rulesdsl.problems import suggest
from rulesdsl.syntax.tree import Entries, Text, long_form


def outline_benchmark(book: Compilation, key: Text, entries: Entries) -> Outline | None:
    if (by := read_dimensions(book, entries.listed("by"))) is None:
        return None
    if len([name for name in by if book.dimensions[name].schedule]) > 1:
        book.report("bad-value", "A benchmark follows one schedule at most.", entries["by"].place, "Remove the others.")
    unit = entries["rounding"].text("unit")
    levels = tuple(level.text("id") for level in entries["levels"])
    return Outline(key.text, by, Type(Kind.NUMBER, None if unit == "number" else unit), levels)


def determination_order(book: Compilation, benchmarks: Mapping[str, Benchmark]) -> tuple[str, ...]:
    """The benchmarks' names, each after those whose fixings of the same day it reads, and otherwise as written."""
    reads = {}
    for name, benchmark in benchmarks.items():
        needs = combined(benchmark.rounding.places, benchmark.rounding.mode, benchmark.rounding.step)
        for level in benchmark.levels:
            needs |= needs_of(level.thresholds) | combined(level.value)
        reads[name] = [other for other in benchmarks if other in needs.same_day and other != name]
    try:
        TopologicalSorter(reads).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"These benchmarks need each other's fixings of the same day: {' -> '.join(cycle)}."
        book.report("cycle", message, benchmarks[cycle[0]].about.place, "Read one of them on an earlier day.")
        return tuple(benchmarks)
    order: list[str] = []
    while len(order) < len(reads):
        order.append(next(name for name in reads if name not in order and set(reads[name]) <= set(order)))
    return tuple(order)


class BenchmarkCompiler:
    def __init__(self, book: Compilation, outline: Outline) -> None:
        self.book = book
        self.outline = outline

    def benchmark(self, key: Text, entries: Entries) -> Benchmark:
        scope, values = self._with_values(Scope(self.book), entries, key.text)
        when = self._optional(Scope(self.book), entries, "when", Kind.FLAG)
        if when is not None and when.needs.fixings:
            message = "Whether a fixing is due cannot depend on a fixing."
            self.book.report("bad-value", message, when.place, "Make it a threshold of the levels.")
        if "calendar" in entries:
            use_calendar(self.book, entries.text("calendar"), entries["calendar"].place)
        return Benchmark(
            name=key.text,
            title=entries.text("title", key.text),
            by=self.outline.by,
            span=self.book.read_span(entries),
            when=when,
            levels=tuple(self._level(scope, level, index) for index, level in enumerate(entries["levels"])),
            rounding=self._rounding(scope, entries["rounding"]),
            publication=self._publication(scope, entries.section("publication")),
            values=values,
            about=about(entries, key.place),
            calendar=entries.text("calendar") or None,
        )

    def _with_values(self, scope: Scope, entries: Entries, owner: str) -> tuple[Scope, tuple[Value, ...]]:
        """The formulas under `values`, and the scope in which their names can be used."""
        values = []
        for key, node in entries.section("values"):
            if self.book.is_name(key) and key.text in formula_names(scope):
                self.book.report("duplicate-key", f"`{key.text}` is already defined.", key.place, "Rename one.")
            value = evolve(compile_value(scope, key, node), local=True)
            self._held_to_keys(value.formula)
            self.book.values[f"{owner}/{key.text}"] = value
            scope = evolve(scope, local={**scope.local, key.text: f"{owner}/{key.text}"})
            values.append(value)
        return scope, tuple(values)

    def _level(self, scope: Scope, entries: Entries, index: int) -> Level:
        id = entries.text("id")
        adopted = entries.flag("adopted", True)
        if not id:
            self.book.report("missing-key", "This level has no `id`.", entries.place, "Name it, as in `id: 1`.")
        elif id in self.outline.levels[:index]:
            self.book.report("duplicate-key", f"There is already a level `{id}`.", entries["id"].place, "Rename one.")
        if adopted and "value" not in entries:
            remedy = "Give its formula, or mark it `adopted: false`."
            self.book.report("missing-key", f"Level `{id}` has no `value`.", entries.place, remedy)
        scope, values = self._with_values(scope, entries, f"{self.outline.name}/{id}")
        thresholds = compile_tests(scope, entries.section("thresholds"))
        for test in thresholds:
            self._held_to_keys(test.condition)
        value = self._optional(scope, entries, "value", Kind.NUMBER)
        span = self.book.read_span(entries)
        return Level(
            id=id,
            title=entries.text("title"),
            span=span,
            thresholds=thresholds,
            value=value if adopted else None,
            values=values,
            about=about(entries),
        )

    def _rounding(self, scope: Scope, entries: Entries) -> Rounding:
        significant = "significant_digits" in entries
        if significant and ("places" in entries or "step" in entries):
            message = "A rounding to `significant_digits` has no `places` or `step`."
            self.book.report("bad-value", message, entries.place, "Remove one of them.")
        places = self._optional(scope, entries, "significant_digits" if significant else "places", Kind.NUMBER)
        if places is None:
            remedy = "Add the decimal places printed, or `significant_digits`."
            places = self.book.report("missing-key", "`rounding` has no `places`.", entries.place, remedy)
        mode = self._held_to_keys(compile_choice(scope, entries["mode"], tuple(MODES)))
        step = self._optional(scope, entries, "step", Kind.NUMBER)
        if step is not None and step.type.unit:
            remedy = f"Write it without a unit: it is already in `{entries.text('unit')}`."
            self.book.report("bad-value", "A step is a plain number of published units.", step.place, remedy)
        return Rounding(entries.text("unit"), places, mode, step, about(entries), significant)

    def _publication(self, scope: Scope, entries: Entries) -> Publication:
        columns = []
        for key, node in entries.section("columns"):
            value = compile_value(scope, key, node)
            written = long_form(node, "value")
            self._held_to_keys(value.formula)
            if self.book.is_name(key) and key.text in (*OUTPUT_COLUMNS, *self.book.dimensions):
                self.book.report("bad-name", f"The output already has a `{key.text}`.", key.place, "Rename it.")
            if value.formula is not BROKEN and (value.formula.type.kind == Kind.NUMBER) != ("rounding" in written):
                remedy = "Write `value:` and, for a number, `rounding: {unit: number, places: 0, mode: half_up}`."
                self.book.report("missing-key", "A number, and nothing else, needs a `rounding`.", key.place, remedy)
            rounding = self._rounding(scope, written["rounding"]) if "rounding" in written else None
            columns.append(OutputColumn(value, rounding))
        corrections = self._corrections(scope, entries["corrections"]) if "corrections" in entries else None
        at = self._optional(scope, entries, "at", Kind.TIMESTAMP)
        self._check_needs(entries, "timing", "at")
        self._check_needs(entries, "grace", "at")
        if entries.text("timing") == "around" and "grace" not in entries:
            message = "`around` does not say when a publication is late."
            self.book.report("missing-key", message, entries["timing"].place, "Add it, as in `grace: 15min`.")
        return Publication(
            at=at,
            approval=entries.flag("approval"),
            private=entries.flag("private"),
            corrections=corrections,
            columns=tuple(columns),
            about=about(entries),
            timing=entries.text("timing", "at"),
            grace=self._optional(scope, entries, "grace", Kind.DURATION),
        )

    def _corrections(self, scope: Scope, entries: Entries) -> Corrections:
        follows = entries.text("follows") or None
        others = [outline.name for outline in self.book.outlines.values() if outline is not self.outline]
        if follows is not None and follows not in (*others, *self.book.spoilt):
            message = f"There is no other benchmark `{follows}`."
            self.book.report("unknown-name", message, entries["follows"].place, suggest(follows, others))
        has_time_limit = any(key in entries for key in ("before", "until", "within"))
        allowed = has_time_limit or "follows" in entries
        for key in ("threshold", "decided_by"):
            if key in entries and not allowed:
                remedy = "Say how long it may be corrected, with `before` or `within`."
                self.book.report("missing-key", f"A `{key}` alone allows no correction.", entries.place, remedy)
            elif key in entries and not has_time_limit:
                message = f"With `follows` and no time limit of its own, the `{key}` is never consulted."
                self.book.warn("unused", message, entries[key].place, "Add `before` or `within`, or remove it.")
        self._check_needs(entries, "decided_until", "decided_by")
        if "decided_by" in entries and not entries.text("decided_by").strip():
            remedy = "Say who decides, as in `decided_by: the board`."
            self.book.report("bad-value", "`decided_by` is blank.", entries["decided_by"].place, remedy)
        return Corrections(
            allowed=allowed,
            threshold=self._size(scope, entries, "threshold"),
            before=self._optional(scope, entries, "before", Kind.TIMESTAMP),
            within=self._optional(scope, entries, "within", Kind.DURATION),
            follows=follows,
            about=about(entries),
            until=self._optional(scope, entries, "until", Kind.TIMESTAMP),
            decided_by=entries.text("decided_by") or None,
            decided_until=self._optional(scope, entries, "decided_until", Kind.TIMESTAMP),
            material=self._size(scope, entries, "material"),
        )

    def _size(self, scope: Scope, entries: Entries, key: str) -> Formula | None:
        """The size of an error, with a warning if it lacks the benchmark's unit."""
        size = self._optional(scope, entries, key, Kind.NUMBER)
        if size is not None and size is not BROKEN and self.outline.type.unit and not size.type.unit:
            message = f"The benchmark is a rate, and `{size.text}` has no unit: 0.02 means 2%."
            self.book.warn("bare-number", message, size.place, "Write it with `%` or `bp`.")
        return size

    def _check_needs(self, entries: Entries, key: str, needed: str) -> None:
        if key in entries and needed not in entries:
            self.book.report("missing-key", f"`{key}` needs `{needed}`.", entries[key].place, f"Add `{needed}`.")

    def _optional(self, scope: Scope, entries: Entries, key: str, kind: Kind) -> Formula | None:
        return self._held_to_keys(scope.formula(entries[key], kind)) if key in entries else None

    def _held_to_keys(self, formula: Formula) -> Formula:
        """The formula itself, reported if it has more than one value for a fixing."""
        for name in sorted(formula.needs.dimensions - set(self.outline.by)):
            message = f"`{formula.text}` varies by `{name}`, and `{self.outline.name}` does not."
            remedy = f'Pool the rows with `set[{name} = all]`, pick one with `[{name} = "..."]`, or add it to `by`.'
            self.book.report("needs-coordinate", message, formula.place, remedy)
        return formula
