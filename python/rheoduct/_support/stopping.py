"""Lets one thread stop the long work of others, which Ctrl-C does not reach."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

_abandoned: ContextVar[Event | None] = ContextVar("abandoned", default=None)


@contextmanager
def stopped_by(event: Event | None) -> Iterator[None]:
    """Within this block, this thread's work ends soon after `event` is set."""
    token = _abandoned.set(event)
    try:
        yield
    finally:
        _abandoned.reset(token)


def stop_if_abandoned() -> None:
    """Long work calls this between its steps."""
    if (event := _abandoned.get()) is not None and event.is_set():
        raise CancelledError("the work was stopped, because nothing waits for its result")
