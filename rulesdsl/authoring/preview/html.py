"""The preview's templates, and what each page may load."""

import base64
import hashlib
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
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
    environment = Environment(
        loader=FileSystemLoader([_TEMPLATES, pages.TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "code": pages.with_code,
        "counted": counted,
        "label": label_of,
        "plain": printable,
        "problem": problem_text,
    }
    return environment


def render_main(**values: object) -> str:
    """The page may run its own script, and reach only its own server."""
    script = (_TEMPLATES / "preview.js").read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"{_FETCH_NOTHING}; script-src 'sha256-{digest}'; connect-src 'self'; frame-src 'self'; form-action 'self'"
    return _environment().get_template("preview.html").render(values, script=Markup(script), policy=policy)


def render_framed(template: str, **values: object) -> str:
    """A page for the frame, which runs no script."""
    return _environment().get_template(template).render(values, policy=_FETCH_NOTHING)
