"""The inputs of a sweep, and any stretch of their samples."""

import copy
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct import _statistics
from rheoduct._support.convert import Array
from rheoduct._sweep._quantiles import TABLE_POINTS
from rheoduct._sweep.correlation import copula_weights, weights_given_partners
from rheoduct._sweep.inputs import (
    Joint,
    check_input,
    is_distribution,
    is_joint,
    with_plain_temperatures,
)
from rheoduct._sweep.marginal import Fill, Marginal, Recording, standard_normal

# SciPy reveals direction numbers only by stepping through the sequence, so longer sweeps repeat
# the first 2**22 points under fresh random shifts.
_SOBOL_ORDER = 22
_SOBOL_BITS = 30
_NO_STRATA = np.empty(0, np.uint8)


class Sampler:
    """Draws the inputs. A sample depends on the seed, the input's name and its index alone.

    Each variable has a stream of uniform fractions: a distribution has one, a joint input several.
    The samples of a correlated input also depend on the streams of its partners. With `redraw`,
    each variable has a second stream, from which one input at a time can be drawn afresh.
    """

    def __init__(
        self,
        inputs: Mapping[str, Any],
        samples: int,
        seed: int,
        method: str,
        correlation: Mapping[tuple[str, str], float] | None = None,
        redraw: bool = False,
    ) -> None:
        inputs = {name: with_plain_temperatures(value) for name, value in inputs.items()}
        for name, value in inputs.items():
            check_input(name, value)
        distributions = {n: inputs[n] for n in sorted(inputs) if is_distribution(inputs[n])}
        self._weights = copula_weights(correlation, distributions)
        self._joints: dict[str, Joint] = {n: v._joint() for n, v in inputs.items() if is_joint(v)}
        self._constants = {
            n: v for n, v in inputs.items() if n not in distributions and n not in self._joints
        }
        distinct = {id(value): value for value in distributions.values()}
        made = {key: Marginal.of(value, samples > TABLE_POINTS) for key, value in distinct.items()}
        self._marginals = {name: made[id(value)] for name, value in distributions.items()}
        self._fingerprints: dict[str, Array] = {}
        self._normal = standard_normal() if self._weights or self._joints else None

        # The input that each variable belongs to, and each input's first variable.
        self.owners: list[str] = []
        self._rows: dict[str, int] = {}
        labels: list[str] = []
        for name in [*distributions, *sorted(self._joints)]:
            joint = self._joints.get(name)
            parts = [name] if joint is None else [f"{name}\0{part}" for part in joint.names]
            self._rows[name] = len(labels)
            labels += parts
            self.owners += [name] * len(parts)
        self._streams = _streams(labels, samples, seed, method)

        # The inputs that can be drawn afresh. Their streams follow those of all the variables.
        self.redrawable = list(self._rows) if redraw else []
        self._fresh_weights = {
            name: weights_given_partners(self._weights, name) for name in self._weights if redraw
        }
        if redraw:
            both = [*labels, *(f"\0{label}" for label in labels)]
            self._streams += _streams(both, samples, seed, method)[len(labels) :]

    @property
    def width(self) -> int:
        """The floats that are held for one sample."""
        return len(self.owners) + len(self._weights)

    def draw(
        self, start: int, count: int, *, stratify: bool = False, afresh: str | None = None
    ) -> tuple[dict[str, Any], NDArray[np.uint8]]:
        """The model's arguments and, if asked, the stratum of each sample of each variable.

        The input that `afresh` names gets other values, and all the rest keep theirs.
        """
        block = np.empty((len(self.owners), count))
        strata = np.empty((len(self.owners), count if stratify else 0), np.uint8)
        drawn: dict[str, Any] = {}
        for name, fill in self._fills(self._marginals, start, count, afresh).items():
            row = self._rows[name]
            drawn[name] = self._marginals[name].draw(fill, block[row], strata[row])
        for name, joint in self._joints.items():
            rows = slice(self._rows[name], self._rows[name] + len(joint.names))
            for row in range(rows.start, rows.stop):
                self._score(self._uniform(row, start, name == afresh), block[row], strata[row])
            drawn[name] = joint.draw(block[rows])
        return self._constants | drawn, strata

    def _uniform(self, row: int, start: int, fresh: bool = False) -> Fill:
        return partial(_statistics.draw, *self._streams[row + fresh * len(self.owners)], start)

    def _score(self, uniform: Fill, out: Array, strata: NDArray[np.uint8]) -> None:
        assert self._normal is not None
        self._normal.draw(uniform, out, strata)

    def _fills(
        self, names: Collection[str], start: int, count: int, afresh: str | None
    ) -> dict[str, Fill]:
        """What turns each of these distributions' tables into its samples."""
        fills = {name: self._uniform(self._rows[name], start, name == afresh) for name in names}
        if correlated := fills.keys() & self._weights.keys():
            uniforms = [self._uniform(self._rows[name], start) for name in self._weights]
            weights = self._weights
            if afresh in correlated:
                uniforms.append(fills[afresh])
                weights = weights | {afresh: self._fresh_weights[afresh]}
            scores = np.empty((len(uniforms), count))
            for uniform, out in zip(uniforms, scores, strict=True):
                self._score(uniform, out, _NO_STRATA)
            for name in correlated:
                own = weights[name]
                fills[name] = partial(_statistics.draw_correlated, own, scores[: len(own)])
        return fills

    def prepare_to_travel(self) -> None:
        """Note the distributions that survive pickling, and how a worker can tell that they did."""
        self._fingerprints = {
            name: marginal.fingerprint()
            for name, marginal in self._marginals.items()
            if marginal.pickles_faithfully()
        }

    def packed(self, draws: Iterable[tuple[int, int, str | None]]) -> "Sampler":
        """A sampler for these (start, count, afresh) of `draw`, to be sent to another process.

        A distribution that does not survive pickling stays here, and its answers go instead.
        """
        staying = {n: m for n, m in self._marginals.items() if n not in self._fingerprints}
        if not staying:
            return self
        recordings = {name: Recording(marginal.quantiles) for name, marginal in staying.items()}
        for start, count, afresh in draws:
            out = np.empty(count)
            new = staying.keys() if afresh is None else staying.keys() & {afresh}
            for name, fill in self._fills(new, start, count, afresh).items():
                replace(staying[name], quantiles=recordings[name]).draw(fill, out, _NO_STRATA)
        packed = copy.copy(self)
        packed._marginals = self._marginals | {
            name: replace(staying[name], quantiles=recordings[name].replay()) for name in staying
        }
        return packed

    def check_arrival(self) -> None:
        """Refuse to draw from a distribution that has become another on its way here."""
        for name, expected in self._fingerprints.items():
            found = self._marginals[name].fingerprint()
            if not np.allclose(found, expected, rtol=1e-12, atol=1e-6 * np.ptp(expected)):
                raise ValueError(
                    f"input {name!r} is another distribution on a worker than here; the workers "
                    "need the same code and library versions as this process"
                )


def _streams(
    labels: list[str], samples: int, seed: int, method: str
) -> list[tuple[int, NDArray[np.uint64]]]:
    """The key and the direction numbers of each, as cpp/sweep/sampling.hpp reads them."""
    directions = np.empty((len(labels), 0), np.uint64)
    if method == "sobol" and labels:
        directions = _sobol_directions(len(labels), samples, seed)
    return [(_stream_key(seed, x), row) for x, row in zip(labels, directions, strict=True)]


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
