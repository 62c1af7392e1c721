"""The engine's sets for a block of days, keeping only what a review counts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date

from rulesdsl.auditing.review.survey.findings import Exclusion, Survey, contributor_columns
from rulesdsl.data.column import Column
from rulesdsl.data.rows import Rows
from rulesdsl.engine.coordinates import DATE
from rulesdsl.engine.narrowing import values_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.rows.lineage import Loss, Losses, Made, Rounds, RowId, Witness, ids_of
from rulesdsl.engine.run import Run
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Value
from rulesdsl.graph.types import Kind
from rulesdsl.tracing.losses import in_columns
from rulesdsl.tracing.tracer import Tracer


class Listener(Tracer):
    def __init__(self, survey: Survey, run: Run, days: Sequence[date]) -> None:
        super().__init__(run.sets, days[-1])
        self.days = frozenset(days)
        # Each row that a rule lost, once however many keys it stood at, with its contributor.
        self.lost: dict[Exclusion, dict[Hashable, str | None]] = defaultdict(dict)
        self.columns = sorted(contributor_columns(run.rulebook))
        self._survey = survey
        specs = run.rulebook.inputs.values()
        self._verbatim = {
            spec.contributor for spec in specs if spec.contributor and spec.columns[spec.contributor].type.verbatim
        }

    def witness(self, pipeline: s.Pipeline, index: int) -> Witness | None:  # type: ignore[override]
        """A window has none, since it would tell for each day of the rows of all the others."""
        step = pipeline.steps[index]
        if isinstance(step, s.Window):
            return None
        return _Counting(self, pipeline.name, step, super().witness(pipeline, index))

    def needs_every_pair(self, pipeline: s.Pipeline, index: int, count_pairs: Callable[[], int]) -> bool:
        """It counts those that are lost."""
        return True

    def name(self, column: str, text: str) -> str:
        """The contributor that a cell of this column names."""
        if column in self.space.dimensions:
            text = self.space.canonical(column, text)
        return text if column in self._verbatim else self._survey.first_spelling(text)

    def contributors(self, rows: Rows, column: str | None = None) -> list[str | None]:
        """Each row's contributor, from this column or from any that an input marks."""
        column = column or next((name for name in self.columns if name in rows), None)
        if column is None or rows[column].kind != Kind.TEXT:
            return [None] * rows.height
        texts = values_in(rows[column], str)
        names = {text: self.name(column, text) if text else None for text in dict.fromkeys(texts)}
        return [names[text] for text in texts]

    def dates(self, column: Column) -> list[date | None]:
        """The day of each date or timestamp."""
        if column.kind == Kind.TIMESTAMP:
            column = apply_kernel("date_of", [column], Kind.DATE, self.evaluator.clock.zone) or column
        return values_in(column, date)

    def days_of(self, frame: Frame) -> list[date | None]:
        """The day that each row stands at. Before a window, that is the day of its own time."""
        if DATE in frame.axes:
            days = [at.day for at in frame.coordinates]
            return [days[code] for code in frame.at.to_list()]
        for name in frame.rows.names:
            if name == DATE or frame.rows[name].kind == Kind.TIMESTAMP:
                return self.dates(frame.rows[name])
        return [None] * frame.height


class _Counting:
    """Counts a step's losses, and leaves the ids of new rows to the tracer's own witness."""

    def __init__(self, listener: Listener, owner: str, step: s.Step, tracing: Witness) -> None:
        self.reasons = tracing.reasons
        self._listener = listener
        self._owner = owner
        self._step = step
        self._tracing = tracing

    def lost(self, frame: Frame, losses: Iterable[Loss | Losses]) -> None:
        if isinstance(self._step, s.Trim):
            return
        listener = self._listener
        for alike in in_columns(losses):
            # An order book tells this of every event, and then of those that did stand at the best price.
            if isinstance(self._step, s.Replay) and alike.fate == "superseded":
                continue
            lost = frame.take(alike.positions)
            rows = zip(listener.days_of(lost), ids_of(lost), listener.contributors(lost.rows), strict=True)
            made: Counter[int] = Counter()
            for code, (own, row, contributor) in zip(lost.at.to_list(), rows, strict=True):
                if own is None or own not in listener.days:
                    continue
                name: Hashable = row
                if row is None or row < 0:  # a row that a step made gets a new id each time that it is made
                    made[code] += 1
                    name = lost.coordinates[code], made[code]
                listener.lost[Exclusion(own, self._owner, alike.rule, alike.fate)][name] = contributor

    def worked_on(self, rows: ColumnEvaluator) -> None:
        if isinstance(self._step, s.Trim):
            self._tracing.worked_on(rows)

    def made(self, frame: Frame, rows: list[Made]) -> Frame:
        return self._tracing.made(frame, rows)

    def joined(self, frame: Frame, alias: str) -> Frame:
        return self._tracing.joined(frame, alias)

    def derived(self, frame: Frame, value: Value, rows: ColumnEvaluator) -> Frame:
        return frame

    def passed_over(self, partners: Frame, losses: Losses) -> None:
        pass

    def went_round(self, rounds: Iterable[Rounds]) -> None:
        pass

    def line_of(self, row: RowId | None) -> int | None:
        return None
