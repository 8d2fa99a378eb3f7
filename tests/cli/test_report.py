"""The calculation report holds what a checker needs, and a browser shows and prints it."""

import base64
import html
import json
import math
import pickle
import re
import shlex
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pint
import pytest
from scipy import stats

import rheoduct as rd

EXAMPLES = Path(__file__).parents[2] / "examples"
FAULTS = Path(__file__).parents[1] / "data" / "faults"
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "</pre></td><script>document.title='run'</script><img src=x> {{ 7*7 }} $x^$ &amp;"
OIL = rd.Newtonian(viscosity=0.5, density=900)
LINE = rd.Line([rd.Pipe(100, rd.Circle(0.1)), rd.Fitting("flanged elbow", count=0)])
DROP = 128 * 0.5 * 100 * 1e-3 / (math.pi * 0.1**4)


def text_of(section, path="calc.html"):
    found = re.search(
        rf'<section id="{section}">(.*?)</section>', Path(path).read_text("utf-8"), re.S
    )
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", found[1])).split())


def plots_in(path="calc.html"):
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', Path(path).read_text("utf-8"))
    return [base64.b64decode(image).decode() for image in images]


def test_what_a_checker_needs(rheoduct):
    result = rheoduct("run", EXAMPLES / "crude.toml", "--report", "calc.html", "--json").json
    assert len(result["notes"]) == 2
    assert all(note in text_of("warnings") for note in result["notes"])
    assert f"{result['pressure_drop'] / 1e5:.1f}" in text_of("results")
    assert "operation.outlet_pressure 4 barg 501325 Pa" in text_of("inputs")
    assert "line[1].wall_thickness 10.31 mm 0.01031 m" in text_of("inputs")
    assert "line[1].to 78 km 78000 m" in text_of("inputs")
    assert re.search("colebrook.*Colebrook roughness / diameter ≤ 0.05", text_of("laws"))
    assert " ".join((EXAMPLES / "crude.toml").read_text("utf-8").split()) in text_of("files")
    assert "Terrain" in plots_in()[0]
    page = Path("calc.html").read_text("utf-8")
    assert f"rheoduct {rd.__version__}" in page
    assert set(re.findall(r'(?:src|href)="(\w+)', page)) == {"data"}
    assert result["version"] == rd.__version__
    (row,) = (x for x in result["inputs"] if x["field"] == "operation.flow_rate")
    assert (row["given"], row["value"]) == ("1300 m^3/h", pytest.approx(1300 / 3600))


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        (("run", "crude.toml"), "pressure_drop"),
        (("run", "network.toml"), "links"),
        (("sweep", "crude.toml", "--samples", 256, "--seed", 5), "outputs"),
        (("run", "pump_trip.toml"), "surge"),
        (("run", "well.toml"), "standpipe_pressure"),
        (("fit", "sludge.csv", "--model", "power-law", "--density", "1.1 kg/L"), "fits"),
        (("calibrate", "calibration.toml", EXAMPLES / "calibration.csv"), "parameters"),
    ],
)
def test_it_can_be_run_again_from_the_page_alone(rheoduct, arguments, key):
    command, name, *options = arguments
    first = rheoduct(command, EXAMPLES / name, *options, "--report", "calc.html", "--json").json
    page = Path("calc.html").read_text("utf-8")
    for name, content in re.findall(r'download="([^"]*)" href="[^,]*,([^"]*)"', page):
        Path(name).write_bytes(base64.b64decode(content))
    words = shlex.split(html.unescape(re.search("<pre>rheoduct (.*)</pre>", page)[1]))
    assert rheoduct(*words, "--json").json[key] == first[key]
    assert plots_in()
    assert "was not drawn" not in page


def test_the_library_keeps_the_warnings_of_reading_and_solving(tmp_path):
    text = (FAULTS / "crest.toml").read_text("utf-8").replace("1400 kg/m^3", "1.4 gr/cm3")
    (tmp_path / "case.toml").write_text(text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        case = rd.read_case(tmp_path / "case.toml")
    with pytest.warns(rd.RangeWarning, match="crest"):
        sheet = case.sheet()
    sheet.write_report(tmp_path / "calc.html")
    assert re.search(
        r"fluid.density: .*crest.*line\[1\]", text_of("warnings", tmp_path / "calc.html")
    )
    assert "Warning: The line has a crest" in str(pickle.loads(pickle.dumps(sheet)))


def test_calculations_in_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rd.calculate(LINE.report, OIL, pint.Quantity(1, "L/s")).write_report("calc.html")
    assert f"pressure drop {DROP:.6g} Pa" in text_of("results")
    assert re.search(r"flow_rate 1 [lL] / s 0.001 m \*\* 3 / s.*length 100 m", text_of("inputs"))
    assert "Darby's 3-K method" in text_of("laws")
    assert len(plots_in()) == 1

    def model(flow):
        return {"drop": LINE.pressure_drop(OIL, flow)}

    rd.calculate(rd.sweep, model, {"flow": stats.uniform(1e-3, 1e-3)}, 999).write_report(
        "calc.html"
    )
    assert "count 999" in text_of("results")
    assert "inputs.flow uniform(0.001, 0.001) 0.0015" in text_of("inputs")

    with pytest.warns(rd.FitWarning):
        sheet = rd.calculate(rd.fit, rd.FlowCurve([1, 10], [2, 20]), rd.PowerLaw)
    sheet.write_report("calc.html")
    assert sheet.notes[0] in text_of("warnings")
    assert "Fitted from 1 to 10 1/s" in text_of("laws")
    assert len(plots_in()) == 1

    nodes = {"tank": rd.Node(pressure=1e5), "tap": rd.Node(demand=1e-3)}
    network = rd.Network(nodes, {"feed": rd.Link("tank", "tap", LINE)})
    rd.calculate(network.solve, OIL).write_report("calc.html")
    assert "network.nodes.tap.demand 0.001 m^3/s" in text_of("inputs")
    assert "tap" in text_of("results")

    assert f"{DROP:.6g}" in str(rd.calculate(LINE.pressure_drop, OIL, [1e-3, 2e-3]))


def test_without_matplotlib_the_page_says_so(rheoduct, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert rheoduct("run", "--example", "--report", "calc.html").status == 0
    assert "was not drawn" in text_of("plots")


def test_a_bad_name_is_refused_before_the_work(rheoduct, case):
    assert "must end in .html" in rheoduct("run", case(), "--report", "calc.pdf").error
    assert "is an input" in rheoduct("run", "case.toml", "--report", "case.toml").error
    Path("hill.csv").write_text(survey := "Distance (m),Elevation (m)\n0,0\n100,1\n")
    file = case(line=['type = "route"\nsurvey = "hill.csv"\ndiameter = "0.1 m"'])
    assert "is an input" in rheoduct("run", file, "--csv", "hill.csv").error
    assert Path("hill.csv").read_text("utf-8") == survey


# Looks at the report from a page of its own, as the report itself may run no script.
PROBE = """<body><iframe src="calc.html" width="700" onload="
const page = this.contentDocument;
document.body.textContent = JSON.stringify({
  title: page.title,
  scripts: page.scripts.length,
  drawn: [...page.images].map(image => image.naturalWidth > 0),
  overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
  element: page.querySelector('#results td:nth-child(2)').textContent,
  file: page.querySelector('pre.file').textContent,
})"></iframe>"""


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_in_a_browser(rheoduct, tmp_path):
    def browse(page, option):
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--allow-file-access-from-files"]
        flags += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        command = [BROWSER, *flags, f"--user-data-dir={tmp_path / 'profile'}", option]
        done = subprocess.run(
            [*command, (tmp_path / page).as_uri()], capture_output=True, timeout=120
        )
        return done.stdout.decode()

    text = re.sub(
        '"first pass"|"A crude.*"', json.dumps(MARKUP), (EXAMPLES / "crude.toml").read_text("utf-8")
    )
    Path("case.toml").write_text(text)
    shutil.copy(EXAMPLES / "crude.csv", ".")
    assert rheoduct("run", "case.toml", "--report", "calc.html").status == 0
    Path("probe.html").write_text(PROBE)
    seen = json.loads(
        html.unescape(re.search("<body>(.*)</body>", browse("probe.html", "--dump-dom"))[1])
    )
    assert seen == {
        "title": MARKUP,
        "scripts": 0,
        "drawn": [True],
        "overflows": False,
        "element": f"route ({MARKUP})",
        "file": text,
    }
    browse("calc.html", f"--print-to-pdf={tmp_path / 'calc.pdf'}")
    assert 3 <= len(re.findall(rb"/Type /Page\b", Path("calc.pdf").read_bytes())) <= 9
