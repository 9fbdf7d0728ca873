"""Runs Pandoc where it can reach no file and no network, with bounds on its time and memory."""

from __future__ import annotations

import json
import subprocess
from typing import Any

from stepcheck.errors import InputError, MissingExtra

_SECONDS = 120
_ARGUMENTS = ("+RTS", "-M1G", "-RTS", "--sandbox", "--from=docx+styles", "--to=json", "--track-changes=all")
_OUT_OF_MEMORY = 251


def blocks_of(docx: bytes, shown: str) -> list[Any]:
    """The blocks of Pandoc's syntax tree. Raises InputError."""
    try:
        import pypandoc

        command = [pypandoc.get_pandoc_path(), *_ARGUMENTS]
        done = subprocess.run(command, input=docx, capture_output=True, timeout=_SECONDS, check=False)
    except (ImportError, OSError):
        raise MissingExtra(
            shown, "a Word file needs Pandoc, which `pip install 'stepcheck[word]'` installs"
        ) from None
    except subprocess.TimeoutExpired:
        raise InputError(
            shown, f"Pandoc did not read it within {_SECONDS} seconds; split the document"
        ) from None
    if done.returncode == _OUT_OF_MEMORY:
        raise InputError(shown, "Pandoc needs more than its limit of 1 GB to read it; split the document")
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").split())[:200]
        raise InputError(shown, f"the Word file is damaged; Pandoc says: {said}")
    blocks: list[Any] = json.loads(done.stdout)["blocks"]
    return blocks
