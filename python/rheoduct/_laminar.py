"""Laminar flow in the sections where the stress is proportional to the distance from the middle."""

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array


def wall_stress(fluid: Fluid, section: Section, velocity: Array) -> Array:
    """The wall stress at a mean velocity, with its sign, in a section that has a `_mooney_power`.

    All parameters are plain arrays.
    """
    plates = section._mooney_power == 2
    nominal_shear_rate = (12 if plates else 8) * velocity / section._geometry().hydraulic_diameter
    return fluid._viscous()._wall(nominal_shear_rate, plates)[0]
