"""The wall stress of steady, developed flow."""

import numpy as np

from rheoduct._developed.kernel import LineKernel, describe_bore
from rheoduct._developed.laws import DEFAULT_LAW
from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import NON_NEGATIVE, checked, reject
from rheoduct._support.record import apply


def wall_stress(fluid: Fluid, section: Section, roughness: Values, velocity: Values) -> Values:
    """In Pa, with the sign of the mean velocity. Every argument may be of any kind of array."""
    arguments = {"roughness": (roughness, "m"), "velocity": (velocity, "m/s")}
    return apply(_wall_stress, {"fluid": fluid, "section": section}, arguments)


def fitting_roughness(section: Section, roughness: Array) -> Array:
    """`roughness`, once what would fill the section has raised or become NaN."""
    diameter = section._geometry().hydraulic_diameter
    bad = roughness >= 0.5 * diameter

    def requirement(index: tuple[int, ...]) -> str:
        bore = np.broadcast_to(diameter, np.shape(bad))[index]
        return f"below half the hydraulic diameter of {bore:g} m (it is in metres, not millimetres)"

    return reject("roughness", roughness, bad, requirement)


def _wall_stress(fluid: Fluid, section: Section, roughness: Array, velocity: Array) -> Array:
    area, _, diameter = section._geometry()
    roughness = fitting_roughness(section, checked("roughness", NON_NEGATIVE, roughness))
    # A quarter of a diameter loses the wall stress.
    pipe = {"kind": "pipe", "bore": 0, "length": diameter / 4}
    parts = {"bores": [describe_bore(fluid, section, roughness, DEFAULT_LAW)], "elements": [pipe]}
    return LineKernel(fluid, DEFAULT_LAW, parts).pressure_drop(velocity * area)
