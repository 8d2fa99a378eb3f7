"""The choice of instruction set and thread count."""

import operator
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from rheoduct import _core

_ISAS = ("baseline", "avx2", "avx512")
_BASELINE_NAMES = ("sse2", "neon")
_MAX_THREADS = 4096


def set_threads(n: int) -> None:
    """Use up to `n` threads on large arrays. Results do not depend on it.

    The default is ``RHEODUCT_THREADS``, or else every core that the process may use.

    Parameters
    ----------
    n : int
        From 1 to 4096. It holds for the whole process.

    Raises
    ------
    TypeError
        Unless it is a whole number.
    ValueError
        If it is outside that range.

    Examples
    --------
    >>> before = get_threads()
    >>> set_threads(1)
    >>> get_threads()
    1
    >>> set_threads(before)
    """
    try:
        count = operator.index(n)
    except TypeError:
        raise TypeError(f"the thread count must be a whole number; got {n!r}") from None
    if not 1 <= count <= _MAX_THREADS:
        raise ValueError(f"the thread count must be from 1 to {_MAX_THREADS}; got {count}")
    _core.set_thread_count(count)


def get_threads() -> int:
    """The number of threads that large arrays may use.

    Returns
    -------
    int
        As `set_threads` left it.

    Examples
    --------
    >>> get_threads() >= 1
    True
    """
    return _core.thread_count()


@contextmanager
def thread_limit(n: int) -> Iterator[None]:
    """Cap the threads of kernels that are called from this thread."""
    previous = _core.set_local_thread_limit(n)
    try:
        yield
    finally:
        _core.set_local_thread_limit(previous)


def current_isa() -> str:
    return _core.available_isas()[_core.current_isa()]


def show_config() -> None:
    """Print the version, the vector path in use, the thread count and the compiler.

    Examples
    --------
    >>> show_config()
    rheoduct     ...
    vector path  ...
    threads      ...
    compiler     ...
    Python       ...
    """
    from rheoduct import __version__

    print(f"rheoduct     {__version__}")
    print(f"vector path  {current_isa()}")
    print(f"threads      {get_threads()}")
    print(f"compiler     {_core.compiler.strip()}")
    print(f"Python       {sys.version.split()[0]}, NumPy {np.__version__}")


def configure_from_environment() -> None:
    if isa := os.environ.get("RHEODUCT_ISA", "").strip().lower():
        if isa not in _ISAS + _BASELINE_NAMES:
            raise ValueError(f"RHEODUCT_ISA must be one of {', '.join(_ISAS)}; got {isa!r}")
        wanted = _ISAS.index(isa) if isa in _ISAS else 0
        no_faster = [built for built in _core.available_isas() if _ISAS.index(built) <= wanted]
        _core.select_isa(max(len(no_faster) - 1, 0))
        if not no_faster:
            warnings.warn(
                f"RHEODUCT_ISA asks for {isa}, but this copy of rheoduct was built without it and "
                f"will use {current_isa()}. Build it again with RHEODUCT_VECTOR_PATHS=all ./run, "
                "or with 'pip install .'.",
                RuntimeWarning,
                stacklevel=2,
            )

    if threads := os.environ.get("RHEODUCT_THREADS", "").strip():
        try:
            set_threads(int(threads))
        except ValueError:
            raise ValueError(
                f"RHEODUCT_THREADS must be a whole number from 1 to {_MAX_THREADS}; got {threads!r}"
            ) from None
    elif hasattr(os, "sched_getaffinity"):
        set_threads(len(os.sched_getaffinity(0)))
    else:
        set_threads(os.cpu_count() or 1)
