"""Replacing files and naming them, both of which need more care on Windows."""

import ctypes
import errno
import os
import shutil
import sys
import time
import uuid
from pathlib import Path

# A virus scanner, the search index or a synchronised folder holds a new file for a moment.
_PAUSES = (0.05, 0.15, 0.3, 0.5, 1.0)


def write_atomically(path: Path, data: bytes) -> None:
    """Readers see the old file or the new one, never a part of either."""
    check_replaceable(path)
    target = path.resolve()
    temporary = target.with_name(f".rheoduct-{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        _replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        temporary.unlink(missing_ok=True)


def check_replaceable(path: Path) -> None:
    if sys.platform == "win32" and path.is_file():
        if not os.access(path, os.W_OK):
            problem = "the file is read-only. Make it writable, or give another name"
            raise PermissionError(errno.EACCES, problem, str(path))
        _replace(path, path)  # This changes nothing, but needs the same access.


def name_for_c(folder: str | Path) -> Path:
    """An existing folder's name for a C library, which on Windows misreads all but ASCII.

    A user's temporary folder lies under their own name, with any accents that it has.
    """
    if sys.platform == "win32" and not str(folder).isascii():
        short = ctypes.create_unicode_buffer(32768)
        found = ctypes.windll.kernel32.GetShortPathNameW(str(folder), short, len(short))
        if not (found and short.value.isascii()):
            raise OSError(
                f"the folder {folder} cannot be used, because of the letters in its name. "
                r"Set the environment variable TEMP to a folder such as C:\Temp"
            )
        return Path(short.value)
    return Path(folder)


def _replace(source: Path, target: Path) -> None:
    if sys.platform != "win32":
        return os.replace(source, target)
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        try:
            return os.replace(source, target)
        except PermissionError:
            continue
    problem = (
        "the file is open in another program, such as Excel, or you may not change it. "
        "Close it there, or give another name"
    )
    raise PermissionError(errno.EACCES, problem, str(target))
