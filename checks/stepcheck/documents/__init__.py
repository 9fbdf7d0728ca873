"""Documents to steps: readers find the formulas, then chains and scope make links for the judge.

Planning imports no SymPy. Only `judge` and `asserted` do.
"""

from stepcheck.documents.expression import plan_expression
from stepcheck.documents.planning import plan_document
from stepcheck.documents.readers import SUFFIXES

__all__ = ["SUFFIXES", "plan_document", "plan_expression"]
