"""Fits across temperatures. The curves are made from formulas that are written out here."""

import pickle
from dataclasses import replace

import numpy as np
import pint
import pytest
from scipy import optimize

import rheoduct as rd

RATES = np.geomspace(1, 1000, 10)
KELVINS = (293.15, 303.15, 318.15, 333.15, 353.15)
Q = pint.UnitRegistry().Quantity


def arrhenius(t):
    return np.exp(4000 * (1 / t - 1 / 293.15))


def mud(t, rate=RATES):
    return 8 - 0.1 * (t - 293.15) + 2 * arrhenius(t) * rate ** (0.6 + 0.002 * (t - 293.15))


def wax(t, rate=RATES):
    return 1.5 * max(0, 318.15 - t) + 0.5 * arrhenius(t) * rate


def curves_of(law, kelvins=KELVINS, noise=0.01, seed=0):
    random = np.random.default_rng(seed)
    return {
        t: rd.FlowCurve(RATES, law(t) * random.lognormal(0, noise, len(RATES))) for t in kelvins
    }


def test_the_fit_and_its_errors_are_scipys():
    curves = curves_of(mud)
    result = rd.fit(curves, rd.HerschelBulkley, 1200, heat_capacity=3500)

    def logs(_, *p):
        t = np.array(KELVINS)[:, None]
        linear, inverse = (t - t[0]) / (t[-1] - t[0]), (1 / t - 1 / t[0]) / (1 / t[-1] - 1 / t[0])
        k, n = p[1] * (p[4] / p[1]) ** inverse, p[2] + (p[5] - p[2]) * linear
        return np.log(p[0] + (p[3] - p[0]) * linear + k * RATES**n).ravel()

    measured = np.log([curve.stress for curve in curves.values()]).ravel()
    best, covariance = optimize.curve_fit(logs, None, measured, [8, 2, 0.6, 2, 0.2, 0.7])
    names = [
        f"{k} at {t} K" for t in (293.15, 353.15) for k in ("yield_stress", "consistency", "n")
    ]
    assert [result.parameters[k] for k in names] == pytest.approx(best, rel=1e-4)
    assert [result.stderr[k] for k in names] == pytest.approx(np.diag(covariance) ** 0.5, rel=1e-2)
    assert result.parameters.keys() == set(names)
    assert (result.fluid.temperature, result.fluid.heat_capacity) == (293.15, 3500)
    assert "yield_stress at 20 °C" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).fluid == result.fluid


@pytest.mark.parametrize(
    ("law", "model"),
    [(wax, rd.Bingham), (lambda t: 1e-4 * np.exp(900 / (t - 200)) * RATES, rd.Newtonian)],
)
def test_a_fluid_that_leaves_the_law_keeps_more_temperatures(law, model):
    result = rd.fit(curves_of(law, (*KELVINS, 310.15), noise=0.003), model)
    assert len(result.fluid.measured) > 2
    for t in (298, 310, 325, 345):
        assert result.fluid.at(t).stress(RATES) == pytest.approx(law(t), rel=0.025)


def test_ranking_and_what_is_fixed():
    curves = curves_of(mud, KELVINS[::2])
    best = rd.rank_models(curves, [rd.PowerLaw, rd.Bingham, rd.HerschelBulkley])[0]
    assert type(best.fluid.at(300)) is rd.HerschelBulkley
    held = rd.fit(curves, rd.HerschelBulkley, {293.15: 1200, 313.15: 1190}, fixed={"n": 0.65})
    assert held.parameters["n"] == 0.65
    assert (held.fluid.at(340).n, held.fluid.at(333.15).density) == pytest.approx((0.65, 1180))


def test_a_table_of_viscosities_by_astm_d341():
    """The standard gives 161.008 and 11.1862 cSt for an oil of 32 at 40 °C and 5.4 at 100 °C."""
    table = {10: 161.008, 40: 32, 70: 11.1862, 100: 5.4}
    curves = {
        Q(t, "degC"): rd.FlowCurve([1, 10], np.array([1, 10]) * 870e-6 * v)
        for t, v in table.items()
    }
    result = rd.rank_models(curves, density=870, law="astm_d341")[0]
    assert len(result.fluid.measured) == 2
    assert result.fluid.at(313.15).viscosity == pytest.approx(870 * 32e-6, rel=1e-4)


def test_one_reading_at_each_temperature():
    scatter = [1.01, 0.99, 1.0, 1.01, 0.99]
    curves = {
        t: rd.FlowCurve([10], [arrhenius(t) * x]) for t, x in zip(KELVINS, scatter, strict=True)
    }
    with pytest.warns(rd.FitWarning, match="one shear rate"):
        result = rd.fit(curves, rd.Newtonian)
    assert result.undetermined == ()
    assert result.fluid.at(310).viscosity == pytest.approx(arrhenius(310) / 10, rel=0.01)


def test_a_short_curve_adds_its_points():
    curves = curves_of(mud, KELVINS[::4]) | {320: rd.FlowCurve([5], [mud(320, 5)])}
    assert len(rd.fit(curves, rd.HerschelBulkley).residuals) == 21
    del curves[353.15]
    with pytest.raises(ValueError, match=r"the curve at 46\.85 °C has only 1 shear rate"):
        rd.fit(curves, rd.HerschelBulkley)


@pytest.mark.filterwarnings("ignore::rheoduct.FitWarning")
@pytest.mark.parametrize("seed", range(1, 4))
def test_a_plateau_that_was_not_seen_leaves_the_middle_sound(seed):
    def law(t):
        return 3 * arrhenius(t) * RATES ** (0.4 + 0.004 * (t - 293.15))

    fluid = rd.fit(curves_of(law, KELVINS[::3], seed=seed), rd.Carreau).fluid
    assert fluid.at(313).stress(RATES) == pytest.approx(law(313), rel=0.06)


def test_a_sweeps_band_holds_the_truth():
    def law(t, rate=RATES):
        return 3 * arrhenius(t) * rate**0.5

    def stress(fluid):
        return replace(fluid, temperature=340.0).stress(30)

    missed = 0
    for seed in range(40):
        result = rd.fit(curves_of(law, KELVINS[::2], 0.02, seed), rd.PowerLaw)
        low, high = rd.sweep(stress, {"fluid": result}, 1000, seed=seed).quantile([0.025, 0.975])
        missed += not low < law(340, 30) < high
        assert high / low < 1.04
    assert missed <= 6


def test_what_is_odd_is_warned_of():
    cold, warm = curves_of(mud, KELVINS[::4]).values()
    with pytest.warns(rd.FitWarning, match="thicker at 80 °C than at 20 °C"):
        rd.fit({353.15: cold, 293.15: warm}, rd.HerschelBulkley)
    with pytest.warns(rd.FitWarning, match="yield stress at 20 °C and hardly any at 80 °C"):
        rd.fit(curves_of(wax, KELVINS[::4]), rd.Bingham)
    with pytest.warns(rd.RangeWarning, match="Celsius"):
        rd.fit({20: cold, 80: warm}, rd.HerschelBulkley)


def test_mistakes():
    cold, warm = curves_of(mud, KELVINS[::4]).values()
    with pytest.raises(ValueError, match="temperature of curve 1 is not known"):
        rd.fit([cold, warm], rd.PowerLaw)
    with pytest.raises(ValueError, match="more than 2 K apart"):
        rd.fit({293: cold, 294: warm}, rd.PowerLaw)
    with pytest.raises(ValueError, match="heat_capacity cannot go with a single flow curve"):
        rd.fit(cold, rd.PowerLaw, heat_capacity=2000)
    with pytest.raises(ValueError, match="law must be"):
        rd.fit({293: cold, 353: warm}, rd.PowerLaw, law="vogel")


def test_the_plots():
    from matplotlib.figure import Figure

    curves = curves_of(mud, KELVINS[::2], noise=0)
    result = rd.fit(curves, rd.HerschelBulkley)
    ax = rd.plot.flow_curve(curves, result, quantity="stress", ax=Figure().add_subplot())
    assert [text.get_text() for text in ax.get_legend().texts][:3] == ["20 °C", "45 °C", "80 °C"]
    for t, line in zip(curves, ax.lines[1::2], strict=True):
        assert line.get_ydata() == pytest.approx(mud(t, line.get_xdata()), rel=1e-4)
    line = rd.plot.viscosity_temperature(result, 10, ax=Figure().add_subplot()).lines[0]
    assert line.get_ydata() == pytest.approx(mud(line.get_xdata() + 273.15, 10) / 10, rel=1e-4)


def test_a_calibration_is_carried_to_every_temperature():
    def solution(viscosity, **polymer):
        return rd.PolymerSolution(base=rd.Newtonian(viscosity=viscosity, density=860), **polymer)

    measured = {
        283.15: solution(0.02, drag_reduction=0.1),
        333.15: solution(0.004, drag_reduction=0.1),
    }
    start = rd.ThermalFluid(measured=measured, temperature=333.15)
    loop, flows = rd.Line([rd.Pipe(50, rd.Circle(0.05))]), np.array([0.006, 0.009, 0.012])
    drops = 0.7 * loop.pressure_drop(measured[333.15].base, flows)
    carried = rd.calibrate(loop, start, flows, drops).applied_to(start)
    swept = rd.sweep(lambda fluid: fluid.at(290).drag_reduction, {"fluid": carried}, 100)
    assert (carried.fluid.at(283.15).base.viscosity, swept.mean) == pytest.approx(
        (0.02, 0.3), rel=1e-3
    )
    with pytest.raises(ValueError, match="at one temperature"):
        rd.calibrate(loop, measured[333.15].base, flows, drops).applied_to(start)
