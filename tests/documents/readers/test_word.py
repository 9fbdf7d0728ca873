import io
import sys
import zipfile

import pypandoc
import pytest

from checking_documents import check_text, verdicts
from stepcheck.documents.readers import read_source
from stepcheck.documents.readers.word import archive
from stepcheck.documents.source import Boundary, Formula, Heading
from stepcheck.errors import InputError

SCHEMAS = "http://schemas.openxmlformats.org"
SPACES = f'xmlns:w="{SCHEMAS}/wordprocessingml/2006/main" xmlns:m="{SCHEMAS}/officeDocument/2006/math"'
MAIN = f"{SCHEMAS}/officeDocument/2006/relationships/officeDocument"
RELATION = f'<Relationship Id="r" Type="{MAIN}" Target="word/document.xml"/>'
BY = 'w:id="1" w:author="A" w:date="2020-01-01T00:00:00Z"'


def run(text):
    return f'<m:r><m:t xml:space="preserve">{text}</m:t></m:r>'


def equation(*parts):
    return f"<m:oMath>{''.join(parts)}</m:oMath>"


def words(text):
    return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'


def docx(*paragraphs, comment=""):
    """As Word writes it."""
    body = "".join(f"<w:p>{each}</w:p>" for each in paragraphs)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr(
            "_rels/.rels",
            f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{RELATION}</Relationships>',
        )
        file.writestr("word/document.xml", f"<w:document {SPACES}><w:body>{body}</w:body></w:document>")
        file.writestr(
            "word/comments.xml",
            f"<w:comments {SPACES}><w:comment {BY}><w:p>{words(comment)}</w:p></w:comment></w:comments>",
        )
    return buffer.getvalue()


@pytest.fixture
def source_of(tmp_path):
    def source_of(content):
        path = tmp_path / "a.docx"
        if isinstance(content, str):
            pypandoc.convert_text(content, "docx", "markdown", outputfile=path)
        else:
            path.write_bytes(content)
        return read_source(path, "a.docx")

    return source_of


def latex(source):
    return ["".join(item.latex.text.split()) for item in source.items if isinstance(item, Formula)]


def test_a_place_is_the_heading_the_paragraph_and_its_opening_words(tmp_path):
    text = "Intro.\n\n# Squares\n\nLet $f(x) = x^2$.\n\n"
    text += "Expanding the square of a sum gives us $(x+1)^2 = x^2+3x+1$."
    pypandoc.convert_text(text, "docx", "markdown", outputfile=tmp_path / "a.docx")
    results = check_text((tmp_path / "a.docx").read_bytes(), "a.docx")
    assert verdicts(results) == "assumed refuted"
    place = results[1].step.place
    assert (place.line, place.where) == (4, "under “Squares”, paragraph 2, “Expanding the square of a sum…”")


def test_blocks_lists_footnotes_tables_and_numbers(source_of):
    text = "**Example 1.** $a$^[$b$]\n\n- $c$\n\n*Solution.* Thus\n\n| $d$ | (2) |\n|-|-|\n\n"
    text += "Theorem 2 says so.\n\n| $e$ |\n|-|\n\n# Next"
    source = source_of(text)
    edges = (item for item in source.items if isinstance(item, Boundary | Heading))
    assert " ".join("/" * item.closes + item.kind for item in edges) == (
        "example footnote /footnote item /item "
        "solution table row cell /cell /row /table /solution /example section"
    )
    assert [item.label for item in source.items if isinstance(item, Formula)] == ["", "", "", "2", ""]
    assert source.messages == ()


def test_equations_as_word_writes_them(source_of):
    rows = "".join(f"<m:e>{run(row)}</m:e>" for row in ("a=b#(1)", "=c"))
    source = source_of(
        docx(
            equation(run("x="), f"<w:del {BY}>{run('2')}</w:del><w:ins {BY}>{run('3')}</w:ins>"),
            f"<w:del {BY}>{equation(run('y=7'))}</w:del>",
            f"<m:oMathPara>{equation(run('p=q'))}{equation(run('r=s'))}</m:oMathPara>",
            f"<m:oMathPara>{equation(f'<m:eqArr>{rows}</m:eqArr>')}</m:oMathPara>",
            equation(run("sin x ⅆx")),
        )
    )
    assert latex(source) == ["x=3", "p=q", "r=s", r"a=b\tag{1}\\=c", r"\sinx\dx"]
    assert source.messages == ()


def test_comments_settle_steps():
    start, end = '<w:commentRangeStart w:id="1"/>', '<w:commentRangeEnd w:id="1"/>'
    false = run("2(x+1)=2x+3")
    paragraphs = (
        equation(run("2(x+1)=2x+2")) + words(" but ") + equation(start, false, end),
        words("stepcheck: ignore"),
        equation(false),
        words("Expanding, ") + equation(run("3(y+1)=3y+4")),
    )
    results = check_text(docx(*paragraphs, comment="stepcheck: ignore"), "a.docx")
    assert verdicts(results) == "holds assumed assumed refuted"


def test_old_equations_are_told_of(source_of):
    source = source_of(docx('<w:r><w:object><OLEObject ProgID="Equation.DSMT4"/></w:object></w:r>'))
    assert "MathType" in source.messages[0].text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"plain text", "not a Word file, or it is damaged"),
        (docx(equation(run("x")))[:-40], "not a Word file, or it is damaged"),
        (docx("<m:oMath><m:r>"), "damaged"),
        (b"PK\x05\x06" + bytes(18), "no Word document in it"),
        (b"\xd0\xcf\x11\xe0", "has a password"),
        (docx(words("a" * 2_000_000)), "unpacks to more than the limit of 1 MB"),
    ],
    ids=range(6),
)
def test_bad_files_get_a_clear_error(source_of, monkeypatch, data, cause):
    monkeypatch.setattr(archive, "MAX_XML_BYTES", 1_000_000)
    with pytest.raises(InputError, match=f"^a.docx: .*{cause}"):
        source_of(data)


def test_without_pandoc_the_error_gives_the_command(source_of, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypandoc", None)
    with pytest.raises(InputError, match=r"pip install 'stepcheck\[word\]'"):
        source_of(docx(equation(run("x"))))
