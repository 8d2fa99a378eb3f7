"""EPANET 2.3's own answers, and the networks that wntr ships."""

import importlib.util
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd
from rheoduct._network.epanet.project import toolkit
from rheoduct._support.files import name_for_c

if sys.platform == "win32":
    pytest.importorskip("epanet", reason="owa-epanet is not installed")
en = toolkit()

# EPANET's water: 1.1e-5 ft²/s.
WATER = rd.Newtonian(viscosity=1.1e-5 * 0.3048**2 * 1000, density=1000)
_PER_CUBIC_FOOT = [
    1,
    448.831,
    0.64632,
    0.5382,
    1.9837,
    28.317,
    1699,
    2.4466,
    101.94,
    2446.6,
    0.028317,
]
_STATES = {2: "closed", 4: "active"}


def shipped(name):
    folder = Path(importlib.util.find_spec("wntr").origin).parent
    if not (path := folder / "library" / "networks" / f"{name}.inp").exists():
        pytest.skip("wntr 1.3, the last for NumPy 1, does not ship these networks")
    return path


def darcy_weisbach(name, folder):
    """That network's file, with pipes of 0.26 mm."""
    with Epanet(shipped(name)) as epanet:
        en.closeH(epanet.project)
        en.setoption(epanet.project, en.HEADLOSSFORM, en.DW)
        for k in epanet.links.values():
            if en.getlinktype(epanet.project, k) <= en.PIPE:
                en.setlinkvalue(epanet.project, k, en.ROUGHNESS, 0.26 / 0.3048)
        en.saveinpfile(epanet.project, str(path := name_for_c(folder) / f"{name}.inp"))
    return path


def _for_c(path):
    return str(name_for_c(Path(path).parent) / Path(path).name)


class Epanet:
    """A file that has been read, ready to be solved again and again. Its answers are in SI."""

    def __init__(self, path, accuracy=1e-5):
        self._folder, self.project = tempfile.TemporaryDirectory(), en.createproject()
        project = self.project
        en.open(project, _for_c(path), _for_c(Path(self._folder.name, "report")), "")
        en.setoption(project, en.ACCURACY, accuracy)
        en.setoption(project, en.TRIALS, 200)
        en.setstatusreport(project, en.NO_REPORT)
        en.openH(project)
        nodes, links = (range(1, en.getcount(project, x) + 1) for x in (en.NODECOUNT, en.LINKCOUNT))
        self.nodes = {en.getnodeid(project, k): k for k in nodes}
        self.links = {en.getlinkid(project, k): k for k in links}
        unit = en.getflowunits(project)
        self._flow, self._length = 0.3048**3 / _PER_CUBIC_FOOT[unit], 1 if unit > 4 else 0.3048

    def __enter__(self):
        return self

    def __exit__(self, *_):
        en.close(self.project)
        en.deleteproject(self.project)
        self._folder.cleanup()

    def solve(self, factor=None, fresh=True):
        """From its own start, or from the last flows."""
        if factor is not None:
            en.setoption(self.project, en.DEMANDMULT, factor)
        en.initH(self.project, en.INITFLOW * fresh)
        en.runH(self.project)
        return self

    def run_to(self, time):
        """A time at which EPANET stops anyway. Tells whether it has found an answer there."""
        en.settimeparam(self.project, en.DURATION, time)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self.solve()
            while en.gettimeparam(self.project, en.HTIME) < time:
                en.nextH(self.project)
                en.runH(self.project)
        return en.getstatistic(self.project, en.ITERATIONS) < 200

    def save_in_gallons(self, path):
        en.closeH(self.project)
        en.setflowunits(self.project, en.GPM)
        en.saveinpfile(self.project, _for_c(path))

    def flows(self):
        found = [en.getlinkvalue(self.project, k, en.FLOW) for k in self.links.values()]
        return np.array(found) * self._flow

    def heads(self):
        found = [en.getnodevalue(self.project, k, en.HEAD) for k in self.nodes.values()]
        return np.array(found) * self._length

    def demands(self):
        found = [en.getnodevalue(self.project, k, en.DEMAND) for k in self.nodes.values()]
        return np.array(found) * self._flow

    def valve(self, name):
        return _STATES.get(en.getlinkvalue(self.project, self.links[name], en.PUMP_STATE), "open")


def random_file(seed, size=16):
    """A tree from a reservoir, with loops and tanks. EPANET wants nodes of its own for a valve."""
    rng = np.random.default_rng(seed)
    junctions = [f"n{k} {rng.uniform(0, 20)} {rng.uniform(1, 6)}" for k in range(size)]
    levels = [f"r{k} {rng.uniform(70, 100)}" for k in range(2)]
    pipes = ["s0 r0 n0 100 300 0.1", f"s1 r1 n{rng.integers(size)} 500 150 0.1"]
    pairs = [(int(rng.integers(max(k - 4, 0), k)), k) for k in range(1, size)]
    pairs += [rng.choice(size, 2, replace=False).tolist() for _ in range(size // 2)]
    valves = []
    for k, (start, end) in enumerate(pairs):
        start, end = f"n{start}", f"n{end}"
        length, bore = rng.uniform(100, 600), rng.choice([100, 150, 200])
        if k >= size - 1 and rng.random() < 0.7:
            kind = rng.choice(["PRV", "PSV", "FCV"])
            setting = rng.uniform(1, 8) if kind == "FCV" else rng.uniform(50, 90)
            junctions += f"in{k} 10", f"out{k} 10"
            pipes.append(f"q{k} {start} in{k} 20 {bore} 0.1")
            valves.append(f"v{k} in{k} out{k} {bore} {kind} {setting} {rng.choice([0, 4])}")
            start = f"out{k}"
        pipes.append(f"p{k} {start} {end} {length} {bore} 0.1")
    sections = {"JUNCTIONS": junctions, "RESERVOIRS": levels, "PIPES": pipes, "VALVES": valves}
    sections["OPTIONS"] = ["Units LPS", "Headloss D-W"]
    return "".join(f"[{name}]\n" + "\n".join(rows) + "\n" for name, rows in sections.items())


def flows_of(state):
    return np.array(list(state.flow_rate.values()))


def distance(ours, theirs):
    """The greatest difference, as a share of the largest flow."""
    return np.abs(ours - theirs).max() / np.abs(theirs).max()
