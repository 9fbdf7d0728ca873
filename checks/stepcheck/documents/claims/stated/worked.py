"""A solution whose working the text points to, or that is one of a list.

The kinds for rewritings and rows would take it for a definition said again, or for one case among others.
So it is tried before them, but only to show that it holds.
"""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import solution
from stepcheck.documents.context.model import Where
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.results import Outcome


def recognises(link: Link) -> bool:
    pointed = any(each.cited for each in link.premises) or link.words.find(
        Cue.SUBSTITUTE, Where.CLAUSE, Where.BEFORE
    )
    listed = link.rows and link.rows[0].above and link.words.find(Cue.OR, Where.CLAUSE)
    return bool(pointed or listed) and solution.recognises(link)


def examine(check: Check) -> Iterator[Finding]:
    return (each for each in solution.examine(check) if isinstance(each, Outcome))
