"""A value or a parameter, key by key."""

from collections.abc import Iterator
from datetime import date

from rulesdsl.authoring.show.view import REASON, SEES_THE_DAY, Grid, Question, View
from rulesdsl.engine.coordinates import DATE, Coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS
from rulesdsl.engine.run import Run
from rulesdsl.engine.values.parameters import is_overridden, parameter_closure, setting_on
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.graph.formulas import Value
from rulesdsl.graph.rulebook import Benchmark, Level, Parameter
from rulesdsl.graph.types import TEXT, Kind, Scalar, Type
from rulesdsl.problems import RulesError
from rulesdsl.wording.rules import Rules
from rulesdsl.wording.voice import Voice, sentence


def view_of_value(run: Run, name: str, question: Question) -> View:
    """`name` is the key in `Rulebook.values`. A fault at one key is told there, as no rule may ask for it."""
    value = run.rulebook.values[name]
    needs, dimensions = value.formula.needs, value.formula.needs.dimensions
    notes = [sentence(f"It is {Rules(run.rulebook, Voice()).defined(value.formula)}")]
    owner = _level_with(run, value) if needs.fixings else None
    if owner:
        dimensions |= frozenset(owner[0].by)
    elif needs.same_day:
        notes.append(SEES_THE_DAY)
    grid = _coordinates(run, dimensions, question)
    records = []
    for at in grid[: question.most_rows]:
        if owner:
            _stand_at(run, *owner, at)
        records.append({**run.space.keys_at(at), **_answer(run, value, at)})
    columns = _columns(run, dimensions, value.formula.type)
    return View(name, "value", question, run.evaluator.clock.zone, dimensions, Grid(columns, records, len(grid)), notes)


def view_of_parameter(run: Run, parameter: Parameter, question: Question) -> View:
    look_up = parameter_closure(parameter, run.space, run.notes)
    grid = _coordinates(run, frozenset(parameter.by), question)
    records = []
    for at in grid[: question.most_rows]:
        keys = run.space.keys_at(at)
        record: dict[str, Scalar] = {**keys}
        try:
            record["value"] = look_up(at)
        except Failure as failure:
            record[REASON] = failure.cause.message
        if is_overridden(parameter, [keys[name] for name in parameter.by]):
            record[REASON] = "set for this run"
        records.append(record)
    found = Grid(_columns(run, frozenset(parameter.by), parameter.type), records, len(grid))
    notes = list(_notes_on(parameter, question.day))
    return View(parameter.name, "parameter", question, run.evaluator.clock.zone, parameter.by, found, notes)


def _coordinates(run: Run, dimensions: frozenset[str], question: Question) -> list[Coordinates]:
    return run.space.grid(dimensions | {DATE}, run.space.batch_of(run.space.at(question.day, question.keys)))


def _columns(run: Run, dimensions: frozenset[str], type: Type) -> dict[str, Type]:
    keys = {name: TEXT for name in run.space.dimensions if name in dimensions}
    return {**keys, "value": type, REASON: TEXT}


def _answer(run: Run, value: Value, at: Coordinates) -> dict[str, Scalar]:
    """The value, and why it is missing, true or false."""
    reasons, formula = Reasons(run.evaluator), value.formula
    try:
        with run.reporting():
            answer = run.evaluator.value(formula, at)
            if answer is None:
                return {REASON: reasons.of_missing(formula, at)}
            if formula.type.kind == Kind.FLAG:
                return {"value": answer, REASON: reasons.of_condition(formula, at)}
            return {"value": answer}
    except RulesError as error:
        return {REASON: f"error [{error.problems[0].code}]: {error.problems[0].message}"}


def _level_with(run: Run, value: Value) -> tuple[Benchmark, Level] | None:
    for benchmark in run.rulebook.benchmarks.values():
        for level in benchmark.levels:
            if value in level.values:
                return benchmark, level
    return None


def _stand_at(run: Run, benchmark: Benchmark, level: Level, at: Coordinates) -> None:
    """Lets formulas see of the day's fixings just what this level saw."""
    waterfall = run.waterfalls[benchmark.name]
    # The waterfall stands at each level as it gives it, so it is enough to stop there.
    for tried in waterfall.levels_on(at.today, waterfall.turn_at(at)):
        if tried.level is level:
            return
    run.fixings.stand_at(at.today, "", AFTER_ALL_LEVELS)


def _notes_on(parameter: Parameter, day: date) -> Iterator[str]:
    setting = setting_on(parameter, day)
    if setting.first != date.min:
        yield f"The rulebook has it so from {setting.first}."
    if later := [each.first for each in parameter.settings if each.first > day]:
        yield f"It is set anew on {later[0]}."
    if cite := setting.about.cite or parameter.about.cite:
        yield f"Source: {cite}"
    if parameter.placeholder:
        yield "It is a placeholder."
