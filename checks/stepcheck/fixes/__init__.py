"""The kinds of slip, as small edits to the text of a side, and the search for one that mends it.

Documents and grading share this. Importing the package, or `written`, imports no SymPy.
"""
