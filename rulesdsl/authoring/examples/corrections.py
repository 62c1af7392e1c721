"""Holds the correction policy to the lines under `corrections`."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, time
from decimal import Decimal, InvalidOperation
from typing import NamedTuple, TypeAlias

from attrs import evolve

from rulesdsl.authoring.examples.fixings import Miss, pick
from rulesdsl.authoring.examples.reading import Correction, Expectation
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS
from rulesdsl.engine.run import Run
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.output.units import UNIT_SIGNS
from rulesdsl.problems import refusal
from rulesdsl.syntax.tree import Text


class WrongPublication(NamedTuple):
    old: Fixing
    new: Fixing
    published_at: datetime


class Verdict(NamedTuple):
    is_corrected: bool
    why: str
    is_material: bool


# The ledger's policy, which lies above this layer: from errors, when they were found and when decided, to verdicts.
Judge: TypeAlias = Callable[[Sequence[WrongPublication], datetime, datetime | None, Evaluator], list[Verdict]]


def correction_misses(run: Run, correction: Correction, fixings: Sequence[Fixing], judge: Judge) -> Iterator[Miss]:
    """Raises RulesError for a fault in the lines."""
    errors: list[WrongPublication] = []
    for line in correction.errors:
        right = pick(run.rulebook, line, fixings, ["published", "published_level", "outcome", "material"])
        if isinstance(right, Miss):
            yield right
            return
        if any(error.new is right for error in errors):
            raise refusal("duplicate-key", f"{label_of(right)} is here twice.", line.place, "Use two corrections.")
        errors.append(_wrong_publication(run, correction, line, right))
    if len({error.new.date for error in errors}) > 1:
        raise refusal("bad-shape", "A correction is of one day's fixings.", correction.found.place, "Split it.")
    first = errors[0].new
    found = _moment(correction.found, first, run)
    decided = _moment(correction.decided, first, run) if correction.decided else None
    if any(found < error.published_at for error in errors) or (decided and decided < found):
        message = "An error is published first, then found, and then decided on."
        raise refusal("bad-value", message, correction.found.place, "Correct the times.")
    run.fixings.stand_at(first.date, "", AFTER_ALL_LEVELS)
    with run.reporting():
        verdicts = judge(errors, found, decided, run.evaluator)
    for line, error, verdict in zip(correction.errors, errors, verdicts, strict=True):
        subject = f"the error in {label_of(error.new)} on {error.new.date}"
        if verdict.is_corrected != (line.cells["outcome"] == "corrected"):
            outcome = "is corrected" if verdict.is_corrected else "stands"
            yield Miss(f"{subject} {outcome} ({verdict.why}), and `{line.cells['outcome']}` is expected.", line.place)
        if "material" in line.cells and verdict.is_material != (line.cells["material"] == "true"):
            yield Miss(f"{subject} is {'' if verdict.is_material else 'not '}material.", line.place)


def _wrong_publication(run: Run, correction: Correction, line: Expectation, right: Fixing) -> WrongPublication:
    text = line.cells["published"].removesuffix(UNIT_SIGNS[run.rulebook.benchmarks[right.benchmark].rounding.unit])
    try:
        value = None if text == "no_fix" else Decimal(text)
    except InvalidOperation:
        value = Decimal("NaN")
    if value is not None and not value.is_finite():
        raise refusal("bad-literal", f"`{text}` is not a value.", line.place, "Write a number, or no_fix.")
    level = line.cells.get("published_level", right.level)
    if (value, level) == (right.value, right.level):
        message = f"The inputs give {text} for {label_of(right)}, so that is no error."
        raise refusal("bad-value", message, line.place, "Under `published`, state the wrong value.")
    published_at = _moment(correction.published_at, right, run) if correction.published_at else right.publish_at
    if published_at is None:
        raise refusal(
            "missing-key", f"`{right.benchmark}` has no time of publication.", line.place, "Add `published_at`."
        )
    return WrongPublication(evolve(right, value=value, level=level), right, published_at.astimezone(UTC))


def _moment(node: Text, fixing: Fixing, run: Run) -> datetime:
    """A time on the fixing's day, or a date and time, in the rulebook's zone unless it has an offset."""
    text = node.text.strip()
    try:
        if text[2:3] == ":":
            moment = datetime.combine(fixing.date, time.fromisoformat(text))
        else:
            moment = datetime.fromisoformat(text)
    except ValueError:
        remedy = "Write it as 11:30:00 or 2024-04-01 11:30:00."
        raise refusal("bad-literal", f"`{text}` is not a time.", node.place, remedy) from None
    return moment.replace(tzinfo=moment.tzinfo or run.job.calendar.zone).astimezone(UTC)
