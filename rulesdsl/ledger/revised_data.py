"""Warns when today's files tell an earlier day otherwise than the ledger's last record of the same fixings.

A chained index is worked out afresh from all its rates, so a revised one would move it in silence.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from rulesdsl.auditing.explanation.rows import InputRow, fetch
from rulesdsl.data.rows import ROW
from rulesdsl.engine.days import dating_column
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.run import Run
from rulesdsl.engine.standing_inputs import belongs_to_no_day
from rulesdsl.facts.structure import structure
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.rulebook import Input, Rulebook
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import descendants
from rulesdsl.ledger import records as r
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.records import Identity, Journal, identity
from rulesdsl.ledger.store import canonical
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Place, Problem, warning
from rulesdsl.tracing.accounts import Account
from rulesdsl.tracing.dated_rows import dated_rows
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT
from rulesdsl.wording.voice import counted

_Figure: TypeAlias = tuple[str, str, tuple[tuple[str, str], ...]]  # an aggregate's day, formula and keys
_DAYS_SEARCHED = 100  # for an earlier record of the same fixings
_REMEDY = "Check the file. If it is right, record the error in the earlier days with `rulesdsl correct`."


class _Revision(NamedTuple):
    subject: str  # with its verb
    before: str
    now: str
    place: Place | None = None


class _Row(NamedTuple):
    """An input row's cells, as an explanation shows them."""

    labels: frozenset[tuple[str, str]]  # those that are no number, by which it is known again
    numbers: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, cells: Mapping[str, str], spec: Input, columns: Collection[str]) -> "_Row":
        """Of the cells, it takes only those of `columns`."""
        kept = [(name, cells[name]) for name in spec.columns if name in cells and name in columns]
        numbers = tuple((name, text) for name, text in kept if spec.columns[name].type.kind == Kind.NUMBER)
        return cls(frozenset(kept).difference(numbers), numbers)


def revised_data(journal: Journal, fixings: Sequence[Fixing], found: Determination) -> Iterator[Problem]:
    """A warning if these fixings read a row or figure of an earlier day that their last record had otherwise."""
    if not any(day < found.day for days in found.run.job.inputs.covered.values() for day in days):
        return
    if not (records := _last_records(journal, fixings, found.day)):
        return
    accounts = found.accounts.of(map(identity, fixings))
    earlier_rows = _earlier_rows(found.run, found.day, accounts.values())
    for number, own in records.items():
        read = [accounts[each] for each in own]
        rows = {id: earlier_rows[id] for account in read for id in account.fates if id in earlier_rows}
        figures = _earlier_figures(found.run, found.day, read)
        if not rows and not figures:
            continue
        body = journal.body(number)
        if (explanation := journal.parts.read(body["explanation"])) is None:
            continue  # that is for `verify` to report
        explained = [each for each in explanation["fixings"] if r.stored_identity(found.day, each) in own]
        revisions = list(_revised_rows(found.run, rows, explained))
        # Under other rules, the same data may well give another figure.
        if not revisions and body["fingerprint"] == found.fingerprint:
            revisions = list(_revised_figures(found.rulebook, figures, explained))
        if revisions:
            (subject, before, now, place), *others = revisions
            message = f"{subject} {now}, but record {number} of {explanation['date']} was built on {before}."
            if others:
                message += f" The data has {counted(len(others), 'more such change')}."
            yield warning("revised-data", message, place, _REMEDY)
            return


def _last_records(journal: Journal, fixings: Sequence[Fixing], day: date) -> dict[int, set[Identity]]:
    """The fixings, by the last record that determined their benchmark and key for an earlier day.

    The record of an error that stands counts, since it has already put the revised data on record.
    """
    waiting = set(map(identity, fixings))
    found: dict[int, set[Identity]] = defaultdict(set)
    for entries in islice(journal.days_backwards(day), _DAYS_SEARCHED):
        for entry in reversed(r.not_withdrawn(entries)):
            _, benchmark, key = identity(entry.fixing)
            if entry.action in (*r.DETERMINED, r.STANDS) and (day, benchmark, key) in waiting:
                waiting.remove((day, benchmark, key))
                found[entry.record].add((day, benchmark, key))
        if not waiting:
            break
    return found


def _earlier_rows(run: Run, day: date, accounts: Collection[Account]) -> dict[RowId, InputRow]:
    """The rows of earlier days that the accounts list. A bond's date of issue, say, is not the day of its row."""
    inputs = run.job.inputs
    ids: set[RowId] = set()
    for index, name in enumerate(inputs.tables):
        spec, first = run.rulebook.inputs[name], min(inputs.covered.get(name, ()), default=day)
        column = dating_column(spec, run.rulebook)
        if first >= day or (column != "date" and belongs_to_no_day(spec, column, run.rulebook)):
            continue
        listed = {id for account in accounts for id in account.fates if id // ROWS_OF_AN_INPUT == index}
        if listed and (rows := dated_rows(spec, run.sets, first, day - timedelta(1))) is not None:
            numbers = rows[ROW].series
            earlier = numbers.filter(numbers.is_in([id % ROWS_OF_AN_INPUT for id in listed]))
            ids.update(index * ROWS_OF_AN_INPUT + number for number in earlier.to_list())
    return fetch(inputs.tables, ids)


def _revised_rows(
    run: Run, rows: Mapping[RowId, InputRow], explained: Sequence[Mapping[str, Any]]
) -> Iterator[_Revision]:
    """Those of today's rows that stand in for one that the explained fixings relied on, with other numbers."""
    zone = run.evaluator.clock.zone
    for name, spec in run.rulebook.inputs.items():
        listed = [row for each in explained for row in each["rows"] if row["input"] == name]
        cells_by_id = {row["id"]: row["cells"] for row in listed}
        columns = {column for cells in cells_by_id.values() for column in cells}
        before = {id: _Row.of(cells, spec, columns) for id, cells in cells_by_id.items()}
        relied_on = {before[id] for id in {row["id"] for row in listed if row["fate"] != "excluded"}}
        now = {}
        for id, row in sorted(rows.items()):
            if row.input == name:
                filled = {column: cell for column, cell in row.cells.items() if cell is not None}
                cells = {column: show(cell, spec.columns[column].type, zone) for column, cell in filled.items()}
                now[id] = _Row.of(cells, spec, columns), cells
        counts_before, counts_now = Counter(before.values()), Counter(row for row, _ in now.values())
        gone = {row.labels: row for row in counts_before - counts_now if row in relied_on}
        new = counts_now - counts_before
        for id, (shown, cells) in now.items():
            if shown in new and (old := gone.pop(shown.labels, None)):
                subject = f"A row of `{name}` for {cells[dating_column(spec, run.rulebook) or '']} has"
                yield _Revision(subject, _numbers(old, shown), _numbers(shown, old), rows[id].place)


def _numbers(row: _Row, other: _Row) -> str:
    """Those that the other row does not share."""
    return ", ".join(f"{name} {text}" for name, text in row.numbers if (name, text) not in other.numbers) or "a blank"


def _earlier_figures(run: Run, day: date, accounts: Sequence[Account]) -> dict[_Figure, str]:
    """The result of each aggregate that was read for an earlier day."""
    answers = {read: answer for account in accounts for read, answer in account.reads.aggregates.items()}
    figures = {}
    for (node, at), (result, _) in answers.items():
        # What reads fixings sees more of them on a later day than on its own.
        if at.day and at.day < day and not node.needs.fixings:
            keys = tuple(sorted(run.space.keys_at(at).items()))
            figures[str(at.day), node.text, keys] = show(result, node.type, run.evaluator.clock.zone)
    return figures


def _revised_figures(
    rulebook: Rulebook, figures: Mapping[_Figure, str], explained: Sequence[Mapping[str, Any]]
) -> Iterator[_Revision]:
    """Those of the figures that the explained fixings had otherwise, as when a row was added or taken away."""
    before = {
        (each["date"], each["formula"], tuple(sorted(each["key"].items()))): each["result"]
        for fixing in explained
        for each in fixing["aggregates"]
    }
    # One text may mean two things, as where two levels each have a value of the same name.
    meanings: dict[str, set[str]] = defaultdict(set)
    for node in descendants(rulebook):
        if isinstance(node, Aggregate):
            meanings[node.text].add(canonical(structure(node)))
    for (day, formula, keys), now in sorted(figures.items()):
        if (old := before.get((day, formula, keys), now)) != now and len(meanings[formula]) == 1:
            yield _Revision(f"`{formula}` for {day} is", old, now)
