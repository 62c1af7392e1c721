"""Writes out each use of a named formula. Unlike the language, it lets a column capture a name of the body."""

import re

_WORD = re.compile(r'"[^"]*"|(?<![\w.])[^\W\d]\w*(?![\w(])')


def written_out(entry, formulas):
    if isinstance(entry, dict):
        return {key: written_out(each, formulas) for key, each in entry.items()}
    if isinstance(entry, list):
        return [written_out(each, formulas) for each in entry]
    while entry and (use := re.search(rf"\b({'|'.join(formulas)})\(", entry)):
        given, end = _arguments(entry, use.end())
        names = formulas[use[1]]["arguments"]
        named = dict(zip([names] if isinstance(names, str) else names, given, strict=True))
        body = _WORD.sub(lambda word, named=named: named.get(word[0], word[0]), formulas[use[1]]["value"])
        entry = f"{entry[: use.start()]}({body}){entry[end:]}"
    return entry


def _arguments(text, start):
    """Those that begin at `start`, each in brackets, and where the call ends."""
    given, depth = [], 0
    for mark in re.compile(r'"[^"]*"|[][(),]').finditer(text, start):
        if depth == 0 and mark[0] in (",", ")"):
            given.append(f"({text[start : mark.start()]})")
            start = mark.end()
            if mark[0] == ")":
                break
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(mark[0], 0)
    return given, start
