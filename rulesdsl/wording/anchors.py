"""Where each rule stands in the methodology site. Other documents link to these places, so they must not change."""

import re

# The site's own files and folders.
_RESERVED = ("index", "readme", "assets", "search", "404")
# Windows takes a file of such a name for a device, whatever its extension.
_DEVICE = re.compile("con|prn|aux|nul|(com|lpt)[0-9]")


def page_name(rulebook_id: str) -> str:
    """The name of a rulebook's page, without `.html`."""
    name = rulebook_id.replace(".", "-").lower()
    return f"{name}-2" if name in _RESERVED or _DEVICE.fullmatch(name) else name


def anchor(kind: str, *names: str) -> str:
    """The id of a rule within its page. The names that each kind takes are:

    - benchmark, input, set, parameter, dimension, warning, provision: its name
    - value: its key in `Rulebook.values`
    - level: the benchmark and the level's id
    - threshold: the benchmark, the level's id and its name
    - step: the set and the step's number, from 1
    - test, column: the set and its name
    - requirement: the input and its name
    - rounding, publication, correction: the benchmark
    """
    spelt = [re.sub(r"[^A-Za-z0-9_-]", lambda match: f"{ord(match[0]):x}", name) for name in names]
    return "-".join([kind, *spelt])
