import csv
import importlib.util
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import curve_fit

import rheoduct as rd
from lab.lab_support import DATA, FLOW_CURVES
from rheoduct._fluids import MODELS
from rheoduct._lab.fit.resolution import unresolved_points

DATASETS = Path(importlib.util.find_spec("rheodata").origin).parent / "datasets"
RATE = np.geomspace(0.01, 1e4, 31)
# The viscosity of each model, written out, and the parameters to find again.
LAWS = {
    rd.Newtonian: (lambda g, mu: mu + 0 * g, {"viscosity": 0.03}),
    rd.PowerLaw: (lambda g, k, n: k * g ** (n - 1), {"consistency": 0.002, "n": 1.4}),
    rd.HerschelBulkley: (
        lambda g, y, k, n: y / g + k * g ** (n - 1),
        {"yield_stress": 12, "consistency": 3, "n": 0.4},
    ),
    rd.ModifiedPowerLaw: (
        lambda g, eta, k, n: eta / (1 + eta / k * g ** (1 - n)),
        {"zero_shear_viscosity": 900, "consistency": 4000, "n": 0.25},
    ),
    rd.Sutterby: (
        lambda g, eta, t, n: eta * (np.arcsinh(t * g) / (t * g)) ** (1 - n),
        {"zero_shear_viscosity": 0.5, "time_constant": 0.2, "n": 0.3},
    ),
    rd.Carreau: (
        lambda g, eta, t, n, low: low + (eta - low) * (1 + (t * g) ** 2) ** ((n - 1) / 2),
        {
            "zero_shear_viscosity": 2,
            "time_constant": 8,
            "n": 0.35,
            "infinite_shear_viscosity": 3e-3,
        },
    ),
    rd.Cross: (
        lambda g, eta, t, n, low: low + (eta - low) / (1 + (t * g) ** (1 - n)),
        {
            "zero_shear_viscosity": 6,
            "time_constant": 0.5,
            "n": 0.2,
            "infinite_shear_viscosity": 0.02,
        },
    ),
}


def made_up(model, noise=0.0):
    law, parameters = LAWS[model]
    scatter = np.exp(noise * np.random.default_rng(3).standard_normal(len(RATE)))
    return rd.FlowCurve(RATE, RATE * law(RATE, *parameters.values()) * scatter)


@pytest.mark.parametrize("path", FLOW_CURVES, ids=lambda path: path.name)
def test_sample_files_fit_back(path):
    result = rd.fit(rd.read_flow_curve(path), rd.ModifiedPowerLaw, density=998.0)
    assert list(result.parameters.values()) == pytest.approx([0.8, 2.5, 0.45], rel=1e-5)
    assert pickle.loads(pickle.dumps(result)).fluid.density == 998


@pytest.mark.parametrize("model", LAWS)
def test_each_model_is_found_again_and_wins(model):
    best = rd.rank_models(made_up(model))[0]
    assert type(best.fluid) is model
    assert best.parameters == pytest.approx(LAWS[model][1], rel=1e-6)


@pytest.mark.parametrize("model", LAWS)
def test_values_and_errors_match_curve_fit_started_at_the_truth(model):
    (law, truth), curve = LAWS[model], made_up(model, noise=0.02)
    values, covariance = curve_fit(
        lambda g, *p: np.log(law(g, *p)), RATE, np.log(curve.viscosity), list(truth.values())
    )
    result = rd.fit(curve, model)
    assert [result.parameters[name] for name in truth] == pytest.approx(values, rel=1e-4)
    errors = np.sqrt(np.diag(covariance))
    assert [result.stderr[name] for name in truth] == pytest.approx(errors, rel=1e-3)


def test_linear_polymer():
    curve = rd.read_flow_curve(DATASETS / "caggioni_linear_polymer_flow" / "data.csv")
    result = rd.fit(curve, rd.ModifiedPowerLaw)
    assert [f"{value:.4g}" for value in result.parameters.values()] == ["2.14", "14.89", "0.2465"]
    assert round(100 * result.rms, 2) == 1.69


@pytest.mark.filterwarnings("ignore::rheoduct.FitWarning")
@pytest.mark.parametrize("path", sorted(DATASETS.glob("*/data.csv")), ids=lambda p: p.parent.name)
def test_every_curve_of_rheodata(path):
    with open(path, newline="") as file:
        rows = list(csv.DictReader(file))
    if "shear_rate_1/s" not in rows[0]:
        with pytest.raises(rd.FlowCurveError, match="no shear-rate column"):
            rd.read_flow_curve(path)
        return
    for place, sample in enumerate(dict.fromkeys(row["sample_id"] for row in rows)):
        curve = rd.read_flow_curve(path, sample)
        stresses = [float(row["stress_Pa"]) for row in rows if row["sample_id"] == sample]
        assert sorted(curve.stress) == sorted(stresses)
        models = [rd.PowerLaw, rd.ModifiedPowerLaw, rd.HerschelBulkley] if place else None
        rms = {type(result.fluid): result.rms for result in rd.rank_models(curve, models)}
        # A model cannot do worse than one that it contains.
        assert max(rms[rd.ModifiedPowerLaw], rms[rd.HerschelBulkley]) < rms[rd.PowerLaw] + 1e-5
        assert rms.get(rd.Cross, 0) < rms[rd.ModifiedPowerLaw] + 1e-5


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_plateau_that_was_not_reached(noise):
    scatter = 1 + noise * np.random.default_rng(0).standard_normal(len(RATE))
    with pytest.warns(rd.FitWarning, match="do not determine zero_shear_viscosity"):
        result = rd.fit(rd.FlowCurve(RATE, 3 * RATE**0.5 * scatter), rd.ModifiedPowerLaw)
    assert result.undetermined == ("zero_shear_viscosity",)
    assert result.fluid.n == pytest.approx(0.5, abs=0.01)


def test_a_newtonian_curve_determines_no_time_constant():
    with pytest.warns(rd.FitWarning, match="time_constant"):
        rd.fit(made_up(rd.Newtonian), rd.Carreau)


def test_zero_is_an_answer_for_a_yield_stress():
    result = rd.fit(rd.FlowCurve(RATE, 3 * RATE**0.5), rd.HerschelBulkley)
    assert result.fluid.yield_stress == pytest.approx(0, abs=1e-6)


def test_fixed_parameters():
    result = rd.fit(rd.FlowCurve(RATE, 7 + 0.1 * RATE), rd.HerschelBulkley, fixed={"n": 1})
    assert result.parameters == pytest.approx({"yield_stress": 7, "consistency": 0.1, "n": 1})
    assert "n" not in result.stderr
    result = rd.fit(made_up(rd.Carreau), rd.Carreau, fixed={"infinite_shear_viscosity": 3e-3})
    assert result.parameters == pytest.approx(LAWS[rd.Carreau][1])


def test_few_points():
    curve = rd.FlowCurve([1, 10], [2, 8])
    with pytest.raises(ValueError, match="3 parameters to fit, but the curve has only 2"):
        rd.fit(curve, rd.ModifiedPowerLaw)
    with pytest.warns(rd.FitWarning):
        assert rd.fit(curve, rd.PowerLaw).stderr["n"] == np.inf
    ranked = {type(each.fluid) for each in rd.rank_models(rd.FlowCurve([1, 10], [2, 20.1]))}
    assert {rd.Newtonian, rd.PowerLaw} <= ranked
    assert rd.HerschelBulkley not in ranked


def test_bad_arguments():
    curve = made_up(rd.Newtonian)
    with pytest.raises(TypeError, match="read_flow_curve"):
        rd.fit("curve.csv", rd.PowerLaw)
    with pytest.raises(TypeError, match="one of the classes"):
        rd.fit(curve, rd.Newtonian(viscosity=1, density=1))
    with pytest.raises(ValueError, match="no parameter 'm'"):
        rd.fit(curve, rd.PowerLaw, fixed={"m": 1})
    with pytest.raises(ValueError, match="n must be"):
        rd.fit(curve, rd.PowerLaw, fixed={"n": -1})
    with pytest.raises(ValueError, match="density must be"):
        rd.fit(curve, rd.PowerLaw, density=0)


def test_a_fitted_fluid_warns_well_beyond_its_range():
    rate = np.geomspace(0.01, 1, 9)
    fluid = rd.fit(rd.FlowCurve(rate, 3 * rate**0.9), rd.PowerLaw).fluid
    assert fluid.stress(2) == pytest.approx(3 * 2**0.9)
    with pytest.warns(rd.RangeWarning, match="0.01 to 1 1/s"):
        fluid.stress(300)


@pytest.mark.parametrize("model", MODELS)
def test_every_listed_model_is_fitted_and_ranked(model):
    truth = model(density=1000, **model._bent_at(3.0, 0.6))
    ranked = rd.rank_models(rd.FlowCurve(RATE, 7 * truth.stress(RATE)))
    (own,) = [result for result in ranked if type(result.fluid) is model]
    assert own.fluid.stress(RATE) == pytest.approx(7 * truth.stress(RATE), rel=1e-6)


@pytest.mark.filterwarnings("ignore::rheoduct.FitWarning")
@pytest.mark.parametrize("seed", range(6))
def test_an_oil_at_the_limit_of_the_torque_gives_fluids_that_lines_take(seed):
    random, rate = np.random.default_rng(seed), np.geomspace(0.01, 100, 13)
    error = random.uniform(-1.8e-4, 1e-4) + 1e-5 * random.standard_normal(13)
    ranked = rd.rank_models(rd.FlowCurve(rate, 0.02 * rate * random.normal(1, 0.003, 13) + error))
    assert all(result.parameters.get("n", 1) < 2 for result in ranked)
    assert ranked[0].fluid.apparent_viscosity(rate[6:]) == pytest.approx(0.02, rel=0.02)


def test_only_unresolved_points_are_left_out():
    curve = rd.read_flow_curve(DATA / "exports" / "newtonian-oil-negative-offset.csv")
    with pytest.warns(rd.FitWarning, match="2 points at the lowest shear rates, up to 0.02 1/s"):
        result = rd.fit(curve, rd.Newtonian)
    assert result.fluid.viscosity == pytest.approx(0.02, rel=0.005)
    assert result.fluid.fitted_range == (0.05, 100)
    random = np.random.default_rng(1)
    for scatter in np.repeat([0.01, 0.03, 0.1], 100):
        assert not unresolved_points(rd.FlowCurve(RATE, RATE * random.lognormal(0, scatter, 31)))
    assert not unresolved_points(rd.FlowCurve(RATE, RATE / (1 + 0.3 * RATE**-0.4)))


def test_a_notebook_shows_names_as_text():
    curve = rd.FlowCurve(RATE, 3 * RATE**0.5, sample="<script>")
    for shown in (rd.fit(curve, rd.PowerLaw), rd.rank_models(curve, [rd.PowerLaw, rd.Cross])):
        page = shown._repr_html_()
        assert "&lt;script&gt;" in page
        assert "consistency, Pa*s^n" in page
    assert "undetermined" in page
