"""Where `stepcheck` and `python -m stepcheck` start."""

import gc
import os
import sys
from typing import NoReturn

_YOUNG_OBJECTS = 50_000
"""Imports and cached results make many objects and no garbage, so collecting often only costs time."""
_SYMPY_CACHE = 10_000
"""Neighbouring steps build the same expressions, more of them than SymPy keeps by default."""


def start() -> NoReturn:
    # The order of SymPy's sets, and with it the course of a proof, depends on the hash seed. Forked
    # workers inherit ours, which only a new interpreter can set.
    if sys.platform == "linux" and "PYTHONHASHSEED" not in os.environ:
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"PYTHONHASHSEED": "0"})
    os.environ.setdefault("SYMPY_CACHE_SIZE", str(_SYMPY_CACHE))
    gc.set_threshold(_YOUNG_OBJECTS)
    from stepcheck.cli import main

    main()


if __name__ == "__main__":
    start()
