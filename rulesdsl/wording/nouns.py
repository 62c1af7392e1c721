"""The author's noun phrase for each column that a formula reads. Two sets may call one name differently."""

from collections.abc import Mapping
from typing import TypeAlias, assert_never

from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import children

Phrases: TypeAlias = Mapping[str, str]  # by column; blank or absent where the author gave none


class Nouns:
    def __init__(self, rulebook: Rulebook) -> None:
        self._book = rulebook
        self._sets: dict[str, Phrases] = {}
        self._entering: dict[s.Step, Phrases] = {}
        self._cells: dict[f.Cell, str] = {}
        for spec in rulebook.inputs.values():
            self._visit(spec, self._of_input(spec.name))
        for pipeline in rulebook.sets.values():
            self._of_rows(pipeline)
        for step, phrases in list(self._entering.items()):
            self._visit(step, {**phrases, **self._made_by(step, phrases)})
        for part in (*rulebook.values.values(), *rulebook.benchmarks.values(), *rulebook.alerts):
            self._visit(part, {})

    def of_cell(self, cell: f.Cell) -> str:
        return self._cells.get(cell, "")

    def of_column(self, step: s.Step, name: str) -> str:
        """For a column of the rows that enter the step."""
        return self._entering.get(step, {}).get(name, "")

    def _visit(self, node: object, phrases: Phrases) -> None:
        """Notes the phrase of each cell inside the node. `phrases` are those of the row at hand."""
        if isinstance(node, f.Cell):
            self._cells[node] = phrases.get(node.column, "")
        elif isinstance(node, f.Aggregate) and node.source:
            inner = self._of_rows(node.source)
            for child in children(node):
                self._visit(child, phrases if child is node.source else inner)
        else:
            for child in children(node):
                self._visit(child, phrases)

    def _of_input(self, name: str) -> Phrases:
        spec = self._book.inputs.get(name)
        return {column.name: column.about.called for column in spec.columns.values()} if spec else {}

    def _of_rows(self, rows: s.RowSet) -> Phrases:
        match rows:
            case s.InputRows():
                return self._of_input(rows.name)
            case s.SetRef():
                return self._of_rows(self._book.sets[rows.name])
            case s.MovedSet():
                return self._of_rows(rows.source)
            case s.Union():
                first, *others = map(self._of_rows, rows.sources)
                return {name: said for name, said in first.items() if all(each.get(name) == said for each in others)}
            case s.Each() | s.Sequence():
                return {}
            case s.Pipeline():
                return self._of_pipeline(rows)
            case _:
                assert_never(rows)

    def _of_pipeline(self, pipeline: s.Pipeline) -> Phrases:
        if pipeline.name not in self._sets:
            self._sets[pipeline.name] = {}  # for a set that joins its own past
            phrases = self._of_rows(pipeline.source)
            for step in pipeline.steps:
                self._entering[step] = phrases
                phrases = {**phrases, **self._made_by(step, phrases)}
                if isinstance(step, s.Group):
                    phrases = {**phrases, **{column.name: column.about.called for column in step.columns}}
                elif isinstance(step, s.Replay) and step.best_quotes:
                    phrases = {name: phrases.get(name, "") for name in step.per}
            self._sets[pipeline.name] = phrases
        return self._sets[pipeline.name]

    def _made_by(self, step: s.Step, entering: Phrases) -> Phrases:
        """The columns that a step adds to each row, which its own formulas may read."""
        if isinstance(step, s.Derive):
            return {step.column.name: step.column.about.called}
        if isinstance(step, s.Join):
            return _under(step.alias, self._of_rows(step.other))
        if isinstance(step, s.Preceding):
            own = {column.name: column.about.called for column in step.columns}
            return {**own, **_under(step.alias, {**entering, **own})}
        return {}


def _under(alias: str, phrases: Phrases) -> Phrases:
    return {f"{alias}.{name}": said for name, said in phrases.items()}
