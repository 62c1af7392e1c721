"""The main page, for a state of the files and a reader's choices."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from functools import partial
from urllib.parse import urlencode

from attrs import evolve

from rulesdsl.authoring.preview.choices import Choices
from rulesdsl.authoring.preview.html import render_main
from rulesdsl.authoring.preview.session import State, attempt
from rulesdsl.authoring.preview.snapshot import Snapshot, compared
from rulesdsl.authoring.show import layout
from rulesdsl.authoring.show.looking import look_at, showable
from rulesdsl.authoring.show.view import View
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.values.parameters import setting_on
from rulesdsl.functions.showing import show
from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.problems import RulesError

MOST_ROWS = 500  # in one table


def tried(latest: Snapshot, choices: Choices) -> tuple[Snapshot, Choices, RulesError | None]:
    """The snapshot to show, the choices that hold for it, and why the trials could not be made if they could not."""
    found = attempt(partial(latest.trying, choices.trials))
    error = None
    if isinstance(found, RulesError):
        error = found
        found = latest
        choices = evolve(choices, trials={})
    if choices.day not in found.job.days:
        choices = evolve(choices, day=found.usual_day())
    return found, choices, error


def main_page(state: State, asked: Choices, file: str) -> str:
    errors = [*state.errors, *state.example_errors]
    if state.first is None or state.latest is None:
        return render_main(state=state, file=file, errors=errors, snapshot=None)
    snapshot, choices, trial_error = tried(state.latest, asked)
    assert choices.day is not None
    book, fixings = snapshot.rulebook, list(compared(state.first, snapshot))
    moved = [each for each in fixings if each.has_moved]
    return render_main(
        state=state,
        file=file,
        errors=errors,
        trial_errors=trial_error.problems if trial_error else (),
        snapshot=snapshot,
        choices=evolve(choices, trials=asked.trials),
        warnings=list(dict.fromkeys([*state.lints, *snapshot.warnings])),
        of_the_day=[each for each in fixings if each.fixing.date == choices.day],
        moved_on=Counter(each.fixing.date for each in moved),
        moved_elsewhere=[each for each in moved if each.fixing.date != choices.day],
        most_rows=MOST_ROWS,
        names=showable(book),
        targets=list(_targets(book, choices.day)),
        **_pane(snapshot, choices, choices.day),
    )


def _pane(snapshot: Snapshot, choices: Choices, day: date) -> dict[str, object]:
    """What stands beside the fixings: the address of a page for the frame, or else a view or its errors."""
    if choices.pane == "explain":
        return {"frame": _framed("/explanation", snapshot, choices)}
    if choices.pane != "show":
        return {"frame": methodology_address(snapshot, choices)}
    view = attempt(partial(_view, snapshot, choices, day))
    if isinstance(view, RulesError):
        return {"frame": "", "view": None, "pane_errors": view.problems}
    book = snapshot.rulebook
    space = KeySpace(book, snapshot.job.inputs.tables)
    dimensions = [name for name in book.dimensions if name in view.dimensions or name in choices.key]
    return {"frame": "", "view": view, "layout": layout, "keys": {name: space.keys(name, day) for name in dimensions}}


def _view(snapshot: Snapshot, choices: Choices, day: date) -> View:
    view, _ = look_at(snapshot.up_to(day), choices.name, choices.key, choices.step, MOST_ROWS)
    return view


def methodology_address(snapshot: Snapshot, choices: Choices) -> str:
    return _framed("/methodology/", snapshot, Choices(trials=choices.trials))


def _framed(path: str, snapshot: Snapshot, choices: Choices) -> str:
    """The snapshot's number is in the address, so that the frame is loaded again after a good save and only then."""
    return f"{path}?{urlencode({**choices.query(), 'save': snapshot.number})}"


def _targets(rulebook: Rulebook, day: date) -> Iterator[tuple[str, str]]:
    """Each parameter, and each of its keys, as --set would name it, with its value on the day."""
    zone = find_zone(rulebook.time_zone)
    for name, parameter in rulebook.parameters.items():
        if parameter.by:
            yield name, f"every {' and '.join(parameter.by)}"
        for key, value in setting_on(parameter, day).values.items():
            yield ".".join((name, *key)), show(value, parameter.type, zone)
