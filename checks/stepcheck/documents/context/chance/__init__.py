"""What a text says of random variables, events and diffusions.

`laws` and `processes` read one sentence, `table` keeps what they find, and `selection` picks for a step.
"""
