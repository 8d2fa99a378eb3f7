"""One cycle of a pulsating flow: wall stress, pressure gradient and pressure."""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Values
from rheoduct._support.domains import FINITE, checked
from rheoduct._support.kernels import Kernel
from rheoduct.pulsating import _formulas
from rheoduct.pulsating._laws import Law, WallLaw

_pulsation = Kernel("pulsation")


def _in(unit: str, name: str, value: Values) -> Values:
    return elementwise(partial(checked, name, FINITE), {name: value}, {name: unit})


def _plain(value: Values) -> Values:
    return value.item() if isinstance(value, np.generic) else value


class Wave(NamedTuple):
    """``mean + amplitude · cos(ωt + phase)``, the phase in radians ahead of the velocity's."""

    mean: Values = 0.0
    amplitude: Values = 0.0
    phase: Values = 0.0


def _wave(mean: Values, cosine: Values, quadrature: Values) -> Wave:
    amplitude, phase = np.hypot(cosine, quadrature), np.arctan2(quadrature, cosine)
    return Wave(_plain(mean), _plain(amplitude), _plain(phase))


@dataclass(frozen=True, eq=False)
class Cycle:
    """The result of `cycle`. Gradients are Δp/l in Pa/m, positive where the pressure falls.

    `gradient_amplitude` and `gradient_phase` describe the fundamental. The methods take the phase
    ωt in radians, 0 at the greatest velocity, and include every harmonic. Their arguments broadcast
    with those of `cycle`.
    """

    mean_velocity: Values
    amplitude_ratio: Values
    frequency: Values
    mean_wall_stress: Values
    mean_gradient: Values
    gradient_amplitude: Values
    gradient_phase: Values
    _inertia: Values = field(repr=False)
    _wall: WallLaw = field(repr=False)

    @property
    def _kinematic_viscosity(self) -> Values:
        rate = 8 * self.mean_velocity / self._wall.section.hydraulic_diameter
        return self._wall.fluid.apparent_viscosity(rate) / self._wall.fluid.density

    @property
    def reynolds(self) -> Values:
        """``ū D_h/ν``. A viscosity that varies is taken at the shear rate ``8ū/D_h``."""
        bore = self._wall.section.hydraulic_diameter
        return self.mean_velocity * bore / self._kinematic_viscosity

    @property
    def dimensionless_frequency(self) -> Values:
        """``(D_h/2) √(ω/ν)``, with ν as in `reynolds`."""
        bore = self._wall.section.hydraulic_diameter
        return _formulas.dimensionless_frequency(self.frequency, bore, self._kinematic_viscosity)

    @property
    def entrance_length(self) -> Values:
        """The distance from the inlet, in m, after which these results hold."""
        return _formulas.entrance_length(self._wall.section.hydraulic_diameter)

    def velocity(self, phase: Values) -> Values:
        """The mean velocity over the section, in m/s."""
        swing = self.amplitude_ratio * np.cos(_in("radian", "phase", phase))
        return _plain(self.mean_velocity * (1 + swing))

    def wall_stress(self, phase: Values) -> Values:
        """The quasi-steady wall stress, in Pa, with the sign of the velocity."""
        return self._wall.stress(self.velocity(phase))

    def wall_stress_harmonics(self, count: int = 3) -> Values:
        """The wall stress's cosine series in Pa, along a new last axis: mean, first, second, ..."""
        _formulas.check_count("count", count)
        terms = self._wall.cosine_series(self.mean_velocity, self.amplitude_ratio, count)
        return _formulas.stack_harmonics(terms)

    def gradient(self, phase: Values) -> Values:
        """``Δp/l = ρ du/dt + 4 τw/D_h``, in Pa/m."""
        friction = 4 * self.wall_stress(phase) / self._wall.section.hydraulic_diameter
        return _plain(friction - self._inertia * np.sin(_in("radian", "phase", phase)))

    def pressure(
        self, x: Values, phase: Values, reference_position: Values = 0.0, reference: Values = 0.0
    ) -> Values:
        """The pressure in Pa at x m along the duct: ``P = P* + (Δp/l)(x* − x)``.

        `reference` is the pressure P* at `reference_position`: a constant, or a `Wave`.
        """
        mean, amplitude, lead = _reference_wave(reference)
        there = mean + amplitude * np.cos(_in("radian", "phase", phase) + lead)
        return _plain(there + self.gradient(phase) * _distance(x, reference_position))

    def pressure_wave(
        self, x: Values, reference_position: Values = 0.0, reference: Values = 0.0
    ) -> Wave:
        """The mean, and the fundamental's amplitude and phase, of `pressure` (eqs. 11 to 15)."""
        mean, amplitude, lead = _reference_wave(reference)
        distance = _distance(x, reference_position)
        swing = self.gradient_amplitude * distance
        return _wave(
            mean + self.mean_gradient * distance,
            amplitude * np.cos(lead) + swing * np.cos(self.gradient_phase),
            amplitude * np.sin(lead) + swing * np.sin(self.gradient_phase),
        )


def _distance(x: Values, reference_position: Values) -> Values:
    return _in("m", "reference_position", reference_position) - _in("m", "x", x)


def _reference_wave(reference: Values) -> Wave:
    if not hasattr(reference, "amplitude"):
        reference = Wave(reference)
    return Wave(
        _in("Pa", "reference", reference.mean),
        _in("Pa", "reference.amplitude", reference.amplitude),
        _in("radian", "reference.phase", reference.phase),
    )


def cycle(
    fluid: Fluid,
    section: Section,
    mean_velocity: Values,
    amplitude_ratio: Values,
    frequency: Values,
    *,
    law: Law = "park",
    roughness: Values = None,
) -> Cycle:
    """Developed flow at the velocity ``ū (1 + A₁ cos ωt)``, with ū in m/s and the frequency in Hz.

    ``ρ du/dt + 4 τw/D_h = Δp/l``, where τw is at each instant that of steady flow by `law`:

    - ``"park"``: ``f = 0.4159/Re^0.2805``, for a Newtonian fluid. Checked for a mean Re from 1e4 to
      1.2e5.
    - ``"steady"``: the friction of a `Pipe` of this section and `roughness` (m), for any fluid and
      in every regime.
    - a function from Re on the hydraulic diameter to Darcy's f, such as ``friction.colebrook``.

    For A₁ > 1 the flow reverses, which was not measured: there is a ``RangeWarning``. Source: Park
    et al., eqs. 1 to 20.

    >>> import rheoduct as rd
    >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
    >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 12.3, 0.6, 2.08)
    >>> round(flow.mean_gradient, 1), round(flow.gradient_amplitude, 1)
    (57.6, 129.0)
    """
    wall = WallLaw(law, fluid, section, roughness)
    velocity, amplitude, inertia = _pulsation(
        fluid.density, mean_velocity, amplitude_ratio, frequency
    )
    mean, fundamental = wall.mean_and_fundamental(velocity, amplitude)
    per_length = 4 / section.hydraulic_diameter
    gradient = _wave(mean * per_length, fundamental * per_length, inertia)
    hertz = _in("Hz", "frequency", frequency)
    return Cycle(velocity, amplitude, hertz, _plain(mean), *gradient, inertia, wall)
