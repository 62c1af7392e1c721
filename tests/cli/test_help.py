"""Each help text ends with an example, which runs as typed in an empty folder."""

import re
import shlex

import click
import pytest

from rulesdsl.cli.main import app

# These wait for a browser or an editor, so their arguments are only parsed.
SERVERS = ("preview", "lsp")


def command_names(command, names=()):
    yield names
    if isinstance(command, click.Group):
        for name, inner in command.commands.items():
            yield from command_names(inner, (*names, name))


def arguments_of(line):
    """What the shell hands to rulesdsl."""
    if evaluated := re.fullmatch(r'eval "\$\((.*)\)"', line):
        line = evaluated[1]
    program, *arguments = shlex.split(line.partition(" > ")[0])
    assert program == "rulesdsl"
    return arguments


@pytest.mark.parametrize("names", list(command_names(app)), ids=" ".join)
def test_the_example_runs_in_an_empty_folder(names, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, help_text, _ = cli(*names, "--help")
    example = help_text.partition("Example:")[2].strip()
    assert code == 0
    assert " ".join(["rulesdsl", *names]) in example
    for line in example.splitlines():
        name, *arguments = arguments_of(line.strip())
        if name in SERVERS:
            context = app.commands[name].make_context(name, list(arguments))
            if "rulebook" in context.params:
                assert cli("run", *arguments)[0] == 0
            continue
        code, output, errors = cli(name, *arguments)
        found_a_difference = name == "diff"
        assert code == int(found_a_difference), f"{line}\n{output}{errors}"
        assert "warning [" not in errors, line
