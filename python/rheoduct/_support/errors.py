"""What happens on impossible input, outside a checked range, and when a solver fails."""

import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Literal

InvalidMode = Literal["raise", "nan"]

invalid_mode: ContextVar[InvalidMode] = ContextVar("invalid_mode", default="raise")
_collector: ContextVar[Counter[tuple[str, str]] | None] = ContextVar("collector", default=None)
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class RangeWarning(UserWarning):
    """A law was used outside the range in which it has been checked.

    The value is still returned. ``law``, ``checked_range`` and ``count`` say where and how often.
    """

    def __init__(self, law: str, checked_range: str = "", count: int = 1) -> None:
        super().__init__(law, checked_range, count)
        self.law = law
        self.checked_range = checked_range
        self.count = count

    def __str__(self) -> str:
        cases = "1 case is" if self.count == 1 else f"{self.count} cases are"
        return f"{self.law}: {cases} outside the checked range ({self.checked_range})"


class DataWarning(UserWarning):
    """Measurements were left out, or do not agree with each other."""


class FlowCurveError(ValueError):
    """A file holds no flow curve that can be read without guessing."""


class ConvergenceError(RuntimeError):
    """A solver missed its tolerance. No result is returned."""


@contextmanager
def errstate(*, invalid: InvalidMode = "raise") -> Iterator[None]:
    """Choose what an impossible element does: raise ``ValueError``, or become NaN.

    The setting holds for the current thread or task.

    >>> import rheoduct as rd
    >>> with rd.errstate(invalid="nan"):
    ...     rd.friction.laminar([1000, -1])
    array([0.064,   nan])
    """
    if invalid not in ("raise", "nan"):
        raise ValueError(f"invalid must be 'raise' or 'nan'; got {invalid!r}")
    token = invalid_mode.set(invalid)
    try:
        yield
    finally:
        invalid_mode.reset(token)


@contextmanager
def collect_range_warnings() -> Iterator[Counter[tuple[str, str]]]:
    """Count this thread's range warnings by (law, checked range) instead of issuing them."""
    counts: Counter[tuple[str, str]] = Counter()
    token = _collector.set(counts)
    try:
        yield counts
    finally:
        _collector.reset(token)


def warn_range(law: str, checked_range: str, count: int) -> None:
    """Issue a RangeWarning for `count` cases, if there are any."""
    if not count:
        return
    if (counts := _collector.get()) is not None:
        counts[law, checked_range] += int(count)
    else:
        warnings.warn(RangeWarning(law, checked_range, int(count)), stacklevel=user_stacklevel())


def user_stacklevel() -> int:
    """The `stacklevel` at which the caller's warning points at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
