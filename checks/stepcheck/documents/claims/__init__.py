"""What a text can assert, a module for each kind. None of them refutes: a failure goes to the gate.

To add a kind, write a module with the two functions of `interface.ClaimKind`, and list it in `kinds.py`.
"""
