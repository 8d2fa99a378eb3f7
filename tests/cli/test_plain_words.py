"""Wells that cannot work are warned of, and no number is printed that needs explaining."""

import re
from pathlib import Path

import pytest

import rheoduct as rd

FAULTS = Path(__file__).parents[1] / "data" / "faults"
WELL = (FAULTS / "well-that-does-not-return.toml").read_text("utf-8")
RETURNING = WELL.replace("4100", "5000")
MUD = (
    'model = "bingham"\ndensity = "1400 kg/m3"\nyield_stress = "5 Pa"\nplastic_viscosity = "20 cP"'
)


def test_a_well_that_does_not_return(rheoduct):
    path, vacuum = rheoduct("run", FAULTS / "well-that-does-not-return.toml", "--json").json[
        "notes"
    ]
    assert "ends 900.0 ft below where it began" in path
    assert "standpipe pressure of -14.70 psi is down to a vacuum" in vacuum


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WELL.replace("4100", "5900"), "ends 900.0 ft above"),
        (RETURNING.replace('"100 gpm"', '"-1 gpm"'), "reversed .* below the mud's density"),
        (RETURNING.replace('"100 gpm"', '["100 gpm", "-1 gpm", "-2 gpm"]'), "reversed .* 2 cases"),
    ],
)
def test_python_is_warned_too(tmp_path, text, message):
    (tmp_path / "well.toml").write_text(text)
    with pytest.warns(rd.RangeWarning) as caught:
        rd.read_case(tmp_path / "well.toml").solve()
    assert any(re.search(message, str(each.message)) for each in caught)


def test_sound_wells_get_no_warning(rheoduct, tmp_path):
    reverse = RETURNING.replace('"100 gpm"', '"-100 gpm"').replace('"0 psi"', '"300 psi"')
    for text in (RETURNING, reverse):
        (tmp_path / "well.toml").write_text(text)
        outcome = rheoduct("run", "well.toml")
        assert (outcome.status, outcome.err) == (0, "")
        assert "A gallon is the US gallon" in outcome.out
    (tmp_path / "well.toml").write_text(RETURNING.replace('"0 psi"', '"-20 psi"'))
    assert "below a vacuum" in rheoduct("run", "well.toml").error


def test_a_line_that_restarts_by_itself(rheoduct, case):
    path = case(MUD, line=['type = "pipe"\nlength = "500 m"\ndiameter = "0.2 m"\nrise = "-100 m"'])
    needed = 4 * 5 * 500 / 0.2 - 1400 * 9.80665 * 100
    assert rheoduct("run", path, "--json").json["restart_pressure"] == pytest.approx(needed)
    shown = rheoduct("run", path).out
    assert re.search("Restart pressure, kPa +none", shown)
    assert "at least 1,323 kPa above" in shown
    assert "pressure to spare" in shown


def test_what_is_negligible_is_not_printed_with_an_exponent(rheoduct, case):
    pipes = [f'type = "pipe"\nlength = "9 km"\ndiameter = "{bore} mm"' for bore in (50, 100)]
    path = case(MUD, 'flow_rate = "1 mL/s"', [pipes[0], 'type = "expansion"', pipes[1]])
    shown = rheoduct("run", path).out
    assert "velocity head" not in shown
    assert not re.search(r"\de-\d", shown.partition("Pressure drop")[2])
