"""Marking answers and working.

`marking.grade` marks one answer, and `running.classroom` marks a sheet in worker processes. This
package imports neither, so that reading a sheet and reporting on it need no SymPy.
"""
