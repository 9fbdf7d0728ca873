"""What is in force at each place of a document: the kinds of its names, its facts and its words. No SymPy."""
