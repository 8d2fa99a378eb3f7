"""One cycle of a pulsating flow: wall stress, pressure gradient and pressure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import FINITE, checked
from rheoduct._support.kernels import Kernel
from rheoduct._support.record import apply
from rheoduct.pulsating import _formulas, _momentum
from rheoduct.pulsating._laws import Law, WallLaw
from rheoduct.pulsating._signals import Decomposition

_pulsation = Kernel("pulsation")


def _in(unit: str, name: str, value: Values) -> Values:
    return elementwise(partial(checked, name, FINITE), {name: value}, {name: unit})


def _paired(function: Callable[..., Any], outputs: int = 1, **arguments: Values) -> Values:
    """Arithmetic on arguments that may be containers of different libraries."""
    return elementwise(function, arguments, outputs=outputs)


class Wave(NamedTuple):
    """A mean and one cosine: ``mean + amplitude · cos(ωt + phase)``.

    Parameters
    ----------
    mean, amplitude : float or array
        In Pa, for a pressure.
    phase : float or array
        In radians ahead of the velocity's.

    Examples
    --------
    >>> Wave(1e5, 200).phase
    0.0
    """

    mean: Values = 0.0
    amplitude: Values = 0.0
    phase: Values = 0.0


@dataclass(frozen=True, eq=False)
class Cycle:
    """One cycle of a pulsating flow: the result of `cycle`.

    Gradients are Δp/l, positive where the pressure falls. The methods' arguments broadcast with
    those of `cycle`.

    Attributes
    ----------
    mean_velocity, amplitude_ratio, frequency : float or array
        As given to `cycle`: ū in m/s, A₁, and Hz.
    mean_wall_stress : float or array
        Over the cycle, in Pa.
    mean_gradient : float or array
        Over the cycle, in Pa/m.
    gradient_amplitude : float or array
        Of the gradient's fundamental, in Pa/m.
    gradient_phase : float or array
        That fundamental's lead over the velocity, in radians.

    Examples
    --------
    >>> import rheoduct as rd
    >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
    >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 10, 0.5, 2)
    >>> flow.velocity([0, np.pi])
    array([15.,  5.])
    >>> flow.pressure(4, 0, reference_position=4, reference=Wave(1e5, 200))
    100200.0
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
        fluid, bore = self._wall.fluid, self._wall.section.hydraulic_diameter
        rate = _paired(_momentum.nominal_rate, mean_velocity=self.mean_velocity, section=bore)
        return _paired(np.divide, viscosity=fluid.apparent_viscosity(rate), density=fluid.density)

    @property
    def reynolds(self) -> Values:
        """``ū D_h/ν``. A viscosity that varies is taken at the shear rate ``8ū/D_h``."""
        bore = self._wall.section.hydraulic_diameter
        return _paired(
            _momentum.reynolds,
            mean_velocity=self.mean_velocity,
            section=bore,
            fluid=self._kinematic_viscosity,
        )

    @property
    def dimensionless_frequency(self) -> Values:
        """``(D_h/2) √(ω/ν)``, with ν as in `reynolds`."""
        bore = self._wall.section.hydraulic_diameter
        return _formulas.dimensionless_frequency(self.frequency, bore, self._kinematic_viscosity)

    @property
    def entrance_length(self) -> Values:
        """The distance from the inlet, in m, after which these results hold."""
        return _formulas.entrance_length(self._wall.section.hydraulic_diameter)

    def velocity(self, phase: Numbers) -> Values:
        """The mean velocity over the section, ``ū (1 + A₁ cos ωt)``.

        Parameters
        ----------
        phase : float or array
            ωt in radians, 0 at the greatest velocity; finite.

        Returns
        -------
        float or array
            In m/s.

        Examples
        --------
        >>> import rheoduct as rd
        >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
        >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 10, 0.5, 2)
        >>> flow.velocity([0, np.pi])
        array([15.,  5.])
        """
        return _paired(
            _momentum.velocity,
            mean_velocity=self.mean_velocity,
            amplitude_ratio=self.amplitude_ratio,
            phase=_in("radian", "phase", phase),
        )

    def wall_stress(self, phase: Numbers) -> Values:
        """The quasi-steady wall stress, with every harmonic.

        Parameters
        ----------
        phase : float or array
            ωt in radians, 0 at the greatest velocity; finite.

        Returns
        -------
        float or array
            In Pa, with the sign of the velocity.

        Examples
        --------
        >>> import rheoduct as rd
        >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
        >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 10, 0.5, 2)
        >>> flow.wall_stress([0, np.pi]).round(3)
        array([0.728, 0.11 ])
        """
        return self._wall.stress(self.velocity(phase))

    def wall_stress_harmonics(self, count: int = 3) -> Values:
        """The wall stress's cosine series.

        Parameters
        ----------
        count : int
            The number of terms, the mean included, from 1 to 64.

        Returns
        -------
        array
            In Pa, along a new last axis: the mean, the first harmonic, the second, and so on.

        Examples
        --------
        >>> import rheoduct as rd
        >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
        >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 10, 0.5, 2)
        >>> flow.wall_stress_harmonics(3).round(3)
        array([0.391, 0.31 , 0.028])
        """
        _formulas.check_count("count", count)
        terms = self._wall.cosine_series(
            *_for_every_case(self._wall, self.mean_velocity, self.amplitude_ratio), count
        )
        return _formulas.stack_harmonics(terms)

    def gradient(self, phase: Numbers) -> Values:
        """The pressure gradient ``Δp/l = ρ du/dt + 4 τw/D_h``, with every harmonic.

        Parameters
        ----------
        phase : float or array
            ωt in radians, 0 at the greatest velocity; finite.

        Returns
        -------
        float or array
            In Pa/m.

        Examples
        --------
        >>> import rheoduct as rd
        >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
        >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 10, 0.5, 2)
        >>> flow.gradient([0, np.pi / 2]).round(1)
        array([ 72.8, -40.4])
        """
        return _paired(
            _momentum.gradient,
            wall_stress=self.wall_stress(phase),
            section=self._wall.section.hydraulic_diameter,
            inertia=self._inertia,
            phase=_in("radian", "phase", phase),
        )

    def pressure(
        self,
        x: Numbers,
        phase: Numbers,
        reference_position: Numbers = 0.0,
        reference: Numbers | Wave | Decomposition = 0.0,
    ) -> Values:
        """The pressure along the duct: ``P = P* + (Δp/l)(x* − x)``.

        Parameters
        ----------
        x : float or array
            The position along the duct in m, finite.
        phase : float or array
            ωt in radians, 0 at the greatest velocity; finite.
        reference_position : float or array
            x* in m, finite.
        reference : float, array, Wave or Decomposition
            P*, the pressure at x* in Pa: a constant or a wave.

        Returns
        -------
        float or array
            In Pa.

        Examples
        --------
        >>> import rheoduct as rd
        >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
        >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 10, 0.5, 2)
        >>> round(flow.pressure(0, 0, reference_position=4, reference=1e5))
        100291
        """
        return _paired(
            _momentum.pressure,
            gradient=self.gradient(phase),
            phase=_in("radian", "phase", phase),
            **_from_reference(x, reference_position, reference),
        )

    def pressure_wave(
        self,
        x: Numbers,
        reference_position: Numbers = 0.0,
        reference: Numbers | Wave | Decomposition = 0.0,
    ) -> Wave:
        """The mean and the fundamental of `pressure`. Source: Park et al., eqs. 11 to 15.

        Parameters
        ----------
        x : float or array
            The position along the duct in m, finite.
        reference_position : float or array
            x* in m, finite.
        reference : float, array, Wave or Decomposition
            P*, the pressure at x* in Pa: a constant or a wave.

        Returns
        -------
        Wave
            In Pa and radians.

        Examples
        --------
        >>> import rheoduct as rd
        >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
        >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 10, 0.5, 2)
        >>> round(flow.pressure_wave(0, reference_position=4).amplitude)
        331
        """
        terms = _paired(
            _momentum.pressure_wave,
            3,
            mean_gradient=self.mean_gradient,
            gradient_amplitude=self.gradient_amplitude,
            gradient_phase=self.gradient_phase,
            **_from_reference(x, reference_position, reference),
        )
        return Wave(*terms)


def _from_reference(x: Values, position: Values, reference: Values) -> dict[str, Values]:
    if not hasattr(reference, "amplitude"):
        reference = Wave(reference)
    given = {
        "x": ("m", x),
        "reference_position": ("m", position),
        "reference": ("Pa", reference.mean),
        "reference.amplitude": ("Pa", reference.amplitude),
        "reference.phase": ("radian", reference.phase),
    }
    return {name: _in(unit, name, value) for name, (unit, value) in given.items()}


def _for_every_case(wall: WallLaw, velocity: Values, amplitude: Values) -> tuple[Values, Values]:
    """The two in the container of the wall's stress, with which the laws do plain arithmetic."""
    records = {"fluid": wall.fluid, "section": wall.section}
    plain = all(record._array_shapes() is not None for record in records.values())
    if plain and isinstance(wall.roughness, int | float | None):
        return velocity, amplitude
    arguments = {"mean_velocity": (velocity, ""), "amplitude_ratio": (amplitude, "")}
    if not isinstance(wall.roughness, str | None):
        arguments["roughness"] = (wall.roughness, "m")
    velocity, amplitude = apply(_first_two, records, arguments, 2)
    return velocity, amplitude


def _first_two(_fluid: Fluid, _section: Section, *arrays: Array) -> tuple[Array, ...]:
    return arrays[:2]


def cycle(
    fluid: Fluid,
    section: Section,
    mean_velocity: Numbers,
    amplitude_ratio: Numbers,
    frequency: Numbers,
    *,
    law: Law = "park",
    roughness: Numbers | None = None,
) -> Cycle:
    """Developed flow at the velocity ``ū (1 + A₁ cos ωt)``.

    ``ρ du/dt + 4 τw/D_h = Δp/l``, where τw is at each instant that of steady flow. Source: Park et
    al., eqs. 1 to 20.

    Parameters
    ----------
    fluid : Fluid
        Newtonian, unless `law` is ``"steady"``.
    section : Section
        The duct's cross-section.
    mean_velocity : float or array
        ū in m/s, positive.
    amplitude_ratio : float or array
        A₁, the velocity's amplitude over its mean, zero or positive.
    frequency : float or array
        In Hz, zero or positive. A quantity in rpm or rad/s counts turns.
    law : {"park", "steady"} or callable
        The friction of steady flow.

        - ``"park"``: ``f = 0.4159/Re^0.2805``.
        - ``"steady"``: that of a `Pipe` of this section, for any fluid and in every regime.
        - A function from Re on the hydraulic diameter to Darcy's f, such as `friction.colebrook`.
    roughness : float or array, optional
        In m, zero or positive; only with ``law="steady"``.

    Returns
    -------
    Cycle
        The wall stress, the gradient and the pressure through the cycle.

    Raises
    ------
    ValueError
        For a value outside the range given above, or a law that does not suit the fluid.

    Warns
    -----
    RangeWarning
        For A₁ > 1, where the flow reverses, which was not measured; and outside the law's checked
        range, which for Park's is a mean Re from 1e4 to 1.2e5.

    Examples
    --------
    >>> import rheoduct as rd
    >>> air = rd.Newtonian(viscosity=1.81e-5, density=1.22)
    >>> flow = cycle(air, rd.Rectangle(0.04, 0.04), 12.3, 0.6, 2.08)
    >>> round(flow.mean_gradient, 1), round(flow.gradient_amplitude, 1)
    (57.6, 129.0)
    """
    wall = WallLaw(law, fluid, section, roughness)
    fluid._warn_of_settling("the friction that this adds")
    velocity, amplitude, inertia = _pulsation(
        fluid.density, mean_velocity, amplitude_ratio, frequency
    )
    mean, fundamental = wall.mean_and_fundamental(*_for_every_case(wall, velocity, amplitude))
    mean, gradient, swing, lead = _paired(
        _momentum.gradient_wave,
        4,
        mean_wall_stress=mean,
        fundamental=fundamental,
        section=section.hydraulic_diameter,
        inertia=inertia,
    )
    hertz = _in("Hz", "frequency", frequency)
    return Cycle(velocity, amplitude, hertz, mean, gradient, swing, lead, inertia, wall)
