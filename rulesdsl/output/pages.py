"""Self-contained HTML pages from the templates beside this file."""

import base64
import hashlib
from decimal import Decimal
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from rulesdsl.output.listing import text_of
from rulesdsl.spelling import printable

TEMPLATES = Path(__file__).with_name("templates")


def with_code(text: str) -> Markup:
    """Text in which backticks mark a formula."""
    parts = [escape(printable(part)) for part in text.split("`")]
    if len(parts) % 2 == 0:
        return Markup("`").join(parts)
    return Markup("").join(Markup("<code>%s</code>") % part if index % 2 else part for index, part in enumerate(parts))


def new_environment(*folders: Path) -> Environment:
    """One for the templates of these folders and of this one. It escapes all text, and refuses an unknown name."""
    environment = Environment(
        loader=FileSystemLoader([*folders, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "code": with_code,
        "cell": lambda cell: f"{cell:,}" if type(cell) is int else printable(text_of(cell)),
    }
    environment.tests["figure"] = lambda cell: type(cell) in (int, Decimal)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment


_environment = cache(new_environment)


def script_source(code: str) -> str:
    """The directive of a content security policy that lets this script run, and no other."""
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    return f"script-src 'sha256-{digest}'"


def render(template: str, script: str = "", **values: object) -> str:
    """The page may run its own script and no other, and may fetch nothing."""
    code = (TEMPLATES / script).read_text(encoding="utf-8") if script else ""
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; {script_source(code)}"
    return _environment().get_template(template).render(values, script=Markup(code), policy=policy)
