"""The LaTeX commands that name another file."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass

from stepcheck.documents.readers.macros import Macros
from stepcheck.documents.readers.tex import Cursor

_INPUTS = r"\input \include \subfile \subfileinclude \includestandalone \InputIfFileExists \@input"
_IMPORTS = r"\import \inputfrom \includefrom \subimport \subinputfrom \subincludefrom"
INCLUDES = frozenset(f"{_INPUTS} {_IMPORTS}".split())
PACKAGES = {
    **dict.fromkeys((r"\usepackage", r"\RequirePackage", r"\RequirePackageWithOptions", r"\require"), ".sty"),
    **dict.fromkeys((r"\documentclass", r"\LoadClass", r"\LoadClassWithOptions"), ".cls"),
}
_BARE_NAME = re.compile(r'"[^"\n]+"|(?:[\w./-]|\\(?!relax|endinput)[A-Za-z]+)+')


@dataclass(frozen=True)
class Wanted:
    name: str
    imported: bool
    """Its own folder is the first in which the files that it names are looked for."""
    relative: bool
    """It is named from the folder of the file that names it."""
    optional: bool


def wanted_by(command: str, cursor: Cursor, macros: Macros) -> Wanted | None:
    """Read the arguments of one of `INCLUDES`."""
    imported = command in _IMPORTS.split()
    cursor.take("*")
    cursor.option()
    folder = cursor.read(cursor.group()) if imported else ""
    name = cursor.read(cursor.group())
    if name is None and (bare := cursor.match(_BARE_NAME)):
        name = bare[0]
    if name is None or folder is None:
        return None
    path = os.path.join(*(re.sub('["{}]', "", macros.spelt_out(part)) for part in (folder, name)))
    relative = command.startswith(r"\sub")
    optional = command in (r"\InputIfFileExists", r"\@input")
    return Wanted(path, imported or relative, relative, optional)
