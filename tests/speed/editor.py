"""Measures the language server's answers on the TIBOR waterfall, in CPU time: python -m tests.speed.editor"""

import gc
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from rulesdsl.authoring.editor.colouring import colours
from rulesdsl.authoring.editor.completing import complete
from rulesdsl.authoring.editor.findings import findings_in
from rulesdsl.authoring.editor.hovering import hover
from rulesdsl.authoring.editor.navigation import definitions, references
from rulesdsl.authoring.editor.outline import outline
from rulesdsl.authoring.editor.renaming import renamable, rename
from rulesdsl.authoring.editor.workspace import Workspace
from rulesdsl.compiler.files import BUNDLED

ROUNDS = 9
NAME = "shorter_level"


def measure(folder):
    path = folder / "common" / "tibor-waterfall.yaml"
    text = path.read_text("utf-8")
    half_typed = text.replace("- derive: {mid: (bid + offer) / 2}", "- derive: {mid: (bid + of")
    assert half_typed != text
    cursor, at_name = half_typed.index("(bid + of") + len("(bid + of"), text.index(f"{NAME} =")
    workspace = Workspace()
    workspace.folders = [folder]

    def analysis():
        return workspace.readable(workspace.home_of(path))

    answers = {
        "problems": (text, lambda: findings_in(workspace) == []),
        "completion, on an unfinished line": (half_typed, lambda: complete(workspace, path, cursor)[1]),
        "hover": (text, lambda: hover(analysis(), path, at_name)),
        "colours, with an unfinished line": (half_typed, lambda: colours(analysis(), path)),
        "definition": (text, lambda: definitions(workspace, path, at_name)),
        "outline": (text, lambda: outline(path, workspace.text(path))),
        "references": (text, lambda: references(workspace, path, at_name)),
        "rename, until the editor asks for the name": (text, lambda: renamable(workspace, path, at_name)),
        "rename, from then": (text, lambda: rename(workspace, path, at_name, "lower_level")),
    }
    for name, (written, answer) in answers.items():
        spent = []
        for number in range(ROUNDS):
            # Each round follows a keystroke, so that no answer is at hand.
            workspace.put(path, f"{written}# {name} {number}\n")
            if name == "rename, from then":
                renamable(workspace, path, at_name)
            start = time.process_time()
            assert answer()
            spent.append(1000 * (time.process_time() - start))
        print(f"{name}: median {statistics.median(spent):.0f} ms, slowest {max(spent):.0f} ms")


if __name__ == "__main__":
    # As the command does.
    gc.set_threshold(30_000, 5, 20)
    gc.freeze()
    with tempfile.TemporaryDirectory() as scratch:
        measure(shutil.copytree(BUNDLED, Path(scratch).resolve() / "rulebooks"))
