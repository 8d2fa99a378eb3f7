"""The kernel's tables and recursions against the reference, which has neither."""

import numpy as np
import pytest

import rheoduct as rd
from twins import ref, twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")

WATER = rd.Newtonian(viscosity=1e-3, density=998)
FLUIDS = {
    "water": WATER,
    "oil": rd.Newtonian(viscosity=0.3, density=900),
    "thinning": rd.PowerLaw(consistency=1.5, n=0.45, density=1050),
    "mud": rd.Bingham(yield_stress=12, plastic_viscosity=0.03, density=1300),
    "dosed": rd.PolymerSolution(
        base=WATER, dose_wppm=15, max_drag_reduction=0.6, half_dose_wppm=10, decay_length=2000
    ),
}
EVENTS = {
    "shut": ("ValveClosure", (0.0,), {}),
    "curve": ("ValveClosure", (6.0, [1, 0.3, 0.05], [0, 0.25, 1]), {"back_pressure": 5e5}),
    "trip": ("PumpTrip", (2.0,), {}),
    "booster": ("PumpTrip", (0.0,), {"pump": "booster"}),
    "outlet": ("Oscillation", (1.3, 0.1), {}),
    "inlet": ("Oscillation", (0.5, 0.15), {"at": "inlet"}),
}


def long_line():
    curve = {"flow_rate": [0, 0.05, 0.09], "speed_rpm": 2950}
    return rd.Line(
        [
            rd.Entrance(),
            rd.Pipe(8, rd.Circle(0.15), wave_speed=1200),
            rd.Pump(head=[130, 115, 75], efficiency_curve=[0, 0.78, 0.66], **curve),
            rd.Injection(),
            rd.Fitting(k=3),
            rd.Route([0, 500, 1300], [0, 30, 10], rd.Circle(0.25), 5e-5, wave_speed=1100),
            rd.Pump(head=[60, 52, 35], efficiency=0.7, label="booster", **curve),
            rd.Contraction(),
            rd.Pipe(650, rd.Circle(0.2), 5e-5, rise=-6, wave_speed=900),
            rd.Fitting("elbow", 2),
        ]
    )


def both(line, fluid, flow, event, duration, **options):
    kind, arguments, keywords = event
    results = []
    for library, copy in ((rd, lambda x: x), (ref, twin)):
        made = getattr(library.surge, kind)(*arguments, **keywords)
        results.append(
            library.surge.simulate(copy(line), copy(fluid), flow, made, duration, **options)
        )
    return results


@pytest.mark.parametrize(
    ("fluid", "event"),
    [
        *(("water", event) for event in EVENTS),
        *(("mud", event) for event in ("shut", "trip", "outlet")),
        *((fluid, "curve") for fluid in ("oil", "thinning", "dosed")),
        ("oil", "trip"),
    ],
)
def test_the_history_at_the_event(fluid, event):
    options = {"inlet_pressure": 30e5, "reaches": 8}
    ours, theirs = both(long_line(), FLUIDS[fluid], 0.045, EVENTS[event], 12, **options)
    swing = theirs.highest - theirs.lowest
    assert swing > 3e5
    np.testing.assert_allclose(ours.time, theirs.time, rtol=1e-12)
    assert ours.pressure[0] == pytest.approx(theirs.pressure[0], rel=1e-8)
    np.testing.assert_allclose(ours.pressure, theirs.pressure, atol=3e-3 * swing)
    np.testing.assert_allclose(ours.flow_rate, theirs.flow_rate, atol=3e-3 * 0.045)


@pytest.mark.parametrize("unsteady_friction", [False, True])
def test_a_cavity_and_its_collapse(unsteady_friction, isa):
    line = rd.Line([rd.Pipe(600, rd.Circle(0.2), 5e-5, rise=12, wave_speed=1200)])
    options = {"inlet_pressure": 6e5, "vapour_pressure": 2300, "reaches": 8}
    options["unsteady_friction"] = unsteady_friction
    ours, theirs = both(line, WATER, 0.035, EVENTS["shut"], 4.5, **options)
    assert ours.cavity_volume > 0.005
    assert theirs.pressure[-1] > 6e5
    np.testing.assert_allclose(ours.pressure, theirs.pressure, atol=3e-3 * theirs.highest)


def test_wave_speed():
    copper = 2.19e9, 998.2, 0.0221, 0.00163, 117e9, 0.34
    assert rd.surge.wave_speed(*copper) == pytest.approx(ref.surge.wave_speed(*copper), rel=1e-14)
