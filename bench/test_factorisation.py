"""Our sparse factorisations against Eigen's. This needs a compiler and cmeel-eigen."""

import os
import platform
import subprocess
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd
from network.epanet import darcy_weisbach
from network.graphs import grid
from rheoduct._network.topology import CORE

CPP = Path(__file__).parents[1] / "cpp"
SOURCES = "aligned basis channels dissection frontal kernels mesh mesh_polygon mesh_symmetric"
SOURCES += " outline refinement"


def compiled(name, sources, folder):
    eigen = metadata.distribution("cmeel-eigen").locate_file("cmeel.prefix/include/eigen3")
    # Both get all that this CPU has.
    native = "-march=native" if platform.machine() == "x86_64" else "-mcpu=native"
    flags = ["-std=c++17", "-O3", "-DNDEBUG", native, "-fno-math-errno", "-DRHEODUCT_ISA=baseline"]
    sources, program = [*sources, Path(__file__).with_name(f"{name}.cpp")], folder / name
    compiler = os.environ.get("CXX", "c++")
    subprocess.run([compiler, *flags, "-I", CPP, "-I", eigen, *sources, "-o", program], check=True)
    return program


def test_ducts(record, tmp_path):
    sources = [CPP / "duct" / f"{name}.cpp" for name in SOURCES.split()]
    program = compiled("eigen_peer", sources, tmp_path)
    lines = subprocess.check_output([program], text=True).splitlines()
    assert len(lines) == 3
    for line in lines:
        _, unknowns, answer, their_answer, *seconds = map(float, line.split())
        assert answer == pytest.approx(their_answer, rel=1e-9)
        for job, ours, theirs in zip(("plan", "solve"), seconds[:2], seconds[2:], strict=True):
            record(
                f"The duct factorisation's {job}, {unknowns:,.0f} unknowns, against Eigen's",
                theirs / ours,
                "× as fast",
                at_least=1.5 if job == "solve" else None,
                detail=f"{1e3 * ours:.3g} ms / {1e3 * theirs:.3g} ms",
            )


def test_networks(record, tmp_path):
    program = compiled("eigen_network_peer", [CPP / "network" / "graph.cpp"], tmp_path)
    networks = {"ky4": rd.Network.from_epanet(darcy_weisbach("ky4", tmp_path))}
    networks |= {f"a grid of {side}²": rd.Network(*grid(side)) for side in (23, 71, 224)}
    for name, network in networks.items():
        topology = network._topology
        core = topology.role == CORE
        ends = (topology.rank[nodes[core]] for nodes in (topology.start, topology.end))
        links = zip(*ends, np.random.default_rng(0).uniform(1, 10, core.sum()), strict=True)
        rows = [(topology.free_count, topology.fixed_count), *links]
        given = "\n".join(" ".join(map(str, row)) for row in rows)
        printed = subprocess.check_output([program], input=given, text=True)
        answer, their_answer, alone, in_lanes, theirs = map(float, printed.split())
        assert answer == pytest.approx(their_answer, rel=1e-9)
        for how, ours, least in (("one case", alone, None), ("a case in each lane", in_lanes, 1.5)):
            record(
                f"The network factorisation, {name}, {how}, against Eigen's",
                theirs / ours,
                "× as fast",
                at_least=least,
                detail=f"{1e3 * ours:.3g} ms / {1e3 * theirs:.3g} ms",
            )
