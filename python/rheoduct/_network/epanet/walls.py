"""The roughness of each pipe: the user's, the file's, or one that matches its coefficient."""

from collections.abc import Mapping

import numpy as np

from rheoduct._line import material_roughness
from rheoduct._network.epanet.moments import Moments
from rheoduct._network.epanet.project import Project
from rheoduct._network.parts import named
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.units import FOOT

FORMULAS = {"HW": "Hazen-Williams", "CM": "Chezy-Manning"}
# Below this the wall hardly tells in Colebrook's law, and a match would need an absurd roughness.
_LEAST_REYNOLDS = 1e4
ROUGHEST = 0.49  # Of the bore.


class Walls:
    """`given` has the user's roughness of some pipes, and `converted` lists those that need one."""

    def __init__(self, project: Project, roughness: Values) -> None:
        self._project, kinds = project, project.link_kinds
        pipes = {name: k for k, name in enumerate(project.link_names) if "PIPE" in kinds[k]}
        if not isinstance(roughness, Mapping):
            roughness = material_roughness(roughness) if isinstance(roughness, str) else roughness
            roughness = {} if roughness is None else dict.fromkeys(pipes, roughness)
        if unknown := [name for name in roughness if name not in pipes]:
            raise ValueError(f"roughness: the file has no {named('pipe', unknown)}")
        self.given = {pipes[name]: value for name, value in roughness.items()}
        left = [k for k in pipes.values() if k not in self.given]
        self.converted = left if project.formula in FORMULAS else []

    def own(self, moments: Moments) -> tuple[Array, Array]:
        """The file's roughness in m, and the velocity heads that no roughness can account for.

        Each has a first axis across all the links.
        """
        project = self._project
        values, bores = project.of_links("ROUGHNESS"), project.of_links("DIAMETER") * project.bore
        if not (pipes := self.converted):
            return values * (1e-3 * project.length), np.zeros(len(values))
        bore, length = bores[pipes], project.of_links("LENGTH")[pipes] * project.length
        roughness, surplus = np.zeros((2, *moments.flows.shape))
        relative, friction = _matched(project, values[pipes], bore, moments.flows[..., pipes])
        roughness[..., pipes], surplus[..., pipes] = relative * bore, friction * length / bore
        return np.moveaxis(roughness, -1, 0), np.moveaxis(surplus, -1, 0)


def _matched(project: Project, coefficient: Array, bore: Array, flow: Array) -> tuple[Array, Array]:
    """The relative roughness that gives EPANET's loss at that flow, and any friction left over."""
    area = np.pi / 4 * bore**2
    speed = np.maximum(np.abs(flow) / area, _LEAST_REYNOLDS * project.viscosity / bore)
    feet, cubic_feet = bore / FOOT, speed * area / FOOT**3
    if project.formula == "HW":
        gradient = 4.727 * (cubic_feet / coefficient) ** 1.852 / feet**4.871
    else:
        gradient = (coefficient * speed / FOOT / 1.49) ** 2 / (feet / 4) ** 1.333
    root = np.sqrt(2 * STANDARD_GRAVITY * bore * gradient) / speed  # Of the friction factor.
    viscous = 2.51 * project.viscosity / (speed * bore * root)
    relative = 3.7 * (10 ** (-0.5 / root) - viscous)  # Colebrook's law, solved for it.
    roughest = 0.25 / np.log10(ROUGHEST / 3.7 + viscous) ** 2
    return np.clip(relative, 0, ROUGHEST), np.where(relative > ROUGHEST, root**2 - roughest, 0)
