"""An editor's side of the protocol, on pytest-lsp's client, for tests and the benchmark."""

import asyncio
import sys

from lsprotocol import types as lsp
from pytest_lsp import ClientServerConfig, client_capabilities

SERVER = ClientServerConfig(server_command=[sys.executable, "-m", "stepcheck", "server"])


async def begin(client, folder, editor="visual-studio-code"):
    capabilities = client_capabilities(editor)
    await client.initialize_session(lsp.InitializeParams(capabilities, root_uri=folder.as_uri()))


class Tab:
    """A file that is open in the editor."""

    def __init__(self, client, path, text=None):
        self.client, self.uri, self.version = client, path.as_uri(), 1
        self.text = path.read_text("utf-8") if text is None else text
        self.name = lsp.TextDocumentIdentifier(self.uri)
        item = lsp.TextDocumentItem(self.uri, path.suffix[1:], self.version, self.text)
        client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))

    def type(self, text):
        self.text, self.version = text, self.version + 1
        name = lsp.VersionedTextDocumentIdentifier(self.version, self.uri)
        change = lsp.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(name, [change]))

    def close(self):
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(self.name))

    async def until(self, wanted, seconds=120):
        """The diagnostics, once they are as wanted."""
        async with asyncio.timeout(seconds):
            while (found := self.client.diagnostics.get(self.uri)) is None or not wanted(list(found)):
                await asyncio.sleep(0.005)
        return list(found)

    async def hover(self, line, column):
        found = await self.client.text_document_hover_async(
            lsp.HoverParams(self.name, lsp.Position(line, column))
        )
        return found and found.contents.value

    async def actions(self, line, column):
        at = lsp.Position(line, column)
        asked = lsp.CodeActionParams(self.name, lsp.Range(at, at), lsp.CodeActionContext([]))
        return await self.client.text_document_code_action_async(asked)

    def apply(self, action):
        lines = [line.encode("utf-16-le") for line in self.text.splitlines(True)]
        data = b"".join(lines)
        for edit in reversed(action.edit.changes[self.uri]):
            ends = (edit.range.start, edit.range.end)
            start, end = (sum(map(len, lines[: at.line])) + 2 * at.character for at in ends)
            data = data[:start] + edit.new_text.encode("utf-16-le") + data[end:]
        self.type(data.decode("utf-16-le"))
