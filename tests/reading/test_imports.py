"""The modules of `reading` import one another in one direction."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from rulesdsl import reading

ROOT = Path(reading.__file__).parent
SHARED = {"limits", "options", "problem_log", "sheet"}
MODULES = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in ROOT.rglob("*.py")}


def imported_by(module):
    """The modules of `reading` that one of them imports, inside functions too."""
    names = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            names.add(node.module)
            names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return {other for other in MODULES if f"rulesdsl.reading.{other}" in names}


def test_no_modules_import_one_another_in_a_circle():
    order = list(TopologicalSorter({module: imported_by(module) for module in MODULES}).static_order())
    assert order.index("formats.workbooks") < order.index("formats.xlsx") < order.index("reader")


@pytest.mark.parametrize(("folder", "others"), [("formats", set()), ("cells", set()), ("layout", {"cells"})])
def test_a_folder_imports_only_what_it_stands_on(folder, others):
    used = set()
    for module in MODULES:
        if module.startswith(f"{folder}."):
            used.update(name.partition(".")[0] for name in imported_by(module))
    assert used - SHARED == {folder, *others}
