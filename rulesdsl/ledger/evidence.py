"""Everything that a determination read, as JSON, and the job that it gives back with the files gone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import Any

import polars as pl
from attrs import evolve

from rulesdsl.auditing.explanation.rows import fetch
from rulesdsl.compiler.files import StoredFiles
from rulesdsl.compiler.overrides import override
from rulesdsl.data.column import WHOLE, Coded, Column, encode
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.data.table import Table
from rulesdsl.engine.days import days_with_rows
from rulesdsl.engine.fixings import History, Published
from rulesdsl.engine.jobs import Inputs, Job, plan
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.run import Run
from rulesdsl.functions.showing import exact_text
from rulesdsl.graph.rulebook import Input, Rulebook, Sources
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.problems import Place


def sources_of(rulebook: Rulebook) -> dict[str, Any]:
    """The rulebook's files and the links between them, as JSON."""
    sources = rulebook.sources
    return {
        "root": sources.root,
        "files": dict(sources.texts),
        "links": [[*link, file] for link, file in sources.links.items()],
    }


def rulebook_of(stored: Mapping[str, Any], overrides: Mapping[str, str]) -> Rulebook:
    """Compiles what `sources_of` stored, with the overrides of the record."""
    from rulesdsl.compiler.stages import compile_rulebook

    links = {(file, reference): target for file, reference, target in stored["links"]}
    return override(compile_rulebook(StoredFiles(Sources(stored["root"], stored["files"], links))), overrides)


def evidence_of(run: Run, rows: Iterable[RowId]) -> dict[str, Any]:
    """These input rows, and the history, calendar days and zone offsets that the run consulted, as JSON."""
    inputs: dict[str, Any] = {
        name: {"columns": list(spec.columns), "rows": []} for name, spec in run.rulebook.inputs.items()
    }
    for name, place, cells in fetch(run.job.inputs.tables, rows).values():
        columns = run.rulebook.inputs[name].columns
        inputs[name]["rows"].append(
            [place.file, place.line, *(_written(cells[c], columns[c].type.kind) for c in columns)]
        )
    history = []
    for name, day, key in sorted(run.fixings.relied_on):
        value, level, _ = run.fixings.known[name, day][key]
        history.append([name, str(day), list(key), _written(value, Kind.NUMBER), level])
    evidence: dict[str, Any] = {
        "inputs": inputs,
        "history": history,
        "calendar": _written_days(run.job.calendar.consulted),
        "zones": run.job.calendar.zones.consulted(),
        "withdrawn": sorted(run.job.withdrawn),
    }
    if named := run.job.calendar.others:
        evidence["calendars"] = {name: _written_days(calendar.consulted) for name, calendar in named.items()}
    return evidence


def job_of(rulebook: Rulebook, evidence: Mapping[str, Any], day: date) -> Job:
    """The job that determines `day` again from what `evidence_of` stored."""
    tables = {name: _KeptTable(spec, **evidence["inputs"][name]) for name, spec in rulebook.inputs.items()}
    history = History()
    for name, when, key, value, level in evidence["history"]:
        published = Published(None if value is None else Fraction(value), level)
        history.setdefault((name, date.fromisoformat(when)), {})[tuple(key)] = published
    known = _read_days(evidence["calendar"])
    known_by_name = {name: _read_days(days) for name, days in evidence.get("calendars", {}).items()}
    inputs = Inputs(tables, history, days_with_rows(rulebook, tables), (), None)
    # Records of version 1.0.0 have no offsets.
    job = plan(rulebook, inputs, day, day, known, evidence.get("zones"), known_by_name)
    return evolve(job, withdrawn=frozenset((name, tuple(key)) for name, key in evidence["withdrawn"]))


def _written_days(consulted: Mapping[date, bool]) -> dict[str, list[str]]:
    days = sorted(consulted.items())
    return {
        "open": [str(day) for day, is_open in days if is_open],
        "closed": [str(day) for day, is_open in days if not is_open],
    }


def _read_days(written: Mapping[str, list[str]]) -> dict[date, bool]:
    return {date.fromisoformat(day): state == "open" for state, days in written.items() for day in days}


def _written(value: Scalar, kind: Kind) -> Scalar:
    """A value in a form that JSON keeps exactly."""
    if value is None or kind in (Kind.TEXT, Kind.FLAG, Kind.LIST):
        return value
    if kind == Kind.NUMBER:
        assert isinstance(value, int | Fraction)
        return exact_text(value)
    return str(value)


def _read(written: str | bool | list[str] | None, kind: Kind) -> Scalar:
    """The value that `_written` was given."""
    if isinstance(written, list):
        return tuple(written)
    if not isinstance(written, str) or kind == Kind.TEXT:
        return written
    if kind == Kind.NUMBER:
        return Fraction(written)
    if kind == Kind.DATE:
        return date.fromisoformat(written)
    return int(written)


class _KeptTable(Table):
    """Typed rows need no reader, so a later change to the readers cannot change a replay."""

    def __init__(self, spec: Input, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        self._places = [Place(file, line) for file, line, *_ in rows]
        kinds = [spec.columns[name].type.kind for name in columns]
        typed = {
            name: encode([_read(row[n], kind) for row in rows], kind)
            for n, (name, kind) in enumerate(zip(columns, kinds, strict=True), 2)
        }
        numbers = Column(pl.int_range(len(rows), dtype=pl.Int64, eager=True), WHOLE, Kind.NUMBER)
        self._rows = Rows(len(rows), {**typed, ROW: numbers})

    @property
    def height(self) -> int:
        return self._rows.height

    def rows(self) -> Rows:
        return self._rows

    def between(self, column: str, low: int | None, high: int | None) -> Rows:
        return self._rows

    def parts(self) -> Iterator[Rows]:
        yield self._rows

    def distinct(self, column: str) -> Iterator[Column]:
        yield self._rows[column]

    def texts(self, column: str) -> tuple[str, ...]:
        codec = self._rows[column].codec
        assert isinstance(codec, Coded)
        return tuple(text for text in codec.values if isinstance(text, str))

    def place(self, row: int, column: str | None = None) -> Place:
        return self._places[row]

    def lines(self, rows: pl.Series) -> tuple[list[str], list[int]]:
        places = [self._places[row] for row in rows.to_list()]
        return [place.file for place in places], [place.line for place in places]
