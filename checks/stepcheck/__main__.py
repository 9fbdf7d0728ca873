"""Where `stepcheck` and `python -m stepcheck` start."""

import os
import sys
from typing import NoReturn


def start() -> NoReturn:
    # The order of SymPy's sets, and with it the course of a proof, depends on the hash seed. Forked
    # workers inherit ours, which only a new interpreter can set.
    if sys.platform == "linux" and "PYTHONHASHSEED" not in os.environ:
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"PYTHONHASHSEED": "0"})
    from stepcheck.cli import main

    main()


if __name__ == "__main__":
    start()
