"""How a sentence shows names and users' text. Pages have a voice of their own, which escapes and links."""

import re

_SHORT_FORMS = {"min": "minimum", "max": "maximum"}


def words(name: str, number: bool = False) -> str:
    """`level1_min_dealers` as "level 1 minimum dealers". A number with a plural in its name is a number of those."""
    parts = re.sub(r"(?<=[a-z]{3})(?=[0-9])", " ", name).replace("_", " ").split()
    if number and any(re.fullmatch(r"[a-z]{2,}[^isu]s", part) for part in parts):
        parts.insert(next((n + 1 for n, part in enumerate(parts) if part in _SHORT_FORMS), 0), "number of")
    return " ".join(_SHORT_FORMS.get(part, part.upper() if part[0].isdigit() else part) for part in parts)


def series(items: list[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join([", ".join(items[:-1]), items[-1]] if len(items) > 2 else items)


def sentence(text: str) -> str:
    start = len(text) - len(text.lstrip("("))
    return text[: start + 1].upper() + text[start + 1 :] + "." * (not text.endswith("."))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('x') else 's'}"


class Voice:
    # Whether a parameter is followed by its value.
    figures = False

    def text(self, plain: str) -> str:
        return plain

    def name(self, kind: str, name: str, number: bool = False) -> str:
        """`kind` is parameter, value, set, input, benchmark or column."""
        return f"`{name}`"
