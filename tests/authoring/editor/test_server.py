"""The command itself, with real clients."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lsprotocol import types as lsp
from pygls import uris
from pygls.exceptions import JsonRpcException
from pygls.lsp.client import LanguageClient
from pygls.workspace import Workspace

import rulesdsl
from rulesdsl.authoring.editor.server import Server, take_folders
from rulesdsl.cli.main import execute
from tests.authoring.editor.desk import FILES, MAIN, PART


def environment(**more):
    """Made when a test runs, since only then does it name the tests' own cache."""
    return os.environ | {"PYTHONPATH": str(Path(rulesdsl.__file__).parents[1]), "PYTHON": sys.executable} | more


@pytest.mark.skipif(shutil.which("nvim") is None, reason="Neovim is not installed")
def test_a_session_in_neovim(desk, tmp_path):
    shutil.copy(Path(__file__).with_name("neovim.lua"), desk.folder)
    homes = {f"XDG_{kind}_HOME": str(tmp_path / "home") for kind in ("CACHE", "DATA", "STATE")}
    command = ["nvim", "--clean", "--headless", "-n", MAIN, "-c", "luafile neovim.lua"]
    done = subprocess.run(
        command, cwd=desk.folder, env=environment(**homes), stdin=subprocess.DEVNULL, capture_output=True, timeout=200
    )
    seen = json.loads(done.stdout)
    assert seen.get("fault") is None
    assert seen["underlined"] == "min_amont"
    assert "Cites §1" in seen["hover"]
    assert {"cost", "上限", "median"} <= set(seen["offered"])
    assert Path(seen["definition"]) == desk.folder / PART
    assert seen["references"] == 2
    assert seen["outline"] == ["sets", "formulas", "values", "templates", "benchmarks"]
    assert "is an input" in seen["refusal"]
    assert {name: desk.text(name) for name in FILES} == {
        name: text.replace("min_amount", "最低額") for name, text in FILES.items()
    }


def test_it_answers_in_the_editors_own_units_and_spelling_of_a_file(desk):
    uri = (desk.folder / MAIN).as_uri().replace("rulebook", "%72ulebook")
    text = FILES[MAIN].replace("min_amount", "min_amont").replace("\n", "\r\n")

    complaints = []
    desk.save("a/b/far.yaml", "format: 1\nextends: ../../rate/rulebook.yaml\n")

    async def session():
        client, published = LanguageClient("test", "1"), asyncio.Queue()
        client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: published.put_nowait(params))
        client.feature(lsp.WINDOW_SHOW_MESSAGE)(lambda params: complaints.append(params.message))
        await client.start_io(sys.executable, "-m", "rulesdsl", "lsp", "--stdio", env=environment())
        await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities(), root_uri=desk.folder.as_uri()))
        client.initialized(lsp.InitializedParams())
        for each in ("untitled:new", uri):
            client.text_document_did_open(lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(each, "yaml", 1, text)))
        document = lsp.TextDocumentIdentifier(uri)
        opened = await published.get()
        tokens = await client.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(document))
        desk.save(PART, FILES[PART].replace("min_amount", "min_amont"))
        client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([]))
        mended = await published.get()
        # Only the search of the editor's folder finds that file, which has an error.
        with pytest.raises(JsonRpcException, match=r"far\.yaml"):
            await client.text_document_rename_async(lsp.RenameParams(document, lsp.Position(8, 3), "big"))
        await client.shutdown_async(None)
        client.exit(None)
        await client.stop()
        return opened, tokens, mended

    opened, tokens, mended = asyncio.run(asyncio.wait_for(session(), 200))
    assert complaints == []
    assert opened.uri == mended.uri == uri
    # 52 characters stand before the word, and 𠮷 counts twice.
    assert [each.range for each in opened.diagnostics] == [lsp.Range(lsp.Position(12, 53), lsp.Position(12, 62))]
    assert list(tokens.data[:3]) == [9, 10, len("trades")]
    assert not mended.diagnostics


@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///C:/My%20Rates/%E9%87%91%E5%88%A9.yaml", r"c:\My Rates\金利.yaml"),
        ("file:///c%3A/My%20Rates/金利.yaml", r"c:\My Rates\金利.yaml"),
        ("file://host/share/rulebook.yaml", r"\\host\share\rulebook.yaml"),
    ],
)
def test_windows_uris(monkeypatch, uri, path):
    monkeypatch.setattr(uris, "IS_WIN", True)
    monkeypatch.setattr(Path, "resolve", lambda self: self)
    server = Server()
    assert str(server.path_of(uri)) == path
    assert server.path_of(server.uri_of(Path(path))) == Path(path)


def test_a_folder_keeps_the_editors_name_for_it(desk, monkeypatch):
    # A link resolves to another place, as a mapped drive does.
    mapped = desk.folder.with_name("C# 100%25")
    mapped.symlink_to(desk.folder)
    own = Server()
    own.protocol._workspace = Workspace(None, workspace_folders=[lsp.WorkspaceFolder(mapped.as_uri(), "rates")])
    monkeypatch.setattr("rulesdsl.authoring.editor.server.server", own)
    take_folders(lsp.InitializedParams())
    assert own.files.folders == [desk.folder]
    assert own.uri_of(desk.folder / PART) == (mapped / PART).as_uri()


def test_without_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pygls", None)
    assert execute(["lsp"]) == 2
    said = capsys.readouterr().err
    assert "missing-extra" in said
    assert '"rulesdsl[authoring]"' in said
