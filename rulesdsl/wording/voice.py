"""How a sentence shows names and users' text. Pages have a voice of their own, which escapes and links."""

import re

from rulesdsl.graph.types import Scalar

_SHORT_FORMS = {"min": "minimum", "max": "maximum"}


def words(name: str, number: bool = False) -> str:
    """`level1_min_dealers` as "level 1 minimum dealers". A number with a plural in its name is a number of those."""
    parts = re.sub(r"(?<=[a-z]{3})(?=[0-9])", " ", name).replace("_", " ").split()
    if number and any(re.fullmatch(r"[a-z]{2,}[^isu]s", part) for part in parts):
        after_short_form = next((n + 1 for n, part in enumerate(parts) if part in _SHORT_FORMS), 0)
        parts.insert(after_short_form, "number of")
    return " ".join(map(_spelt_out, parts))


def _spelt_out(word: str) -> str:
    if word[0].isdigit():  # a tenor, such as 3M
        return word.upper()
    return _SHORT_FORMS.get(word, word)


def series(items: list[str], conjunction: str = "and") -> str:
    """The items as "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def sentence(text: str) -> str:
    """The text with a capital, after any opening brackets, and a full stop."""
    start = len(text) - len(text.lstrip("("))
    capitalised = text[: start + 1].upper() + text[start + 1 :]
    return capitalised if text.endswith(".") else f"{capitalised}."


def counted(count: int, noun: str, plural: str = "") -> str:
    """As in "1 row" and "1,200 rows". `plural` is for words that do not just take an ending."""
    if count == 1:
        return f"1 {noun}"
    ending = "es" if noun.endswith("x") else "s"
    return f"{count:,} {plural or noun + ending}"


def texts_in(value: Scalar) -> list[str]:
    """The items of a value whose kind is `list`."""
    assert isinstance(value, tuple)
    return [str(item) for item in value]


class Voice:
    # Whether a parameter is followed by its value.
    figures = False
    # Whether the author's phrases stand in for names.
    prose = False

    def text(self, plain: str) -> str:
        return plain

    def name(self, kind: str, name: str, number: bool = False, called: str = "") -> str:
        """`kind` is parameter, value, set, input, benchmark or column. `called` is the author's phrase for it."""
        return f"`{name}`"

    def mark(self, warning: str) -> str:
        """A word beside a figure that must not be overlooked."""
        return warning

    def plural(self, name: str, called: str = "") -> str:
        """Several values of a column or dimension."""
        return f"{self.name('column', name)} values"


class ProseVoice(Voice):
    """The words of the pages, as plain text: names are spelt out, or give way to the author's phrases."""

    prose = True

    def name(self, kind: str, name: str, number: bool = False, called: str = "") -> str:
        return self.text(name if kind == "benchmark" else called or words(name, number))

    def plural(self, name: str, called: str = "") -> str:
        noun = called or words(name)
        if not re.fullmatch(r"[A-Za-z ]*[a-z]{3}", noun) or re.search(r"(s|x|ch|sh)$| of ", noun):
            return f"{self.name('column', name, called=called)} values"
        return self.name("column", name, called=re.sub(r"(?<=[^aeiou])y$", "ie", noun) + "s")
