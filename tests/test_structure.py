import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import rulesdsl

PACKAGE = Path(rulesdsl.__file__).parent
LAYERS = [
    "problems",
    "spelling",
    "graph",
    "syntax",
    "functions",
    "compiler",
    "data",
    "reading",
    "engine",
    "tracing",
    "wording",
    "facts",
    "output",
    "authoring",
    "auditing",
    "ledger",
    "api",
    "cli",
]


def test_imports_run_one_way():
    for path in PACKAGE.glob("*/**/*.py"):
        own = LAYERS.index(path.relative_to(PACKAGE).parts[0])
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("rulesdsl."):
                assert LAYERS.index(node.module.split(".")[1]) <= own, f"{path} imports {node.module}"


def test_no_benchmark_is_named_in_the_package():
    names = re.compile(r"\b(tibor|torf|libor|sofr|estr|tona|tsr|tokyo|euroyen|jscc|repo)\b", re.IGNORECASE)
    files = [path for path in PACKAGE.rglob("*.*") if path.suffix != ".pyc"]
    assert [str(path) for path in files if names.search(path.read_text("utf-8"))] == []


def test_no_float_in_what_determines_a_fixing():
    for layer in ("syntax", "compiler", "functions", "engine", "ledger"):
        for path in (PACKAGE / layer).rglob("*.py"):
            assert not re.search(r"\bfloat\(|Float(32|64)|\.(mean|median|quantile)\(\)", path.read_text("utf-8")), path


def test_check_and_help_do_not_load_polars():
    program = "import sys; from rulesdsl.cli.main import execute; execute(['--help']); execute(['check', 'torf'])\n"
    subprocess.run(
        [sys.executable, "-c", program + "assert 'polars' not in sys.modules"], check=True, capture_output=True
    )


def test_a_run_of_a_compiled_rulebook_does_not_load_the_parsers(tmp_path):
    program = "import sys, rulesdsl; rulesdsl.run('usd-libor', sample=True); print({'lark', 'yaml'} & set(sys.modules))"
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "RULESDSL_CACHE": "on"}
    first, second = (subprocess.check_output([sys.executable, "-c", program], env=environment) for _ in range(2))
    assert b"lark" in first
    assert second.strip() == b"set()"
