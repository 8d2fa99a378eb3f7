"""EPANET 2.2's own library, as wntr ships it, on the networks that wntr ships."""

import ctypes
import platform
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd

with np.printoptions():  # Its import changes them for the whole program.
    import wntr

# EPANET's water: 1.1e-5 ft²/s.
WATER = rd.Newtonian(viscosity=1.1e-5 * 0.3048**2 * 1000, density=1000)
ROUGHNESS = 2.6e-4
_FLOW, _HEAD, _DEMAND_MULTIPLIER, _FRESH_FLOWS = 8, 10, 4, 10


def shipped(name):
    if wntr.__version__.startswith("1.3."):
        pytest.skip("wntr 1.3, the last for NumPy 1, does not ship these networks")
    return Path(wntr.__file__).parent / "library" / "networks" / f"{name}.inp"


def darcy_weisbach(name):
    """The model at its first moment, with rough pipes, and without what rheoduct leaves out."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = wntr.network.WaterNetworkModel(str(shipped(name)))
        model.options.hydraulic.headloss = "D-W"
    model.options.time.duration = 0
    for _, pipe in model.pipes():
        pipe.roughness = ROUGHNESS
    for control in model.control_name_list:
        model.remove_control(control)
    for _, valve in model.valves():
        valve.initial_status = wntr.network.LinkStatus.Open
    return model


class Epanet:
    """A model that has been read, ready to be solved again and again."""

    def __init__(self, model, folder, accuracy=1e-3):
        if sys.platform == "linux" and platform.machine() != "x86_64":
            pytest.skip("on Linux, wntr ships EPANET's library for x86-64 alone")
        model.options.hydraulic.accuracy = accuracy
        model.options.hydraulic.trials = 200
        model.options.report.status = "NO"
        wntr.network.write_inpfile(model, str(folder / "model.inp"), units="LPS")
        self._model, self._toolkit = model, wntr.epanet.toolkit.ENepanet(version=2.2)
        self._toolkit.ENopen(*(str(folder / f"model.{x}") for x in ("inp", "rpt", "bin")))
        self._toolkit.ENopenH()
        self._library, self._project = self._toolkit.ENlib, self._toolkit._project
        self._clock = ctypes.byref(ctypes.c_long())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._toolkit.ENcloseH()
        self._toolkit.ENclose()

    def solve(self, factor=1.0, fresh=True):
        """From its own start, or from the last flows."""
        library, project = self._library, self._project
        library.EN_setoption(project, _DEMAND_MULTIPLIER, ctypes.c_double(factor))
        library.EN_initH(project, _FRESH_FLOWS * fresh)
        assert library.EN_runH(project, self._clock) in (0, 6)  # 6 is a negative pressure.

    def flows(self):
        toolkit, names = self._toolkit, self._model.link_name_list
        return (
            np.array([toolkit.ENgetlinkvalue(toolkit.ENgetlinkindex(x), _FLOW) for x in names])
            / 1e3
        )

    def heads(self):
        toolkit, names = self._toolkit, self._model.node_name_list
        return np.array([toolkit.ENgetnodevalue(toolkit.ENgetnodeindex(x), _HEAD) for x in names])


def flows_of(state, model):
    return np.array([state.flow_rate[name] for name in model.link_name_list])


def distance(ours, theirs):
    return np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)
