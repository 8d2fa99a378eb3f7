"""Warns where a line's pressures contradict its model: a full pipe of incompressible fluid."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids import Fluid
from rheoduct._line.elements import Element
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array
from rheoduct._support.domains import first_index
from rheoduct._support.errors import warn_range

# Thinner and lighter than this, a fluid is taken for a gas.
_GAS_VISCOSITY, _GAS_DENSITY = 1e-4, 150.0
# p/ρ at 20 °C of the lightest gas there is, and of the lightest that is more viscous than this.
_HYDROGEN, _HELIUM, _HYDROGEN_VISCOSITY = 4124 * 293.15, 2077 * 293.15, 1.4e-5
_INCOMPRESSIBLE_SHARE = 0.1


def warn_of_boiling(
    elements: Sequence[Element], fallen: Array, inlet: Array, vapour: Array
) -> None:
    """`fallen` is the pressure lost by the end of each element; `inlet` is NaN if not known."""
    deepest, known = np.maximum(fallen.max(axis=0), 0), ~np.isnan(inlet)

    def place(flags: NDArray[np.bool_]) -> tuple[tuple[int, ...], str]:
        case = first_index(flags)
        number = int(fallen.argmax(axis=0)[case])
        label = elements[number].label
        return case, f"behind elements[{number}]" + (f" ({label!r})" if label else "")

    below_ends = deepest - np.maximum(fallen[-1], 0)
    if (slack := (below_ends > ATMOSPHERE) & ~known).any():
        case, where = place(slack)
        warn_range(
            "a full pipe",
            f"a crest at most an atmosphere below both ends, but the pressure {where} is "
            f"{below_ends[case] / 1e5:.2g} bar below them. Unless both ends are under pressure, "
            "a siphon breaks or the line runs slack; inlet_pressure settles it",
            int(np.count_nonzero(slack)),
        )
    least = inlet - deepest
    if (boils := least < vapour).any():
        case, where = place(boils)
        warn_range(
            "a full pipe",
            f"absolute pressures above the vapour pressure, but it is {least[case]:.4g} Pa "
            f"{where}: the liquid would boil, cavitate or run slack",
            int(np.count_nonzero(boils)),
        )


def warn_of_expansion(fluid: Fluid, drop: Array, inlet: Array) -> None:
    if not np.any(light := fluid.density < _GAS_DENSITY):
        return
    viscosity = fluid._on_curve("viscosity", 1.0)
    most = fluid.density * np.where(viscosity < _HYDROGEN_VISCOSITY, _HYDROGEN, _HELIUM)
    share = drop / np.where(np.isnan(inlet), most, np.maximum(inlet, 1e-300))
    if (expands := light & (viscosity < _GAS_VISCOSITY) & (share > _INCOMPRESSIBLE_SHARE)).any():
        warn_range(
            "incompressible flow",
            f"for a gas, a drop below {_INCOMPRESSIBLE_SHARE:.0%} of its pressure, but this is at "
            f"least {share[first_index(expands)]:.0%}: a gas would expand, and lose more",
            int(np.count_nonzero(expands)),
        )
