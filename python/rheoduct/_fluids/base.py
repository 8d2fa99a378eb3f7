"""What every fluid does with its flow curve. Every parameter is in SI and may be an array."""

import reprlib
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from rheoduct import _core
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import FINITE, NON_NEGATIVE, POSITIVE, checked
from rheoduct._support.errors import ConvergenceError, warn_range
from rheoduct._support.record import Record, apply
from rheoduct._support.wording import counted

# A fit is trusted to this factor beyond the shear rates that were measured.
FITTED_REACH = 20.0


class PipeLaw(NamedTuple):
    """The local power law ``τw = K′ (8V/D)^n′`` of laminar flow in a round pipe."""

    k_prime: Values
    n_prime: Values
    wall_stress: Values


class Fluid(Record):
    """The base of all fluids: a density and a flow curve.

    Attributes
    ----------
    density : float or array
        In kg/m³.
    fitted_range : (float, float) or None
        The least and greatest shear rate, in 1/s, that the fluid was fitted to. Use more than a
        factor of 20 beyond them gives a `RangeWarning`.

    Examples
    --------
    >>> import rheoduct as rd
    >>> isinstance(rd.Newtonian(viscosity=1e-3, density=998), rd.Fluid)
    True
    """

    density: Values
    fitted_range: tuple[float, float] | None
    _is_newtonian: ClassVar[bool] = False

    def apparent_viscosity(self, rate: Numbers) -> Values:
        """The stress over the shear rate, ``η = τ/γ̇``.

        Parameters
        ----------
        rate : float or array
            The shear rate in 1/s, of either sign.

        Returns
        -------
        float or array
            In Pa·s. At rest it is the limit, which may be infinite.

        Warns
        -----
        RangeWarning
            Well beyond `fitted_range`.

        Examples
        --------
        >>> import rheoduct as rd
        >>> round(rd.PowerLaw(consistency=2, n=0.5, density=1000).apparent_viscosity(100), 9)
        0.2
        """
        return self._apply(partial(_evaluate, "viscosity"), rate=(rate, "1/s"))

    def stress(self, rate: Numbers) -> Values:
        """The shear stress, ``τ(γ̇)``.

        Parameters
        ----------
        rate : float or array
            The shear rate in 1/s, of either sign.

        Returns
        -------
        float or array
            In Pa, with the sign of `rate`. At rest it is the yield stress.

        Warns
        -----
        RangeWarning
            Well beyond `fitted_range`.

        Examples
        --------
        >>> import rheoduct as rd
        >>> rd.Newtonian(viscosity=1e-3, density=1000).stress(100)
        0.1
        """
        return self._apply(partial(_evaluate, "stress"), rate=(rate, "1/s"))

    def pipe_law(self, nominal_shear_rate: Numbers) -> PipeLaw:
        """The local power law ``τw = K′ (8V/D)^n′`` of laminar flow in a round pipe.

        Source: Yoo and Kim 1979, eqs. 5 and 8–10.

        Parameters
        ----------
        nominal_shear_rate : float or array
            ``8V/D`` in 1/s, positive.

        Returns
        -------
        PipeLaw
            `k_prime` in Pa·s^n′, `n_prime`, and `wall_stress` in Pa.

        Warns
        -----
        RangeWarning
            Well beyond `fitted_range`.

        Examples
        --------
        >>> import rheoduct as rd
        >>> law = rd.PowerLaw(consistency=2, n=0.5, density=1000).pipe_law(100)
        >>> round(law.k_prime, 6), round(law.n_prime, 6)
        (2.236068, 0.5)
        """
        return PipeLaw(*self._apply(_pipe_law, 3, nominal_shear_rate=(nominal_shear_rate, "1/s")))

    def reynolds(self, velocity: Numbers, diameter: Numbers) -> Values:
        """The generalised Reynolds number of a round pipe, for which laminar ``f = 64/Re′``.

        ``Re′ = ρ D^n′ |V|^(2−n′) / (K′ 8^(n′−1))``, with K′ and n′ at the laminar wall stress.
        Source: Yoo and Kim 1979, eq. 14.

        Parameters
        ----------
        velocity : float or array
            The mean velocity in m/s, of either sign.
        diameter : float or array
            In m, positive.

        Returns
        -------
        float or array

        Warns
        -----
        RangeWarning
            Well beyond `fitted_range`.

        Examples
        --------
        >>> import rheoduct as rd
        >>> round(rd.Newtonian(viscosity=1e-3, density=1000).reynolds(2, 0.05))
        100000
        """
        return self._apply(_reynolds, velocity=(velocity, "m/s"), diameter=(diameter, "m"))

    def _apply(
        self, function: Callable[..., Any], outputs: int = 1, **arguments: tuple[Values, str]
    ) -> Values:
        """Call ``function(fluid, *arguments)`` with plain arrays in the fluid and the arguments."""
        self._check_use(in_line=False)
        return apply(function, {"fluid": self._viscous()}, arguments, outputs)

    def _check_use(self, in_line: bool) -> None:
        """Raise or warn, once in each call that takes the fluid."""

    def _members(self) -> tuple["Fluid", ...]:
        """The fluids that it turns into along a line: those measured, or its batches."""
        return (self,)

    def _mapped(self, change: Callable[["Fluid"], "Fluid"]) -> "Fluid":
        """With `change` made to each of them."""
        return change(self)

    def _thermal(self) -> Any:
        """Itself as a ThermalFluid, if it follows the temperature."""
        return None

    def _batches(self) -> tuple[tuple["Fluid", Values], ...]:
        """Each with its volume, if it is made of batches."""
        return ()

    def _without_polymer(self) -> "Fluid":
        return self._mapped(lambda member: member._viscous())

    # The methods below take parameters and arguments that are floats or plain arrays.

    def _viscous(self) -> "Fluid":
        """The fluid that has the flow curve. Ask it, not a polymer solution, for the rest."""
        return self

    def _greatest_density(self) -> Values:
        return reduce(np.maximum, (member.density for member in self._members()))

    def _polymer(self) -> dict[str, Any]:
        """The drag reducer, as cpp/friction/polymers.hpp reads it."""
        return {"kind": "none", "asymptote": "virk"}

    def _solids(self) -> dict[str, Any] | None:
        """Those that may settle in it, as cpp/line/settling.hpp reads them."""
        return None

    def _warn_of_settling(self, where: str) -> None:
        """Where a result leaves out solids that settle. `where` ends with what is left out."""

    def _polymer_law(self) -> tuple[str, str] | None:
        """The name and checked range of the law that a polymer puts in place of the base's."""
        return None

    def _drag_reduction(self) -> float | Array:
        """What a dose gives where it enters, before the asymptote bounds it."""
        return 0.0

    def _description(self) -> dict[str, Any]:
        """The flow curve, as cpp/fluids/flow_curve.hpp reads it."""
        raise NotImplementedError

    def _scaled(self, stress: Values, rate: Values) -> dict[str, Values]:
        """The parameters of the curve ``stress · τ(rate · γ̇)``, but for the index."""
        raise NotImplementedError

    def _yield_stress(self) -> Values:
        return 0.0

    def _bend(self) -> tuple[Values, Values] | None:
        """``z = offset + scale · ln γ̇`` says where a rate lies on the curve, which bends within a
        few units of z = 0. This gives the offset and the scale; None for a power law."""
        raise NotImplementedError

    def _shape_parameters(self) -> dict[str, Values]:
        """What, beside z, tells this curve from others of its model, whatever its scales."""
        return {}

    def _similar_at(self, z: Values, **shape: Values) -> "Fluid":
        """A fluid of this model and that shape, for which a rate of 1/s lies at z."""
        raise NotImplementedError

    def _on_curve(self, quantity: Literal["viscosity", "stress", "slope"], rate: Values) -> Array:
        """With no word on `fitted_range`. The slope is d ln τ / d ln γ̇."""
        return self._evaluate({"quantity": quantity, "rate": rate})[0]

    def _wall(self, nominal_shear_rate: Values, plates: bool = False) -> tuple[Array, Array]:
        """The laminar wall stress and n′, at 8V/D in a round pipe or 12V/D_h between plates."""
        return self._evaluate({"quantity": "wall", "rate": nominal_shear_rate, "power": 3 - plates})

    def _evaluate(self, job: dict[str, Any]) -> tuple[Array, Array]:
        fluid = self._viscous()._description()
        first, second, invalid, unconverged = _core.evaluate_fluid(job | {"fluid": fluid})
        if invalid:
            checked("rate", FINITE, np.asarray(job["rate"]))
        if unconverged:
            raise ConvergenceError(
                f"the laminar wall stress was not found in {counted(unconverged, 'case')}"
            )
        return first, second

    def _trusted_rates(self) -> tuple[float, float]:
        low, high = self.fitted_range or (0.0, np.inf)
        return low / FITTED_REACH, high * FITTED_REACH

    def _warn_beyond_fit(self, rate: Values) -> None:
        if self.fitted_range is not None:
            (low, high), size = self._trusted_rates(), np.abs(rate)
            self._warn_of_fit(int(np.count_nonzero((size > high) | ((size < low) & (size > 0)))))

    def _warn_of_fit(self, count: int) -> None:
        if self.fitted_range is not None:
            low, high = self.fitted_range
            warn_range(
                f"the fitted {type(self._viscous()).__name__} fluid",
                f"shear rates within a factor of {FITTED_REACH:g} of those measured, "
                f"{low:.3g} to {high:.3g} 1/s",
                count,
            )


def require_fluid(fluid: object, *, in_line: bool = False) -> None:
    if not isinstance(fluid, Fluid):
        raise TypeError(
            f"fluid must be a fluid such as rd.Newtonian(...); got {reprlib.repr(fluid)}"
        )
    fluid._check_use(in_line)


def _evaluate(quantity: Literal["viscosity", "stress"], fluid: Fluid, rate: Array) -> Array:
    result = fluid._on_curve(quantity, rate)
    fluid._warn_beyond_fit(rate)
    return result


def _pipe_law(fluid: Fluid, rate: Array) -> tuple[Array, Array, Array]:
    rate = checked("nominal_shear_rate", POSITIVE, rate)
    stress, index = fluid._wall(rate)
    fluid._warn_beyond_fit(rate)
    return stress / rate**index, index, stress


def _reynolds(fluid: Fluid, velocity: Array, diameter: Array) -> Values:
    speed = checked("velocity", NON_NEGATIVE, np.abs(velocity))
    rate = 8 * speed / checked("diameter", POSITIVE, diameter)
    stress, _ = fluid._wall(rate)
    fluid._warn_beyond_fit(rate)
    return 8 * fluid.density * speed**2 / np.where(stress == 0, 1.0, stress)
