"""The inputs of a sweep, and any stretch of their samples."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct import _statistics
from rheoduct._support.convert import Array
from rheoduct._sweep._quantiles import (
    EMPTY_TABLE,
    TABLE_POINTS,
    is_distribution,
    tabulate,
    tail_quantiles,
)

# SciPy reveals direction numbers only by stepping through the sequence, so longer sweeps repeat
# the first 2**22 points under fresh random shifts.
_SOBOL_ORDER = 22
_SOBOL_BITS = 30


@dataclass(frozen=True)
class _Variable:
    distribution: Any
    key: int
    directions: NDArray[np.uint64]
    table: Array
    whole: bool

    def draw(self, start: int, out: Array, strata: NDArray[np.uint8]) -> NDArray[Any]:
        missed, tails = _statistics.draw(self.key, self.directions, self.table, start, out, strata)
        if missed.size:
            out[missed] = tail_quantiles(self.distribution, tails)
        return out.astype(np.int64) if self.whole else out


class Sampler:
    """Draws the inputs. A sample depends on the seed, the input's name and its index alone."""

    def __init__(self, inputs: Mapping[str, Any], samples: int, seed: int, method: str) -> None:
        for name, value in inputs.items():
            _check_input(name, value)
        self.names = sorted(name for name, value in inputs.items() if is_distribution(value))
        self._constants = {name: inputs[name] for name in inputs if name not in self.names}
        directions = np.empty((len(self.names), 0), np.uint64)
        if method == "sobol" and self.names:
            directions = _sobol_directions(len(self.names), samples, seed)
        self._variables = [
            _Variable(
                inputs[name],
                _stream_key(seed, name),
                row,
                tabulate(inputs[name]) if samples > TABLE_POINTS else EMPTY_TABLE,
                _gives_integers(inputs[name]),
            )
            for name, row in zip(self.names, directions, strict=True)
        ]

    def draw(
        self, start: int, count: int, *, stratify: bool = False
    ) -> tuple[dict[str, Any], NDArray[np.uint8]]:
        """The model's arguments and, if asked, the stratum of each sample of each variable."""
        block = np.empty((len(self.names), count))
        strata = np.empty((len(self.names), count if stratify else 0), np.uint8)
        drawn = {
            name: variable.draw(start, block[row], strata[row])
            for row, (name, variable) in enumerate(zip(self.names, self._variables, strict=True))
        }
        return self._constants | drawn, strata


def _check_input(name: object, value: Any) -> None:
    if not isinstance(name, str):
        raise TypeError(f"the keys of inputs must be the model's argument names; got {name!r}")
    if not is_distribution(value):
        if hasattr(value, "rvs"):
            raise TypeError(
                f"input {name!r} has no quantile function (ppf): give one distribution of one "
                "variable for each input, and combine them inside the model"
            )
        return
    try:
        median = (getattr(value, "ppf", None) or value.icdf)(0.5)
    except TypeError as error:
        raise TypeError(f"input {name!r} is a distribution without its parameters") from error
    if np.ndim(median) != 0:
        raise ValueError(f"input {name!r} has array parameters; it must be a single distribution")
    if not np.isfinite(median):
        raise ValueError(
            f"input {name!r} has impossible parameters, such as a scale that is not positive: "
            f"its median is {median}"
        )


def _gives_integers(distribution: Any) -> bool:
    """Whether it is discrete on the integers, so that a model may index with its samples."""
    family = getattr(distribution, "dist", distribution)
    listed = np.asarray(getattr(family, "xk", 0))
    return (
        hasattr(family, "pmf")
        and not hasattr(family, "pdf")
        and bool(np.all(listed % 1 == 0) and distribution.ppf(0.5) % 1 == 0)
    )


def _stream_key(seed: int, name: str) -> int:
    sequence = np.random.SeedSequence(seed, spawn_key=tuple(name.encode()))
    return int(sequence.generate_state(1, np.uint64)[0])


def _sobol_directions(dimensions: int, samples: int, seed: int) -> NDArray[np.uint64]:
    """Scrambled direction numbers as 64-bit fractions, one row for each dimension."""
    from scipy.stats import qmc

    engine = qmc.Sobol(dimensions, bits=_SOBOL_BITS, seed=np.random.default_rng(seed))
    order = min(max((samples - 1).bit_length(), _statistics.LEAST_SOBOL_ORDER), _SOBOL_ORDER)
    origin = (engine.random(1)[0] * 2**_SOBOL_BITS).astype(np.uint64)
    directions = np.empty((dimensions, order), np.uint64)
    for bit in range(order):
        # In Gray-code order, point 2**bit is the origin plus directions `bit` and `bit - 1`.
        engine.fast_forward(2**bit - engine.num_generated)
        point = (engine.random(1)[0] * 2**_SOBOL_BITS).astype(np.uint64)
        directions[:, bit] = point ^ origin ^ (directions[:, bit - 1] if bit else np.uint64(0))
    return directions << np.uint64(64 - _SOBOL_BITS)
