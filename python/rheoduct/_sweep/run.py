"""`sweep`: a model under uncertain inputs."""

import numbers
from collections.abc import Callable, Mapping
from contextlib import closing
from typing import Any, Literal

import numpy as np

from rheoduct._support.errors import warn_all
from rheoduct._support.progress import progress_bar
from rheoduct._support.wording import counted, kind_of
from rheoduct._sweep.job import Job, Partial
from rheoduct._sweep.sampling import Sampler
from rheoduct._sweep.summary import Summaries
from rheoduct._sweep.workers import run_in_order

CHUNK_SIZE = 2**17
# The floats of one worker's inputs: 100 MiB, a whole chunk of 100 inputs.
_BUDGET = 100 * CHUNK_SIZE
# Beyond this a double no longer counts exactly.
MOST_SAMPLES = 2**53


def sweep(
    model: Callable[..., Any],
    inputs: Mapping[str, Any],
    samples: int,
    *,
    seed: int = 0,
    method: Literal["random", "sobol"] = "random",
    executor: Any = None,
    chunk_size: int = CHUNK_SIZE,
    progress: bool | None = None,
    correlation: Mapping[tuple[str, str], float] | None = None,
    total_sensitivity: bool = False,
) -> Any:
    """Run a model on samples of its inputs, and summarise its outputs in bounded memory.

    An impossible sample, such as a negative viscosity from the tail of a normal distribution,
    gives NaN and is counted in `Summary.invalid`. A law used outside its checked range gives one
    `RangeWarning` for the whole sweep. One seed gives identical summaries on any number of
    workers of any kind.

    Parameters
    ----------
    model : callable
        ``model(**arrays)`` gives an array with one value for each sample, or a dict of them. It is
        called from several threads at once.
    inputs : dict
        For each argument of the model: a `scipy.stats` distribution in SI (any object with `ppf`
        or `icdf`); a `FitResult`, for which the model gets a fluid whose parameters are arrays,
        drawn together from the fit's covariance; or a constant, which is passed as it is.
    samples : int
        How many to draw, from 1 to 2⁵³. A whole float such as ``1e7`` will do.
    seed : int
        Zero or more.
    method : {"random", "sobol"}
        Scrambled Sobol points converge faster on a smooth model, most of all when `samples` is a
        power of two.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Where to run. By default, on as many threads as `set_threads` allows: all the cores.
    chunk_size : int
        The samples in one call of the model. Lower it to share a few slow samples among workers.
        With over 100 uncertain inputs the default is halved until they fit in 100 MiB.
    progress : bool, optional
        Whether to show a progress bar on standard error. By default, only on a terminal.
    correlation : dict, optional
        ``{("a", "b"): r}`` with −1 < r < 1: the correlation of the normal scores of two
        distributions (a Gaussian copula). Each keeps its own distribution, and their rank
        correlation is ``(6/π) asin(r/2)``. Pairs that are left out are uncorrelated.
    total_sensitivity : bool
        Whether to find `Summary.total_sensitivity` too. The model then runs once more for each
        uncertain input, on the first 2²⁰ samples. Every other statistic stays as it is.

    Returns
    -------
    Summary or Summaries
        One summary or, if the model gives a dict, a dict of them.

    Raises
    ------
    ValueError
        For a distribution with impossible parameters, a correlation matrix that is not positive
        definite, or an output without one value for each sample.
    TypeError
        For a model that a process pool cannot be sent.

    Warns
    -----
    RangeWarning
        Once for each law that was used outside its checked range, with the count of samples.

    Examples
    --------
    >>> import rheoduct as rd
    >>> from scipy import stats
    >>> inputs = {"re": stats.norm(1e5, 1e4), "relative_roughness": stats.uniform(0, 1e-3)}
    >>> f = rd.sweep(rd.friction.colebrook, inputs, 200_000)
    >>> f.quantile([0.05, 0.5, 0.95]).round(4)
    array([0.0182, 0.0204, 0.0221])
    >>> max(f.sensitivity, key=f.sensitivity.get)
    'relative_roughness'

    The variance of a sum is ``3² + 4² + 2 r · 3 · 4``:

    >>> inputs = {"a": stats.norm(0, 3), "b": stats.norm(0, 4)}
    >>> total = rd.sweep(lambda a, b: a + b, inputs, 200_000, correlation={("a", "b"): -0.875})
    >>> round(total.std, 1)
    2.0

    Neither factor of this product has any effect alone, but all of its variance involves each:

    >>> product = rd.sweep(lambda a, b: a * b, inputs, 200_000, total_sensitivity=True)
    >>> round(product.sensitivity["a"], 1), round(product.total_sensitivity["a"], 1)
    (0.0, 1.0)
    """
    if not callable(model):
        raise TypeError(f"model must be a function of the inputs; got {kind_of(model)}")
    if not isinstance(inputs, Mapping):
        raise TypeError(f"inputs must be a dict of distributions; got {kind_of(inputs)}")
    if method not in ("random", "sobol"):
        raise ValueError(f"method must be 'random' or 'sobol'; got {method!r}")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(
            "executor must be a concurrent.futures executor or a dask.distributed Client; "
            f"got {executor!r}"
        )
    if not isinstance(total_sensitivity, bool | np.bool_):
        raise TypeError(f"total_sensitivity must be True or False; got {total_sensitivity!r}")
    samples = _whole_number("samples", samples, least=1)
    if samples > MOST_SAMPLES:
        raise ValueError(f"samples must be at most 2**53; got {samples}")
    chunk_size = _whole_number("chunk_size", chunk_size, least=1)
    seed = _whole_number("seed", seed, least=0)
    sampler = Sampler(inputs, samples, seed, method, correlation, total_sensitivity)
    if chunk_size == CHUNK_SIZE:
        while chunk_size > 1 and chunk_size * sampler.width > _BUDGET:
            chunk_size //= 2
    job = Job(model, sampler, chunk_size)

    total = Partial()
    with (
        progress_bar(f"Sweeping {counted(samples, 'sample')}", samples, progress) as advance,
        closing(run_in_order(job, samples, executor)) as partials,
    ):
        for done, partial in partials:
            total.merge(partial)
            advance(done)

    warn_all(total.out_of_range)
    summaries = {
        name: output.summary(sampler.owners, total_sensitivity)
        for name, output in total.outputs.items()
    }
    return summaries[None] if list(summaries) == [None] else Summaries(summaries)


def _whole_number(name: str, value: Any, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number; got {value!r}")
    number: Any = value
    if not least <= number < float("inf") or number != int(number):
        raise ValueError(f"{name} must be a whole number, {least} or more; got {value}")
    return int(number)
