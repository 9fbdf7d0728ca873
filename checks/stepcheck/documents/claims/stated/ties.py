"""What shows that a stated result comes from a formula: a label, words, or plain adjacency."""

from __future__ import annotations

from stepcheck.documents import thresholds
from stepcheck.documents.context.model import SENTENCE, Premise, Reach, Where
from stepcheck.documents.link import Link
from stepcheck.documents.words import Cue


def tie(link: Link, premise: Premise, *topics: Cue) -> str:
    """In words, for `Failure.tie`; empty if it is in doubt.
    `topics` are the cues that name this kind of result.

    The caller has made sure that no nearer formula could be the source instead.
    """
    if premise.cited:
        return "its label, or a comment,"
    if premise.reach > Reach.OWN or link.words.find((Cue.SUPPOSE, Cue.IF), Where.CLAUSE):
        return ""
    adjacent = premise.reach is Reach.NEAR and premise.sentences <= thresholds.ADJACENT
    word = link.words.find(topics, *SENTENCE) if premise.reach is Reach.NEAR else None
    word = word or (link.words.find(Cue.CONSEQUENCE, Where.CLAUSE) if adjacent else None)
    return f"“{word.text}”" if word else ""
