"""The language server protocol's messages, and what each does."""

from __future__ import annotations

import asyncio
import contextlib
import os
import signal
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from stepcheck.running.options import CACHE_FOLDER
from stepcheck.server.buffer import Buffer
from stepcheck.server.checker import Checker
from stepcheck.server.view import View
from stepcheck.version import __version__

_BATCH_SECONDS = 0.5
"""For how long the outcomes of background work are gathered before they are sent."""


class Server(LanguageServer):
    def __init__(self) -> None:
        # In applying a partial change, pygls counts form feeds as line ends, and editors do not.
        super().__init__("stepcheck", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
        self.checker = Checker(None, self.changed, self.failed)
        self._due: dict[str, asyncio.TimerHandle] = {}
        self._published: dict[str, tuple[int, list[lsp.Diagnostic]]] = {}

    def view(self, uri: str) -> View | None:
        buffer, encoding = self.checker.buffers.get(uri), self.workspace.position_encoding
        return View(buffer, lsp.PositionEncodingKind(encoding or "utf-16").value) if buffer else None

    def changed(self, buffer: Buffer, awaited: bool) -> None:
        if awaited:
            self.publish(buffer.uri)
        elif buffer.uri not in self._due:
            self._due[buffer.uri] = asyncio.get_running_loop().call_later(
                _BATCH_SECONDS, self.publish, buffer.uri
            )

    def publish(self, uri: str) -> None:
        if due := self._due.pop(uri, None):
            due.cancel()
        if (view := self.view(uri)) is None:
            if self._published.pop(uri, None):
                self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))
            return
        version, diagnostics = news = self.checker.buffers[uri].version, view.diagnostics()
        if self._published.get(uri) != news:
            self._published[uri] = news
            self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, diagnostics, version))

    def failed(self, error: Exception) -> None:
        self.window_show_message(
            lsp.ShowMessageParams(lsp.MessageType.Error, f"stepcheck: internal error: {error!r}")
        )


def _initialize(ls: Server, params: lsp.InitializeParams) -> None:
    """The server works in the project's folder, and so shares the command line's cache."""
    root = params.workspace_folders[0].uri if params.workspace_folders else params.root_uri
    if root and (folder := to_fs_path(root)):
        with contextlib.suppress(OSError):
            os.chdir(folder)
            ls.checker = Checker(CACHE_FOLDER, ls.changed, ls.failed)


def _open(ls: Server, params: lsp.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    if document.uri.startswith("file:") and (path := to_fs_path(document.uri)):
        ls.checker.open(Buffer(document.uri, Path(os.path.realpath(path)), document.text, document.version))


def _change(ls: Server, params: lsp.DidChangeTextDocumentParams) -> None:
    if buffer := ls.checker.buffers.get(params.text_document.uri):
        ls.checker.edit(
            buffer, ls.workspace.get_text_document(buffer.uri).source, params.text_document.version
        )


def _save(ls: Server, params: lsp.DidSaveTextDocumentParams) -> None:
    ls.checker.saved(params.text_document.uri)


def _close(ls: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    ls.checker.close(params.text_document.uri)
    ls.publish(params.text_document.uri)


def _hover(ls: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    abilities, view = ls.client_capabilities.text_document, ls.view(params.text_document.uri)
    formats = abilities.hover.content_format if abilities and abilities.hover else None
    return view.hover(params.position, markdown=lsp.MarkupKind.Markdown in (formats or ())) if view else None


def _actions(ls: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction] | None:
    view, only = ls.view(params.text_document.uri), params.context.only
    return view.actions(params.range) if view and (not only or lsp.CodeActionKind.QuickFix in only) else None


def _shutdown(ls: Server, params: None) -> None:
    ls.checker.stop()


def serve() -> None:
    """Answer on standard input and output until the editor says to stop, or goes away."""
    for number in (signal.SIGINT, signal.SIGTERM):  # Unwinding would wait for a line of input.
        signal.signal(number, signal.SIG_DFL)
    server = Server()
    server.feature(lsp.INITIALIZE)(_initialize)
    server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)(_open)
    server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)(_change)
    server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)(_save)
    server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(_close)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]))(
        _actions
    )
    server.feature(lsp.SHUTDOWN)(_shutdown)
    server.start_io()
