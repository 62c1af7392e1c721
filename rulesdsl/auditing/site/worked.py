"""The chapter of worked examples, each determined by the engine as the page is made."""

from collections.abc import Iterator
from pathlib import Path

from rulesdsl.auditing.explanation.making import Finished, explain_last_day, finished, named
from rulesdsl.auditing.explanation.sections import label
from rulesdsl.auditing.site import markup as m
from rulesdsl.auditing.site.sample_day import sample_run, up_to
from rulesdsl.authoring.examples.fixings import meant
from rulesdsl.authoring.examples.reading import Example, examples_file, read_examples
from rulesdsl.authoring.examples.running import job_of, try_example
from rulesdsl.engine.jobs import Job, plan, read_inputs
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.output.units import UNIT_SIGNS
from rulesdsl.reading.reader import find

_MOST_FIXINGS = 12


class Worked:
    def __init__(self, rulebook: Rulebook, file: Path, folder: str) -> None:
        self._book = rulebook
        self._file = file
        self._folder = folder
        self.pages: dict[str, str] = {}  # the full explanations, by path from the rulebook's page

    def chapter(self, is_overridden: bool) -> Iterator[str]:
        """`is_overridden` says that the rest of the page has other parameters than the examples were written for."""
        path = examples_file(self._file)
        sample = self._file.with_name("sample")
        examples = []
        if path.is_file():
            examples = [example for example in read_examples(path) if example.expectations and not example.is_edge_case]
        if examples or sample.is_dir():
            yield m.paragraph(
                "The data below is for illustration. The results were worked out by the engine when this page was made."
            )
            if is_overridden:
                yield '<p class="assumption">They use the rulebook as written, without this page’s overrides.</p>'
        for example in examples:
            yield from self._example(example)
        if not examples and sample.is_dir():
            inputs = read_inputs(self._book, {name: find(sample, name) for name in (*self._book.inputs, HISTORY)})
            yield from self._sample(plan(self._book, inputs, None, None))

    def _sample(self, whole: Job) -> Iterator[str]:
        found = sample_run(whole)
        if found is None:
            yield m.paragraph("No fixing is due on any day of the sample.")
            return
        day = found.run.job.days[-1]
        names = [named(each) for each in found.determined if each.outcome.at.today == day]
        yield m.heading(3, f"The sample on {day}")
        yield from self._results(found, None, _narrowed([{"benchmark": name, **key} for name, key in names]))

    def _example(self, example: Example) -> Iterator[str]:
        trial = try_example(self._book, example)
        yield m.heading(3, m.text(example.name))
        yield m.paragraph(m.text(example.description))
        if example.overrides:
            yield m.paragraph(
                "For this example, "
                + ", ".join(m.code(f"{name} = {value}") for name, value in example.overrides.items())
                + "."
            )
        if example.patterns:
            yield m.paragraph("In the data, a line with braces stands for a row for each value in them.")
        for name, node in example.inputs.items():
            lines = "&#10;".join(map(m.text, node.text.strip().splitlines()))
            yield f'<details class="data"><summary>{m.text(name)}</summary><pre>{lines}</pre></details>'
        for failure in trial.failures:
            yield f'<p class="assumption"><b>This example fails.</b> {m.text(failure.message)}</p>'
        if trial.fixings:
            shown = [
                fixing
                for expectation in example.expectations
                for fixing in meant(self._book, expectation, trial.fixings)
            ]
            if shown:
                job = up_to(job_of(self._book, example), max(fixing.date for fixing in shown))
                yield from self._results(finished(job), shown, {})

    def _results(self, done: Finished, fixings: list[Fixing] | None, key: dict[str, str]) -> Iterator[str]:
        """A table of the fixings, or with None of the last day's first few. That day's link to their explanation."""
        explanation = explain_last_day(done, key)
        page = f"{self._folder}/example-{len(self.pages) + 1}.html"
        self.pages[page] = explanation.to_html(f"../{self._folder}.html")
        last_day = done.run.job.days[-1]
        explained = {}
        for number, each in enumerate(explanation.data["fixings"], 1):
            explained[each["benchmark"], *each["key"].values()] = (number, each)
        wanted = list(explained)[:_MOST_FIXINGS] if fixings is None else []
        rows = []
        for fixing in fixings or ():
            if fixing.date == last_day:
                wanted.append((fixing.benchmark, *fixing.key.values()))
            else:
                printed = self._printed(fixing.benchmark, text_of(fixing.value))
                rows.append((str(fixing.date), m.text(label_of(fixing)), m.text(fixing.level or ""), "", printed))
        for name in dict.fromkeys(wanted):
            number, each = explained[name]
            link = f"[{m.text(label(each))}]({page}#fixing-{number})"
            printed = self._printed(each["benchmark"], each["value"])
            rows.append((str(last_day), link, m.text(each["level"] or ""), m.text(each["unrounded"] or ""), printed))
        yield m.table(["Date", "Fixing", "Level", "Unrounded", "Published"], rows)

    def _printed(self, benchmark: str, value: str | None) -> str:
        return f"<b>{value}{UNIT_SIGNS[self._book.benchmarks[benchmark].rounding.unit]}</b>" if value else "No Fix"


def _narrowed(keys: list[dict[str, str]]) -> dict[str, str]:
    """As much of the first key as leaves no more fixings to explain than the page shows."""
    wanted: dict[str, str] = {}
    for name, value in keys[0].items():
        if sum(wanted.items() <= key.items() for key in keys) <= _MOST_FIXINGS:
            break
        wanted[name] = value
    return wanted
