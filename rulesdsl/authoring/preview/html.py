"""The preview's templates, and what each page may load."""

from functools import cache
from pathlib import Path

from jinja2 import Environment
from markupsafe import Markup

from rulesdsl.output import pages
from rulesdsl.output.diagnostics import problem_text
from rulesdsl.output.results import label_of
from rulesdsl.spelling import printable
from rulesdsl.wording.voice import counted

_TEMPLATES = Path(__file__).with_name("templates")
_FETCH_NOTHING = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"


@cache
def _environment() -> Environment:
    environment = pages.new_environment(_TEMPLATES)
    environment.filters |= {"counted": counted, "label": label_of, "plain": printable, "problem": problem_text}
    return environment


def render_main(**values: object) -> str:
    """The page may run its own script, and reach only its own server."""
    script = (_TEMPLATES / "preview.js").read_text(encoding="utf-8")
    policy = (
        f"{_FETCH_NOTHING}; {pages.script_source(script)}; connect-src 'self'; frame-src 'self'; form-action 'self'"
    )
    return _environment().get_template("preview.html").render(values, script=Markup(script), policy=policy)


def render_framed(template: str, **values: object) -> str:
    """A page for the frame, which runs no script."""
    return _environment().get_template(template).render(values, script="", policy=_FETCH_NOTHING)
