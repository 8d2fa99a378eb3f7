"""What starts a surge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rheoduct.reference._numerics import require


@dataclass(frozen=True)
class ValveClosure:
    """A valve at the outlet closes. See `rheoduct.surge.ValveClosure`.

    Parameters
    ----------
    time : float
        In s, zero or more.
    opening, moments : sequence of float
        Its flow coefficient over the first, and when it has each, as shares of the time.
    back_pressure : float, optional
        Absolute, in Pa; by default the atmosphere's.
    """

    time: float
    opening: Sequence[float] = (1.0, 0.0)
    moments: Sequence[float] | None = None
    back_pressure: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require(not self.time < 0, "time", self.time, "zero or positive")

    def _opening_at(self, time: float) -> float:
        last = len(self.opening) - 1
        points = zip(self.moments or [k / last for k in range(last + 1)], self.opening, strict=True)
        share = time / self.time if self.time else math.inf
        for (start, first), (end, second) in pairwise(points):
            if share < end * (1 - 1e-12):
                return first + (second - first) * (share - start) / (end - start)
        return self.opening[-1]


@dataclass(frozen=True)
class PumpTrip:
    """Centrifugal pumps lose their power. See `rheoduct.surge.PumpTrip`.

    Parameters
    ----------
    inertia : float
        Of one pump with its motor, in kg m².
    pump : str, optional
        The label of the pump that trips, if the others run on.
    """

    inertia: float
    pump: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require(not self.inertia < 0, "inertia", self.inertia, "zero or positive")


@dataclass(frozen=True)
class Oscillation:
    """The flow at one end follows ``Q₀ (1 + A sin 2πft)``. See `rheoduct.surge.Oscillation`.

    Parameters
    ----------
    amplitude_ratio, frequency : float
        A, and f in Hz.
    at : {"outlet", "inlet"}
        Where the flow is imposed.
    """

    amplitude_ratio: float
    frequency: float
    at: str = field(default="outlet", kw_only=True)

    def _ratio_at(self, time: float) -> float:
        phase = math.tau * self.frequency * time
        grown = (1 - math.cos(phase)) / 2 if phase < math.pi else 1.0
        return 1 + self.amplitude_ratio * grown * math.sin(phase)
