"""The server as an editor meets it, over standard input and output."""

import asyncio

import pytest
import pytest_lsp
from lsprotocol import types as lsp

from editor_client import SERVER, Tab, begin

pytestmark = pytest.mark.asyncio(loop_scope="module")

WRONG = "# Squares\r\n\r\n𝔼 so $(x+1)^2 = x^2 - 2x + 1$ and $2(a+b) = 2a + 2b$.\r\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("project")


@pytest_lsp.fixture(scope="module", loop_scope="module", config=SERVER)
async def client(lsp_client: pytest_lsp.LanguageClient, folder):
    await begin(lsp_client, folder)
    yield
    await lsp_client.shutdown_session()
    assert lsp_client.messages == []


def errors(diagnostics):
    return [each for each in diagnostics if each.severity == lsp.DiagnosticSeverity.Error]


def on_lines(*lines):
    return lambda diagnostics: [each.range.start.line for each in errors(diagnostics)] == list(lines)


async def settled(tab, line, column, word):
    async with asyncio.timeout(120):
        while word not in (text := await tab.hover(line, column) or ""):
            await asyncio.sleep(0.02)
    return text


async def test_a_slip_is_marked_explained_and_mended_without_saving(client, folder):
    tab = Tab(client, folder / "notes.md", WRONG)
    (found,) = await tab.until(errors)
    assert found.range == lsp.Range(lsp.Position(2, 7), lsp.Position(2, 29))
    assert found.message.startswith("refuted: ")
    assert "- read as: `(x + 1)^2 = x^2 - 2*x + 1`" in await tab.hover(2, 15)
    await settled(tab, 2, 43, "**proved**")
    assert await tab.hover(2, 1) is None
    tab.type("New.\r\n\r\n" + WRONG)
    await tab.until(on_lines(4))
    tab.apply((await tab.actions(4, 15))[0])
    assert tab.text == "New.\r\n\r\n" + WRONG.replace("- 2x", "+ 2x")
    await settled(tab, 4, 15, "**proved**")
    await tab.until(on_lines())
    assert not (folder / "notes.md").exists()


async def test_a_comment_goes_before_the_chain_and_settles_the_step(client, folder):
    text = "Expanding,\n\\[ (y+1)^2 = (y+1)(y+1) \\]\n\\[ = y^2 + 3y + 1 \\]\n"
    tab = Tab(client, folder / "chain.tex", text)
    await tab.until(errors)
    tab.apply((await tab.actions(2, 0))[-1])
    assert tab.text == text.replace(",\n", ",\n% stepcheck: ignore\n")
    await settled(tab, 3, 5, "**assumed**")


async def test_a_chapter_has_the_unsaved_macros_of_the_book_that_includes_it(client, folder):
    (folder / "book/parts").mkdir(parents=True)
    (folder / "book/main.tex").write_text("\\def\\two{2}\n\\input{parts/one}\n$1 + 1 = 5$")
    (folder / "book/parts/one.tex").write_text("Expanding,\n$(t+1)^2 = t^2 + \\two t + 1$\n")
    chapter = Tab(client, folder / "book/parts/one.tex")
    await settled(chapter, 1, 9, "**proved**")
    main = Tab(client, folder / "book/main.tex")
    main.type(main.text.replace("{2}", "{3}"))
    await chapter.until(on_lines(1))
    main.close()
    await chapter.until(on_lines())


async def test_a_derivation_file_is_never_run_and_excluded_files_are_left_alone(client, folder):
    (own := folder / "own").mkdir()
    (own / "stepcheck.toml").write_text('exclude = ["drafts/"]')
    (own / "d.py").write_text(f"import stepcheck\nopen({str(own / 'ran')!r}, 'w')  # $1 + 1 = 3$\n")
    tabs = [Tab(client, own / "d.py"), Tab(client, own / "drafts/a.md", WRONG)]
    client.text_document_did_save(lsp.DidSaveTextDocumentParams(tabs[0].name))
    await Tab(client, own / "b.md", WRONG).until(errors)
    assert [await tab.until(lambda found: True) for tab in tabs] == [[], []]
    assert not (own / "ran").exists()


async def test_bad_input_is_a_diagnostic(client, folder):
    (own := folder / "bad").mkdir()
    (own / "stepcheck.toml").write_text("timeot = 3")
    tab = Tab(client, own / "a.md", "Text.\n\n<!-- stepcheck: asume x > 0 -->\n$x = x$")
    assert "did you mean 'timeout'" in (await tab.until(errors))[0].message
    (own / "stepcheck.toml").write_text("timeout = 3")
    client.text_document_did_save(lsp.DidSaveTextDocumentParams(tab.name))
    assert "did you mean 'assume'" in (await tab.until(on_lines(2)))[0].message
    tab.type("\0")
    await tab.until(on_lines())
    tab.type("a\0b")
    assert "null byte" in (await tab.until(errors))[0].message
