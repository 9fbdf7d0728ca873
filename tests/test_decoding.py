import codecs
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stepcheck.decoding import decode, read_text, unsaved
from stepcheck.errors import InputError

TEXT = "Så er arealet $x²$ – målt i m², før økningen.\nNeste linje\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"],
)
def test_every_spelling_gives_the_same_text(encoding, newline):
    assert decode(TEXT.replace("\n", newline).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("$½ × 4 = 2$", "cp1252"),
        ("$x² + x³$", "cp1252"),
        ("Größe für die Lösung: $x$", "mac-roman"),
        ("Größe für die Lösung: $x$", "cp850"),
        ("Równanie ma rozwiązanie, więc $x = 1$ jest właściwe", "cp1250"),
        ("Решим это уравнение и получим следующий ответ: $x = 1$", "cp1251"),
        ("この方程式を解くと、次の答えが得られます。 $x = 1$", "cp932"),
        ("\\usepackage[koi8-r]{inputenc}\nи $x$", "koi8-r"),
    ],
)
def test_legacy_code_pages(text, encoding):
    assert decode(text.encode(encoding), "f") == text


def test_a_pasted_legacy_byte_leaves_the_rest_of_utf8_alone():
    assert decode("α ≤ β ".encode() + b"caf\xe9", "f") == "α ≤ β café"


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (b"%PDF-1.7\n...", "PDF.*convert"),
        (b"PK\x03\x04....word/document.xml", "Word.*save it as .docx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Word"),
        (b"{\\rtf1 x}", "RTF"),
        (b"\x89PNG\r\n", "image"),
        (b"text\nand a stray \0 in it, too", ":2: a null byte"),
        (bytes(range(256)) * 4, "binary"),
        (codecs.BOM_UTF16_LE + "a\nbc".encode("utf-16-le")[:-1], ":2: .*cut short"),
    ],
)
def test_other_formats_get_advice(data, advice):
    with pytest.raises(InputError, match=f"^notes.md.*{advice}"):
        decode(data, "notes.md")


def test_what_is_not_a_readable_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "large").write_text("x" * 11)
    causes = {"pipe": "pipe", ".": "folder", "absent": "no such file", "large": "limit", "large/x": "cannot"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, "f", limit=10)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.binary(max_size=60))
def test_any_bytes_give_clean_text_or_our_error(data):
    try:
        text = decode(data, "f")
    except InputError:
        return
    assert not {0, 13} & set(text.encode())


def test_unsaved_text_stands_in_for_a_file_meanwhile(tmp_path):
    path = tmp_path / "notes.md"
    path.write_text("saved")
    with unsaved({str(path.resolve()): b"typed"}):
        assert read_text(path, "notes.md") == "typed"
    assert read_text(path, "notes.md") == "saved"
