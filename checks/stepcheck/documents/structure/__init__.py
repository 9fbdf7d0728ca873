"""How a document is laid out: sentences, chains, sections, examples and list items. No SymPy."""
