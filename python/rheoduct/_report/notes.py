"""Gathers the warnings of a calculation, so that they can stay with its result."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rheoduct._support.errors import user_stacklevel

Caught = list[warnings.WarningMessage]


@contextmanager
def noting() -> Iterator[Caught]:
    """Whatever the user's filters say."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        # Some libraries' deprecations are UserWarnings too, but say nothing of the user's case.
        warnings.simplefilter("ignore", DeprecationWarning)
        yield caught


def warn_again(caught: Iterable[warnings.WarningMessage]) -> tuple[str, ...]:
    """Hands them on to the user's filters, each once, and gives their texts."""
    once = {str(each.message): each.message for each in caught}
    for warning in once.values():
        warnings.warn(warning, stacklevel=user_stacklevel())
    return tuple(once)
