import json
import os
from pathlib import Path

import pytest

BAD = Path(__file__).with_name("bad")


@pytest.mark.parametrize("name", sorted(path.name for path in BAD.glob("*.yaml")))
def test_messages(name, cli, monkeypatch):
    monkeypatch.chdir(BAD)
    code, _, errors = cli("check", name)
    snapshot = BAD / name.replace(".yaml", ".txt")
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(errors, encoding="utf-8")
    assert errors == snapshot.read_text(encoding="utf-8")
    assert code == (2 if ": error [" in errors else 0)


def test_problems_as_json(cli):
    code, output, _ = cli("check", BAD / "tab.yaml", "--format", "json")
    (problem,) = json.loads(output)
    assert (code, problem["code"], problem["line"], problem["column"]) == (2, "tab-indent", 8, 1)
