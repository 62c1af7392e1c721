"""From a name and a job to the view of that name on the job's last day."""

from collections.abc import Mapping

from attrs import evolve

from rulesdsl.authoring.show.inputs import view_of_history, view_of_input
from rulesdsl.authoring.show.sets import view_of_set
from rulesdsl.authoring.show.values import view_of_parameter, view_of_value
from rulesdsl.authoring.show.view import Question, View
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.run import Run
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.problems import Problem, refusal, suggest


def showable(rulebook: Rulebook) -> dict[str, str]:
    """Each name that can be shown, with its kind. A benchmark's or level's own value is BENCHMARK/[LEVEL/]NAME."""
    return {
        **dict.fromkeys([*rulebook.inputs, HISTORY], "input"),
        **dict.fromkeys(rulebook.sets, "set"),
        **dict.fromkeys(rulebook.values, "value"),
        **dict.fromkeys(rulebook.parameters, "parameter"),
    }


def name_meant(rulebook: Rulebook, name: str) -> str:
    """The name in full. The last part of a value's will do, if no other ends so."""
    names = showable(rulebook)
    if name in names:
        return name
    ending_so = [each for each in names if each.endswith(f"/{name}")]
    if len(ending_so) == 1:
        return ending_so[0]
    if ending_so:
        raise refusal(
            "unknown-name", f"Several values are named `{name}`.", None, f"Use one of: {', '.join(ending_so)}."
        )
    remedy = suggest(name, names)
    if name in rulebook.benchmarks:
        remedy = "It is a benchmark, which `rulesdsl run` and `rulesdsl explain` show."
    elif name in rulebook.formulas:
        remedy = "It is a formula with arguments. Show a value that uses it."
    raise refusal("unknown-name", f"There is no input, set, value or parameter `{name}`.", None, remedy)


def look_at(
    job: Job, name: str, key: Mapping[str, str], step: int | None = None, most_rows: int | None = None
) -> tuple[View, list[Problem]]:
    """The view, and the warnings met on the way. Fixings are determined only if the name reads some."""
    book = job.rulebook
    name = name_meant(book, name)
    kind = showable(book)[name]
    if step is not None and kind != "set":
        raise refusal("bad-usage", f"Only a set has steps, and `{name}` is none.", None, "Leave out --step.")
    run = Run(job)
    question = Question(job.days[-1], _keys_meant(run.space, key), most_rows)
    with run.reporting():
        if kind == "set":
            if book.sets[name].shape.needs.fixings:
                run.determine()
            view = view_of_set(run, book.sets[name], question, step)
        elif kind == "value":
            if book.values[name].formula.needs.fixings:
                run.determine()
            view = view_of_value(run, name, question)
        elif kind == "parameter":
            view = view_of_parameter(run, book.parameters[name], question)
        elif name == HISTORY:
            view = view_of_history(run, question)
        else:
            view = view_of_input(run, book.inputs[name], question)
    idle = [f"This is the same for every {each}." for each in question.keys if each not in view.dimensions]
    return evolve(view, notes=[*view.notes, *idle]), run.warnings()


def _keys_meant(space: KeySpace, key: Mapping[str, str]) -> dict[str, str]:
    found = {}
    for dimension, text in key.items():
        if dimension not in space.dimensions:
            message = f"There is no dimension `{dimension}`."
            raise refusal("unknown-key", message, None, suggest(dimension, space.dimensions))
        found[dimension] = space.canonical(dimension, text)
        if found[dimension] not in space.keys(dimension):
            message = f"`{text}` is not a value of `{dimension}`."
            raise refusal("unknown-key", message, None, suggest(text, space.keys(dimension)))
    return found
