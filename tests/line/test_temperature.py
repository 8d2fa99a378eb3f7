"""A fluid that cools or warms on its way, against SciPy, closed forms and the reference."""

import dataclasses
import math
import pickle
from pathlib import Path

import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import rheoduct as rd
from twins import twin

G, AIR, CP = 9.80665, 101325.0, 2000.0
COLD, WARM = 275.0, 355.0
BORE = rd.Circle(0.3)
SOIL = rd.Surroundings(280, overall_coefficient=3)
quiet = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def thermal(*fluids, temperature=345.0, **more):
    knots = np.linspace(COLD, WARM, len(fluids))
    given = {"heat_capacity": CP, "conductivity": 0.13} | more
    return rd.ThermalFluid(
        measured=dict(zip(knots, fluids, strict=True)), temperature=temperature, **given
    )


def oil(cold=0.6, warm=0.01, densities=(920, 870), **more):
    pairs = zip((cold, warm), densities, strict=True)
    return thermal(*(rd.Newtonian(viscosity=mu, density=rho) for mu, rho in pairs), **more)


def mud(**more):
    cold = rd.HerschelBulkley(yield_stress=6, consistency=0.5, n=0.6, density=1250)
    warm = rd.HerschelBulkley(yield_stress=1, consistency=0.04, n=0.75, density=1200)
    return thermal(cold, warm, **more)


def dosed(base):
    given = {"max_drag_reduction": 0.6, "half_dose_wppm": 10, "decay_length": 20e3}
    return rd.PolymerSolution(base=base, dose_wppm=15, **given)


FLUIDS = {
    "oil": oil(),
    "mud": mud(),
    "astm": oil(law="astm_d341"),
    "three points": thermal(*(rd.Newtonian(viscosity=mu, density=900) for mu in (2, 0.02, 0.01))),
    "wax": thermal(
        *(
            rd.Bingham(yield_stress=y, plastic_viscosity=mu, density=880)
            for y, mu in ((9, 0.2), (0, 0.03), (0, 0.01))
        )
    ),
    "carreau": thermal(
        *(
            rd.Carreau(zero_shear_viscosity=mu, time_constant=mu, n=n, density=1000)
            for mu, n in ((3, 0.5), (0.05, 0.7))
        )
    ),
    "onset": thermal(
        *(
            rd.PolymerSolution(
                base=rd.Newtonian(viscosity=mu, density=900), onset_stress=s, slope_increment=9
            )
            for mu, s in ((0.03, 9), (0.003, 1))
        )
    ),
}


def integrated(fluid, section, length, flow, coefficient=3, ambient=280, rise=0.0):
    """The drop and the outlet temperature, from the friction at one temperature."""
    metre, mass = rd.Line([rd.Pipe(1, section, 4e-5)]), flow * fluid.density

    def slopes(_, state):
        local = fluid.at(float(state[0]))
        gradient = metre.pressure_drop(local, mass / local.density)
        lost = coefficient * section.perimeter * (state[0] - ambient) / mass
        return (gradient / local.density - lost) / CP, gradient + local.density * G * rise / length

    start = [fluid.temperature, 0]
    kelvin, drop = solve_ivp(slopes, (0, length), start, rtol=1e-8, atol=1e-7).y[:, -1]
    return drop, kelvin


def test_parameters_follow_their_laws():
    fluid, kelvin = mud(), np.array([COLD, 300, WARM])
    share = (kelvin - COLD) / (WARM - COLD)
    at = fluid.at(kelvin)
    assert_allclose(at.consistency, 0.5 * 0.08 ** ((1 / kelvin - 1 / COLD) / (1 / WARM - 1 / COLD)))
    assert_allclose([at.n, at.yield_stress], [0.6 + 0.15 * share, 6 - 5 * share])
    with pytest.warns(rd.RangeWarning, match="extrapolated.*275 to 355 K"):
        assert fluid.at(400).yield_stress == 0
    with pytest.raises(ValueError, match="extrapolated density"), pytest.warns(rd.RangeWarning):
        fluid.at(3000)


@quiet
def test_astm_d341():
    pairs = {313.15: 32e-6, 373.15: 5.4e-6}
    measured = {t: rd.Newtonian(viscosity=870 * nu, density=870) for t, nu in pairs.items()}
    fluid = rd.ThermalFluid(measured=measured, temperature=343.15, law="astm_d341")
    for each in (fluid, twin(fluid)):
        found = [each.at(t).viscosity / 870e-6 for t in (283.15, 343.15)]
        assert found == pytest.approx([161.008, 11.1862], rel=5e-6)
    thin = oil(1.2e-3, 0.5e-3, law="astm_d341")
    assert_allclose(thin.at([COLD, WARM]).viscosity, [1.2e-3, 0.5e-3], rtol=1e-9)


def test_where_heat_plays_no_part_it_is_the_fluid_at_its_temperature():
    fluid, slot = mud(heat_capacity=None), rd.Annulus(0.1, 0.2)
    plain, line = fluid.at(345), rd.Line([rd.Pipe(100, slot)])
    assert fluid.stress(10) == plain.stress(10)
    assert line.pressure_drop(fluid, 0.01) == line.pressure_drop(plain, 0.01)
    assert line.outlet_temperature(fluid, 0.01) == 345
    assert_allclose(*(rd.duct.flow(x, slot, 1e-3).pressure_gradient for x in (fluid, plain)), 0)


@quiet
@pytest.mark.parametrize("name", FLUIDS)
def test_a_cooling_pipe_meets_a_tight_integration(name):
    fluid, flows = FLUIDS[name], np.array([0.02, 0.07, 0.13])
    line = rd.Line([rd.Pipe(40e3, BORE, 4e-5, rise=60, surroundings=SOIL)])
    drop, kelvin = np.transpose([integrated(fluid, BORE, 40e3, q, rise=60) for q in flows])
    assert_allclose(line.pressure_drop(fluid, flows), drop, rtol=1e-4)
    assert_allclose(line.outlet_temperature(fluid, flows), kelvin, atol=0.01)
    assert_allclose(line.flow_rate(fluid, line.pressure_drop(fluid, 0.13)), 0.13, rtol=1e-5)


@quiet
@pytest.mark.parametrize("name", ["mud", "wax", "carreau"])
def test_an_annulus_follows_the_temperature(name):
    slot = rd.Annulus(0.127, 0.216)
    line = rd.Line([rd.Pipe(3e3, slot, 4e-5, surroundings=SOIL)])
    drop, _ = integrated(FLUIDS[name], slot, 3e3, 0.004)
    assert line.pressure_drop(FLUIDS[name], 0.004) == pytest.approx(drop, rel=1e-4)


@quiet
@pytest.mark.parametrize("film", [False, True])
def test_cutting_a_pipe_changes_nothing_though_its_regime_does(film):
    buried = rd.Surroundings(280, burial_depth=1, soil_conductivity=1.5, layers=[(0.01, 45)])
    around, flows = buried if film else SOIL, np.geomspace(1e-4, 0.3, 40)
    whole, cut = (
        rd.Line([rd.Pipe(60e3 * share, BORE, surroundings=around) for share in shares])
        for shares in ([1], [0.1, 0.25, 0.6, 0.05])
    )
    for fluid in (oil(), mud(), dosed(oil(0.05, 0.005))):
        assert_allclose(*(x.pressure_drop(fluid, flows) for x in (whole, cut)), rtol=1e-4)
        assert_allclose(*(x.outlet_temperature(fluid, flows) for x in (whole, cut)), atol=0.01)
    report = whole.report(oil(), 0.05)
    assert (report.elements[0].regime, report.elements[0].outlet_regime) == ("turbulent", "laminar")
    assert "regime changes along" in str(report)


def test_a_case_does_not_depend_on_its_neighbours():
    line, flows = rd.Line([rd.Pipe(40e3, BORE, surroundings=SOIL)]), np.geomspace(0.01, 0.2, 70)
    with rd.errstate(invalid="nan"):
        together = line.pressure_drop(oil(), np.append(flows, np.nan))
    assert np.isnan(together[-1])
    assert together[:-1:9].tolist() == [line.pressure_drop(oil(), q) for q in flows[::9]]


def test_layers_and_the_turbulent_film():
    """Gnielinski's Nu is 79.49265 at Re 1e4 and Pr 7 with f 0.0314798, from the ht package."""
    water = rd.Newtonian(viscosity=1e-3, density=1000)
    conductivity, flow = 1e-3 * CP / 7, 1e4 * 1e-6 * math.pi * 0.1 / 4
    air = rd.Surroundings(280, outside_coefficient=10, layers=[(0.005, 45), (0.05, 0.04)])
    line = rd.Line([rd.Pipe(500, rd.Circle(0.1), 4e-4 * 0.1, surroundings=air)])
    per_film = 1 / (math.pi * 79.49265 * conductivity) - 1 / (math.pi * 0.1 * 500)
    conductance = 1 / (1 / 0.3661492 + per_film)
    expected = 280 + 65 * math.exp(-conductance * 500 / (1000 * flow * CP))
    fluid = thermal(water, water, conductivity=conductivity)
    assert line.outlet_temperature(fluid, flow) == pytest.approx(expected, abs=2e-3)


@quiet
@pytest.mark.parametrize("table", ["laminar_heat.csv", "laminar_heat_between.csv"])
def test_the_cold_layer_of_laminar_flow(table):
    rows = np.genfromtxt(Path(__file__).parents[1] / "data" / table, delimiter=",", skip_header=1)
    rows = rows[(rows[:, 0] >= 0.5) & (rows[:, 1] >= 0.3) & (rows[:, 1] <= 20)]
    n, ratio, biot, length, theta, drop_ratio = rows.T
    # A narrow range makes ln K linear in θ, and a huge heat capacity leaves out friction's heat.
    inlet, ambient = (rd.PowerLaw(consistency=k, n=n, density=1000) for k in (50, 50 * ratio))
    fluid = rd.ThermalFluid(
        measured={999: ambient, 1000: inlet}, temperature=1000, heat_capacity=1e10, conductivity=1e6
    )
    air = rd.Surroundings(999, outside_coefficient=biot * 1e6 / 0.05)
    bore, pipe_length = rd.Circle(0.05), length * 0.1 * 0.05**2 / 1e-7
    line, flow = rd.Line([rd.Pipe(pipe_length, bore, surroundings=air)]), 0.1 * bore.area
    isothermal = rd.Line([rd.Pipe(pipe_length, bore)]).pressure_drop(inlet, flow)
    assert_allclose(line.pressure_drop(fluid, flow) / isothermal, drop_ratio, rtol=0.1)
    assert_allclose(line.outlet_temperature(fluid, flow) - 999, theta, atol=0.05)


def test_the_layer_warns_beyond_its_checked_range():
    air = rd.Surroundings(COLD, outside_coefficient=20)
    line = rd.Line([rd.Pipe(30, rd.Circle(0.05), surroundings=air)])
    line.pressure_drop(oil(10, 1, temperature=350), 1e-4)
    thinning = (rd.PowerLaw(consistency=k, n=0.35, density=1000) for k in (30, 10))
    for fluid in (oil(100, 1, temperature=350), thermal(*thinning)):
        with pytest.warns(rd.RangeWarning, match="checked only for"):
            line.pressure_drop(fluid, 1e-4)


def test_heaters_losses_and_pumps_warm_the_fluid():
    fluid, flow = oil(0.01, 0.01, (900, 900), temperature=300), 0.05
    pump = rd.Pump([0, 0.1], [200, 100], efficiency=0.6)
    line = rd.Line([pump, rd.Heater(power=9e5), rd.Pipe(1e3, BORE), rd.Fitting(k=500)])
    report = line.report(fluid, flow)
    rises = G * 150 * (1 / 0.6 - 1) / CP, 9e5 / (900 * flow * CP), report.loss / (900 * CP)
    assert report.outlet_temperature == pytest.approx(300 + sum(rises), abs=1e-6)
    assert report.elements[1].heating == pytest.approx(9e5)
    held = rd.Line([rd.Heater(outlet_temperature=340), rd.Pipe(1e3, BORE)])
    plain = oil().at(340)
    expected = rd.Line([rd.Pipe(1e3, BORE)]).pressure_drop(
        plain, flow * oil().at(300).density / plain.density
    )
    assert held.pressure_drop(oil(temperature=300, heat_capacity=None), flow) == pytest.approx(
        expected
    )


def test_three_flows_for_one_drop():
    line, fluid = rd.Line([rd.Pipe(20e3, BORE, surroundings=SOIL)]), oil(200, 0.2)
    flows = np.geomspace(1e-4, 0.12, 900)
    drops = line.pressure_drop(fluid, flows)
    peak = np.flatnonzero(np.diff(drops) < 0)[0]
    dip = peak + drops[peak:].argmin()
    targets = np.linspace(1.01 * drops[dip], min(0.99 * drops[peak], drops[-1]), 9)
    with pytest.warns(rd.RangeWarning, match="Other, lesser flows.*9 cases"):
        found = line.flow_rate(fluid, targets)
    assert_allclose(found, np.interp(targets, drops[dip:], flows[dip:]), rtol=2e-3)
    assert line.flow_rate(fluid, 0.9 * drops[dip]) < flows[peak]


def test_a_line_that_stands_cools_and_gels():
    cold, warm = (rd.Bingham(yield_stress=y, plastic_viscosity=1e-4, density=880) for y in (40, 0))
    fluid = thermal(cold, warm, temperature=WARM)
    line, hours = rd.Line([rd.Pipe(5e3, BORE, surroundings=SOIL)]), np.array([0, 3, 30, np.inf])
    time_constant = 880 * CP * 0.3 / (4 * 3)

    def restart(left):
        return 4 / 0.3 * 5e3 * 40 * (WARM - 280 - 75 * left) / 80

    fading = np.exp(-3600 * hours / time_constant)
    assert_allclose(line.restart_pressure(fluid, after=3600 * hours), restart(fading), atol=1)
    assert line.restart_pressure(fluid) == pytest.approx(restart(0))
    profile = line.profile(fluid, 0.01)
    mean = np.trapezoid(profile.temperature - 280, profile.distance) / 5e3 / 75
    found = line.restart_pressure(fluid, flow_rate=0.01, after=3600 * hours)
    assert_allclose(found, restart(mean * fading), rtol=1e-4)
    times = line.shutdown_time(fluid, 0.01, [0.5 * found[0], *found[1:3], 1.1 * found[3]])
    assert_allclose(times, 3600 * hours, rtol=1e-4)
    with pytest.warns(rd.RangeWarning, match="Other, lesser flows"):
        assert line.flow_rate(fluid, 0.5 * found[3]) > 0.1


def test_a_well_warms_with_depth():
    water = rd.Newtonian(viscosity=1e-3, density=1000)
    fluid, flow, bore = (
        thermal(water, water, temperature=285, heat_capacity=1e12),
        1e-3,
        rd.Circle(0.1),
    )
    depth, coefficient = np.array([0, 500, 2000.0]), 20 * 1e12 / CP
    scale = 1000 * flow * 1e12 / (coefficient * bore.perimeter)
    expected = 285 + 0.03 * (depth - scale * (1 - np.exp(-depth / scale)))
    for given in ({"temperature": 285, "gradient": 0.03}, {"temperature": 285 + 0.03 * depth}):
        rock = rd.Surroundings(**given, overall_coefficient=coefficient)
        route = rd.Route(depth, -depth, bore, surroundings=rock)
        assert_allclose(
            rd.Line([route]).profile(fluid, flow, outlet_pressure=3e7).temperature, expected
        )
        halves = rd.Line([route.between(0, 800), route.between(800, 2000)])
        assert halves.outlet_temperature(fluid, flow) == pytest.approx(expected[-1])
        back = rd.Line([route]).outlet_temperature(fluid, -flow)
        assert rd.Line([route.reversed()]).outlet_temperature(fluid, flow) == pytest.approx(back)
    with pytest.warns(rd.RangeWarning, match="as many cases"):
        rd.Line([route]).outlet_temperature(fluid, [1e-3, 2e-3, 3e-3])


def hot_line():
    buried = rd.Surroundings(280, burial_depth=1.2, soil_conductivity=1.1, layers=[(0.01, 45)])
    return rd.Line(
        [
            rd.Entrance(),
            rd.Pump([0, 0.1, 0.3], [90, 85, 40], efficiency=0.7),
            rd.Injection(),
            rd.Route([0, 9e3, 14e3, 20e3], [0, 380, 60, 20], BORE, 4e-5, surroundings=buried),
            rd.Heater(power=1e6),
            rd.Fitting(k=20),
            rd.Pipe(5e3, rd.Circle(0.25), rise=-30, rating=4e6, surroundings=SOIL),
        ]
    )


@quiet
@pytest.mark.parametrize("fluid", [oil(0.3, 0.02), dosed(oil(0.05, 0.005)), FLUIDS["wax"]])
def test_every_question_agrees_with_the_reference(fluid):
    line, ends = hot_line(), {"outlet_pressure": 2e5, "vapour_pressure": 4e4}
    other, plain = twin(line), twin(fluid._thermal())
    expected = other.profile(plain, 0.06, **ends)
    profile, drop = line.profile(fluid, 0.06, **ends), expected.pressure[0] - 2e5
    assert profile.slack.any()
    assert_allclose(profile.pressure, expected.pressure, atol=1e-4 * drop)
    assert_allclose(profile.temperature, expected.temperature, atol=0.01)
    assert_allclose(profile.margin, expected.margin, atol=1e-4 * drop)
    report = line.report(fluid, 0.06, **ends)
    assert report.inlet_pressure == pytest.approx(profile.pressure[0], rel=1e-5)
    assert report.pressure_drop == pytest.approx(drop, rel=1e-4)
    assert sum(x.pressure_drop for x in report.elements) == pytest.approx(report.pressure_drop)
    assert line.flow_rate(fluid, drop, **ends) == pytest.approx(0.06, rel=2e-3)
    assert line.pressure_drop(fluid, -0.04) == pytest.approx(
        other.pressure_drop(plain, -0.04), rel=1e-4
    )
    stop = {"flow_rate": 0.06, "after": 4e4} | ends
    assert line.restart_pressure(fluid, **stop) == pytest.approx(
        other.restart_pressure(plain, **stop), rel=1e-4
    )
    if fluid._polymer()["kind"] != "none":
        assert rd.required_dose(line, fluid, 0.06, report.pressure_drop, **ends) == pytest.approx(
            15, rel=1e-3
        )


def test_the_other_questions():
    line, fluid = rd.Line([rd.Pipe(20e3, BORE, rise=10, surroundings=SOIL)]), oil(0.3, 0.02)
    drop = line.pressure_drop(fluid, 0.1)
    assert line.diameter(fluid, 0.1, drop) == pytest.approx(0.3, rel=1e-6)
    assert line.flow_rate(fluid, line.pressure_drop(fluid, -0.1)) == pytest.approx(-0.1, rel=1e-6)
    near = [integrated(fluid, BORE, 20e3, q, rise=10)[0] for q in (0.099, 0.101)]
    rough = rd.Line([dataclasses.replace(line.elements[0], roughness=4e-5)])
    assert rough.slope(fluid, 0.1) == pytest.approx((near[1] - near[0]) / 0.002, rel=1e-3)
    assert line.compare_laws(fluid, 0.1)["dodge_metzner"] == drop
    onset = 2100 * fluid.at(345).viscosity * math.pi * 0.3 / (4 * fluid.density)
    assert line.transition_flow_rate(fluid) == pytest.approx(onset)
    assert line.pressure_drop(fluid, 0) == pytest.approx(fluid.at(280).density * G * 10)
    other, plain = twin(line), twin(fluid)
    assert other.flow_rate(plain, drop) == pytest.approx(0.1, rel=1e-4)
    assert other.diameter(plain, 0.1, drop) == pytest.approx(0.3, rel=1e-4)
    assert other.outlet_temperature(plain, 0.1) == pytest.approx(
        line.outlet_temperature(fluid, 0.1), abs=0.01
    )


def test_labels_units_and_pickles():
    line, unit = rd.Line([rd.Pipe(20e3, BORE, surroundings=SOIL)]), pint.UnitRegistry()
    plain = line.pressure_drop(oil(temperature=np.array([330.0, 345])), 0.1)
    labelled = line.pressure_drop(oil(temperature=xr.DataArray([330.0, 345], dims="day")), 0.1)
    assert labelled.dims == ("day",)
    assert_allclose(labelled, plain)
    assert line.pressure_drop(oil(temperature=unit.Quantity(71.85, "degC")), 0.1) == pytest.approx(
        plain[1]
    )
    assert pickle.loads(pickle.dumps((line, oil()))) == (line, oil())


def test_bad_input_is_named():
    water = rd.Newtonian(viscosity=1e-3, density=1000)
    with pytest.raises(ValueError, match=r"mixed.*Newtonian.*PowerLaw"):
        thermal(water, rd.PowerLaw(consistency=1, n=0.5, density=1000))
    with pytest.raises(ValueError, match="two or more"):
        rd.ThermalFluid(measured={300: water}, temperature=300)
    with pytest.raises(ValueError, match="above the ground"):
        rd.Pipe(1, BORE, surroundings=rd.Surroundings(280, burial_depth=0.1, soil_conductivity=1))
    with pytest.raises(ValueError, match="exactly one of"):
        rd.Surroundings(280)
    with pytest.warns(rd.RangeWarning, match="Celsius"):
        rd.Surroundings(15, overall_coefficient=3)
    line = rd.Line([rd.Pipe(1e5, BORE, surroundings=rd.Surroundings(260, overall_coefficient=3))])
    for fluid in (water, oil(heat_capacity=None)):
        with pytest.raises(ValueError, match="no heat capacity"):
            line.pressure_drop(fluid, 0.01)
    with pytest.warns(rd.RangeWarning, match="extrapolated along the line"):
        line.pressure_drop(oil(), 0.01)


@quiet
def test_absurd_flows_and_drops_have_answers():
    line, flows = rd.Line([rd.Pipe(20e3, BORE, surroundings=SOIL)]), np.geomspace(1e-30, 1e4, 35)
    drops = line.pressure_drop(oil(), flows)
    assert (np.diff(drops) > 0).all()
    assert drops[0] == pytest.approx(
        128
        * oil().at(280).viscosity
        * 20e3
        * 1e-30
        * oil().density
        / (math.pi * 0.3**4 * oil().at(280).density),
        rel=1e-6,
        abs=0,
    )
    assert_allclose(line.pressure_drop(oil(), line.flow_rate(oil(), drops)), drops, rtol=1e-4)
