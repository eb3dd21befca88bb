"""Telling a file that can be rewound from one that only says so."""

import os
import stat
from typing import IO


def can_seek(file: IO[bytes]) -> bool:
    """Whether this is a regular file, or one in memory. On Windows a pipe also claims to be seekable."""
    if not file.seekable():
        return False
    try:
        descriptor = file.fileno()
    except OSError:
        return True
    return stat.S_ISREG(os.fstat(descriptor).st_mode)
