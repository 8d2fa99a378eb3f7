"""Laminar flow in the two sections where it is one-dimensional and symmetric."""

from rheoduct._fluids import Fluid
from rheoduct._sections import Circle, ParallelPlates
from rheoduct._support.convert import Array


def wall_stress(fluid: Fluid, section: Circle | ParallelPlates, velocity: Array) -> Array:
    """The wall stress at a mean velocity, with its sign. All parameters are plain arrays."""
    plates = isinstance(section, ParallelPlates)
    nominal_shear_rate = (12 if plates else 8) * velocity / section._geometry()[2]
    return fluid._viscous()._wall(nominal_shear_rate, plates)[0]
