"""Claims that are made by words or by layout: a module for each kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from stepcheck.documents.context.implied import fields, instances, moduli, pairs, reductions, spectra, tables
from stepcheck.documents.context.implied.model import Given, Implied
from stepcheck.documents.context.model import Premise
from stepcheck.documents.source import Item
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.outline import Entry


class Implications:
    def __init__(self, entries: Sequence[Entry], items: Sequence[Item]) -> None:
        self.steps: dict[Entry, list[Implied]] = defaultdict(list)
        """Those that follow each entry's own."""
        self.premises: dict[tuple[Chain, int], tuple[Premise, ...]] = defaultdict(tuple)
        """For the link at an index of a chain."""
        chains = [(entry, entry.item) for entry in entries if isinstance(entry.item, Chain)]
        found = (
            each
            for kind in (fields, instances, moduli, pairs, reductions, spectra)
            for each in kind.find(chains)
        )
        for each in (*found, *tables.find(chains, items)):
            if isinstance(each, Given):
                self.premises[each.chain, each.index] += (each.premise,)
            else:
                self.steps[each.entry].append(each)
