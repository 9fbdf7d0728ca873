"""The one place where bytes become text."""

from __future__ import annotations

import codecs
import os
import re
import stat
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from stepcheck.errors import InputError

MAX_BYTES = 20_000_000

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_PDF = (
    "this is a PDF file, which keeps the look of formulas but not their structure; check the LaTeX or "
    "Markdown that it was made from, or convert it to Markdown with a maths OCR tool such as marker"
)
_SIGNATURES = (
    (rb"%PDF-\d", _PDF),
    (rb"\{\\rtf\d", "this is an RTF file; save it as .docx"),
    (rb"\xd0\xcf\x11\xe0", "this is an old Word or Excel file; save it as .xlsx or .docx"),
    (rb"PK\x03\x04.*(?:word/|opendocument\.text)", "this is a Word or OpenDocument file; save it as .docx"),
    (rb"PK\x03\x04|\x1f\x8b", "this is an archive or an office file, not text; unpack or export it first"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "this is an image, not text; type its formulas in LaTeX"),
)
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INPUTENC = re.compile(rb"^[^%\n]{0,200}\\usepackage\[(\w+-?\w*)\]\{inputenc\}", re.MULTILINE)
_EDITOR_NOTE = re.compile(rb"%[ !]*TeX +encoding *= *([\w-]+)|-\*-.{0,80}coding: *([\w-]+)", re.IGNORECASE)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,40}encoding *= *["']([\w-]+)""")
_TEX_NAMES = {"ansinew": "cp1252", "latin1": "cp1252", "applemac": "mac-roman", "latin9": "iso8859-15"}
_WESTERN = ("cp1252", "mac-roman", "cp850", "cp437", "cp1250")
_OTHERS = ("cp1251", "koi8-r", "cp866", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5", "cp949")
_USUAL_SIGNS = frozenset("\xa0–—‘’“”„«»…°±×·÷²³µ½¼¾€£§¿¡•−≤≥≈≠√∞π")
_USUAL_LETTERS = frozenset("àáâãäåæçèéêëíîïñòóôõöøùúûüßœąćčďěęłńňőřśšťůűźżž")
_SAMPLE = 100_000
_UNSAVED: ContextVar[Mapping[str, bytes]] = ContextVar("unsaved")


@contextmanager
def unsaved(contents: Mapping[str, bytes]) -> Iterator[None]:
    """Meanwhile, these files, given by their real paths, are read as if they had these contents."""
    token = _UNSAVED.set(contents)
    try:
        yield
    finally:
        _UNSAVED.reset(token)


def read_text(path: Path, shown: str, *, limit: int = MAX_BYTES) -> str:
    """The text of a file, with plain newlines. Errors call the file `shown`."""
    return decode(read_bytes(path, shown, limit=limit), shown)


def read_bytes(path: Path, shown: str, *, limit: int = MAX_BYTES) -> bytes:
    """The content of a regular file of at most `limit` bytes."""
    try:
        held = contents.get(os.path.realpath(path)) if (contents := _UNSAVED.get(None)) else None
        if held is not None and len(held) <= limit:
            return held
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise InputError(shown, "this is a folder, not a file")
        if not stat.S_ISREG(mode):  # Opening a pipe would wait for ever.
            raise InputError(shown, "this is a pipe or a device; save its content to a file first")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(shown, "no such file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(shown, f"cannot be read: {cause.lower()}") from None
    if len(data) > limit:
        _refuse_other_formats(data, shown)
        raise InputError(shown, f"the file is larger than the limit of {limit / 1e6:g} MB; split it")
    return data


def decode(data: bytes, shown: str, *, keep_nulls: bool = False) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or a legacy code page, and refuse what is not text.

    `keep_nulls` is for sheets, where a stray null should cost one row and not the file.
    """
    _refuse_other_formats(data, shown)
    text = _wide(data, shown)
    if text is None:
        text = _narrow(data.removeprefix(codecs.BOM_UTF8))
    text = text.rstrip("\x00\x1a")  # Padding, and the end-of-file mark of DOS.
    if len(_CONTROLS.findall(text, 0, _SAMPLE)) > 2 + min(len(text), _SAMPLE) // 50:
        raise InputError(shown, "this is a binary file, not text")
    if not keep_nulls and (null := text.find("\x00")) >= 0:
        cause = "a null byte stands here, so the file is binary or damaged; remove it, or save as UTF-8"
        raise InputError(shown, cause, text.count("\n", 0, null) + 1)
    # Marks in the middle come from joining files, and doubled returns from converting twice.
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _refuse_other_formats(data: bytes, shown: str) -> None:
    for signature, advice in _SIGNATURES:
        if re.match(signature, data, re.DOTALL):
            raise InputError(shown, advice)


def _wide(data: bytes, shown: str) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError as error:
                line = data[: error.start].decode(encoding, "replace").count("\n") + 1
                cause = f"the file is marked as {encoding.upper()} but is damaged or cut short"
                raise InputError(shown, f"{cause}; save it again as UTF-8", line) from None
    if b"\x00" not in data.rstrip(b"\x00")[:_SAMPLE]:
        return None
    # Without a mark, the right encoding is the one in which the most characters are plain ASCII.
    readings = [text for _, encoding in _MARKS if (text := _attempt(data, encoding)) and "\x00" not in text]
    best = max(readings, key=_ascii_share, default="")
    return best if _ascii_share(best) > 0.1 else None


def _ascii_share(text: str) -> float:
    return len(text.encode("ascii", "ignore")) / max(len(text), 1)


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (ValueError, LookupError):
        return None


def _narrow(data: bytes) -> str:
    if (text := _attempt(data, "utf-8")) is not None:
        return text
    escaped = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]+")
    bad = len(escaped) - len(stray.sub("", escaped))
    good = len(escaped) - len(escaped.encode("ascii", "ignore")) - bad
    if good >= bad:  # UTF-8 into which a few legacy characters were pasted.
        return stray.sub(lambda run: _western(run[0].encode("utf-8", "surrogateescape")), escaped)
    for encoding in (_declared(data), _code_page(data)):
        if encoding and (text := _attempt(data, encoding)) is not None:
            return text
    return _western(data)


def _western(data: bytes) -> str:
    return data.decode("cp1252", "replace")


def _declared(data: bytes) -> str | None:
    found = _INPUTENC.search(data, 0, _SAMPLE) or _EDITOR_NOTE.search(data, 0, 1000)
    found = found or _XML_DECLARATION.match(data)
    if found is None:
        return None
    name = found[found.lastindex or 1].decode().lower()
    known = _TEX_NAMES.get(name, name)
    return known if re.match(r"cp\d|latin|iso|koi8|mac|windows|gb|big5|euc|shift", known) else None


def _code_page(data: bytes) -> str:
    """The likeliest legacy encoding.

    charset-normalizer tells scripts apart well, but among the Latin pages it takes a few accents amid
    formulas for anything, and would turn ² or ½ into a letter. Those pages are ranked here instead.
    """
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    high = sum(byte > 127 for byte in sample)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample)))
    if in_runs > high / 3:
        from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

        whole_lines = sample if len(sample) < _SAMPLE else sample.rpartition(b"\n")[0]
        if (match := from_bytes(whole_lines, cp_isolation=list(_OTHERS)).best()) is not None:
            return match.encoding
    return min(_WESTERN, key=lambda encoding: _oddness(sample.decode(encoding, "replace")))


def _oddness(text: str) -> int:
    """How many characters would be surprising where they stand in a Western text."""
    padded = f" {text} "
    return sum(
        _is_odd(*padded[found.start() - 1 : found.end() + 1]) for found in re.finditer("[^\0-\x7f]", padded)
    )


def _is_odd(before: str, character: str, after: str) -> bool:
    if character in _USUAL_SIGNS:
        return before.isalpha() and after.isalpha() and character not in "’–—\xa0"
    if character.lower() in _USUAL_LETTERS:
        return character.isupper() and before.islower()
    return unicodedata.category(character) != "Ll" or not (before.isalpha() or after.isalpha())
