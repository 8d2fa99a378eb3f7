"""The progress bar of a sweep."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rheoduct._support.wording import counted


@contextmanager
def progress_bar(samples: int, show: bool | None) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the number of samples done. None shows it on a terminal."""
    if not (show if show is not None else sys.stderr is not None and sys.stderr.isatty()):
        yield lambda done: None
        return

    from rich.console import Console
    from rich.progress import Progress

    with Progress(
        console=Console(stderr=True), transient=show is None, redirect_stdout=False
    ) as progress:
        task = progress.add_task(f"Sweeping {counted(samples, 'sample')}", total=samples)
        yield lambda done: progress.update(task, completed=done)
