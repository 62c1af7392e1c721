"""How each threshold came out, and by how much."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby

from rulesdsl.auditing.review.survey.findings import Margin, Survey, Trials
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.run import Run
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.waterfall import LevelInForce, Outcome
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Apply, Call, Constant, Formula, ParameterRef, ValueRef
from rulesdsl.graph.types import Kind
from rulesdsl.problems import RulesError

NEAR = Fraction(1, 10)  # of the limit
_COMPARISONS = ("<", "<=", ">", ">=", "=")


def survey_thresholds(survey: Survey, run: Run, outcomes: Sequence[Outcome]) -> None:
    """Goes down the levels again for these outcomes of a finished run, as far as each of them went."""
    for (day, name), group in groupby(outcomes, lambda each: (each.at.today, each.benchmark.name)):
        waterfall = run.waterfalls[name]
        own = [each for each in group if (name, each.key) not in run.job.withdrawn]
        for turn in sorted({waterfall.turn_of(each.key) for each in own}):
            waiting = [each for each in own if waterfall.turn_of(each.key) == turn]
            causes: dict[tuple[str, ...], dict[str, None]] = {each.key: {} for each in waiting}
            for tried in waterfall.levels_on(day, turn):
                for outcome in waiting:
                    failed = _try(survey, run.evaluator, tried, outcome)
                    causes[outcome.key][f"{failed} fails" if failed else f"level {tried.level.id} has no value"] = None
                waiting = [each for each in waiting if each.level is not tried.level]
            for outcome in waiting:
                survey.causes[day, (name, outcome.key)] = "; ".join(causes[outcome.key]) or "no level is in force"


def _try(survey: Survey, evaluator: Evaluator, tried: LevelInForce, outcome: Outcome) -> str | None:
    """Counts the level's thresholds up to the first that fails, and gives that one's name."""
    for test in tried.thresholds:
        name = outcome.benchmark.name, tried.level.id, test.name
        trials = survey.trials.setdefault(name, Trials(test.condition.text))
        if not evaluator.value(test.condition, outcome.at):
            trials.failed += 1
            return test.name
        trials.held += 1
        if margin := _margin(test.condition, outcome.at, evaluator):
            if not margin.is_exact and margin.share is not None and margin.share <= NEAR:
                trials.near.append(outcome.at.today)
            if trials.narrowest is None or margin.order < trials.narrowest[0].order:
                trials.narrowest = margin, outcome.at.today, " ".join(outcome.key)
    return None


def _margin(condition: Formula, at: Coordinates, evaluator: Evaluator) -> Margin | None:
    """Of a condition that holds: an `and` is as near to failing as its nearest part, and an `or` as its safest."""
    if isinstance(condition, ValueRef) and not condition.needs.chained:
        return _margin(evaluator.rulebook.values[condition.name].formula, at, evaluator)
    if isinstance(condition, Apply):
        return _margin(condition.body, at, evaluator)
    if not isinstance(condition, Call):
        return None
    if condition.function in _COMPARISONS:
        return _of_comparison(condition, at, evaluator)
    if condition.function not in ("and", "or"):
        return None
    parts = []
    for part in condition.arguments:
        with suppress(Failure, RulesError):  # the run never asked for the rest of an `or`
            if evaluator.value(part, at):
                parts.append(_margin(part, at, evaluator))
    measured = sorted((part for part in parts if part), key=lambda part: part.order)
    if not measured:
        return None
    if condition.function == "and":
        return measured[0]
    return measured[-1] if len(measured) == len(parts) else None


def _of_comparison(comparison: Call, at: Coordinates, evaluator: Evaluator) -> Margin | None:
    figure, bound = comparison.arguments
    if figure.type.kind not in (Kind.NUMBER, Kind.DURATION):
        return None
    if isinstance(figure, Constant | ParameterRef) and not isinstance(bound, Constant | ParameterRef):
        figure, bound = bound, figure
    seen, limit = evaluator.value(figure, at), evaluator.value(bound, at)
    if not isinstance(seen, int | Fraction) or not isinstance(limit, int | Fraction):
        return None
    spare = max(seen - limit, limit - seen)
    share = abs(Fraction(spare, limit)) if limit else None
    type = bound.type if bound.type.unit else figure.type
    return Margin(share, spare, comparison.function == "=", show(seen, type), show(limit, type))
