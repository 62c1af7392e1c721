"""Rulebooks as Windows' editors save them and its shells name them."""

import ast
import json
from pathlib import Path, PureWindowsPath

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.compiler.files import is_on_another_share
from rulesdsl.facts.rulebook_facts import fingerprint
from tests.books import HEADER


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_rulebook_that_notepad_saved_is_the_same_rulebook(tmp_path, encoding):
    original = rulesdsl.new(tmp_path / "rate")
    before = fingerprint(load(original))
    for file in original.parent.glob("*.yaml"):
        file.write_text(file.read_text("utf-8"), encoding, newline="\r\n")
    copy = rulesdsl.new(tmp_path / "copy", like=original)
    assert fingerprint(load(original)) == fingerprint(load(copy)) == before
    assert rulesdsl.test(original).failures == ()
    assert b"\r" not in copy.read_bytes()


def test_a_pattern_that_the_shell_has_not_expanded(cli, tmp_path):
    for name in ("b", "a", "[a]"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "rulebook.yaml").write_text("format: 1\n", "utf-8")

    def checked(pattern):
        problems = json.loads(cli("check", tmp_path / pattern, "--format", "json")[1])
        return list(dict.fromkeys(Path(problem["file"]).parent.name for problem in problems))

    assert checked("?/rulebook.yaml") == ["a", "b"]
    assert checked("[a]") == ["[a]"]
    assert "There is no rulebook" in cli("check", tmp_path / "*.yml")[2]


def test_an_include_with_backslashes_is_told_what_works_everywhere(tmp_path):
    (tmp_path / "rulebook.yaml").write_text(HEADER + "include: [parts\\absent.yaml]\n", "utf-8")
    assert "Write / between folders" in rulesdsl.check(tmp_path)[0].remedy


@pytest.mark.parametrize(
    ("folder", "reference", "is_elsewhere"),
    [
        (r"C:\rates", "//server/share/part.yaml", True),
        (r"C:\rates", r"\\?\UNC\server\share\part.yaml", True),
        (r"\\server\share\rates", r"\\other\share\part.yaml", True),
        (r"\\server\share\rates", r"\\SERVER\share\part.yaml", False),
        (r"\\server\share\rates", "../part.yaml", False),
        (r"C:\rates", "part.yaml", False),
    ],
)
def test_an_include_on_another_share_is_told_by_its_spelling(folder, reference, is_elsewhere):
    assert is_on_another_share(PureWindowsPath(folder, reference), PureWindowsPath(folder)) == is_elsewhere


def leaves_encoding_to_the_system(call):
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
    if any(keyword.arg == "encoding" for keyword in call.keywords):
        return False
    if name in ("read_text", "TextIOWrapper", "write_text"):
        return len(call.args) < (1 if name == "read_text" else 2)
    if name != "open":
        return False
    modes = [each.value for each in call.args if isinstance(each, ast.Constant) and set(each.value) <= set("rwxabt+")]
    # These know only bytes: a data file, a member of a zip file, and a descriptor.
    if not modes and ast.unparse(call.func).endswith(("file.open", "archive.open", "os.open")):
        return False
    return not any("b" in mode for mode in modes)


def test_no_file_is_opened_in_the_systems_code_page():
    found = []
    for path in Path(rulesdsl.__file__).parent.rglob("*.py"):
        text = path.read_text("utf-8")
        if any(word in text for word in ("open(", "read_text(", "write_text(", "TextIOWrapper(")):
            calls = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)]
            found += [f"{path}:{call.lineno}" for call in calls if leaves_encoding_to_the_system(call)]
    assert found == []
