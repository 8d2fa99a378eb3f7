import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rheoduct as rd
from rheoduct import _duct
from rheoduct._series import job_of

INF = math.inf
L_SHAPE = np.array([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], dtype=float)
CROOKED = np.array([(0, 0), (3, 0), (3, 1), (1, 1.2), (1, 2), (0, 2)])
RIGHT = rd.IsoscelesTriangle(1, 45)


def section_of(row):
    size = float(row["half_apex_deg_or_aspect"])
    return rd.IsoscelesTriangle(1, size) if row["section"] == "isosceles" else rd.Rectangle(1, size)


def triangle_vertices(half_apex_deg):
    half_base = math.tan(math.radians(half_apex_deg))
    return np.array([(-half_base, 0), (half_base, 0), (0, 1)])


def rectangle_series(aspect):
    """The Newtonian f Re from the Fourier series of the flow rate."""
    total = math.fsum(math.tanh(k * math.pi / 2 / aspect) / k**5 for k in range(1, 4001, 2))
    return 96 / (1 + aspect) ** 2 / (1 - 192 * aspect / math.pi**5 * total)


def test_reference_table(expected, isa):
    for row in expected("duct_f_re.csv"):
        result = rd.duct.solve(
            section_of(row), float(row["n"]), float(row["beta"]), shear=row["shear"]
        )
        error = abs(result.f_re / float(row["f_re_darcy"]) - 1)
        assert error < 2e-6, row
        assert result.error_estimate <= 1e-6
        # The table has its own error, and ten digits.
        assert error <= 3 * result.error_estimate + float(row["mesh_change"]) + 1e-9, row


def test_general_mesher_meets_the_table(expected):
    for row in expected("duct_f_re.csv")[::3]:
        size = float(row["half_apex_deg_or_aspect"])
        box = [(0, 0), (1, 0), (1, size), (0, size)]
        polygon = rd.Polygon(triangle_vertices(size) if row["section"] == "isosceles" else box)
        result = rd.duct.solve(polygon, float(row["n"]), float(row["beta"]), shear=row["shear"])
        assert result.f_re == pytest.approx(float(row["f_re_darcy"]), rel=2e-6), row


@pytest.mark.parametrize("rtol", [1e-2, 1e-4, 1e-6, 1e-8, 1e-10])
@pytest.mark.parametrize("aspect", [1, 0.3, 0.01, 1e-6])
def test_estimate_is_honest_against_the_series(aspect, rtol):
    result = rd.duct.solve(rd.Rectangle(aspect, 1), rtol=rtol)
    assert result.error_estimate <= rtol
    assert abs(result.f_re / rectangle_series(aspect) - 1) <= 3 * result.error_estimate


def test_l_shape():
    result = rd.duct.solve(rd.Polygon(L_SHAPE))
    assert abs(result.f_re / 63.061775 - 1) <= min(2e-6, 3 * result.error_estimate)


@pytest.mark.parametrize(("n", "beta"), [(1, 0), (0.3, INF), (1.5, INF)])
@pytest.mark.parametrize(
    "vertices",
    [
        CROOKED,
        [(0, 0), (2, 0), (2, 0.7), (1, 0.7), (2, 0.7 + 1e-8), (2, 2), (0, 2)],
        [(0, 0), (2, 0), (2, 1), (1 + 1e-6, 1), (1, 1 + 2e-6), (1, 2), (0, 2)],
    ],
    ids=["crooked", "crack", "chamfer"],
)
def test_estimate_is_honest_at_reentrant_corners(vertices, n, beta):
    rough, fine = (rd.duct.solve(rd.Polygon(vertices), n, beta, rtol=r) for r in (1e-4, 1e-6))
    assert abs(rough.f_re / fine.f_re - 1) <= 3 * rough.error_estimate


@pytest.mark.parametrize(
    ("section", "vertices"),
    [
        (rd.IsoscelesTriangle(1, 1), triangle_vertices(1)),
        (rd.IsoscelesTriangle(1, 89), triangle_vertices(89)),
        (rd.Rectangle(100, 1), [(0, 0), (100, 0), (100, 1), (0, 1)]),
    ],
)
def test_thin_sections_agree_on_unrelated_meshes(section, vertices):
    skewed = np.array(vertices, dtype=float)
    skewed[2] *= 1 + 1e-8 * np.array([1, 2])
    skewed[0, 0] -= 1e-8 * np.ptp(skewed[:, 0])  # No symmetry is left to use.
    value = rd.duct.solve(section, 0.5, 1).f_re
    assert rd.duct.solve(rd.Polygon(skewed), 0.5, 1).f_re == pytest.approx(value, rel=2e-6)


@pytest.mark.parametrize(
    "vertices",
    [
        [(0, 0), (1, 0), (1, 1e-5), (0, 4e-6)],
        [(0, 0), (0.3, -4e-6), (1, 0), (0.6, 6e-6)],
        [(0, 0), (1, 0), (0.9, 1e-5), (0.05, 8e-6)],
    ],
    ids=["taper", "kite", "quadrilateral"],
)
def test_a_slender_polygon_is_a_slot_of_varying_gap_on_few_triangles(vertices):
    n, section = 0.5, rd.Polygon(vertices)
    y = np.array(vertices)[:, 0]
    along = (np.arange(20_000) + 0.5) / 20_000
    lower = [vertex for vertex in vertices if vertex[1] <= 0]
    upper = sorted({*vertices} - {*lower} | {(end, 0) for end in (0, 1) if sum(y == end) == 1})
    gap = np.interp(along, *np.transpose(upper)) - np.interp(along, *np.transpose(lower))
    gap *= 2 / section.hydraulic_diameter
    plates = 8 * (4 * (2 * n + 1) / n) ** n
    result = rd.duct.solve(section, n, INF)
    assert result.f_re == pytest.approx(plates / np.mean(gap ** (2 + 1 / n)) ** n, rel=2e-5)
    assert len(result._field.arrays[1]) < 6 * 200


def test_thousand_sides_are_nearly_a_circle():
    angle = np.arange(1000) * 2 * np.pi / 1000
    result = rd.duct.solve(rd.Polygon(np.column_stack([np.cos(angle), np.sin(angle)])))
    # The circle of equal area has the same flow to third order; only D_h differs.
    x = np.pi / 1000
    assert result.f_re == pytest.approx(64 * x / np.tan(x), rel=1e-7)


@pytest.mark.parametrize("vertices", [L_SHAPE, CROOKED])
@pytest.mark.parametrize(("turn", "scale", "shift"), [(0.7, 1e-3, 0.05), (4, 1e5, -3e6)])
def test_placement_does_not_matter(vertices, turn, scale, shift):
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    moved = np.roll(vertices, 2, axis=0)[::-1] @ rotation * scale + shift
    first, second = (rd.duct.solve(rd.Polygon(v), 0.6, 3, rtol=1e-5) for v in (vertices, moved))
    assert second.f_re == pytest.approx(first.f_re, rel=1e-9)
    point = np.array([0.3, 1.4])
    speed = second.velocity(*(point @ rotation * scale + shift))
    assert speed == pytest.approx(first.velocity(*point), rel=1e-4)


def test_collinear_and_closing_vertices_change_nothing():
    padded = [(0, 0), (0.3, 0), (1, 0), *L_SHAPE[1:], (0, 0.5), (0, 0)]
    plain = rd.duct.solve(rd.Polygon(L_SHAPE))
    assert rd.duct.solve(rd.Polygon(padded)).f_re == pytest.approx(plain.f_re, rel=1e-12)


@settings(max_examples=25)
@given(st.lists(st.integers(1, 8), min_size=3, max_size=12))
def test_mirror_images_of_any_star_agree(radii):
    angle = np.arange(len(radii)) * 2 * np.pi / len(radii)
    vertices = np.column_stack([radii * np.cos(angle), radii * np.sin(angle)])
    first, second = (rd.duct.solve(rd.Polygon(vertices * [k, 1])) for k in (1, -1))
    assert first.f_re == pytest.approx(second.f_re, rel=2e-6)


@pytest.mark.parametrize(
    ("order", "section", "exact", "rate"),
    [
        (2, rd.IsoscelesTriangle(1, 30), 160 / 3, 4),  # A cubic, so the full order 2p shows.
        (4, rd.Rectangle(1, 1), rectangle_series(1), 4),  # r² ln r at the corner.
        (4, rd.Polygon(L_SHAPE), 63.061775, 4 / 3),  # r^(2/3) at the corner.
    ],
)
def test_order_of_convergence(order, section, exact, rate):
    job = job_of(section, rd.Newtonian(viscosity=1, density=1), 1.0, 0.0)
    # Two bisections halve the mesh size.
    coarse, fine = (8 * _duct.solve_uniform(job, order, cuts) - exact for cuts in (4, 6))
    assert math.log2(coarse / fine) == pytest.approx(rate, abs=0.25)


@pytest.mark.parametrize("n", [0.2, 0.45, 0.99, 1.5])
@pytest.mark.parametrize("beta", [0, 1e-3, 1, 1e3, INF])
def test_both_methods_converge_to_one_answer(n, beta):
    newton = rd.duct.solve(RIGHT, n, beta)
    relaxed = rd.duct.solve(RIGHT, n, beta, method="relaxation")
    assert relaxed.f_re == pytest.approx(newton.f_re, rel=1e-6)


@pytest.mark.parametrize("shear", ["invariant", "componentwise"])
def test_a_smaller_relaxation_factor_takes_longer_to_the_same_answer(shear):
    newton = rd.duct.solve(RIGHT, 0.7, 1, shear=shear)
    slow, quick = (
        rd.duct.solve(RIGHT, 0.7, 1, shear=shear, method="relaxation", relaxation=factor)
        for factor in (0.1, 1)
    )
    assert slow.iterations > quick.iterations > newton.iterations
    assert [slow.f_re, quick.f_re] == pytest.approx([newton.f_re] * 2, rel=1e-6)


def test_a_miss_raises():
    with pytest.raises(rd.ConvergenceError, match="missed its tolerance"):
        rd.duct.solve(RIGHT, 3, INF, method="relaxation", relaxation=1)
    with pytest.raises(rd.ConvergenceError, match="too slender"):
        rd.duct.solve(rd.Polygon([(0, 0), (1e7, 0), (1e7, 1), (3, 1)]), rtol=1e-10)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 0}, "n must be positive"),
        ({"n": math.nan}, "n must be positive"),
        ({"beta": -1}, "beta must be zero or positive"),
        ({"n": [0.5, 1]}, "one case.*use f_re"),
        ({"section": rd.Rectangle([1, 2], 1)}, "one case.*width"),
        ({"section": rd.Rectangle(1e-13, 1)}, "too thin"),
        ({"rtol": 1e-12}, "rtol must be from 1e-10"),
        ({"method": "sor"}, "method must be"),
        ({"shear": "axial"}, "shear must be"),
        ({"relaxation": 0.5}, "method='relaxation' only"),
        ({"method": "relaxation", "relaxation": 1.5}, "relaxation must be"),
        ({"section": rd.Circle(1), "shear": "componentwise"}, "straight walls"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        rd.duct.solve(**{"section": RIGHT} | arguments)


def test_the_greatest_beta_is_a_power_law():
    assert rd.duct.solve(RIGHT, 0.5, 1e308).f_re == rd.duct.solve(RIGHT, 0.5, INF).f_re


def test_n_without_beta_warns_that_it_has_no_effect():
    with pytest.warns(rd.RangeWarning, match="beta=inf"):
        left_out = rd.duct.solve(RIGHT, n=0.5)
    assert left_out.f_re == rd.duct.solve(RIGHT, 0.5, 0).f_re == rd.duct.solve(RIGHT).f_re


def test_bare_vertices_are_not_a_section():
    with pytest.raises(TypeError, match=r"rd\.Polygon"):
        rd.duct.solve(L_SHAPE)


@pytest.mark.parametrize("section", [RIGHT, rd.Annulus(1, 3)])
def test_solutions_pickle_with_their_fields(section):
    result = rd.duct.solve(section, 0.5, 1)
    speed = result.velocity(0.5, 0.1)
    assert pickle.loads(pickle.dumps(result)).velocity(0.5, 0.1) == speed > 0
