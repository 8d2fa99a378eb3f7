"""The plots show the right numbers."""

import math

import fluids
import numpy as np
import pytest
from scipy import stats

import rheoduct as rd

Figure = pytest.importorskip("matplotlib.figure").Figure

WATER = rd.Newtonian(viscosity=1e-3, density=1000)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_moody(ax):
    assert rd.plot.moody([1e-3], ax=ax) is ax
    curves = [line.get_data() for line in ax.lines]
    rough = [f[-1] for re, f in curves if re[-1] == 1e7][0]  # noqa: RUF015
    assert rough == pytest.approx(fluids.friction_factor(1e7, 1e-3))
    re, f = next(line for line in ax.lines if "Virk" in line.get_label()).get_data()
    np.testing.assert_allclose((f / 4) ** -0.5, 19 * np.log10(re * (f / 4) ** 0.5) - 32.4)
    assert len(legend(ax)) == 4


def test_without_axes_a_new_figure_is_made():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    figure = rd.plot.moody().figure
    assert figure is pyplot.gcf()
    pyplot.close(figure)


@pytest.mark.parametrize(
    "section",
    [
        rd.Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]),
        rd.Annulus(0.5, 1),
        rd.Annulus(0.98, 1),
        rd.ParallelPlates(0.01, 1),
    ],
    ids=["L", "annulus", "thin annulus", "plates"],
)
def test_the_contours_fill_the_section_and_nothing_else(ax, section):
    rd.plot.velocity(rd.duct.solve(section), unit=("cm", 0.01), ax=ax)
    filled = ax.collections[0]
    rings = [ring for path in filled.get_paths() for ring in path.to_polygons()]
    area = sum(np.sum(r[:-1, 0] * r[1:, 1] - r[1:, 0] * r[:-1, 1]) / 2 for r in rings)
    assert area == pytest.approx(section.area * 1e4, rel=0.005)
    assert filled.zmin == 0
    assert 1.49 < filled.zmax < 2.2


def test_pressure_along_a_line(ax):
    pipe = rd.Pipe(length=10, section=rd.Circle(0.05))
    report = rd.Line([pipe, rd.Fitting(k=2), pipe]).report(WATER, 2 * math.pi * 0.025**2)
    rd.plot.pressure({"water": report}, unit=("bar", 1e5), ax=ax)
    friction = fluids.friction_factor(1e5) * 200 * 2000 / 1e5
    expected = [[0, 2 * friction + 0.04], [10, friction + 0.04], [10, friction], [20, 0]]
    np.testing.assert_allclose(ax.lines[0].get_xydata(), expected)


def test_pressure_refuses_an_array_of_flows(ax):
    report = rd.Line([rd.Pipe(length=1, section=rd.Circle(0.05))]).report(WATER, [1e-3, 2e-3])
    with pytest.raises(ValueError, match="one operating point"):
        rd.plot.pressure(report, ax=ax)


@pytest.mark.parametrize(("quantity", "power"), [("viscosity", -0.5), ("stress", 0.5)])
def test_flow_curve(ax, quantity, power):
    rates = np.geomspace(1, 1000, 7)
    curve = rd.FlowCurve(rates, 2 * rates**0.5, sample=r"$\bad{$")
    rd.plot.flow_curve(curve, rd.fit(curve, rd.PowerLaw), quantity=quantity, ax=ax)
    assert len(ax.lines) == 2
    for line in ax.lines:
        np.testing.assert_allclose(line.get_ydata(), 2 * line.get_xdata() ** power, rtol=1e-6)
    assert legend(ax)[1].startswith("PowerLaw")
    # The sample's name would fail here if it were read as mathematics.
    ax.figure.draw_without_rendering()


def test_histogram(ax):
    summary = rd.sweep(lambda x: x, {"x": stats.norm(5000, 1000)}, 2**16, method="sobol")
    rd.plot.histogram({"A": summary}, unit=("kPa", 1e3), ax=ax)
    density, edges, _ = ax.patches[0].get_data()
    np.testing.assert_allclose(density, stats.norm(5).pdf((edges[1:] + edges[:-1]) / 2), atol=1e-3)
    assert legend(ax) == ["A: median 5, 90 % from 3.355 to 6.645"]


def test_histogram_of_a_constant_and_of_nothing(ax):
    rd.plot.histogram(rd.sweep(lambda: 3.0, {}, 10), ax=ax)
    density, edges, _ = ax.patches[0].get_data()
    assert density @ np.diff(edges) == pytest.approx(1)
    with pytest.raises(ValueError, match="every sample was impossible"):
        rd.plot.histogram(rd.sweep(lambda: np.nan, {}, 10), ax=ax)
    with pytest.raises(TypeError, match="expected a Summary"):
        rd.plot.histogram([1, 2], ax=ax)


@pytest.mark.parametrize("label", ["_spare", "_nolegend_", "$5 to $8", r"_$\bad{$"])
def test_a_label_is_shown_as_it_was_written(ax, label):
    summary = rd.sweep(rd.friction.colebrook, {"re": stats.norm(1e5, 1e4)}, 1024)
    rd.plot.histogram({label: summary}, ax=ax)
    rd.plot.histogram({"second": summary}, ax=ax)
    names = [text.split(":")[0].replace(r"\$", "$") for text in legend(ax)]
    assert names == [label, "second"]
    ax.figure.draw_without_rendering()
