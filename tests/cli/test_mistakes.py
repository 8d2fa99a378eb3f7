"""A mistake in a case file gets a message that names the field and what was expected."""

import re
import subprocess
import sys

import pytest

NEWTONIAN = 'model = "newtonian"\ndensity = "1000 kg/m^3"\nviscosity = "1.022 mPa*s"'
POWER_LAW = 'model = "power-law"\ndensity = "1 kg/L"\nn = 0.5\nconsistency = "2 Pa*s"'
ANNULUS = 'section = { shape = "annulus", inner_diameter = "3 in", outer_diameter = "2 in" }'
BOW_TIE = 'section = { shape = "polygon", unit = "m", vertices = [[0,0], [2,2], [2,0], [0,1]] }'
BORE, FLOW, END = 'diameter = "120 mm"', 'flow_rate = "10 m^3/h"', 'roughness = "2 mm"'


def then(element):
    return END, f"{END}\n[[line]]\n{element}"


def after_flow(entry):
    return FLOW, f"{FLOW}\n{entry}"


def in_fluid(entry):
    return NEWTONIAN, f"{NEWTONIAN}\n{entry}"


def length(distribution):
    return '"100 m"', f"{{ distribution = {distribution} }}"


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (('"2 mm"', '"2 m"'), r"line\[1\].roughness: .* Expected .*0.045 mm.*millimetres meant"),
        (('"2 mm"', '"0.045 m"'), r"line\[1\].roughness: .*38% of the bore.*millimetres meant"),
        (('"2 mm"', '"70 mm"'), r"line\[1\].roughness: .*far below the diameter"),
        ((BORE, ANNULUS), r"line\[1\].section.inner_diameter: .* below outer_diameter, 50.8 mm"),
        ((NEWTONIAN, POWER_LAW), r"fluid.consistency: .*a viscosity's unit.*Pa\*s\^n"),
        (('"100 m"', "100"), r"line\[1\].length: 100 has no unit; expected a length"),
        (('"100 m"', '"100"'), r"line\[1\].length: .* has no unit; expected a length"),
        (("length", "lenght"), r"line\[1\].lenght: unknown key. Did you mean length\?"),
        (("viscosity", "Viscosity"), r"fluid.Viscosity: unknown key. Did you mean viscosity\?"),
        (("model", "modle"), r"fluid.model: missing; expected one of.* Is modle misspelt"),
        (("[operation]", "[operations]"), r"operations: unknown key. Did you mean operation\?"),
        (("newtonian", "newtonain"), r"fluid.model: .*Did you mean newtonian\?"),
        (('density = "1000 kg/m^3"', ""), r"fluid.density: missing; expected a density"),
        (('"100 m"', '"100 kg"'), r"line\[1\].length: .*wrong kind of unit.*expected a length"),
        (('"120 mm"', '"-120 mm"'), r"line\[1\].diameter: .* must be positive"),
        (('"100 m"', "100 m"), r"not valid TOML.*line 1\d.*length = 100 m"),
        (("format = 1", ""), r"format: missing; expected format = 1"),
        (("format = 1", "format = 2"), r"format: 2 is not known"),
        (("[[line]]", "[line]"), r"line: .*double brackets"),
        ((FLOW, ""), r"operation: expected flow_rate, pressure_drop"),
        ((FLOW, FLOW + "\npump_efficiency = 70"), r"operation.pump_efficiency: 70 is above 1"),
        ((FLOW, FLOW + '\npressure_drop = "1 bar"'), r"line\[1\].diameter: nothing is left"),
        ((BORE, ""), r"line\[1\].diameter: missing; expected diameter, nps or section"),
        ((BORE, BORE + "\nnps = 2"), r"line\[1\].nps: cannot go with diameter"),
        ((BORE, "nps = 2.1"), r"line\[1\].nps: "),
        ((BORE, BOW_TIE), r"line\[1\].section.vertices: "),
        ((END, 'material = "cheese"'), r"line\[1\].material: .*cheese"),
        (then('type = "fitting"\nname = "elbo"'), r"line\[2\]: .*elbow"),
        (then('type = "fitting"\nk = 1\ncount = 1.5'), r"line\[2\].count: .*whole number"),
        (then('type = "fitting"'), r"line\[2\]: a Fitting needs a name"),
        (then('type = "contraction"'), r"line: the Contraction at line\[2\] .*between two Pipes"),
        (("[operation]", "[fluid.polymer]\n[operation]"), r"fluid.polymer: expected saturated"),
        (
            ("[operation]", '[fluid.polymer]\nonset_stress = "1 Pa"\n[operation]'),
            r"fluid.polymer.slope_increment: missing",
        ),
        (length('"gauss"'), r"line\[1\].length.distribution: .*Expected one of: normal"),
        (length('"normal", mean = "1 m", std = 2'), r"line\[1\].length.std: 2 has no unit"),
        (length('"uniform", low = "2 m", high = "1 m"'), r"line\[1\].length.high: .*above low"),
        (
            length('"lognormal", median = "2 m", factor = 0.2'),
            r"line\[1\].length.factor: .*above 1",
        ),
        ((BORE, 'diameter = "DN 50"'), r"line\[1\].diameter: .*dn = 50"),
        ((BORE, "dn = 51"), r"line\[1\].dn: "),
        (("format = 1", 'format = 1\nturbulent_law = "x"'), r"turbulent_law: belongs in"),
        (after_flow('turbulent_law = "wilson"'), r"operation.turbulent_law: .*wilson_thomas"),
        (after_flow('vapour_pressure = "2 kPa"'), r"operation.inlet_pressure: missing"),
        (after_flow('inlet_pressure = "-2 barg"'), r"operation.inlet_pressure: .*zero or more"),
        (after_flow("schedule = 40"), r"operation.schedule: goes only with"),
        (('"100 m"', "[]"), r"line\[1\].length: \[\] is empty"),
        (('"100 m"', '["1 m", 2]'), r"line\[1\].length\[2\]: 2 has no unit"),
        (('"100 m"', '{ from = "1 m", to = "2 m", points = 1e9 }'), r".*points: .*limit"),
        (('"100 m"\n' + BORE, '["1 m"]\nnps = [2]'), r"line\[1\].nps: only one quantity"),
        (then('type = "pump"\nflow_rate = ["1 L/s"]'), r"line\[2\].head: missing"),
        (then('type = "pump"\nflow_rate = ["1 L/s"]\nhead = ["1 m"]'), r"line\[2\]: "),
        (then('type = "nozzle"'), r"line\[2\].area: missing"),
        (in_fluid('flow_curve = "absent.csv"'), r"fluid.flow_curve: .*is not a file"),
        (in_fluid('fitted_range = ["9 1/s", "1 1/s"]'), r"fluid.fitted_range: .*rising"),
        (in_fluid("polymer = { max_drag_reduction = 0.5 }"), r"fluid.polymer.dose: missing"),
        (in_fluid("polymer = { drag_reduction = 30 }"), r"fluid.polymer.drag_reduction: 30 must"),
        (in_fluid('covariance = { variables = ["n"], matrix = [[1]] }'), r"fluid.covariance: "),
        (
            in_fluid('covariance = { variables = ["ln viscosity"], matrix = [[-1]] }'),
            r"fluid.covariance: .*positive definite",
        ),
        (
            (END, END + '\n[[sweep.correlation]]\nbetween = ["a", "b"]\ncoefficient = 0.5'),
            r"sweep.correlation\[1\].between\[1\]: .*not a field with a distribution",
        ),
        ((END, END + '\n[display]\npressure = "m"'), r"display.pressure: .*unit of a pressure"),
    ],
)
def test_the_message_names_the_field(rheoduct, case, edit, message):
    assert re.match(r"error: .*?case.toml: " + message, rheoduct("run", case(edit=edit)).error)


def test_a_pressure_that_cannot_lift_the_fluid_has_no_diameter(rheoduct, case):
    file = case(operation=FLOW + '\npressure_drop = "1 bar"', edit=(BORE, 'rise = "11 m"'))
    assert "operation.pressure_drop: no diameter" in rheoduct("run", file).error


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "format: missing"),
        (b'format = 1\ntitle = "10 \xb0C"', "line 2 of the text is not UTF-8"),
        ("format = 1".encode("utf-16-le"), "save the file as UTF-8"),
        (b"x = " + b"[" * 5000, "nest too deeply"),
        (b"#" * 1_000_001, "limit is 1,000,000 bytes"),
    ],
    ids=["empty", "latin-1", "utf-16", "nested", "huge"],
)
def test_a_file_that_is_no_case(rheoduct, tmp_path, data, message):
    (tmp_path / "case.toml").write_bytes(data)
    assert message in rheoduct("run", "case.toml").error


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.toml"], "absent.toml: No such file"),
        (["run", "."], "Is a directory"),
        (["run"], "either a case file or --example"),
        (["run", "--example", "--plot", "x.txt"], "must end in .png"),
        (["run", "--example", "--plot", "absent/x.png"], "does not exist"),
        (["sweep", "--example", "--samples", "0"], "--samples"),
        (["sweep", "--example", "--samples", "2.5"], "samples must be a whole number"),
    ],
)
def test_bad_arguments(rheoduct, arguments, message):
    assert message in rheoduct(*arguments).error


def test_the_process_exits_non_zero_without_a_traceback(case):
    command = [sys.executable, "-m", "rheoduct", "run", case(edit=("model", "modle"))]
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (process.returncode, process.stdout) == (1, "")
    assert process.stderr.startswith("error: ")
    assert len(process.stderr.splitlines()) == 1
