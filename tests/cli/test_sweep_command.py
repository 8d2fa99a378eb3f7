"""`rheoduct sweep`."""

import math
import socket
from pathlib import Path

import pytest
from scipy import stats

FORMAT_1 = Path(__file__).with_name("format-1.toml")
PIPE = 'type = "pipe"\nlength = "100 m"\ndiameter = "0.1 m"'
# Hagen and Poiseuille's pressure drop in that pipe at 1 L/s and 1 Pa·s.
LAMINAR_DROP = 128 * 100 * 1e-3 / (math.pi * 0.1**4)


def oil(viscosity):
    return (
        f'model = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = {{ distribution = {viscosity} }}'
    )


LOGNORMAL_OIL = oil('"lognormal", median = "1 Pa*s", factor = 1.2')


@pytest.mark.parametrize(
    ("operation", "pipe", "sought", "median", "power"),
    [
        ('flow_rate = "1 L/s"', PIPE, "pressure_drop", LAMINAR_DROP, 1),
        (f'pressure_drop = "{LAMINAR_DROP} Pa"', PIPE, "flow_rate", 1e-3, 1),
        (
            f'flow_rate = "1 L/s"\npressure_drop = "{LAMINAR_DROP} Pa"',
            *('type = "pipe"\nlength = "100 m"', "diameter", 0.1, 0.25),
        ),
    ],
)
def test_laminar_flow_has_a_known_distribution(
    rheoduct, case, operation, pipe, sought, median, power
):
    file = case(LOGNORMAL_OIL, operation, [pipe])
    result = rheoduct("sweep", file, "--samples", "16384", "--method", "sobol", "--json").json
    output, exact = result["outputs"][sought], stats.lognorm(power * math.log(1.2), scale=median)
    assert output["mean"] == pytest.approx(exact.mean(), rel=1e-4)
    for q, value in output["quantiles"].items():
        assert value == pytest.approx(exact.ppf(float(q)), rel=1e-3)
    assert output["sensitivity"] == {"fluid.viscosity": pytest.approx(1, abs=0.01)}


def test_impossible_samples_are_noted(rheoduct, case):
    file = case(oil('"normal", mean = "1 Pa*s", std = "1 Pa*s"'), line=[PIPE])
    outcome = rheoduct("sweep", file, "--samples", "4096", "--method", "sobol", "--json")
    invalid = outcome.json["outputs"]["pressure_drop"]["invalid"]
    assert invalid == pytest.approx(4096 * stats.norm.cdf(-1), abs=1)
    assert outcome.err.startswith(f"note: {invalid} of 4,096 samples (16 %) were impossible")


def test_the_example_stays_in_range_and_its_polymer_pays(rheoduct):
    status, out, err = rheoduct("sweep", "--example", "--samples", "2e5")
    assert (status, err) == (0, "")
    assert "200,000 random samples" in out
    assert "The polymer pays in 100.0 % of the samples" in out


def test_options_override_the_case(rheoduct):
    in_file = rheoduct("sweep", FORMAT_1, "--json").json
    assert (in_file["samples"], in_file["seed"], in_file["method"]) == (2048, 3, "sobol")
    assert len(in_file["outputs"]["gain"]["sensitivity"]) == 5
    assert rheoduct("sweep", FORMAT_1, "--seed", 3, "--json").json == in_file
    assert rheoduct("sweep", FORMAT_1, "--seed", 0, "--json").json["outputs"] != in_file["outputs"]


def test_a_case_without_uncertainty_is_refused(rheoduct, case):
    assert "nothing is uncertain" in rheoduct("sweep", case()).error


def test_a_dask_scheduler_gives_the_same_output(rheoduct, tmp_path):
    distributed = pytest.importorskip("distributed")
    arguments = ("sweep", "--example", "--samples", "14e4", "--json")
    with distributed.LocalCluster(
        n_workers=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    ) as cluster:
        remote = rheoduct(*arguments, "--scheduler", cluster.scheduler_address).json
        assert cluster.scheduler.n_tasks == 2
    assert remote == rheoduct(*arguments).json


def test_an_absent_scheduler_is_named(rheoduct, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("rheoduct.cli._sweep._CONNECT_SECONDS", 0.1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert (
            f"--scheduler {address}" in rheoduct("sweep", "--example", "--scheduler", address).error
        )


def test_total_sensitivity_by_a_flag_or_in_the_file(rheoduct, case):
    flow = 'flow_rate = { distribution = "lognormal", median = "0.1 L/s", factor = 1.6 }'
    file = case(oil('"lognormal", median = "1 Pa*s", factor = 1.5'), flow, [PIPE])

    def totals(*flags):
        outcome = rheoduct("sweep", file, "--samples", 2**14, "--method", "sobol", "--json", *flags)
        return outcome.json["outputs"]["pressure_drop"]["total_sensitivity"]

    # The drop is the product of the two, and each of these is a mean square over a squared mean.
    a, b = (math.exp(math.log(factor) ** 2) for factor in (1.5, 1.6))
    exact = {"fluid.viscosity": (a - 1) * b, "operation.flow_rate": (b - 1) * a}
    exact = pytest.approx({name: x / (a * b - 1) for name, x in exact.items()}, abs=0.02)
    assert totals() is None
    assert totals("--total-sensitivity") == exact
    Path(file).write_text(Path(file).read_text("utf-8") + "\n[sweep]\ntotal_sensitivity = true\n")
    assert totals() == exact
    assert totals("--no-total-sensitivity") is None
    assert "Total share of the variance" in rheoduct("sweep", file, "--samples", 100).out
