"""A rulebook's inputs read and its days chosen, ready to run."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import TypeAlias

from attrs import frozen

from rulesdsl.data.calendars import Calendar, KnownDays
from rulesdsl.data.table import Table
from rulesdsl.engine.days import choose_days, days_with_rows
from rulesdsl.engine.fixings import History, Recall
from rulesdsl.engine.history import fixings_input, read_fixings
from rulesdsl.functions.zones import StoredOffsets, machine_zone_warning
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.problems import Problem, RulesError
from rulesdsl.reading.reader import Reader

# Is told what is being done, how much of it is done, and how much there is.
Progress: TypeAlias = Callable[[str, int, int], None]


@frozen
class Inputs:
    tables: Mapping[str, Table]
    history: History
    covered: Mapping[str, set[date]]  # for each dated input, the days that have rows
    warnings: tuple[Problem, ...]
    reader: Reader | None  # for a further file that should spell names as these do
    recall: Recall | None = None  # further history, too long to load for a run that reads a few days of it


@frozen
class Job:
    rulebook: Rulebook
    inputs: Inputs
    calendar: Calendar
    days: list[date]
    withdrawn: frozenset[tuple[str, tuple[str, ...]]] = frozenset()  # benchmarks and keys that were declared No Fix

    def zone_warnings(self) -> list[Problem]:
        """Once the job has run: a warning for each zone that it took from the machine."""
        return [machine_zone_warning(name, self.rulebook.about.place) for name in self.calendar.zones.from_machine()]


def read_inputs(
    rulebook: Rulebook,
    sources: Mapping[str, object],
    options: Mapping[str, Mapping[str, str]] | None = None,
    progress: Progress | None = None,
) -> Inputs:
    """An input that `sources` lacks has no rows."""
    reader = Reader(rulebook.dimensions, rulebook.time_zone, progress, rulebook.inputs)
    listing = {dimension.listed_in for dimension in rulebook.dimensions.values()}
    specs = [
        *sorted(rulebook.inputs.values(), key=lambda spec: spec.name not in listing),
        fixings_input(rulebook, HISTORY),
    ]
    tables: dict[str, Table] = {}
    errors: list[Problem] = []
    for spec in specs:
        try:
            tables[spec.name] = reader.read(spec, sources.get(spec.name), (options or {}).get(spec.name))
        except RulesError as error:
            errors += error.problems
    if errors:
        raise RulesError(*errors)
    history = read_fixings(rulebook, specs[-1], tables.pop(HISTORY), reader.warnings, for_rules=True)
    return Inputs(tables, history, days_with_rows(rulebook, tables), tuple(reader.warnings), reader)


def plan(
    rulebook: Rulebook,
    inputs: Inputs,
    first: date | None,
    last: date | None,
    known: KnownDays | None = None,
    known_offsets: Mapping[str, StoredOffsets] | None = None,
    known_by_name: Mapping[str, KnownDays] | None = None,
) -> Job:
    """The `known` arguments hold business days and zone offsets as an earlier run saw them."""
    calendar = Calendar(rulebook, known, known_offsets, known_by_name)
    return Job(rulebook, inputs, calendar, choose_days(rulebook, calendar, inputs.covered, inputs.history, first, last))
