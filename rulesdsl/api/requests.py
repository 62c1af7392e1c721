"""An operator's arguments, checked and made into a request for the ledger."""

import datetime
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

from attrs import evolve

from rulesdsl.api.rulebooks import Overrides, PathLike, load, spelled
from rulesdsl.api.supply import Day, Key, Supply, as_day
from rulesdsl.compiler.overrides import override
from rulesdsl.data.calendars import Calendar
from rulesdsl.engine.days import choose_days
from rulesdsl.engine.jobs import Inputs, Progress
from rulesdsl.engine.selection import spelled_out
from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.records import Journal
from rulesdsl.ledger.requests import Determine, Request
from rulesdsl.ledger.strictness import Codes, Strictness
from rulesdsl.problems import Place, RulesError, refusal, warning
from rulesdsl.reading.files import unclaimed

Moment: TypeAlias = datetime.datetime | str
_MOST_UNREAD = 10


def make_request(
    rulebook: PathLike,
    date: Day,
    key: Key | None,
    now: Moment | None,
    reason: str | None,
    *,
    approved_by: str | None = None,
    accept_placeholders: bool = False,
    accept_gaps: bool = False,
    strict: bool = False,
    accept: Codes = (),
    digest: str | None = None,
    decision: str | None = None,
) -> Request:
    """Loads the rulebook, and checks the day, time and keys. `reason` is None for an action that needs none."""
    compiled = load(rulebook)
    day = business_day(compiled, date)
    zone = find_zone(compiled.time_zone)
    moment = as_moment(now, day) or datetime.datetime.now(zone).replace(microsecond=0)
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
    moment = moment.astimezone(zone)
    if moment.date() < day:
        raise refusal(
            "bad-usage", f"{day} has not begun: it is {moment:%Y-%m-%d %H:%M} in {zone.key}.", None, "Check the date."
        )
    if reason is not None and not reason.strip():
        raise refusal("bad-usage", "The reason is blank.", None, "Say what happened, with --reason TEXT.")
    if accept and reason is None:
        raise refusal("bad-usage", "A warning is accepted only with a reason.", None, "Say why, with --reason TEXT.")
    if decision is not None and not decision.strip():
        raise refusal("bad-usage", "The decision is blank.", None, "Say who decided what, with --decision TEXT.")
    accepted = set(Strictness.of(strict, accept).accepted)
    if accept_placeholders:
        accepted.add("placeholders")
    if accept_gaps:
        accepted.update(("no-rows", "missing-history"))
    if "benchmark" in (key or {}):
        raise refusal("bad-usage", "A rulebook's benchmarks are published together.", None, "Choose by a dimension.")
    keys = spelled_out(compiled, key or {})
    return Request(
        rulebook=compiled,
        day=day,
        key=keys,
        now=moment,
        reason=reason or "",
        approved_by=approved_by or "",
        digest=(digest or "").strip().lower() or None,
        decision=decision or "",
        strictness=Strictness.of(strict, accepted),
    )


def business_day(rulebook: Rulebook, date: Day) -> datetime.date:
    """The day. Refuses if it is closed, or outside the rulebook's life."""
    (day,) = choose_days(rulebook, Calendar(rulebook), {}, {}, as_day(date), as_day(date))
    return day


def is_closed(rulebook: Rulebook, date: Day) -> bool:
    try:
        business_day(rulebook, date)
    except RulesError as error:
        if error.problems[0].code != "closed-day":
            raise
        return True
    return False


def read_for_ledger(rulebook: Rulebook, supply: Supply, progress: Progress | None = None) -> Inputs:
    """Reads the inputs, with a warning for every data file in the folder that is none of them."""
    inputs = supply.read(rulebook, progress)
    if supply.folder is None or not supply.folder.is_dir():
        return inputs
    told = {each.place.file for each in inputs.warnings if each.code == "file-not-read" and each.place}
    given = [Path(source).resolve() for source in supply.given.values() if isinstance(source, str | Path)]
    unread = []
    for entry in unclaimed(supply.folder, [*rulebook.inputs, HISTORY]):
        if entry.is_file() and str(entry) not in told and not any(map(entry.resolve().match, map(str, given))):
            remedy = "If it holds rows of an input, put them in that input's file or folder. If not, move it away."
            unread.append(warning("file-not-read", "This file is not read.", Place(str(entry)), remedy))
    return evolve(inputs, warnings=(*unread[:_MOST_UNREAD], *inputs.warnings))


def determining(request: Request, supply: Supply, overrides: Overrides | None) -> Determine:
    """Reads the data once, and gives a function that determines the day against the journal as it then is."""
    tables = read_for_ledger(request.rulebook, supply)

    def determine(journal: Journal, inherited: Sequence[Mapping[str, str]]) -> Determination:
        given = spelled(overrides)
        settings, *others = [
            {name: text for name, text in each.items() if name.partition(".")[0] not in given} | given
            for each in inherited or [{}]
        ]
        if any(other != settings for other in others):
            remedy = "Correct them apart with --key, or give the --set for all of them."
            raise refusal("bad-usage", "These fixings were published with different --set.", None, remedy)
        return Determination(override(request.rulebook, settings), settings, tables, journal, request.day)

    return determine


def as_moment(moment: Moment | None, day: datetime.date | None = None) -> datetime.datetime | None:
    """A date and time from its text. With a day, a time alone will do."""
    if moment is None or isinstance(moment, datetime.datetime):
        return moment
    try:
        if ":" not in moment:
            raise ValueError
        if day and re.match(r"\d\d:", moment):
            return datetime.datetime.fromisoformat(f"{day}T{moment}")
        return datetime.datetime.fromisoformat(moment)
    except (ValueError, TypeError):
        raise refusal(
            "bad-usage",
            f"`{moment}` is not a time.",
            None,
            "Write it as 2024-04-01T11:15:00, with or without an offset.",
        ) from None
