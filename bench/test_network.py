"""Networks, against EPANET 2.3's own library with its file already read."""

import dataclasses
import subprocess
import sys
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd
from network.epanet import WATER, Epanet, darcy_weisbach, distance, flows_of
from network.graphs import FLUIDS, check, cooled, grid, hot_water

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
FACTORS = np.random.default_rng(0).uniform(0.6, 1.4, 256)
_SLOW_PUMPS = 1.2, "its pumps of constant power take more steps, and each has a curve of 52 points"

# In a process of its own, for its peak of memory.
GRID = """
import sys, time, warnings
import numpy as np
import rheoduct as rd
from network.graphs import WATER, grid

def peak():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM"))

warnings.simplefilter("ignore")
rd.set_threads(1)
side, cases = map(int, sys.argv[1:])
rd.Network(*grid(4)).solve(WATER)
parts, before, start = grid(side), peak(), time.perf_counter()
network = rd.Network(*parts)
built = time.perf_counter()
state = network.solve(rd.Newtonian(viscosity=np.linspace(1e-3, 2e-3, cases), density=1000))
solved, grown = time.perf_counter(), peak() - before
supplied = state.demand[0, 0] + state.demand[side - 1, side - 1]
assert np.allclose(-supplied, sum(node.demand for node in parts[0].values()), rtol=1e-9)
results = cases * (9 * len(network.nodes) + 8 * len(network.links))
print(len(network.links), built - start, (solved - built) / cases, grown - results)
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return darcy_weisbach("ky4", tmp_path_factory.mktemp("ky4"))


@pytest.fixture(scope="module")
def town(path):
    return rd.Network.from_epanet(path)


def at_many_demands(town, factors=FACTORS):
    nodes = {
        name: dataclasses.replace(node, demand=node.demand * factors) if node.demand else node
        for name, node in town.nodes.items()
    }
    return rd.Network(nodes, town.links)


@pytest.fixture(scope="module")
def cases(town):
    return at_many_demands(town)


def test_one_case(compare, path, town):
    with Epanet(path, accuracy=1e-3) as epanet:
        assert distance(flows_of(town.solve(WATER)), epanet.solve().flows()) < 0.01
        compare("ky4, one case of water: EPANET", lambda: town.solve(WATER), epanet.solve, within=2)


@pytest.mark.filterwarnings("ignore:WARNING")
@pytest.mark.parametrize(("name", "faster"), [("ky4", 3), ("ky10", 5)])
def test_many_cases(compare, name, faster, tmp_path):
    """ky10 has 13 pumps and 5 pressure-reducing valves."""
    path = darcy_weisbach(name, tmp_path)
    cases = at_many_demands(rd.Network.from_epanet(path))
    with Epanet(path, accuracy=1e-3) as epanet:
        state = cases.solve(WATER)
        # In ky10, EPANET leaves a pump standing behind a closed valve that it would open.
        apart = distance(flows_of(state)[:, 7], epanet.solve(FACTORS[7]).flows())
        assert apart < (0.01 if name == "ky4" else 0.1)
        assert name == "ky4" or sum((x == "active").all() for x in state.valve.values()) >= 3
        for label, fresh, target in (("", True, faster), (", from its last flows", False, None)):
            compare(
                f"{name}, 256 demands of water: EPANET{label}",
                lambda: cases.solve(WATER),
                lambda fresh=fresh: [epanet.solve(factor, fresh) for factor in FACTORS],
                faster=target,
                known_miss=_SLOW_PUMPS if target == 5 else None,
                cases=len(FACTORS),
            )


@pytest.mark.parametrize("name", ["a level grid", "ky4"])
def test_mixing(compare, town, name):
    """Hot water in buried pipes, against the same water at one temperature."""
    factors, water = FACTORS[:16], hot_water()
    plain = at_many_demands(town, factors) if name == "ky4" else rd.Network(*grid(23, factors))
    buried, unchanging = cooled(plain, 0, (0.3, 1)), water.at(water.temperature)
    kelvin = np.array(list(buried.solve(water).temperature.values()))
    assert 284.99 < kelvin.min() < kelvin.max() < 366
    reason = "buoyancy rules its slow loops" if name == "ky4" else "it is at the limit"
    compare(
        f"{name}, 16 demands of water that cools: at one temperature",
        lambda: buried.solve(water),
        lambda: plain.solve(unchanging),
        within=10,
        cases=len(factors),
        known_miss=(200 if name == "ky4" else 15, reason),
    )


def test_reading_is_linear(record, tmp_path):
    seconds = []
    for pipes in (2500, 10000):
        rows = [f"p{k} n{k // 2} n{k + 1} 100 300 120" for k in range(pipes)]
        nodes = [f"n{k + 1} 0 0.01" for k in range(pipes)]
        lines = ["[RESERVOIRS]", "n0 90", "[JUNCTIONS]", *nodes, "[PIPES]", *rows]
        (path := tmp_path / "tree.inp").write_text("\n".join(lines))
        roughness = {f"p{k}": 1e-4 + 1e-9 * k for k in range(pipes)}
        read = partial(rd.Network.from_epanet, path, roughness)
        assert read().links["p7"].line.elements[0].roughness == roughness["p7"]
        seconds.append(min(timeit.repeat(read, timer=time.process_time, number=1, repeat=3)))
    record("Reading 10,000 pipes, each with its roughness", seconds[1], "s")
    record("Reading 10,000 pipes: reading 2,500", seconds[1] / seconds[0], "× the time", at_most=6)


@pytest.mark.parametrize(("name", "within"), [("thinning", 3), ("bingham", 20), ("sludge", 20)])
def test_other_fluids(compare, town, cases, name, within):
    fluid = FLUIDS[name]
    check(town.solve(fluid))
    compare(
        f"ky4, 256 demands, {type(fluid).__name__}: our water",
        lambda: cases.solve(fluid),
        lambda: cases.solve(WATER),
        within=within,
        cases=len(FACTORS),
    )


def test_building(compare, town):
    def copy(element):
        if not isinstance(element, rd.Pipe):
            return element
        return rd.Pipe(element.length, rd.Circle(element.section.diameter), element.roughness)

    def build():
        nodes = {
            name: rd.Node(demand=node.demand, pressure=node.pressure, elevation=node.elevation)
            for name, node in town.nodes.items()
        }
        links = {
            name: rd.Link(
                link.start,
                link.end,
                rd.Line(map(copy, link.line.elements)),
                closed=link.closed,
                check_valve=link.check_valve,
                valve=link.valve,
            )
            for name, link in town.links.items()
        }
        return rd.Network(nodes, links)

    assert build().links == town.links
    for label, ours in (
        ("a Network of its Nodes and Links", lambda: rd.Network(town.nodes, town.links)),
        ("every Pipe, Line, Link and Node too", build),
    ):
        compare(f"ky4, building {label}: one solve", ours, lambda: town.solve(WATER), within=100)


def run_grid(side, cases):
    command = [sys.executable, "-c", GRID, str(side), str(cases)]
    folder = Path(__file__).parent.parent / "tests"
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return map(float, printed.split())


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
@pytest.mark.parametrize("side", [23, 71, 224])
def test_grids(record, side):
    links, building, solving, memory = run_grid(side, 1)
    record(f"A grid of {links:,.0f} links: building", building * 1e3, "ms")
    record(f"A grid of {links:,.0f} links: one case of water", solving * 1e3, "ms")
    record(f"A grid of {links:,.0f} links: memory", memory / 1e6, "MB")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
def test_memory_does_not_grow_with_the_cases(record):
    few, many = (list(run_grid(23, cases))[-1] for cases in (64, 8192))
    label = "A grid of 1,012 links: memory beyond the results, 8,192 cases less 64"
    record(label, (many - few) / 1e6, "MB", at_most=8)
