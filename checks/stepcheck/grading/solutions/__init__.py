"""Whether two equations, inequalities or systems have the same solutions.

A difference is shown by a point that solves one and not the other. Sameness needs an argument: sampling
alone would call any two equations the same, since both are false almost everywhere.
"""
