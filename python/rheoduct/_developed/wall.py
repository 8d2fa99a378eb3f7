"""Wall friction: a fluid, a section, a roughness and a law give the wall stress at a velocity."""

from typing import Any, TypeAlias

import numpy as np

from rheoduct import _core
from rheoduct._developed.laws import (
    DEFAULT_LAW,
    TURBULENT_LAWS,
    law_name,
    takes,
    warn_of_ignored_walls,
)
from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import NON_NEGATIVE, Domain, between, checked, reject
from rheoduct._support.errors import ConvergenceError, warn_range
from rheoduct._support.record import apply
from rheoduct._support.wording import counted

Description: TypeAlias = dict[str, Any]  # What a kernel reads.

_FASTEST = _core.largest_speed
_VELOCITY = Domain(-_FASTEST, _FASTEST, f"finite, and within ±{_FASTEST:g}")
# From n = 2 on, the Reynolds number no longer rises with the velocity.
_INDEX = between(0, 2, "above 0 and below 2 in a line")


def wall_stress(fluid: Fluid, section: Section, roughness: Values, velocity: Values) -> Values:
    """In Pa, with the sign of the mean velocity. Every argument may be of any kind of array."""
    arguments = {"roughness": (roughness, "m"), "velocity": (velocity, "m/s")}
    return apply(_wall_stress, {"fluid": fluid, "section": section}, arguments)


class WallFriction:
    """Developed flow in one bore, whose parameters are floats or plain arrays.

    A dose of drag reducer counts as it enters, before any decay.
    """

    def __init__(
        self, fluid: Fluid, section: Section, roughness: Array, turbulent_law: str = DEFAULT_LAW
    ) -> None:
        roughness = fitting_roughness(section, checked("roughness", NON_NEGATIVE, roughness))
        warn_of_ignored_walls(turbulent_law, [(section, roughness)])
        self._fluid, self._turbulent_law = fluid, turbulent_law
        self._job = describe_fluid(fluid, turbulent_law) | {
            "bore": describe_bore(fluid, section, roughness, turbulent_law),
            "drag_reduction": fluid._drag_reduction(),
        }

    def stress(self, velocity: Array) -> Array:
        """In Pa, with the sign of the mean velocity."""
        return self._run(velocity, with_slope=False)[0]

    def stress_and_slope(self, velocity: Array) -> tuple[Array, Array]:
        """With dτw/dV. At rest that is its limit, which is huge for a fluid that thins."""
        return self._run(velocity, with_slope=True)

    def _run(self, velocity: Array, with_slope: bool) -> tuple[Array, Array]:
        job = self._job | {"velocity": velocity}
        stress, slope, invalid, unconverged, *beyond = _core.evaluate_wall(job, with_slope)
        if invalid:
            checked("velocity", _VELOCITY, velocity)
        if unconverged:
            raise ConvergenceError(
                f"the wall stress was not found in {counted(unconverged, 'case')}"
            )
        warn_of_friction(self._fluid, self._turbulent_law, *beyond)
        return stress, slope


def describe_bore(
    fluid: Fluid,
    section: Section,
    roughness: Values,
    turbulent_law: str,
    at_rest: bool = False,
    spans: bool = False,
) -> Description:
    """As cpp/wall/bore.hpp reads it. `at_rest`, it gives only the stress that starts a flow.

    With `spans`, it serves every fluid between the cases too.
    """
    bore = {
        "roughness": roughness,
        "is_slot": section._is_slot,
        "power": section._mooney_power or 3,
    }
    if section._is_round:  # The kernel finds the area, which spares two passes over an array.
        return bore | {"diameter": next(iter(section._parameters().values()))}
    area, _, diameter = section._geometry()
    if section._mooney_power is None and TURBULENT_LAWS[turbulent_law].joins_laminar_flow:
        from rheoduct._series import section_series, threshold_series

        base = fluid._viscous()
        series = (
            threshold_series(base, section) if at_rest else section_series(base, section, spans)
        )
        bore["series"] = series.description()
    return bore | {"diameter": diameter, "area": area}


def describe_fluid(fluid: Fluid, turbulent_law: str) -> Description:
    """As cpp/wall/fluid.hpp reads it."""
    if not takes(turbulent_law, fluid):
        raise ValueError(
            f"turbulent_law={turbulent_law!r} takes a polymer only as a dose or a "
            "drag_reduction; choose another law for this one"
        )
    base = fluid._viscous()
    curve = base._description()
    if "n" in curve and not (type(n := curve["n"]) is float and 0 < n < 2):
        curve["n"] = checked("n", _INDEX, np.asarray(n))
    least_rate, most_rate = base._trusted_rates()
    return {
        "fluid": curve,
        "density": base.density,
        "polymer": fluid._polymer(),
        "turbulent_law": turbulent_law,
        "least_rate": least_rate,
        "most_rate": most_rate,
    }


def warn_of_friction(fluid: Fluid, turbulent_law: str, beyond_law: int, beyond_fit: int) -> None:
    """Warn of so many cases beyond the law's checked range, and beyond the fluid's fit."""
    warn_range(*law_name(fluid, turbulent_law), beyond_law)
    fluid._warn_of_fit(beyond_fit)


def fitting_roughness(section: Section, roughness: Array) -> Array:
    """`roughness`, once what would fill the section has raised or become NaN."""
    diameter = section._geometry().hydraulic_diameter
    bad = roughness >= 0.5 * diameter

    def requirement(index: tuple[int, ...]) -> str:
        bore = np.broadcast_to(diameter, np.shape(bad))[index]
        return f"below half the hydraulic diameter of {bore:g} m (it is in metres, not millimetres)"

    return reject("roughness", roughness, bad, requirement)


def _wall_stress(fluid: Fluid, section: Section, roughness: Array, velocity: Array) -> Array:
    return WallFriction(fluid, section, roughness).stress(velocity)
