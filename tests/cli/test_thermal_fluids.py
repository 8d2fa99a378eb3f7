"""A fluid at several temperatures: from a rheometer's file to a case, and in the case itself."""

import math
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd

TUBE = 'type = "pipe"\nlength = "1 m"\ndiameter = "100 mm"'
FLOW = 'flow_rate = "1 L/s"'
OIL = """model = "newtonian"
density = "900 kg/m^3"
temperature = "104 degF"
[[fluid.measured]]
temperature = "20 degC"
viscosity = "1 Pa*s"
[[fluid.measured]]
temperature = "60 degC"
viscosity = "0.194313 Pa*s"
"""


def viscosity(celsius):
    return np.exp(4000 * (1 / (celsius + 273.15) - 1 / 293.15))


def poiseuille(celsius):
    return 128 * viscosity(celsius) * 1e-3 / (math.pi * 0.1**4)


def write_curves(samples=(("", 20), ("", 35), ("", 60))):
    random = np.random.default_rng(1)
    rows = [
        f"{name or 'Oil'},{t},{rate:.5g},{viscosity(t) * rate * random.lognormal(0, 0.005):.5g}"
        for name, t in samples
        for rate in np.geomspace(1, 300, 8)
    ]
    heading = "Sample,Temperature (°C),Shear rate (1/s),Shear stress (Pa)\n"
    Path("oil.csv").write_text(heading + "\n".join(rows), encoding="utf-8")


def test_from_the_rheometer_to_a_sweep(rheoduct, case):
    write_curves()
    options = "--model", "newtonian", "--heat-capacity", "2 kJ/kgK", "--plot", "oil.png"
    fitted = rheoduct(
        "fit", "oil.csv", *options, "-o", "oil.toml", "--report", "fit.html", "--json"
    )
    assert fitted.json["temperatures"] == [293.15, 308.15, 333.15]
    alone = rd.read_case("oil.toml").fluid
    assert (alone.heat_capacity, alone.temperature) == pytest.approx((2000, 293.15))

    file = case('temperature = "45 degC"\ndensity = "870 kg/m^3"', FLOW, [TUBE])
    ran = rheoduct("run", file, "--fluid", "oil.toml", "--json").json
    assert (ran["pressure_drop"], ran["notes"]) == (pytest.approx(poiseuille(45), rel=0.005), [])
    plant = rd.read_case(file, fluid="oil.toml")
    assert plant.fluid.density == pytest.approx(870)
    swept = plant.sweep(2000)["pressure_drop"]
    assert swept.std / swept.mean == pytest.approx(0.005 / 24**0.5, rel=0.5)

    notes = rheoduct("run", case(operation=FLOW, line=[TUBE]), "--fluid", "oil.toml").err
    assert "gives no temperature" in notes


def test_which_curves_are_one_fluid(rheoduct):
    def temperatures(*options):
        return rheoduct("fit", "oil.csv", "--model", "newtonian", "--json", *options)

    write_curves([("A", 20), ("A", 60), ("B", 30), ("B", 50)])
    assert "choose with --sample" in temperatures().error
    assert temperatures("--sample", "B").json["temperatures"] == [303.15, 323.15]
    assert temperatures("--sample", "1").json["temperatures"] == [293.15]
    assert temperatures("--sample", "1", "--sample", "4").json["temperatures"] == [293.15, 323.15]
    assert "--law: needs curves at two" in temperatures("--sample", "1", "--law", "arrhenius").error
    write_curves([("Batch 1", 20), ("Batch 2", 60)])
    assert "choose with --sample" in temperatures().error


def test_a_case_gives_the_temperatures(case):
    solved = rd.read_case(case(OIL, FLOW, [TUBE])).solve()
    assert solved.pressure_drop == pytest.approx(poiseuille(40), rel=1e-4)
    listed = case(OIL, FLOW, [TUBE], edit=('"104 degF"', '["30 degC", "50 degC"]'))
    drops = rd.read_case(listed).solve().pressure_drop
    assert drops == pytest.approx(poiseuille(np.array([30, 50])), rel=1e-4)


def test_a_case_fits_across_temperatures(rheoduct, case):
    write_curves()
    fluid = OIL[: OIL.index("[[")] + 'flow_curve = "oil.csv"'
    read = rd.read_case(case(fluid, FLOW, [TUBE]))
    assert read.solve().pressure_drop == pytest.approx(poiseuille(40), rel=0.005)
    assert read.sweep(200)["pressure_drop"].std > 0


def test_a_spread_is_a_difference_and_a_shared_key_is_drawn_once(case):
    fluid = OIL.replace(
        '"104 degF"', '{distribution = "normal", mean = "104 degF", std = "1.8 degF"}'
    )
    fluid = fluid.replace(
        '"900 kg/m^3"', '{distribution = "normal", mean = "900 kg/m^3", std = "1 %"}'
    )
    swept = rd.read_case(case(fluid, FLOW, [TUBE])).sweep(4000)["pressure_drop"]
    assert swept.std / swept.mean == pytest.approx(4000 / 313.15**2, rel=0.05)  # for 1 K
    assert swept.sensitivity.keys() == {"fluid.temperature", "fluid.density"}


def test_a_polymer_holds_at_every_temperature(case):
    thin = OIL.replace("Pa*s", "mPa*s")
    solved = rd.read_case(
        case(thin + "[fluid.polymer]\ndrag_reduction = 0.3", FLOW, [TUBE])
    ).solve()
    assert solved.gain == pytest.approx(0.3, abs=1e-4)
    each = thin.replace('mPa*s"', 'mPa*s"\npolymer = { relaxation_time = "4 ms" }')
    fluid = rd.read_case(case(each.replace("4 ms", "9 ms", 1))).fluid
    assert [fluid.at(t).relaxation_time for t in (293.15, 333.15)] == pytest.approx([9e-3, 4e-3])


def test_polyacrylamide(case):
    fluid = 'model = "polyacrylamide"\nconcentration = "500 ppm"\ntemperature = "10 degC"\n'
    thermal = rd.read_case(case(fluid + 'heat_capacity = "4.19 kJ/(kg K)"')).fluid
    assert (thermal.temperature, thermal.heat_capacity) == pytest.approx((283.15, 4190))
    t, rate = np.linspace(2, 95, 187), np.array([[1], [100], [1e4]])
    table = 9.80665 * 1.380e-3 * t**-0.71 * rate ** np.log(1.95 * t**0.047)  # Kim and Ryu's
    assert thermal.at(t + 273.15).stress(rate) == pytest.approx(table, rel=0.01)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('temperature = "104 degF"\n', "", "fluid.temperature: missing; expected a temperature"),
        ('"60 degC"', '"68 degF"', 'fluid.measured[2].temperature: "68 degF" is given twice'),
        ('"60 degC"', "60", "has no unit"),
        ('viscosity = "1 Pa*s"', "", "fluid.measured[1].viscosity: missing"),
        ('"900 kg/m^3"', '"900 kg"', "fluid.density:"),
        ("density", 'heat_capasity = "2 kJ/kgK"\ndensity', "Did you mean heat_capacity?"),
        ('"1 Pa*s"', '"1 Pa*s"\nlaw = "arrhenius"', "belongs in [fluid]"),
        (OIL[OIL.index("[[") :], 'viscosity = "1 cP"', "known at two or more temperatures"),
    ],
)
def test_mistakes(rheoduct, case, old, new, message):
    assert message in rheoduct("run", case(OIL, edit=(old, new))).error


def test_kelvin_that_look_like_celsius(rheoduct, case):
    assert "Celsius" in rheoduct("run", case(OIL, edit=('"20 degC"', '"20 K"'))).err


def test_a_fluid_of_one_temperature_in_a_thermal_case(rheoduct, case):
    Path("plain.toml").write_text(
        '[fluid]\nmodel = "newtonian"\ndensity = "1 g/mL"\nviscosity = "1 cP"'
    )
    assert "temperature was not used" in rheoduct("run", case(OIL), "--fluid", "plain.toml").err


def test_a_calibrated_polymer_serves_a_thermal_plant(rheoduct, case):
    fits = Path(__file__).parents[1] / "data" / "fits"
    rheoduct("calibrate", fits / "loop.toml", fits / "doses.csv", "-o", "found.toml")
    file = case(OIL + '[fluid.polymer]\ndose = "5 ppm"')
    warm = rd.read_case(file, fluid="found.toml").fluid.at(313.15)
    found = warm.base.viscosity, warm.dose_wppm, warm.half_dose_wppm
    assert found == pytest.approx((viscosity(40), 5, 12), rel=1e-3)
