"""Marking answers and working.

`marking.grade` marks one answer, and `classroom.grade_sheet` marks a sheet in worker processes. This
package imports neither, so that reading a sheet and reporting on it need no SymPy.
"""
