"""Stated results: a module for each kind, which checks a result against the formulas that it may come from.

A result that can be shown from its premises holds, whatever the words. For one that fails, `ties` says
whether the text derives it from them.
"""
