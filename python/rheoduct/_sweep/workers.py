"""Running the stretches of a sweep on threads, an executor or a Dask client."""

import pickle
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from threading import Event
from typing import Any

from rheoduct._support.runtime import get_threads
from rheoduct._sweep.job import Job, Partial

# A task is long enough to hide the cost of sending it, and short enough to share the work evenly.
_TARGET_TASKS = 64
_MOST_CHUNKS_IN_A_TASK = 32
_TASKS_AHEAD_FOR_EACH_WORKER = 4


def run_in_order(job: Job, samples: int, executor: Any) -> Generator[tuple[int, Partial]]:
    """Each task's end and result, in the order of the samples.

    Neither the cut into tasks nor the order of the results depends on the workers. That is what
    makes the rounding of the merged statistics, and so every bit of a summary, reproducible.
    """
    chunks = samples // job.chunk_size
    step = job.chunk_size * min(max(chunks // _TARGET_TASKS, 1), _MOST_CHUNKS_IN_A_TASK)
    stretches = ((start, min(start + step, samples)) for start in range(0, samples, step))
    if executor is None and (get_threads() == 1 or samples <= step):
        yield from ((stop, job.run(start, stop)) for start, stop in stretches)
        return
    with _submitter(job, executor) as (submit, workers):
        # Few results wait at a time, so memory does not grow with the number of samples.
        pending: deque[tuple[int, Any]] = deque()

        def oldest() -> tuple[int, Partial]:
            stop, future = pending[0]
            result = _result_of(future)
            pending.popleft()
            return stop, result

        try:
            for start, stop in stretches:
                pending.append((stop, submit(start, stop)))
                while len(pending) >= _TASKS_AHEAD_FOR_EACH_WORKER * max(workers(), 1):
                    yield oldest()
            while pending:
                yield oldest()
        finally:
            for _, future in pending:
                future.cancel()


def _result_of(future: Any) -> Any:
    """On Windows, Ctrl-C does not end a wait, so each wait is short."""
    while isinstance(future, Future) and not future.done():
        wait([future], timeout=0.1)
    return future.result()


@contextmanager
def _submitter(
    job: Job, executor: Any
) -> Iterator[tuple[Callable[[int, int], Any], Callable[[], int]]]:
    """A function that starts a task, and one that counts the workers."""
    if executor is None or isinstance(executor, ThreadPoolExecutor):
        pool = executor or ThreadPoolExecutor(get_threads(), thread_name_prefix="rheoduct-sweep")
        abandoned, workers = Event(), pool._max_workers
        try:
            yield partial(pool.submit, partial(job.run, abandoned=abandoned)), lambda: workers
        finally:
            # Not waiting, so that an error or Ctrl-C reaches the user at once.
            abandoned.set()
            if executor is None:
                pool.shutdown(wait=False, cancel_futures=True)
        return

    def submit(start: int, stop: int, **options: Any) -> Any:
        return executor.submit(job.packed(start, stop).run, start, stop, **options)

    job.sampler.prepare_to_travel()
    if _is_dask_client(executor):
        # The job travels with each task: data scattered to a worker would die with it.
        yield partial(submit, pure=False), lambda: sum(executor.nthreads().values())
    else:
        if isinstance(executor, ProcessPoolExecutor):
            _check_pickles(job.packed(0, 0))
        workers = getattr(executor, "_max_workers", None) or get_threads()
        yield submit, lambda: workers


def _is_dask_client(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def _check_pickles(job: Job) -> None:
    try:
        pickle.dumps(job)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise TypeError(
            f"a process pool cannot be sent this model or its inputs ({error}). Define the model "
            "at the top level of a module, or use the default threads or a Dask client, which "
            "take lambdas and closures"
        ) from error
