import pytest

from checking_documents import check_text, verdicts
from stepcheck.documents.readers import is_document
from stepcheck.documents.readers.pretext import tree
from stepcheck.documents.source import Boundary, Heading, Prose
from stepcheck.errors import InputError

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
MACROS = r"<docinfo><macros>\newcommand{\sq}[1]{(#1)^2}</macros></docinfo>"


def section(body):
    return f"<section {XI}>{body}</section>"


def book(*names):
    includes = "".join(f'\n<xi:include href="{name}"/>' for name in names)
    return f'<pretext {XI}><xi:include href="info.xml"/><book>{includes}</book></pretext>'


def layout(reading):
    edges = (item for item in reading.source.items if isinstance(item, Boundary | Heading))
    return " ".join("/" * item.closes + item.kind for item in edges).removeprefix("section ")


def test_each_kind_of_formula_with_its_lines_and_labels(read):
    body = """<title>Één</title>
    <p>é <m>a &lt; b</m>, <xref ref="e"/> <me><![CDATA[c < d]]></me>
    <men xml:id="e">e</men><md>f</md>
    <md><mrow xml:id="g">g \\amp= h</mrow>
    <mrow>&amp;= i</mrow><intertext>so <m>j</m></intertext>
    <mrow>\\amp= k</mrow></md></p>"""
    reading = read("a.ptx", section(body))
    assert reading.latex == ["a<b", "c<d", "e", "f", r"g&=h\label{g}\\&=i", "j", "&=k"]
    assert [(each.place.line, each.place.end_line) for each in reading.formulas[3:]] == [
        (3, 3),
        (4, 5),
        (5, 5),
        (6, 6),
    ]
    assert [each.display for each in reading.formulas[:4]] == [False, True, True, True]
    assert (reading.formulas[2].label, reading.formulas[-1].resumed) == ("e", True)
    assert (reading.formulas[0].latex.written(), reading.headings[0].title) == ("a &lt; b", "Één")
    assert any(r"\eqref{e}" in item.text for item in reading.source.items if isinstance(item, Prose))


def test_code_pictures_and_comments_are_not_read(read):
    body = (
        "<!-- <m>a</m> --><sage><input>$b$</input></sage><image><description><m>c</m></description></image>"
    )
    assert read("a.ptx", section(f"{body}<p>$d$<idx><m>e</m></idx><m>f</m></p>")).latex == ["f"]


def test_a_solution_lies_within_its_exercise_and_options_are_marked(read):
    choices = '<choices><choice correct="yes"/><choice/></choices>'
    body = (
        f"<exercise><task><statement>a<fn>b</fn></statement>{choices}<answer/></task><solution/></exercise>"
    )
    assert layout(read("a.ptx", section(body + '<exercise><statement correct="no"/></exercise>'))) == (
        "exercise item footnote /footnote option /option wrong option /wrong option answer /answer /item "
        "solution /solution /exercise exercise wrong option /wrong option /exercise"
    )


def test_a_statement_is_the_context_of_its_solution():
    example = "<example><statement>Let <m>f(x) = x^3</m>.</statement><solution>Then {}.</solution></example>"
    assert verdicts(check_text(section(example.format("<me>f'(x) = 3x^2</me>")), "a.ptx")) == "assumed holds"
    assert (
        verdicts(check_text(section(example.format("<me>f'(x) = 2x^2</me>")), "a.ptx")) == "assumed refuted"
    )


def test_comments_settle_steps():
    false, ignore = "(x+1)^2 = x^2+3x+1", "<!-- stepcheck: ignore -->"
    body = f"<p>{ignore}\n<me>{false}</me>\n<md><mrow>{false} {ignore}</mrow></md>\n"
    body += "Expanding, <me>(y+2)^2 = y^2-4y+4</me></p>"
    assert verdicts(check_text(section(body), "a.ptx")) == "assumed assumed refuted"


def test_an_edit_is_valid_xml(read):
    macros = r"<macros>\newcommand{\row}{\begin{pmatrix}1 &amp; 2\end{pmatrix}}</macros>"
    (formula,) = read("a.ptx", section(macros + r"<m>[x &lt; 1] + \row</m>")).formulas
    edited = formula.latex.rewritten(0, len(formula.latex.text), formula.latex.text.replace("2", "3"))
    assert edited == r"[x &lt; 1] + \begin{pmatrix}1 \amp 3\end{pmatrix}"


def test_a_chapter_has_its_books_macros_whether_or_not_it_is_read_alone(read):
    files = {
        "main.ptx": book("ch/one.ptx"),
        "info.xml": MACROS,
        "ch/one.ptx": section('<xi:include href="two.ptx"/>'),
    }
    files["ch/two.ptx"] = "<p>\n<m>\\sq{x}</m></p>"
    for name in ("main.ptx", "ch/two.ptx"):
        reading = read(name, files[name], files)
        (formula,) = reading.formulas
        assert (reading.latex, formula.place.file, formula.place.line) == (["(x)^2"], "ch/two.ptx", 2)
        assert {"main.ptx", "info.xml"} < {path.name for path in reading.source.files}


def test_learning_a_books_macros_is_no_cycle_and_hides_nothing(read):
    files = {"info.xml": MACROS, "body.ptx": r"<article><m>\sq{x}</m></article>"}
    files["main.ptx"] = '<pretext><xi:include href="info.xml"/><xi:include href="body.ptx"/></pretext>'
    for name, macros in (("body.ptx", []), ("main.ptx", ["main.ptx"])):
        reading = read(name, files[name], files, macros)
        assert (reading.latex, reading.source.errors) == (["(x)^2"], ())


def test_macros_from_a_text_file_and_from_the_option(read):
    text = section('<macros><xi:include href="m.tex" parse="text"/></macros><m>\\a\\sq{y}</m>')
    reading = read("a.ptx", text, {"m.tex": r"\def\a{x}", "info.xml": MACROS}, ["info.xml"])
    assert reading.latex == ["x(y)^2"]


def test_pointers_and_fallbacks(read):
    body = '<xi:include href="b.xml" xpointer="two"/>'
    body += '<xi:include href="gone.xml"><xi:fallback><m>c</m></xi:fallback></xi:include>'
    reading = read("a.ptx", section(body), {"b.xml": '<p><m>a</m><m xml:id="two">b</m></p>'})
    assert (reading.latex, reading.messages) == (["b", "c"], [])


def test_entities_of_the_project_are_expanded(read):
    head = '<!DOCTYPE p [<!ENTITY one "<m>1</m>"><!ENTITY % more SYSTEM "e.ent">%more;]>'
    reading = read(
        "a.ptx", f"{head}\n<p>&one;\n<m>x + &two;</m></p>", {"e.ent": '<!-- c --><!ENTITY two "2">'}
    )
    assert (reading.latex, [each.place.line for each in reading.formulas]) == (["1", "x+2"], [2, 3])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.ptx", section('<xi:include href="../private.xml"/>')),
        ("a.ptx", section('<xi:include href="{top}/private.xml"/>')),
        ("a.ptx", section('<xi:include href="file://{top}/private.xml"/>')),
        ("a.ptx", section('<xi:include href="%2e%2e/private.xml"/>')),
        ("a.ptx", section('<xi:include href="link.xml"/>')),
        ("a.ptx", '<!DOCTYPE p [<!ENTITY e SYSTEM "../private.xml">]><p>&e;</p>'),
        ("a.ptx", '<!DOCTYPE p [<!ENTITY % e SYSTEM "../private.ent">%e;]><p>&x;</p>'),
        ("a.ptx", '<!DOCTYPE p SYSTEM "../private.ent"><p>&x;</p>'),
        ("a.typ", '#include "../private.typ"'),
        ("a.typ", '#include "/../private.typ"'),
    ],
)
def test_nothing_reaches_outside_the_project(read, tmp_path, monkeypatch, name, text):
    (tmp_path / "project").mkdir()
    (tmp_path / "project/link.xml").symlink_to(tmp_path / "private.xml")
    monkeypatch.chdir(tmp_path / "project")
    private = {
        "private.xml": "<m>secret</m>",
        "private.ent": '<!ENTITY x "<m>secret</m>">',
        "private.typ": "$s$",
    }
    reading = read(f"project/{name}", text.replace("{top}", str(tmp_path)), private)
    assert reading.latex == []
    assert "was not read" in reading.messages[0]


def test_a_mark_at_the_top_widens_the_project(read):
    others = {"project.ptx": "<project/>", "shared/b.xml": "<m>b</m>"}
    assert read("source/a.ptx", section('<xi:include href="../shared/b.xml"/>'), others).latex == ["b"]


def test_entities_that_explode_are_refused(read, monkeypatch):
    monkeypatch.setattr(tree, "MAX_FROM_ENTITIES", 1000)
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    with pytest.raises(InputError, match="entities stand for more than"):
        read("a.ptx", f'<!DOCTYPE p [<!ENTITY e0 "ha">{entities}]><p>&e10;</p>')


def test_damaged_and_circular_chapters_cost_no_other(read):
    files = {
        "info.xml": MACROS,
        "bad.ptx": "<section>\n<p>\n</section>",
        "sign.ptx": "<m>a < b</m>",
        "loop.ptx": section('<m>a</m><xi:include href="main.ptx"/>'),
        "good.ptx": "<m>b</m>",
    }
    reading = read("main.ptx", book("bad.ptx", "sign.ptx", "loop.ptx", "gone.ptx", "good.ptx"), files)
    assert list(map(str, reading.source.errors)) == [
        "bad.ptx:3: the XML is damaged: the <p> of line 2 is never closed",
        r"sign.ptx:1: the XML is damaged: a character is out of place; "
        r"in mathematics, write \lt for < and \amp for &",
        "loop.ptx:1: the includes are recursive: main.ptx -> loop.ptx -> main.ptx",
    ]
    assert reading.latex == ["a", "b"]
    assert reading.messages == ["main.ptx:5: cannot find gone.ptx, so its formulas and macros were not read"]


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("a.xml", "<?xml version='1.0'?><!-- <svg> --><pretext/>", True),
        ("a.xml", "<exercises><p><m>x</m>", True),
        ("a.xml", "<diagram><label><m>x</m></label></diagram>", False),
        ("a.xml", '<chapter><para/><xi:include href="b.xml"/></chapter>', False),
        ("a.xml", '<book xmlns="urn:other"><m>3</m></book>', False),
        ("a.ptx", "// assembly\n.version 8.0", False),
        ("~$notes.docx", "lock", False),
    ],
)
def test_other_files_in_a_folder_are_passed_over(tmp_path, name, text, wanted):
    (tmp_path / name).write_text(text)
    assert is_document(tmp_path / name) == wanted


def test_other_xml_is_refused_when_it_is_named(read):
    with pytest.raises(InputError, match="not PreTeXt"):
        read("pom.xml", "<settings/>")
