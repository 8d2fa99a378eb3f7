"""Over repeated noisy trials, a 95 % band holds the truth that often, or none is stated.

`python tests/lab/test_fit_coverage.py 400` measures every case over that many trials.
"""

import dataclasses
import sys
import warnings

import numpy as np
import pytest

import rheoduct as rd

WATER = rd.Newtonian(viscosity=1e-3, density=998)
LOOP, PLANT = (rd.Line([rd.Pipe(10, rd.Circle(bore))]) for bore in (0.025, 0.15))
FLOWS, RATES = np.geomspace(3e-4, 2.5e-3, 12), np.geomspace(1, 1000, 15)
DOSES = {"flows": np.tile([8e-4, 15e-4, 25e-4], 4), "doses": np.repeat([2.0, 5, 10, 20], 3)}


def loop(flows=FLOWS, doses=None, **truth):
    """The truth, a calibration on drops that scatter by 1 %, and what a plant would ask of it."""
    fluid = rd.PolymerSolution(base=WATER, dose_wppm=doses, **truth)

    def measure(random):
        drops = LOOP.pressure_drop(fluid, flows) * random.lognormal(0, 0.01, len(flows))
        return rd.calibrate(LOOP, fluid, flows, drops)

    def predict(found=fluid):
        dosed = found if doses is None else dataclasses.replace(found, dose_wppm=10)
        return PLANT.pressure_drop(dosed, 0.05)

    return truth, measure, predict


def curve(model, rates=RATES, **truth):
    """Likewise, for stresses that scatter by 2 %."""
    fluid = model(density=1000, **truth)

    def measure(random):
        stress = fluid.stress(rates) * random.lognormal(0, 0.02, len(rates))
        return rd.fit(rd.FlowCurve(rates, stress), model)

    return truth, measure, lambda found=fluid: found.stress(30)


PLATEAUS = {"zero_shear_viscosity": 2, "n": 0.4, "infinite_shear_viscosity": 0.003}
DIAL = np.array([5.1, 10.2, 170, 340, 511, 1022])
# Virk's asymptote allows a drag reduction of 0.76 at the greatest of the flows.
CASES = {
    "figure, off": loop(drag_reduction=0.3),
    "figure, 3 points": loop(FLOWS[::4], drag_reduction=0.3),
    "figure, partly on": loop(drag_reduction=0.72),
    "figure, near": loop(drag_reduction=0.75),
    "figure, on": loop(drag_reduction=0.95),
    "dose, off": loop(**DOSES, max_drag_reduction=0.55, half_dose_wppm=8),
    "dose, near": loop(**DOSES, max_drag_reduction=0.9, half_dose_wppm=1),
    "dose, on": loop(**DOSES, max_drag_reduction=0.95, half_dose_wppm=0.1),
    "onset, off": loop(onset_stress=3, slope_increment=8),
    "onset, 5 points": loop(FLOWS[2::2], onset_stress=3, slope_increment=8),
    "onset, late": loop(onset_stress=35, slope_increment=8),
    "onset, near": loop(onset_stress=0.15, slope_increment=22),
    "onset, on": loop(onset_stress=0.01, slope_increment=60),
    "relaxation, off": loop(relaxation_time=2e-4),
    "relaxation, near": loop(relaxation_time=1e-2),
    "relaxation, on": loop(relaxation_time=1.0),
    "power law, 4 points": curve(rd.PowerLaw, RATES[::4], consistency=2, n=0.5),
    "mud, 6 speeds": curve(rd.HerschelBulkley, DIAL, yield_stress=5, consistency=0.4, n=0.6),
    "small yield stress": curve(rd.HerschelBulkley, yield_stress=0.1, consistency=2, n=0.5),
    "carreau": curve(rd.Carreau, time_constant=0.3, **PLATEAUS),
    "carreau, plateau barely seen": curve(rd.Carreau, time_constant=2.5, **PLATEAUS),
    "cross": curve(rd.Cross, time_constant=0.3, **PLATEAUS),
    "modified": curve(rd.ModifiedPowerLaw, zero_shear_viscosity=12, consistency=2, n=0.5),
}


def misses(name, trials):
    """The shares of the trials in which the worst parameter was undetermined, or lay outside its
    interval or two standard errors; and in which a sweep missed the truth without a warning."""
    truth, measure, predict = CASES[name]
    random, counts, swept = np.random.default_rng(1), np.zeros((3, len(truth))), 0
    for trial in range(trials):
        result = measure(random)
        for k, (parameter, value) in enumerate(truth.items()):
            if parameter in result.undetermined:
                counts[0, k] += 1
                continue
            low, high = result.intervals[parameter]
            counts[1, k] += not low <= value <= high
            counts[2, k] += abs(result.parameters[parameter] - value) > 2 * result.stderr[parameter]
        if not result.undetermined:
            band = rd.sweep(predict, {"found": result}, 2000, seed=trial).quantile([0.025, 0.975])
            swept += not band[0] <= predict() <= band[1]
    return *counts.max(axis=1) / trials, swept / trials


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("name", [name for name in CASES if name.endswith(", on")])
def test_a_polymer_on_its_asymptote_is_undetermined(name):
    undetermined, outside, _, swept = misses(name, 12)
    assert (undetermined, outside, swept) == (1, 0, 0)


@pytest.mark.parametrize("name", ["figure, 3 points", "figure, partly on", "power law, 4 points"])
def test_a_band_holds_the_truth(name):
    undetermined, outside, _, swept = misses(name, 60)
    assert undetermined < 0.05
    assert max(outside, swept) <= 7 / 60  # A true 95 % band misses more often once in 100 seeds.


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(f"{'% of the trials':30} undetermined, outside the interval, 2 errors, the sweep's band")
    for case in CASES:
        print(
            f"{case:30}", *(f"{100 * x:5.1f}" for x in misses(case, int(sys.argv[1]))), flush=True
        )
