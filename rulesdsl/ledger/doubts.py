"""Warnings about a day's data: inputs that are open, unusually empty or revised, and benchmarks with no fixing."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from rulesdsl.ledger import records as r
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.records import Journal
from rulesdsl.ledger.requests import first_of
from rulesdsl.ledger.revised_data import revised_data
from rulesdsl.ledger.strictness import doubtful_lints
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Problem, warning
from rulesdsl.wording.voice import counted

_DAYS_OF_HABIT = 20


def of_data(journal: Journal, fixings: Sequence[Fixing], found: Determination) -> list[Problem]:
    """Every doubt about these fixings of a determination that does not depend on the time of day."""
    return [
        *doubtful_lints(found.rulebook),
        *found.warnings_about(fixings),
        *_empty_inputs(journal, fixings, found),
        *_no_fix_throughout(journal, fixings),
        *revised_data(journal, fixings, found),
    ]


def still_open(fixings: Sequence[Fixing], now: datetime, found: Determination) -> list[Fixing]:
    """The fixings whose inputs have not closed by now."""
    return [fixing for fixing in fixings if (closes := found.closing(fixing).at) and now < closes]


def too_early(early: Sequence[Fixing], now: datetime, found: Determination, remedy: str) -> Problem:
    """The warning for fixings that are `still_open`."""
    times = sorted({closes for fixing in early if (closes := found.closing(fixing).at)})
    until = _clock_time(times[0], now)
    if len(times) > 1:
        until += f", and some until {_clock_time(times[-1], now)}"
    return warning(
        "too-early", f"It is {now:%H:%M:%S}, and the inputs of {first_of(early)} are open until {until}.", None, remedy
    )


def _clock_time(moment: datetime, now: datetime) -> str:
    return f"{moment:%H:%M:%S}" if moment.date() == now.date() else f"{moment:%Y-%m-%d %H:%M:%S}"


def _no_fix_throughout(journal: Journal, fixings: Sequence[Fixing]) -> Iterator[Problem]:
    """Beside benchmarks that are fixed, one that never yet was is no surprise: an average needs its first period."""
    fixed = {fixing.benchmark for fixing in fixings if fixing.value is not None}
    for name in dict.fromkeys(fixing.benchmark for fixing in fixings):
        if name in fixed:
            continue
        if not fixed or _was_ever_fixed(journal, name):
            message = f"Every one of these fixings of `{name}` is No Fix on {fixings[0].date}."
            yield warning("all-no-fix", message, None, "Check the files, and read the reasons.")


def _was_ever_fixed(journal: Journal, benchmark: str) -> bool:
    recorded = (entry.fixing for entries in journal.days_backwards() for entry in entries)
    return any(fixing.benchmark == benchmark and fixing.value is not None for fixing in recorded)


def _empty_inputs(journal: Journal, fixings: Sequence[Fixing], found: Determination) -> Iterator[Problem]:
    """A warning for each input that has no row for the day, though it had on three in four of the days before."""
    read = {name for fixing in fixings for name in found.closing(fixing).inputs}
    empty = [name for name in found.rulebook.inputs if name in read and name not in found.with_rows]
    if not empty:
        return
    recorded = _in_the_ledger(journal, found.day)
    inputs = found.run.job.inputs
    for name in empty:
        if recorded:
            # A young ledger may have begun on one of the few days of a rare input, as that input's file then shows.
            since = min(inputs.covered.get(name, ()), default=found.day)
            habit = [*recorded, *_in_the_files(found, since, journal.first_day or found.day)][:_DAYS_OF_HABIT]
        else:
            habit = _in_the_files(found, date.min, found.day)
        days = sum(name in names for names in habit)
        if days == 0 or 4 * days < 3 * len(habit):
            continue
        message = (
            f"`{name}` has no row for {found.day}, and had rows on {days} of the last {counted(len(habit), 'day')}."
        )
        if earlier := [day for day in inputs.covered.get(name, ()) if day < found.day]:
            remedy = f"Its last rows before that are of {max(earlier)}. Check that the file is today's."
        else:
            remedy = "Check that its file has arrived, and is named for it."
        yield warning("empty-input", message, None, remedy)


def _in_the_ledger(journal: Journal, before: date) -> list[set[str]]:
    """For each of the latest days that were published, the inputs that had rows."""
    habit = []
    for entries in journal.days_backwards(before):
        if records := {entry.record for entry in r.in_force(entries).values() if entry.action in r.DETERMINED}:
            habit.append({name for number in records for name in _with_rows(journal, number)})
        if len(habit) == _DAYS_OF_HABIT:
            break
    return habit


def _with_rows(journal: Journal, number: int) -> list[str]:
    body = journal.body(number)
    if "with_rows" in body:
        return list(body["with_rows"])
    # A record of version 1.0.0 tells only which rows it read.
    return [name for name, table in journal.blob(body["evidence"])["inputs"].items() if table["rows"]]


def _in_the_files(found: Determination, since: date, before: date) -> list[set[str]]:
    """As `_in_the_ledger`, for the latest of these days that the files themselves hold."""
    covered = found.run.job.inputs.covered
    days = sorted({day for own in covered.values() for day in own if since <= day < before}, reverse=True)
    return [{name for name, own in covered.items() if day in own} for day in days[:_DAYS_OF_HABIT]]
