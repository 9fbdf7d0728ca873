"""A Word file made safe for Pandoc: its XML alone, within limits, and without what Pandoc misreads."""

from __future__ import annotations

import io
import re
import zipfile
import zlib

from stepcheck.decoding import decode
from stepcheck.errors import InputError

MAX_ARCHIVE_BYTES = 200_000_000
"""Pictures make up most of a large file, and are never unpacked."""
MAX_XML_BYTES = 50_000_000
MAX_MEMBERS = 10_000

_TEXT_PART = re.compile(r"word/(?:document\d*|footnotes|endnotes)\.xml")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_TAG = re.compile(r"<(/?)(w:del|w:moveFrom|w:commentRangeStart|m:oMathPara|m:oMath)(?=[\s/>])[^<>]*>")
_OLD_EQUATION = re.compile(r'ProgID="(?:Equation|MathType)')
_EQUATION = re.compile(r"<m:oMath[\s>]")
_FALLBACK = re.compile(r"<(/?)mc:Fallback[\s>]")
_LETTERS = str.maketrans("ⅆⅇⅈⅉⅅ", "deijD")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, RuntimeError)


class Archive:
    def __init__(self, data: bytes, shown: str) -> None:
        """Raises InputError."""
        self._parts = _unpacked(data, shown)
        texts = {
            name: decode(part, shown) for name, part in self._parts.items() if _TEXT_PART.fullmatch(name)
        }
        if not texts:
            raise InputError(shown, "this is an archive, but it has no Word document in it")
        texts = {name: _mended(_DECLARATION.sub("", text)) for name, text in texts.items()}
        self._parts |= {name: text.encode() for name, text in texts.items()}
        shown_text = "".join(part for text in texts.values() for part in _FALLBACK.split(text)[::4])
        self.equations = len(_EQUATION.findall(shown_text))
        self.old_equations = sum(len(_OLD_EQUATION.findall(text)) for text in texts.values())
        """Those of MathType and Equation Editor 3, which are embedded objects."""

    def packed(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, part in self._parts.items():
                archive.writestr(name, part)
        return buffer.getvalue()


def _unpacked(data: bytes, shown: str) -> dict[str, bytes]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(shown, "this Word file has a password, or the old format; save it as a plain .docx")
    parts: dict[str, bytes] = {}
    left = MAX_XML_BYTES
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if len(archive.infolist()) > MAX_MEMBERS:
                raise InputError(shown, f"the archive has more than the limit of {MAX_MEMBERS:,} files")
            for member in archive.infolist():
                if not member.filename.endswith((".xml", ".rels")):
                    continue
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise NotImplementedError
                with archive.open(member) as file:  # The size that it declares may be false.
                    parts[member.filename] = b"" if member.file_size > left else file.read(left + 1)
                if (left := left - max(member.file_size, len(parts[member.filename]))) < 0:
                    limit = f"the limit of {MAX_XML_BYTES // 10**6} MB"
                    raise InputError(shown, f"its text unpacks to more than {limit}; split the document")
    except _DAMAGE:
        raise InputError(shown, "this is not a Word file, or it is damaged; save it again as .docx") from None
    return parts


def _mended(xml: str) -> str:
    """Within an equation Pandoc keeps deleted text, drops comments, and joins the lines of a display."""
    out: list[str] = []
    position = deleted = depth = start = 0
    display = False
    for tag in _TAG.finditer(xml):
        closes, name, written = bool(tag[1]), tag[2], tag[0]
        if not deleted:
            out.append(
                xml[position : tag.start()].translate(_LETTERS) if depth else xml[position : tag.start()]
            )
        position, change = tag.end(), 0 if written.endswith("/>") else -1 if closes else 1
        if name in ("w:del", "w:moveFrom") and change:
            deleted = max(deleted + change, 0)
        elif deleted or (name.startswith("m:") and not change):
            continue
        elif name == "w:commentRangeStart" and depth:
            out[start] = written + out[start]
        elif name == "m:oMath" and display and depth == 1 and not closes and "</m:oMath>" in out[start:]:
            out.append("</m:oMathPara><m:oMathPara>" + written)
            depth += 1
        else:
            if not depth:
                start, display = len(out), name == "m:oMathPara"
            out.append(written)
            depth += change if name.startswith("m:") else 0
    return "".join([*out, xml[position:]])
