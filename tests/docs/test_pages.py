"""Runs the manual: each page's titled files are written or edited, and its commands and programs run, in order."""

import io
import os
import re
import runpy
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.cli.main import execute

ROOT = Path(__file__).parents[2]
PAGES = sorted(
    page.name
    for page in (ROOT / "docs").glob("*.md")
    if page.name != "recipes.md" and re.search("```(yaml|console|python)", page.read_text("utf-8"))
)
BLOCK = re.compile(r'^```(\w+)(?: title="([^",]+)(, continued)?")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def fits(expected, printed):
    """`...` stands for any text."""
    pattern = ".*".join(map(re.escape, re.split(r"\n?\.\.\.\n?", expected.strip())))
    return re.fullmatch(pattern, printed.strip(), re.DOTALL)


def outcome_of(command):
    """Its exit code and all that it prints. Only a command that needs a shell is given a process, which is slow."""
    if command.startswith("rulesdsl ") and not re.search(r"[&|<>$]", command):
        with io.StringIO() as printed, redirect_stdout(printed), redirect_stderr(printed):
            return execute(shlex.split(command)[1:]), printed.getvalue()
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )
    return done.returncode, done.stdout


def run_commands(transcript):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.MULTILINE):
        code, printed = outcome_of(command)
        assert code < 2 or "error [" in expected, f"{command}\n{printed}"
        assert not expected or fits(expected, printed), f"{command}\n{printed}"


def edit(file, changes):
    """Each line that starts with a minus is replaced by the line after it."""
    text = file.read_text("utf-8")
    for old, new in re.findall(r"^-(.*\n)\+(.*\n)", changes, re.MULTILINE):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    file.write_text(text, "utf-8")


def follow(page):
    for language, title, continued, content in BLOCK.findall((ROOT / "docs" / page).read_text("utf-8")):
        assert title or language != "yaml", "a YAML block needs a title, so that it is tested"
        if language == "diff":
            edit(Path(title), content)
        elif title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            with Path(title).open("a" if continued else "w", encoding="utf-8") as file:
                file.write(content)
        elif language == "console":
            run_commands(content)
        elif language == "python":
            exec(content, {})


@pytest.mark.parametrize("page", PAGES)
def test_a_page_does_what_it_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page == "examples.md":
        follow("language.md")
    follow(page)
    if page in ("language.md", "examples.md"):
        parts = [part for part in sorted(Path("reference").glob("*.yaml")) if part.stem != "examples"]
        Path("reference/rulebook.yaml").write_text("".join(part.read_text("utf-8") for part in parts), "utf-8")
        assert not [problem for problem in rulesdsl.check("variant") if problem.severity == "error"]
    if page == "examples.md":
        assert rulesdsl.check("reference") == ()
        assert rulesdsl.test("reference").failures == ()


def test_each_recipe_is_the_end_of_a_rulebook_that_passes_its_examples():
    folder = ROOT / "docs/recipes"
    blocks = BLOCK.findall((ROOT / "docs/recipes.md").read_text("utf-8"))
    shown = {folder / title: content for language, title, _, content in blocks if language == "yaml"}
    assert set(shown) == set(folder.glob("*/rulebook.yaml"))
    for rulebook, content in shown.items():
        assert rulebook.read_text("utf-8").endswith(content), rulebook
        assert rulesdsl.check(rulebook) == ()
        tested = rulesdsl.test(rulebook)
        assert tested.passed and tested.failures == ()


def test_the_readme_shows_what_its_commands_print(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    readme = (ROOT / "README.md").read_text("utf-8")
    run, explain = re.findall(r"\.venv/bin/(rulesdsl .*)", readme)
    assert outcome_of(run) == (0, re.search(r"```text\n(.*?)```", readme, re.DOTALL)[1])
    assert outcome_of(explain) == (0, "")
    assert "0.09625" in Path("why.html").read_text("utf-8")


def test_the_readme_links_every_page_and_picture():
    linked = set(re.findall(r"\]\((docs/[^)#]+)", (ROOT / "README.md").read_text("utf-8")))
    files = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/images/*")]
    assert linked == {file.relative_to(ROOT).as_posix() for file in files}


def test_the_moves_in_the_language_reference_compile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("language.md")
    text = (ROOT / "docs/language.md").read_text("utf-8")
    formulas = re.findall(r"^\| `(.*?)` \|", text[text.index("### Moves") : text.index("## Sets")], re.MULTILINE)
    with Path("reference/values.yaml").open("a") as values:
        values.writelines(f"  move{n}: {formula}\n" for n, formula in enumerate(formulas))
    parts = [part for part in sorted(Path("reference").glob("*.yaml")) if part.stem != "examples"]
    whole = "".join(part.read_text("utf-8") for part in parts)
    Path("whole.yaml").write_text(whole, "utf-8")
    assert len(formulas) == 6
    assert {problem.code for problem in rulesdsl.check("whole.yaml")} == {"unused"}


def test_the_function_reference_is_current():
    tool = runpy.run_path(str(ROOT / "tools/function_reference.py"))
    assert tool["PAGE"].read_text("utf-8") == tool["reference"](), "run python tools/function_reference.py"


def test_every_problem_code_is_listed():
    listed = set(re.findall(r"`([a-z-]+)`", (ROOT / "docs/problems.md").read_text("utf-8")))
    makers = r"(?:refusal|Problem|warning|report|warn|error|BadCell|_Fault|_fault|_lose|_BadOption)"
    source = "".join(path.read_text("utf-8") for path in (ROOT / "rulesdsl").rglob("*.py"))
    used = set(re.findall(makers + r'\(\s*"([a-z-]+)",', source))
    assert len(used) > 90
    assert used - listed == set()
