"""What a package index shows."""

import json
import re
from pathlib import Path

import rulesdsl

ROOT = Path(__file__).parents[2]
DESCRIPTION = (ROOT / "DESCRIPTION.md").read_text("utf-8")


def test_the_description_needs_no_other_file():
    assert re.findall(r"\]\((?!https://).*?\)", DESCRIPTION) == []


def test_the_descriptions_commands_run(cli):
    commands = re.findall("^rulesdsl (.* --sample .*)", DESCRIPTION, re.MULTILINE)
    assert [cli(*command.split())[0] for command in commands] == [0, 0]


def test_the_editors_extension_has_the_packages_version():
    assert json.loads((ROOT / "tools/vscode/package.json").read_text("utf-8"))["version"] == rulesdsl.__version__
