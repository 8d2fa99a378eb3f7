import numpy as np
import pint
import pytest

import rheoduct as rd
from rheoduct.entrance import fit_taps, local_drag_reduction

TAPS = np.cumsum([-0.02, 0.05] + [0.2] * 5 + [0.3] * 8)
RIG = {"diameter": 0.026, "velocity": 0.8, "density": 1000.0}
DYNAMIC = 320.0
SHAPES = {
    "exponential": lambda s: np.exp(-4 * s),
    "parabola": lambda s: np.maximum(1 - s, 0) ** 2,
    "overshoot": lambda s: -np.exp(-5 * s),
    "bell": lambda s: np.exp(-4 * s**2),
}


def pressures(loss, friction, length, shape="parabola", noise=0.0, seed=0):
    x = TAPS[1:] / 0.026
    drop = loss + friction * x - 0.4 * loss * SHAPES[shape](x / length)
    drop *= 1 + noise * np.random.default_rng(seed).standard_normal(len(x))
    return 2e4 - DYNAMIC * np.append(0, drop)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("loss", "friction", "length"), [(1.35, 0.028, 14), (1.85, 0.018, 30)])
def test_recovers_c_and_f_from_noisy_taps(loss, friction, length, shape):
    x = np.linspace(0, 130, 2000)
    excess_gradient = np.gradient(0.4 * loss * SHAPES[shape](x / length), x)
    settled = x[np.abs(excess_gradient) > 0.03 * friction].max()
    for seed in range(25):
        fit = fit_taps(TAPS, pressures(loss, friction, length, shape, 0.002, seed), **RIG)
        assert fit.loss_coefficient == pytest.approx(loss, rel=0.03)
        assert fit.friction_factor == pytest.approx(friction, rel=0.02)
        assert 0.5 * settled < fit.entrance_length / 0.026 < 2 * settled


def test_recovers_the_boundary_layer_model():
    flow = rd.entrance.development(TAPS[1:] / 0.026, 2e4, 5)
    fit = fit_taps(TAPS, -DYNAMIC * np.append(0, 1.5 + flow.pressure_coefficient), **RIG)
    assert fit.friction_factor == pytest.approx(4 * 0.0751 / 2e4**0.296, rel=2e-3)
    assert 0.5 < fit.entrance_length / 0.026 / rd.entrance.turbulent_length(2e4, 5) < 1.3


def test_standard_errors_match_the_scatter():
    fits = [
        fit_taps(
            TAPS, pressures(1.35, 0.028, 14, noise=0.002, seed=seed), **RIG, developed_from=0.4
        )
        for seed in range(200)
    ]
    claimed = np.mean([fit.stderr["friction_factor"] for fit in fits])
    assert np.std([fit.friction_factor for fit in fits]) == pytest.approx(claimed, rel=0.3)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("taps", "length"), [(15, 200), (7, 40), (4, 14)])
def test_says_when_too_few_taps_are_developed(taps, length, seed):
    with pytest.raises((ValueError, rd.DataWarning), match="too few taps"):
        fit_taps(TAPS[:taps], pressures(1.85, 0.018, length, noise=0.002, seed=seed)[:taps], **RIG)


def test_order_units_and_datum_do_not_matter():
    readings = pressures(1.35, 0.028, 14, noise=0.002)
    fit = fit_taps(TAPS, readings, **RIG)
    other = fit_taps(
        pint.Quantity(100 * TAPS[:0:-1], "cm"),
        readings[:0:-1] + 1e5,
        upstream_pressure=pint.Quantity(1.2, "bar"),
        **RIG,
    )
    assert other.loss_coefficient == pytest.approx(fit.loss_coefficient, rel=1e-9)
    assert other.developed.tolist() == fit.developed[:0:-1].tolist()


def test_bad_taps():
    readings = pressures(1.35, 0.028, 14)
    for position, pressure, message in [
        (TAPS, -readings, "not pressure drops"),
        (TAPS[1:], readings[1:], "upstream_pressure="),
        (TAPS, readings[1:], "one length"),
        (
            TAPS,
            np.where(TAPS > 3, np.nan, readings),
            "pressure must be finite; got nan at index 13",
        ),
    ]:
        with pytest.raises(ValueError, match=message):
            fit_taps(position, pressure, **RIG)


def test_drag_reduction_is_negative_at_the_entrance_and_settles():
    polymer, water = pressures(1.85, 0.018, 30), pressures(1.35, 0.028, 14)
    local = local_drag_reduction(TAPS, polymer, water)
    assert local.drag_reduction[0] < 0
    assert local.drag_reduction[-1] == pytest.approx(1 - 0.018 / 0.028)
    assert local.position[-1] == pytest.approx(3.28)
    whole = local_drag_reduction(TAPS, polymer, water, cumulative=True)
    x = 3.43 / 0.026
    assert whole.drag_reduction[-1] == pytest.approx(1 - (1.85 + 0.018 * x) / (1.35 + 0.028 * x))
    assert np.isnan(local_drag_reduction([0, 1], [0, -1], [0, 1]).drag_reduction[0])


@pytest.mark.parametrize("length", [60, 100])
def test_a_long_entrance_hidden_in_the_noise_is_not_passed_in_silence(length):
    x = TAPS[1:] / 0.026
    drop = 1.85 + 0.018 * x - 0.3 * np.exp(-x / length)  # A line through these is 9 % too steep.
    for seed in range(6):
        noisy = drop * np.random.default_rng(seed).normal(1, 0.005, len(x))
        with pytest.raises((ValueError, rd.DataWarning), match="too few taps"):
            fit_taps(TAPS, -DYNAMIC * np.append(0, noisy), **RIG)


def test_straight_taps_show_development_only_if_they_reach_far():
    x = np.linspace(0, 1, 9)
    pressure = -DYNAMIC * np.where(x > 0, 1.35 + 0.03 * x / 0.026, 0)
    with pytest.warns(rd.DataWarning, match="all 38 diameters may lie within one"):
        fit_taps(x, pressure, **RIG)
    assert fit_taps(4 * x, pressure, **RIG).friction_factor == pytest.approx(0.03 / 4)
