"""Writing files so that a reader never sees half of one."""

from __future__ import annotations

import os
import stat
from pathlib import Path


def write_atomically(path: Path, data: str | bytes) -> None:
    """Replace the file's content in one step, making its folder if need be. Text is written as UTF-8.

    A link is followed and permissions are kept. Raises OSError, and then leaves the old file as it was.
    """
    content = data.encode("utf-8", "replace") if isinstance(data, str) else data
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):
        # A device or a pipe, such as /dev/stdout, must be written to rather than replaced.
        path.write_bytes(content)
        return
    target = Path(os.path.realpath(path))
    if mode is not None and not os.access(target, os.W_OK):
        raise PermissionError(13, "Permission denied", str(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            draft.chmod(stat.S_IMODE(mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def why(error: OSError) -> str:
    """The cause of a failed read or write, to follow a colon in a message."""
    return (error.strerror or str(error)).lower()
