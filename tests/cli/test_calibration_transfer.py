"""A calibration carries what it found to a plant, and nothing else."""

import dataclasses
from pathlib import Path

import pytest

import rheoduct as rd
from rheoduct._case.write import write_fluid

FITS = Path(__file__).parents[1] / "data" / "fits"
LOOP, DOSES = FITS / "loop.toml", FITS / "doses.csv"
# The plant's own constants are those that made the loop's readings.
PLANT = (FITS / "plant.toml").read_text("utf-8").replace("55 barg", "150 barg")
POLYMER = PLANT[PLANT.index("[fluid.polymer]") : PLANT.index("[operation]")]
GUESSED = PLANT.replace('"65 %"', '"30 %"').replace('"12 ppm"', '"40 ppm"')
SEEKING = GUESSED.replace('dose = "5 ppm"\n', "").replace(
    "[operation]", '[operation]\npressure_drop = "8358 kPa"'
)


@pytest.fixture
def read(rheoduct):
    """Reads a plant with the loop's calibration."""
    assert rheoduct("calibrate", LOOP, DOSES, "--output", "found.toml").status == 0

    def write_and_read(text, fluid="found.toml"):
        Path("plant.toml").write_text(text)
        return rd.read_case("plant.toml", fluid=fluid)

    return write_and_read


@pytest.fixture(scope="module")
def result():
    loop = rd.read_case(LOOP)
    return rd.calibrate(loop.line, loop.fluid, rd.read_loop_data(DOSES))


def test_the_plant_keeps_its_dose_and_decay(read, rheoduct):
    read(GUESSED)
    outcome = rheoduct("run", "plant.toml", "--fluid", "found.toml", "--json")
    assert outcome.json["pressure_drop"] == pytest.approx(8358e3, rel=1e-3)
    assert rd.read_case("found.toml").fluid.dose_wppm == 20  # Alone, the file is a whole fluid.


def test_the_plant_keeps_its_liquid_and_needs_no_guess(read):
    only_dose = PLANT.replace(POLYMER, '[fluid.polymer]\ndose = "3 ppm"\n')
    fluid = read(only_dose.replace("9 cSt", "20 cP").replace("860", "900")).fluid
    assert (fluid.base.viscosity, fluid.density, fluid.dose_wppm) == pytest.approx((0.02, 900, 3))
    assert fluid.half_dose_wppm == pytest.approx(12, rel=1e-3)


def test_a_dose_is_sought_and_swept(read):
    case = read(SEEKING)
    assert case.solve().dose_wppm == pytest.approx(5, rel=2e-3)
    low, high = case.sweep(500)["dose_wppm"].quantile([0.001, 0.999])
    assert 4.9 < low < case.solve().dose_wppm < high < 5.1
    bare = SEEKING[: SEEKING.index("[fluid.polymer]")] + SEEKING[SEEKING.index("[operation]") :]
    assert read(bare).unknown == "dose_wppm"


def test_what_is_borrowed_or_replaced_is_said(read):
    with pytest.warns(rd.FitWarning, match="gives no dose, so the calibration's was used, 20 ppm"):
        assert read(PLANT.replace(POLYMER, "")).fluid.dose_wppm == 20
    with pytest.warns(rd.FitWarning) as caught:
        read(PLANT.replace(POLYMER, "[fluid.polymer]\ndrag_reduction = 0.2\n"))
    assert "description was replaced" in str(caught[0].message)
    with pytest.raises(rd.CaseError, match="dose: missing"):
        read(PLANT.replace('dose = "5 ppm"\n', ""))


def test_a_constant_that_was_held_stays_the_plants(read, rheoduct):
    rheoduct("calibrate", LOOP, DOSES, "--vary", "max_drag_reduction", "-o", "one.toml")
    with pytest.warns(rd.FitWarning, match="assumed half_dose_wppm = 5, but .* its own, 12"):
        assert read(PLANT, "one.toml").fluid.half_dose_wppm == pytest.approx(12)


def test_what_was_undetermined_is_said_again(read, rheoduct):
    rows = DOSES.read_text("utf-8").splitlines()
    Path("one.csv").write_text("\n".join([rows[0], *rows[-3:]]))
    assert "several doses" in rheoduct("calibrate", LOOP, "one.csv", "-o", "one.toml").err
    with pytest.warns(rd.FitWarning, match="did not determine max_drag_reduction and half_dose"):
        read(PLANT, "one.toml")


def test_a_file_of_an_earlier_release_opens_whole(read):
    text = Path("found.toml").read_text("utf-8")
    Path("old.toml").write_text(text[: text.index("[fluid.calibration]")])
    with pytest.warns(rd.FitWarning, match="replaces the case's, with its dose and decay"):
        assert read(PLANT, "old.toml").fluid == rd.read_case("old.toml").fluid


def test_a_liquid_that_the_plant_fits_is_drawn_beside_the_polymer(read):
    curve = (
        'shear_rate = { values = [100, 1000, 3000, 10000], unit = "1/s" }\n'
        'stress = { values = [0.78, 7.7, 23.4, 77], unit = "Pa" }'
    )
    case = read(PLANT.replace('viscosity = "9 cSt"', curve))
    alone = read(PLANT).sweep(500)["pressure_drop"].std
    assert case.sweep(500)["pressure_drop"].std > 2 * alone > 0


def test_a_calibrated_liquid_leaves_the_polymer_and_density_alone(read):
    tube, start = rd.Line([rd.Pipe(2, rd.Circle(0.01))]), rd.Newtonian(viscosity=1, density=700)
    # Hagen and Poiseuille's drops for 0.01 Pa·s.
    found = rd.calibrate(tube, start, [1e-6, 2e-6, 4e-6], [81.5, 162.9, 326.0])
    write_fluid("oil.toml", found)
    plant = read(PLANT, None).fluid
    for fluid in (read(PLANT, "oil.toml").fluid, found.applied_to(plant).fluid):
        assert (fluid.base.viscosity, fluid.density) == pytest.approx((0.01, 860), rel=1e-3)
        assert dataclasses.replace(fluid, base=plant.base) == plant


def test_an_assumed_density_does_not_replace_the_plants(read, rheoduct):
    rheoduct("fit", FITS / "three-points.csv", "-o", "assumed.toml")
    rheoduct("fit", FITS / "three-points.csv", "-o", "given.toml", "--density", "1100 kg/m^3")
    assert [read(PLANT, f"{name}.toml").fluid.density for name in ("assumed", "given")] == [
        860,
        1100,
    ]


def test_the_library_does_the_same(read, result):
    plant = read(GUESSED, None)
    applied = result.applied_to(plant.fluid)

    def drop(fluid):
        return plant.line.pressure_drop(fluid, 1600 / 3600)

    assert drop(applied.fluid) == pytest.approx(8358e3, rel=1e-3)
    write_fluid("library.toml", result)
    from_file = read(GUESSED, "library.toml").sweep(4000)["pressure_drop"]
    swept = rd.sweep(drop, {"fluid": applied}, 4000)
    assert (swept.mean, swept.std) == pytest.approx((from_file.mean, from_file.std), rel=0.05)
    with pytest.raises(ValueError, match="needs a dose"):
        result.applied_to(plant.fluid.base)


def test_a_calibration_over_several_doses_is_swept():
    loop, data = rd.read_case(LOOP), rd.read_loop_data(DOSES)
    fluid = dataclasses.replace(loop.fluid, dose_wppm=data.settings["dose_wppm"])
    result = rd.calibrate(loop.line, fluid, data.flow_rate, data.pressure_drop)

    def drop(fluid):
        return loop.line.pressure_drop(dataclasses.replace(fluid, dose_wppm=10), 0.009)

    with pytest.warns(rd.FitWarning, match="dose_wppm = 7.5, unless your model replaces it"):
        assert rd.sweep(drop, {"fluid": result}, 1000).mean == pytest.approx(155.4e3, rel=1e-3)


def test_the_file_carries_the_asymptote(read, rheoduct):
    Path("loop.toml").write_text(
        LOOP.read_text("utf-8").replace("dose =", 'asymptote = "tung"\ndose =', 1)
    )
    assert rheoduct("calibrate", "loop.toml", DOSES, "-o", "tung.toml").status == 0
    assert rd.read_case("tung.toml").fluid.asymptote == "tung"
    assert read(PLANT, "tung.toml").fluid.asymptote == "tung"
    with pytest.warns(rd.FitWarning, match="assumed asymptote = virk, but .* its own, tung"):
        fluid = read(PLANT.replace("decay_length", 'asymptote = "tung"\ndecay_length')).fluid
    assert fluid.asymptote == "tung"


def test_a_polymer_in_a_custom_liquid_is_written(read):
    oil = rd.CustomFluid(stress=lambda rate: 0.00774 * rate, density=860)
    loop = rd.read_case(LOOP)
    start = dataclasses.replace(loop.fluid, base=oil)
    write_fluid("custom.toml", rd.calibrate(loop.line, start, rd.read_loop_data(DOSES)))
    assert read(GUESSED, "custom.toml").solve().pressure_drop == pytest.approx(8358e3, rel=1e-3)
