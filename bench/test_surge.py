"""A valve shuts at once, and the wave crosses the pipe 20 times, with steady friction.

The peer is rthym-moc 0.4.1, with the same reaches and duration. It moves every node at every
crossing of a reach, and our staggered grid moves half of them. Counted in nodes moved, and not in
the time to the same answer, the two ratios to the peer are half as large.
"""

import subprocess
import sys

import numpy as np
import pytest
import rthym_moc

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
FOOT, GALLONS_A_MINUTE, WEIGHT = 0.3048, 6.30902e-5, 1000 * 9.80665
# The peer gives a rigid pipe 4,000 ft/s, so a wave crosses this one in a second.
LENGTH = SPEED = 4000 * FOOT
CASES, INLET, DURATION = 256, 40e5, 20
WATER = rd.Newtonian(viscosity=1e-3, density=1000)


def uniform(low, high, seed):
    return np.random.default_rng(seed).uniform(low, high, CASES)


BORES, FLOWS = uniform(0.25, 0.35, 0), uniform(0.05, 0.1, 1)
DENSITY, INDEX = uniform(1000, 1200, 2), uniform(0.5, 0.8, 3)
FLUIDS = {
    "PowerLaw": rd.PowerLaw(consistency=uniform(0.1, 1, 4), n=INDEX, density=DENSITY),
    "Bingham": rd.Bingham(
        yield_stress=uniform(2, 20, 4), plastic_viscosity=uniform(0.01, 0.1, 5), density=DENSITY
    ),
    "HerschelBulkley": rd.HerschelBulkley(
        yield_stress=uniform(2, 20, 4), consistency=uniform(0.1, 1, 5), n=INDEX, density=DENSITY
    ),
    "Carreau": rd.Carreau(
        zero_shear_viscosity=uniform(0.1, 1, 4),
        time_constant=uniform(0.3, 3, 5),
        n=INDEX,
        infinite_shear_viscosity=1e-3,
        density=DENSITY,
    ),
    "a decaying dose": rd.PolymerSolution(
        base=WATER,
        dose_wppm=uniform(5, 30, 4),
        max_drag_reduction=0.6,
        half_dose_wppm=10,
        decay_length=uniform(1000, 3000, 5),
    ),
    "SettlingSlurry": rd.SettlingSlurry(
        carrier=WATER,
        particle_diameter=uniform(1e-4, 2e-4, 4),
        solids_density=2650,
        volume_fraction=uniform(0.02, 0.1, 5),
    ),
}


def ours(fluid=WATER, bore=BORES, flow=FLOWS, reaches=100, surroundings=None, **options):
    line = rd.Line(
        [rd.Pipe(LENGTH, rd.Circle(bore), 1.5e-4, wave_speed=SPEED, surroundings=surroundings)]
    )
    options = {"inlet_pressure": INLET, "unsteady_friction": False} | options
    shut = rd.surge.ValveClosure(0)
    return rd.surge.simulate(line, fluid, flow, shut, DURATION, reaches=reaches, **options).highest


def filled(kind, **fields):
    made = kind()
    for name, value in fields.items():
        setattr(made, name, value)
    return made


def peer(bore, flow, reaches):
    """A dead end stands for the shut valve. The peer works in feet, with Hazen and Williams."""
    solver, head = rthym_moc.MOCSolver(), INLET / WEIGHT / FOOT
    solver.add_node(filled(rthym_moc.NodeInput, id="tank", type="PressureBoundary", head=head))
    solver.add_node(filled(rthym_moc.NodeInput, id="end", type="Junction", demand=0.0))
    sizes = {"length": LENGTH / FOOT, "diameter": bore / FOOT * 12, "roughness": 130.0}
    ends = {"id": "pipe", "from_node": "tank", "to_node": "end"}
    solver.add_pipe(filled(rthym_moc.PipeInput, **ends, **sizes, flow_gpm=flow / GALLONS_A_MINUTE))
    results = solver.run(total_time=DURATION, dt=1 / reaches, usf_tau=1 / reaches, k_bru=0.0)
    return results["node_head"]["end"].max() * FOOT * WEIGHT


def test_many_cases(compare):
    few = list(zip(BORES[:32].tolist(), FLOWS[:32].tolist(), strict=True))

    def theirs():
        return np.array([peer(*case, 100) for case in few])

    np.testing.assert_allclose(ours()[:32] - INLET, theirs() - INLET, rtol=0.04)
    sizes = {"cases": CASES, "peer_cases": len(few), "budget": 2}
    compare("Surge, 256 cases of water on 100 reaches: rthym-moc", ours, theirs, faster=8, **sizes)


def test_one_case(compare):
    assert ours(WATER, 0.3, 0.07, 1000) - INLET == pytest.approx(
        peer(0.3, 0.07, 1000) - INLET, 0.04
    )
    compare(
        "Surge, one case on 1,000 reaches: rthym-moc",
        lambda: ours(WATER, 0.3, 0.07, 1000),
        lambda: peer(0.3, 0.07, 1000),
        faster=1,
        budget=2,
    )


@pytest.mark.parametrize("name", FLUIDS)
def test_other_fluids(compare, name):
    fluid = FLUIDS[name]
    joukowsky = fluid.density * SPEED * FLOWS / rd.Circle(BORES).area
    drop = rd.Line([rd.Pipe(LENGTH, rd.Circle(BORES), 1.5e-4)]).pressure_drop(fluid, FLOWS)
    rise = ours(fluid) - (INLET - drop)
    assert ((joukowsky < rise) & (rise < 1.001 * (joukowsky + drop))).all()
    label = f"Surge, 256 cases, {name}: our water"
    compare(label, lambda: ours(fluid), ours, within=2, cases=CASES, budget=1)


@pytest.mark.parametrize(
    ("what", "options"),
    [
        ("unsteady friction", {"unsteady_friction": True}),
        ("column separation", {"inlet_pressure": 5e5}),
    ],
)
def test_further_physics(compare, what, options):
    assert (ours(**options) > options.get("inlet_pressure", INLET) + 5e5).all()
    label = f"Surge, 256 cases of water with {what}: without"
    compare(label, lambda: ours(**options), ours, within=np.inf, cases=CASES)


def test_memory_without_a_history(record):
    script = """
import resource, rheoduct as rd
line = rd.Line([rd.Pipe(1000, rd.Circle(0.3), wave_speed=1000)])
water, shut = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(0)
for duration in (10, 10, 20_000):
    rd.surge.simulate(line, water, [0.07] * 16, shut, duration, inlet_pressure=3e6, history=False)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    _, short, long = map(int, printed.split())
    label = "Surge without a history: the memory that 2,000 times the duration adds"
    record(label, (long - short) / 1e3, "MB", at_most=1)


def test_a_line_that_cools(compare):
    cold, warm = (rd.Newtonian(viscosity=mu, density=1000) for mu in (0.02, 0.004))
    entering = uniform(320, 340, 4)
    oil = rd.ThermalFluid(measured={280: cold, 345: warm}, temperature=entering, heat_capacity=2000)
    ground = rd.Surroundings(283, overall_coefficient=50)
    np.testing.assert_allclose(ours(oil, surroundings=ground), ours(), rtol=0.02)
    label = "Surge, 256 cases, an oil that cools: our water"
    miss = 3.2, "Each zone's table needs the line's march of the temperature; a longer run hides it"
    options = {"within": 2, "cases": CASES, "budget": 1, "known_miss": miss}
    compare(label, lambda: ours(oil, surroundings=ground), ours, **options)
