"""Read the Markdown cells of a Jupyter notebook, with the lines that they have in the file."""

from __future__ import annotations

import json
import json.decoder
import json.scanner
import re
from bisect import bisect_right
from typing import Any

from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.files import TexFile
from stepcheck.documents.readers.markdown import read_markdown
from stepcheck.documents.readers.metadata import learn_script, learn_yaml
from stepcheck.documents.readers.tex import line_starts
from stepcheck.documents.source import Item, Origin
from stepcheck.errors import InputError
from stepcheck.results import Message

MAX_NOTEBOOK_BYTES = 200_000_000
"""Far above the limit for text, because pictures make up most of a large notebook."""
_TYPESET = ("text/latex", "text/markdown", "latex", "tex", "markdown")


class _Located(str):
    """A JSON string that knows its offset in the file."""

    offset: int


def read_notebook(text: str, expander: Expander) -> list[Item]:
    shown, starts = expander.files.shown, line_starts(text)
    items: list[Item] = []
    for number, cell in enumerate(cells_of(text, shown), start=1):
        source = cell.get("source", []) if isinstance(cell, dict) else None
        is_text = not isinstance(cell, dict) or cell.get("cell_type") in ("markdown", "heading")
        parts: list[Any] = source if isinstance(source, list) else [source]
        sound = all(isinstance(part, _Located) for part in parts)
        if not is_text:
            if sound and parts and (cell.get("cell_type") == "raw" or parts[0].startswith("%%")):
                items += _other_cell(_origin(parts, starts, shown, number), cell, expander)
        elif not sound:
            expander.files.messages.append(
                Message(shown, None, f"cell {number} is malformed and was not read")
            )
        elif parts:
            items += read_markdown(_origin(parts, starts, shown, number), expander)
    return items


def _other_cell(origin: Origin, cell: dict[str, Any], expander: Expander) -> list[Item]:
    """A raw cell, or one of code that opens with a magic, may be typeset or hold macros."""
    metadata = cell.get("metadata")
    kinds = [metadata.get(key) for key in ("format", "raw_mimetype")] if isinstance(metadata, dict) else []
    if re.match(r"%%(?:latex|markdown)\b", origin.text) or any(kind in _TYPESET for kind in kinds):
        return read_markdown(origin, expander, indented_code=False)
    learn_script(origin.text, expander)
    if origin.text.startswith("---\n"):
        learn_yaml(origin.text, expander.files.path, expander, origin.place(0, 0))
    elif cell.get("cell_type") == "raw":
        expander.learn(TexFile(expander.files.path, origin, {}))
    return []


def cells_of(text: str, shown: str) -> list[Any]:
    notebook = _parsed(text, shown)
    sheets = notebook.get("worksheets", [notebook]) if isinstance(notebook, dict) else None
    if isinstance(sheets, list):  # Worksheets belong to version 3 of the format.
        lists: list[Any] = [sheet.get("cells") if isinstance(sheet, dict) else None for sheet in sheets]
        if all(isinstance(cells, list) for cells in lists):
            return [cell for cells in lists for cell in cells]
    raise InputError(shown, "this is JSON but not a notebook: it has no list of cells")


def _parsed(text: str, shown: str) -> Any:
    # Only the scanner that is written in Python lets us see where a string stands.
    decoder: Any = json.JSONDecoder(strict=False, parse_int=float)
    scan = decoder.parse_string

    def located(document: str, offset: int, strict: bool) -> tuple[_Located, int]:
        value, end = scan(document, offset, strict)
        string = _Located(value)
        string.offset = offset
        return string, end

    decoder.parse_string = located
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    try:
        return decoder.decode(text)
    except json.JSONDecodeError as error:
        cause = "it holds a merge conflict" if "\n<<<<<<< " in text else error.msg.removesuffix(" at").lower()
        raise InputError(shown, f"the notebook is not valid JSON: {cause}", error.lineno) from None
    except RecursionError:
        raise InputError(shown, "the JSON is nested too deeply to be a notebook") from None


def _origin(parts: list[_Located], starts: tuple[int, ...], shown: str, cell: int) -> Origin:
    lines = [bisect_right(starts, part.offset) + 1 for part in parts]
    texts = [_clean(part) for part in parts]
    breaks: list[int] = []
    offset = 0
    for text, line, following in zip(texts, lines, lines[1:], strict=False):
        offset += len(text)
        breaks += [offset] * (following - line)
    return Origin(shown, "".join(texts), tuple(breaks), lines[0], cell)


def _clean(text: str) -> str:
    """JSON can spell what no decoded file holds: returns, nulls and halves of surrogate pairs."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", " ")
    return text.encode("utf-8", "replace").decode()
