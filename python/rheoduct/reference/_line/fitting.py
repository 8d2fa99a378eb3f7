"""Fittings, valves and nozzles."""

import math
from bisect import bisect
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from rheoduct import fittings
from rheoduct.reference._line.element import Element, Place
from rheoduct.reference._numerics import require_non_negative, require_positive

# Cv is in US gallons a minute at 1 psi, and Kv in m³/h at 1 bar.
_KV_PER_CV = 60 * 3.785411784e-3 * math.sqrt(1e5 / 6894.757293168361)


@dataclass(frozen=True)
class Fitting(Element):
    """Fittings that each lose ``K₁/Re + K`` velocity heads. See `rheoduct.Fitting`.

    Parameters
    ----------
    name : str, optional
        A name from `rheoduct.fittings`; with `k`, `kv` or `cv`, only a label.
    count : float
        How many there are, zero or more.
    k : float, optional
        The loss in velocity heads, zero or positive.
    polymer_ratio : float, optional
        The loss at maximum drag reduction over that without polymer; by default the catalogue's
        value, or 1.
    kv : float, optional
        A valve's flow of water at 1 bar, in m³/h.
    cv : float, optional
        A valve's flow of water at 1 psi, in US gallons a minute.
    diameter : float, optional
        A round bore of its own, in m; by default that of the pipe before it, or of the first pipe.
    pressure_recovery : float
        A rated valve's F_L.
    style_modifier : float
        A rated valve's F_d.
    label : str, optional
        A name for the element.
    """

    name: str | None = None
    count: float = 1.0
    k: float | None = None
    polymer_ratio: float | None = None
    _: KW_ONLY
    kv: float | None = None
    cv: float | None = None
    diameter: float | None = None
    pressure_recovery: float = 0.9
    style_modifier: float = 0.46
    _entry: ClassVar[fittings.Entry | None] = None

    def __post_init__(self) -> None:
        ratings = sum(rating is not None for rating in (self.k, self.kv, self.cv))
        if ratings > 1 or (not ratings and self.name is None):
            raise ValueError("a Fitting needs a name or one of k, kv and cv")
        if not ratings and self.name is not None:
            object.__setattr__(self, "_entry", fittings.lookup(self.name))
        require_non_negative("count", self.count)
        require_non_negative("k", self.k or 0.0)
        for name in (
            "polymer_ratio",
            "kv",
            "cv",
            "diameter",
            "pressure_recovery",
            "style_modifier",
        ):
            if (value := getattr(self, name)) is not None:
                require_positive(name, value)

    def _loss(self, place: Place) -> float:
        stream, entry = place.before or place.after, self._entry
        assert stream
        pipe_bore = stream.section.hydraulic_diameter
        bore = self.diameter or pipe_bore
        speed_ratio = stream.section.area / (math.pi * bore**2 / 4) if self.diameter else 1.0
        velocity_head = stream.velocity_head * speed_ratio**2

        viscous, ratio = 0.0, 1.0
        if entry:
            # K₁/Re velocity heads are K₁ τw/16, with τw from the pipe's local power law.
            thinning = math.pow(speed_ratio * pipe_bore / bore, stream.state.n_prime)
            viscous = entry.laminar_constant * stream.state.laminar_stress * thinning / 16
            inertial, ratio = _coefficient(entry, bore) * velocity_head, entry.polymer_ratio
        elif kv := self.kv or (self.cv or 0.0) * _KV_PER_CV:
            gain = 1 + stream.share(place.dose) * ((self.polymer_ratio or 1.0) - 1)
            return self.count * self._valve_loss(place, kv, stream.section.area / speed_ratio, gain)
        else:
            inertial = (self.k or 0.0) * velocity_head
        gain = 1 + stream.share(place.dose) * ((self.polymer_ratio or ratio) - 1)
        return self.count * (viscous + gain * inertial)

    def _valve_loss(self, place: Place, kv: float, body_area: float, gain: float) -> float:
        """IEC 60534-2-1, with its corners rounded and its jump left out (docs/fittings.md)."""
        recovery, density = self.pressure_recovery, place.fluid.density
        area = kv / 3600 / math.sqrt(200)  # In which the velocity head of Kv is 1 bar.
        opening = area / body_area
        n = min(1 / min(opening, 1) ** 2, 1 + 140 * math.pow(0.04 * opening, 2 / 3))
        jet_speed = place.flow / (recovery * area)
        jet_diameter = self.style_modifier * math.sqrt(4 / math.pi * recovery * area)
        stress = place.fluid.stress(8 * jet_speed / jet_diameter)
        # Re = 8ρV²/τ in the jet, times the velocity of approach's factor.
        head = density * (place.flow / area) ** 2 / 2
        head_per_re = recovery**2 * stress / 16 / math.pow(1 + (recovery * opening) ** 2, 0.25)
        if head >= 1e4 * head_per_re:
            return gain * head
        creeping = (recovery / 0.026) ** 2 * head_per_re / n
        if not head:
            return creeping
        shortfall = math.log(1e4 * head_per_re) - math.log(head)
        decades = shortfall**3 / (shortfall**2 + 0.04) / math.log(10)
        factor = 1 - 0.33 * math.sqrt(recovery) * math.pow(n, -0.25) * decades
        return _rounded_max(gain * head / _rounded_max(factor, 0.35, 0.8) ** 2, creeping, 0.87)


def _rounded_max(first: float, second: float, reach: float) -> float:
    """The greater, raised along a parabola once the lesser is more than `reach` of it."""
    lesser, greater = sorted((first, second))
    if lesser <= reach * greater:
        return greater
    return greater * (1 + (lesser / greater - reach) ** 2 / ((1 - reach) * (3 + reach)))


def _coefficient(entry: fittings.Entry, bore: float) -> float:
    """Darby's ``K_i (1 + K_d / NPS^0.3)``, with the size read off the bores of schedule 40 pipe."""
    from fluids.piping import NPS40, S40i

    millimetres = 1000 * bore
    if not S40i[0] < millimetres < S40i[-1]:
        end = 0 if millimetres <= S40i[0] else -1
        size = NPS40[end] * millimetres / S40i[end]
    else:
        k = bisect(S40i, millimetres)
        along = (millimetres - S40i[k - 1]) / (S40i[k] - S40i[k - 1])
        size = NPS40[k - 1] + along * (NPS40[k] - NPS40[k - 1])
    smallness = entry.size_constant / math.pow(size, 0.3) + entry.bore_constant / bore
    return entry.turbulent_constant * (1 + smallness)


@dataclass(frozen=True)
class Nozzle(Element):
    """Jets that lose ``ρ (Q/(C A))²/2``, or more in viscous flow. See `rheoduct.Nozzle`.

    Parameters
    ----------
    area : float
        The total flow area A, in m², positive.
    discharge_coefficient : float
        C, positive.
    jet_count : float
        How many equal round jets share the area.
    label : str, optional
        A name for the element.
    """

    area: float
    discharge_coefficient: float = 0.95
    _: KW_ONLY
    jet_count: float = 1.0

    def __post_init__(self) -> None:
        require_positive("area", self.area)
        require_positive("discharge_coefficient", self.discharge_coefficient)
        require_positive("jet_count", self.jet_count)

    def _loss(self, place: Place) -> float:
        speed, diameter = (
            place.flow / self.area,
            math.sqrt(4 / math.pi * self.area / self.jet_count),
        )
        inertial = place.fluid.density * (speed / self.discharge_coefficient) ** 2 / 2
        creeping = 3 * math.pi * place.fluid.stress(2 * speed / diameter)
        return _rounded_max(inertial, creeping, 0.2)
