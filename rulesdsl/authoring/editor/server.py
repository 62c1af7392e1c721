"""The Language Server Protocol, on standard input and output. Here URIs become paths, and positions offsets."""

import asyncio
from pathlib import Path

from lsprotocol import types as lsp
from pygls.exceptions import FeatureNotificationError, JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

import rulesdsl
from rulesdsl.authoring.editor import navigation, renaming
from rulesdsl.authoring.editor.colouring import SORTS, colours
from rulesdsl.authoring.editor.completing import complete
from rulesdsl.authoring.editor.findings import Finding, findings_in
from rulesdsl.authoring.editor.hovering import hover
from rulesdsl.authoring.editor.outline import Heading, outline
from rulesdsl.authoring.editor.positions import Spot, lines_of
from rulesdsl.authoring.editor.workspace import Workspace

_PAUSE = 0.05  # seconds without a keystroke before the problems are worked out
_OFFER_KINDS = {
    "key": lsp.CompletionItemKind.Property,
    "choice": lsp.CompletionItemKind.EnumMember,
    "column": lsp.CompletionItemKind.Field,
    "function": lsp.CompletionItemKind.Function,
    "formulas": lsp.CompletionItemKind.Function,
    "word": lsp.CompletionItemKind.Keyword,
    "parameters": lsp.CompletionItemKind.Constant,
    "dimensions": lsp.CompletionItemKind.Enum,
    "inputs": lsp.CompletionItemKind.Struct,
    "sets": lsp.CompletionItemKind.Struct,
}
_HEADING_KINDS = {
    "parameters": lsp.SymbolKind.Constant,
    "dimensions": lsp.SymbolKind.Enum,
    "inputs": lsp.SymbolKind.Struct,
    "sets": lsp.SymbolKind.Array,
    "formulas": lsp.SymbolKind.Function,
    "benchmarks": lsp.SymbolKind.Class,
    "warnings": lsp.SymbolKind.Event,
}


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts: pygls would apply a partial change by Python's idea of a line, which is not an editor's.
        super().__init__("rulesdsl", rulesdsl.__version__, lsp.TextDocumentSyncKind.Full)
        self.files = Workspace()
        # Editors spell one file in several ways, such as C: and c%3A, and know it only by their own.
        self._uris: dict[Path, str] = {}
        # Resolving a path replaces a mapped drive or a link. These are the editor's own names for resolved folders.
        self._spellings: dict[Path, Path] = {}
        self._reported: set[str] = set()
        self._pending: asyncio.TimerHandle | None = None

    def path_of(self, uri: str) -> Path | None:
        """The file of a URI, or None for a text that is no file."""
        name = to_fs_path(uri)
        return Path(name).resolve() if name else None

    def uri_of(self, path: Path) -> str:
        """The editor's own URI of a file, or else one within the nearest folder that the editor has named."""
        if path in self._uris:
            return self._uris[path]
        for folder in path.parents:
            if folder in self._spellings:
                path = self._spellings[folder] / path.relative_to(folder)
                break
        return from_fs_path(str(path)) or path.as_uri()

    def note_spelling(self, uri: str) -> None:
        """Learns how the editor names a file or folder, and the folders above it."""
        if name := to_fs_path(uri):
            for spelled in (Path(name), *Path(name).parents):
                self._spellings.setdefault(spelled.resolve(), spelled)

    def rulebook_file(self, uri: str) -> Path | None:
        path = self.path_of(uri)
        return path if path is not None and self.files.is_ours(path) else None

    def cursor(self, uri: str, position: lsp.Position) -> tuple[Path, int] | None:
        if (path := self.rulebook_file(uri)) is None:
            return None
        measure = self.workspace.position_codec.client_num_units
        return path, lines_of(self.files.text(path)).offset_at(position.line, position.character, measure)

    def range_of(self, spot: Spot) -> lsp.Range:
        lines, measure = lines_of(self.files.text(spot.path)), self.workspace.position_codec.client_num_units
        start, end = lines.position_of(spot.start, measure), lines.position_of(spot.end, measure)
        return lsp.Range(lsp.Position(*start), lsp.Position(*end))

    def location_of(self, spot: Spot) -> lsp.Location:
        return lsp.Location(self.uri_of(spot.path), self.range_of(spot))

    def edit_of(self, spots: list[Spot], text: str) -> lsp.WorkspaceEdit:
        changes: dict[str, list[lsp.TextEdit]] = {}
        for spot in spots:
            changes.setdefault(self.uri_of(spot.path), []).append(lsp.TextEdit(self.range_of(spot), text))
        return lsp.WorkspaceEdit(changes=changes)

    def diagnostic_of(self, finding: Finding) -> lsp.Diagnostic:
        problem = finding.problem
        severity = lsp.DiagnosticSeverity.Error if problem.severity == "error" else lsp.DiagnosticSeverity.Warning
        message = f"{problem.message} {problem.remedy}".strip()
        return lsp.Diagnostic(self.range_of(finding.spot), message, severity, problem.code, source="rulesdsl")

    def take_text(self, uri: str) -> None:
        if (path := self.path_of(uri)) is not None:
            self._uris[path] = uri
            self.files.put(path, self.workspace.get_text_document(uri).source)
            self.report_soon()

    def report_soon(self) -> None:
        if self._pending is not None:
            self._pending.cancel()
        self._pending = asyncio.get_running_loop().call_later(_PAUSE, self._report_or_complain)

    def _report_or_complain(self) -> None:
        try:
            self._report()
        except Exception as error:  # or else the old problems would stay, as if they were true
            self.report_server_error(error, FeatureNotificationError)

    def _report(self) -> None:
        """Sends the problems of each open file, and of each that has or had any."""
        opened = [self.uri_of(path) for path in self.files.unsaved if self.files.is_ours(path)]
        by_uri: dict[str, list[lsp.Diagnostic]] = {uri: [] for uri in (*opened, *self._reported)}
        for finding in findings_in(self.files):
            by_uri.setdefault(self.uri_of(finding.spot.path), []).append(self.diagnostic_of(finding))
        # The empty ones first, in case an editor takes a file's old URI and its new one to be the same.
        for uri in sorted(by_uri, key=lambda uri: len(by_uri[uri])):
            self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, by_uri[uri]))
        self._reported = {uri for uri, found in by_uri.items() if found}


server = Server()


@server.feature(lsp.INITIALIZED)
@server.feature(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def take_folders(params: lsp.InitializedParams | lsp.DidChangeWorkspaceFoldersParams) -> None:
    # Not the keys of `folders`, which pygls has decoded already: a # or % in a name would be decoded twice.
    uris = [folder.uri for folder in server.workspace.folders.values()] or [server.workspace.root_uri or ""]
    for uri in uris:
        server.note_spelling(uri)
    server.files.folders = [path for uri in uris if (path := server.path_of(uri)) is not None]
    server.files.look_again()


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
def opened(params: lsp.DidOpenTextDocumentParams) -> None:
    server.note_spelling(params.text_document.uri)
    server.take_text(params.text_document.uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def changed(params: lsp.DidChangeTextDocumentParams) -> None:
    server.take_text(params.text_document.uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: lsp.DidCloseTextDocumentParams) -> None:
    if (path := server.path_of(params.text_document.uri)) is not None:
        server.files.close(path)
        server.report_soon()


@server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
@server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def disk_changed(params: lsp.DidSaveTextDocumentParams | lsp.DidChangeWatchedFilesParams) -> None:
    server.files.look_again()
    server.report_soon()


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", "[", "$"]))
def completion(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    if (cursor := server.cursor(params.text_document.uri, params.position)) is None:
        return []
    typed, offers = complete(server.files, *cursor)
    replaced = server.range_of(typed)
    return [
        lsp.CompletionItem(
            offer.label,
            kind=_OFFER_KINDS.get(offer.kind, lsp.CompletionItemKind.Variable),
            detail=offer.detail or None,
            documentation=offer.meaning or None,
            sort_text=f"{index:05}",
            text_edit=lsp.TextEdit(replaced, offer.label),
        )
        for index, offer in enumerate(offers)
    ]


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def hovered(params: lsp.HoverParams) -> lsp.Hover | None:
    if (cursor := server.cursor(params.text_document.uri, params.position)) is None:
        return None
    path, offset = cursor
    if (found := hover(server.files.readable(server.files.home_of(path)), path, offset)) is None:
        return None
    spot, said = found
    # Not Markdown, so that a rulebook's own words can never become a link or an image.
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, said), server.range_of(spot))


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(params: lsp.DefinitionParams) -> list[lsp.Location]:
    if (cursor := server.cursor(params.text_document.uri, params.position)) is None:
        return []
    return [server.location_of(spot) for spot in navigation.definitions(server.files, *cursor)]


@server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
    if (cursor := server.cursor(params.text_document.uri, params.position)) is None:
        return []
    mentions = navigation.references(server.files, *cursor)
    if not params.context.include_declaration:
        mentions = [mention for mention in mentions if mention.declared_at is None]
    return [server.location_of(spot) for spot in dict.fromkeys(mention.spot for mention in mentions)]


@server.feature(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(params: lsp.PrepareRenameParams) -> lsp.Range | None:
    if (cursor := server.cursor(params.text_document.uri, params.position)) is None:
        return None
    try:
        mentions = renaming.renamable(server.files, *cursor)
    except renaming.CannotRename as refusal:
        raise JsonRpcException(str(refusal), lsp.LSPErrorCodes.RequestFailed) from None
    return next(server.range_of(mention.spot) for mention in mentions if mention.spot.touches(*cursor))


@server.feature(lsp.TEXT_DOCUMENT_RENAME)
def rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    if (cursor := server.cursor(params.text_document.uri, params.position)) is None:
        return None
    try:
        spots = renaming.rename(server.files, *cursor, params.new_name)
    except renaming.CannotRename as refusal:
        raise JsonRpcException(str(refusal), lsp.LSPErrorCodes.RequestFailed) from None
    return server.edit_of(spots, params.new_name)


@server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def symbols(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
    if (path := server.rulebook_file(params.text_document.uri)) is None:
        return []
    return [_symbol(heading) for heading in outline(path, server.files.text(path))]


def _symbol(heading: Heading) -> lsp.DocumentSymbol:
    return lsp.DocumentSymbol(
        heading.name,
        _HEADING_KINDS.get(heading.section, lsp.SymbolKind.Variable),
        server.range_of(heading.whole),
        server.range_of(heading.label),
        detail=heading.detail,
        children=[_symbol(inner) for inner in heading.inner],
    )


@server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions(code_action_kinds=[lsp.CodeActionKind.QuickFix]))
def quick_fixes(params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    path, actions = server.rulebook_file(params.text_document.uri), []
    for finding in findings_in(server.files):
        if finding.spot.path != path or finding.correction is None:
            continue
        diagnostic = server.diagnostic_of(finding)
        if params.range.start.line <= diagnostic.range.start.line <= params.range.end.line:
            title, edit = f"Change to `{finding.correction}`", server.edit_of([finding.spot], finding.correction)
            actions.append(lsp.CodeAction(title, lsp.CodeActionKind.QuickFix, [diagnostic], True, edit=edit))
    return actions


@server.feature(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, lsp.SemanticTokensLegend(SORTS, []))
def semantic_tokens(params: lsp.SemanticTokensParams) -> lsp.SemanticTokens | None:
    if (path := server.rulebook_file(params.text_document.uri)) is None:
        return None
    numbers: list[int] = []
    last = lsp.Position(0, 0)
    for spot, sort in colours(server.files.readable(server.files.home_of(path)), path):
        # Five numbers for each word, whose position is counted from that of the one before.
        covered = server.range_of(spot)
        start = covered.start
        step = start.character - last.character if start.line == last.line else start.character
        numbers += [start.line - last.line, step, covered.end.character - start.character, SORTS.index(sort), 0]
        last = start
    return lsp.SemanticTokens(numbers)
