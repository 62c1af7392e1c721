"""The problems of the open files, each with the words that it is about and perhaps a correction."""

import re
from difflib import SequenceMatcher
from functools import lru_cache
from pathlib import Path

from attrs import frozen

from rulesdsl.authoring.checks import checked
from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.positions import Spot, lines_of
from rulesdsl.authoring.editor.workspace import Workspace
from rulesdsl.compiler.merging import read_document
from rulesdsl.problems import Place, Problem, RulesError
from rulesdsl.syntax.examples_schema import EXAMPLES_SCHEMA
from rulesdsl.syntax.validation import validate

_QUOTED = re.compile("`([^`]+)`")
_SUGGESTED = re.compile(r"Did you mean `([^`]+)`\?")


@frozen
class Finding:
    problem: Problem
    spot: Spot
    correction: str | None  # to put in place of the spot


def findings_in(workspace: Workspace) -> list[Finding]:
    """The problems of each rulebook that an open file is a part of, in whichever of its files they are."""
    found = []
    ours = [path for path in workspace.unsaved if workspace.is_ours(path)]
    for root in dict.fromkeys(map(workspace.home_of, ours)):
        if workspace.holds_examples(root):
            continue  # they belong to no rulebook
        analysis = workspace.analysis(root)
        for problem in _problems_of(analysis):
            path = analysis.paths.get(problem.place.file, root) if problem.place else root
            found.append(_finding(problem, path, workspace.text(path)))
    for path in filter(workspace.holds_examples, ours):
        text = workspace.text(path)
        found += [_finding(problem, path, text) for problem in _problems_of_examples(path, text)]
    # Two rulebooks may give one file two names.
    return list({(each.spot, each.problem.code, each.problem.message): each for each in found}.values())


@lru_cache(maxsize=8)
def _problems_of(analysis: Analysis) -> tuple[Problem, ...]:
    if analysis.rulebook is None:
        return analysis.problems
    try:
        return checked(analysis.rulebook)
    except RulesError as error:
        return error.problems


def _problems_of_examples(path: Path, text: str) -> list[Problem]:
    problems: list[Problem] = []
    try:
        validate(read_document(text, str(path), problems), problems, EXAMPLES_SCHEMA)
    except RulesError as error:
        return list(error.problems)
    return problems


def _finding(problem: Problem, path: Path, text: str) -> Finding:
    lines = lines_of(text)
    start = lines.offset_of(problem.place or Place(""))
    rest = text[start : lines.line_around(start)[1]]
    quoted = _QUOTED.findall(problem.message)
    # `otherwise` is suggested for a function of that meaning, and cannot take the place of its name.
    if (suggested := _SUGGESTED.search(problem.remedy)) and suggested[1] != "otherwise" and quoted:
        misspelt = max(reversed(quoted), key=lambda word: SequenceMatcher(None, word, suggested[1]).ratio())
        if word := re.search(rf"(?<!\w){re.escape(misspelt)}(?!\w)", rest):
            return Finding(problem, Spot(path, start + word.start(), start + word.end()), suggested[1])
    first_word = re.match(r"[\w-]+|.?", rest)
    assert first_word is not None
    about = max((first_word[0], *filter(rest.startswith, quoted)), key=len)
    return Finding(problem, Spot(path, start, start + len(about)), None)
