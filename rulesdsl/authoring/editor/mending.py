"""Makes half-typed text readable, so that the rest of a rulebook still answers."""

import re
from functools import lru_cache

from rulesdsl.authoring.editor.positions import lines_of
from rulesdsl.problems import RulesError
from rulesdsl.syntax.yaml_reader import read_yaml

_MOST_FAULTS = 5
_LINES_BLAMED = 4  # YAML often notices a fault only some lines after it
_PAIRS = {"(": ")", "[": "]", "{": "}"}
_IN_A_LINE = re.compile(r"""(?:(?<=[:,-] )|(?<=[\[{]))'(?:[^']|'')*'?|"[^"]*"?| #.*|[\[\]{}]""")
_IN_A_FORMULA = re.compile(r'"[^"]*"?|\w+|[()\[\]]')
_STILL_OWED = {"if": " then 0 else 0", "then": " else 0"}


def line_ending(line: str) -> str:
    """What would close the quotation marks and brackets that a line of YAML leaves open."""
    owed = []
    for token in _IN_A_LINE.findall(line):
        if token in _PAIRS:
            owed.append(_PAIRS[token])
        elif token[0] in "'\"" and token.count(token[0]) % 2:
            owed.append(token[0])
        elif owed and token == owed[-1]:
            owed.pop()
    return "".join(reversed(owed))


def formula_ending(formula: str) -> str:
    """What would close the texts, brackets and `if`s that a formula leaves open, innermost first."""
    owed: list[str] = []
    for token in _IN_A_FORMULA.findall(formula):
        if token in ("then", "else", ")", "]") and owed:
            owed.pop()
        if token in _PAIRS:
            owed.append(_PAIRS[token])
        elif token in _STILL_OWED:
            owed.append(_STILL_OWED[token])
        elif token.count('"') == 1:
            owed.append('"')
    return "".join(reversed(owed))


@lru_cache(maxsize=32)
def mended(text: str) -> str:
    """The text with spaces for the lines that YAML cannot read, so that every offset stays as it is."""
    for _ in range(_MOST_FAULTS):
        if (fault := _fault_in(text)) is None:
            break
        faults = {}
        for start in _suspects(text, fault):
            attempt = _blanked(text, start)
            if (remaining := _fault_in(attempt)) is None:
                return attempt
            faults[attempt] = remaining
        text = max(faults, key=faults.__getitem__, default=text)
    return text


def _fault_in(text: str) -> int | None:
    """The offset at which YAML gives up, if it does."""
    try:
        read_yaml(text, "", [])
    except RulesError as error:
        place = error.problems[-1].place
        return lines_of(text).offset_of(place) if place else 0
    return None


def _suspects(text: str, fault: int) -> list[int]:
    """The starts of the lines that may have caused a fault, likeliest first."""
    _, end = lines_of(text).line_around(fault)
    upwards = list(re.finditer(r"^.*\S.*", text[:end], re.MULTILINE))[::-1]
    left_open = [line for line in upwards if line_ending(line[0])]
    return list(dict.fromkeys(line.start() for line in (*left_open[:_LINES_BLAMED], *upwards[:_LINES_BLAMED])))


def _blanked(text: str, start: int) -> str:
    """The text with spaces for the line that starts here, and for those that are indented under it."""
    block = re.compile(r"( *).*(\n\1 +\S.*)*").match(text, start)
    assert block is not None
    return text[:start] + re.sub("[^\r\n\x85\u2028\u2029]", " ", block[0]) + text[block.end() :]
