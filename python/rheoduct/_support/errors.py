"""What happens on impossible input, outside a checked range, and when a solver fails."""

import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FrameType
from typing import Literal, SupportsInt

InvalidMode = Literal["raise", "nan"]

invalid_mode: ContextVar[InvalidMode] = ContextVar("invalid_mode", default="raise")
_collector: ContextVar["Counter[Concern] | None"] = ContextVar("collector", default=None)
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class RangeWarning(UserWarning):
    """A result is in doubt: a law was used outside its checked range, or physics was left out.

    The value is still returned. A call gives each warning once, however many cases it has.

    Parameters
    ----------
    law : str
        The law, or whatever else the warning is about. The parameters are kept as attributes.
    checked_range : str
        The range in which the law was checked, in words.
    count : int
        The number of cases that the warning is about.
    message : str
        What happened and what to do, where that is more than a law used outside its range.

    Examples
    --------
    >>> import warnings, rheoduct as rd
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     f = rd.friction.colebrook([1000, 2000, 1e5], 1e-4)
    >>> caught[0].message.law, caught[0].message.count
    ('colebrook', 2)
    """

    def __init__(
        self, law: str, checked_range: str = "", count: int = 1, message: str = ""
    ) -> None:
        super().__init__(law, checked_range, count, message)
        self.law = law
        self.checked_range = checked_range
        self.count = count
        self.message = message

    def __str__(self) -> str:
        if self.message:
            return self.message + (f" This holds for {self.count:,} cases." * (self.count > 1))
        cases = "1 case is" if self.count == 1 else f"{self.count} cases are"
        return (
            f"{self.law}: {cases} outside the checked range ({self.checked_range}). The law is "
            "extrapolated there, so take the result as an estimate."
        )


@dataclass(frozen=True)
class Concern:
    """A `RangeWarning` without its count, by which the same warning is recognised.

    Messages that differ only in a place or a number share a `checked_range`, and the first is kept.
    """

    law: str
    checked_range: str
    message: str = field(default="", compare=False)

    def warn(self, count: int) -> None:
        """Issue the warning for `count` cases, if there are any."""
        if not count:
            return
        if (counts := _collector.get()) is not None:
            counts[self] += int(count)
        else:
            warnings.warn(self.as_warning(count), stacklevel=user_stacklevel())

    def as_warning(self, count: int) -> RangeWarning:
        return RangeWarning(self.law, self.checked_range, int(count), self.message)


class DataWarning(UserWarning):
    """Measurements were left out, or do not agree with each other.

    Examples
    --------
    >>> import warnings, rheoduct as rd
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", rd.DataWarning)  # Refuse doubtful readings.
    ...     curve = rd.FlowCurve([1, 10, 100], [2, 6, 20])
    """


class FlowCurveError(ValueError):
    """A file holds no flow curve that can be read without guessing.

    Examples
    --------
    >>> import pathlib, rheoduct as rd
    >>> _ = pathlib.Path("notes.csv").write_text("nothing was measured")
    >>> try:
    ...     rd.read_flow_curve("notes.csv")
    ... except rd.FlowCurveError:
    ...     print("no flow curve")
    no flow curve
    """


class ConvergenceError(RuntimeError):
    """A solver missed its tolerance. No result is returned.

    Examples
    --------
    >>> import rheoduct as rd
    >>> issubclass(rd.ConvergenceError, ValueError)  # The input is not at fault.
    False
    """


@contextmanager
def errstate(*, invalid: InvalidMode = "raise") -> Iterator[None]:
    """Choose what an impossible case does: raise ``ValueError``, or become NaN.

    The setting holds inside the ``with`` block, for the current thread or task.

    Parameters
    ----------
    invalid : {"raise", "nan"}
        With ``"nan"`` the other cases of an array are still answered.

    Raises
    ------
    ValueError
        For any other choice.

    Examples
    --------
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
def collect_range_warnings() -> Iterator[Counter[Concern]]:
    """Count the cases of this thread's range warnings instead of issuing them."""
    counts: Counter[Concern] = Counter()
    token = _collector.set(counts)
    try:
        yield counts
    finally:
        _collector.reset(token)


def warn_range(law: str, checked_range: str, count: int) -> None:
    """Warn that `count` cases took a law outside the range in which it was checked."""
    Concern(law, checked_range).warn(count)


def warn_that(subject: str, message: str, count: SupportsInt) -> None:
    """Warn of anything else, in whole sentences: what happened, where, and what to do."""
    Concern(subject, message, message).warn(int(count))


def warn_all(counts: Mapping[Concern, int]) -> None:
    """Issue warnings that were collected."""
    for concern, count in counts.items():
        concern.warn(count)


def user_stacklevel() -> int:
    """The `stacklevel` at which the caller's warning points at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
