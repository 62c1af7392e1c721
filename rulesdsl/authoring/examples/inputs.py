"""An example's CSV texts as tables."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from rulesdsl.authoring.examples.patterns import check_size, written_out
from rulesdsl.authoring.examples.reading import Example
from rulesdsl.data.calendars import Calendar
from rulesdsl.engine.jobs import Inputs, read_inputs
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.problems import Place, Problem, RulesError, refusal, suggest
from rulesdsl.reading.reader import TextSource
from rulesdsl.syntax.tree import Text


class ExampleInputs:
    """The texts, with their patterns written out, and the line of the examples that each row came from."""

    def __init__(self, rulebook: Rulebook, example: Example) -> None:
        names = [*rulebook.inputs, HISTORY]
        self._sources: dict[str, TextSource] = {}
        self._origins: dict[str, list[Place]] = {}  # by the name of a source
        for name, node in example.inputs.items():
            if name not in names:
                raise refusal("unknown-input", f"There is no input `{name}`.", node.place, suggest(name, names))
            if name in example.patterns:
                self._sources[name] = self._written_out(name, example.patterns[name], Calendar(rulebook))
            else:
                # Blank lines stand in for the rest of the file, so that a bad cell is reported at its own line.
                text = "\n" * (node.place_at(0).line - 1) + node.text.rstrip() + "\n"
                self._sources[name] = TextSource(node.place.file, text)

    def read(self, rulebook: Rulebook) -> Inputs:
        try:
            return read_inputs(rulebook, self._sources)
        except RulesError as error:
            raise RulesError(*dict.fromkeys(map(self.located, error.problems))) from None

    def located(self, problem: Problem) -> Problem:
        """The problem, at the pattern's own line if it is in a row that was written out."""
        if problem.place is None or not (origins := self._origins.get(problem.place.file)):
            return problem
        return evolve(problem, place=origins[min(max(problem.place.line, 1), len(origins)) - 1])

    def _written_out(self, name: str, parts: Sequence[Text], calendar: Calendar) -> TextSource:
        rows: list[str] = []
        origins: list[Place] = []
        for line, place in _lines(parts):
            made = written_out(line, place, calendar)
            rows += made
            origins += [place] * len(made)
            check_size(len(rows), place)
        source = TextSource(f"rows of {name}", "\n".join(rows) + "\n")
        self._origins[source.name] = origins
        return source


def _lines(parts: Sequence[Text]) -> Iterator[tuple[str, Place]]:
    for part in parts:
        offset = 0
        for line in part.text.split("\n"):
            if line.strip():
                yield line, part.place_at(offset)
            offset += len(line) + 1
