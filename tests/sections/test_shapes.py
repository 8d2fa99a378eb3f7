"""What each section says about itself."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from rheoduct._sections import SECTIONS

L_SHAPE = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
EXAMPLES = [
    rd.Circle(0.3),
    rd.Annulus(0.1, 0.3),
    rd.Annulus(0.1, 0.3, 0.2),
    rd.Annulus(0.1, 0.3, 0.9),
    rd.ParallelPlates(0.1, 2),
    rd.Rectangle(0.1, 0.3),
    rd.IsoscelesTriangle(0.3, 70),
    rd.Ellipse(0.1, 0.3),
    rd.Polygon(L_SHAPE),
]
SQUARE = 2 + math.sqrt(math.pi)


def polygon(points):
    return rd.Polygon(np.column_stack([points.real, points.imag]))


def test_every_section_has_an_example_and_its_own_name():
    assert {type(section) for section in EXAMPLES} == set(SECTIONS)
    assert len({kind._name for kind in SECTIONS}) == len(SECTIONS)


@pytest.mark.parametrize("section", EXAMPLES, ids=lambda section: section._name)
def test_shape_parameters_give_back_the_shape(section):
    for shape in section._shape_parameters(), section._plastic_shape_parameters():
        similar = section._similar(**shape)
        assert similar._cheeger() * similar.hydraulic_diameter == pytest.approx(
            section._cheeger() * section.hydraulic_diameter, rel=1e-12
        )
        assert similar.perimeter**2 / similar.area == pytest.approx(
            section.perimeter**2 / section.area, rel=1e-12
        )


@pytest.mark.parametrize("height", [2, 1, 1e-3, 50])
def test_an_ellipses_perimeter(height):
    quarter = mpmath.quad(
        lambda t: mpmath.hypot(mpmath.sin(t), height / 2 * mpmath.cos(t)),
        [0, 0.01, 1, mpmath.pi / 2],
    )
    assert rd.Ellipse(2, height).perimeter == pytest.approx(4 * float(quarter), rel=1e-11)


def test_impossible_dimensions():
    for bad in -0.1, 1.01, math.inf:
        with pytest.raises(ValueError, match=r"eccentricity must be from 0 to 1; got .* index 1"):
            rd.Annulus(1, 2, [1, bad])
    for bad in 0, -1, math.inf:
        with pytest.raises(ValueError, match="height must be positive"):
            rd.Ellipse(1, bad)
    with rd.errstate(invalid="nan"):
        section = rd.Annulus(1, 2, [0.5, 2])
    assert list(np.isnan(rd.duct.f_re(section))) == [False, True]


def test_published_cheeger_constants():
    assert rd.Rectangle(1, 1)._cheeger() == pytest.approx(SQUARE, rel=1e-14)
    a, b = 3, 0.5
    rectangle = (4 - math.pi) / (a + b - math.sqrt((a - b) ** 2 + math.pi * a * b))
    assert rd.Rectangle(a, b)._cheeger() == pytest.approx(rectangle, rel=1e-13)
    assert rd.Ellipse(2, 2)._cheeger() == pytest.approx(2, rel=1e-14)
    assert_allclose(rd.Annulus(1, 2, np.array([0, 0.2, math.nan]))._cheeger(), [4, 4, math.nan])


@pytest.mark.parametrize(
    "section",
    [rd.Rectangle(1, 1), rd.Rectangle(1, 1e5), *(rd.IsoscelesTriangle(1, a) for a in (2, 30, 88))],
)
def test_a_polygons_cheeger_constant_is_the_closed_form(section):
    points = (section._outline() @ [1, 1j]) * np.exp(0.7j) + 3
    for outline in points, points[::-1]:
        assert polygon(outline)._cheeger() == pytest.approx(section._cheeger(), rel=1e-10)


def in_the_limit(outline):
    """Of polygons of more and more sides, whose error falls as the square of their number."""
    coarse, fine = (polygon(outline(sides))._cheeger() for sides in (200, 400))
    return fine + (fine - coarse) / 3


@pytest.mark.parametrize("aspect", [0.8, 0.5, 0.05])
def test_an_ellipses_cheeger_constant(aspect):
    def outline(sides):
        angle = np.arange(sides) * 2 * np.pi / sides
        return np.cos(angle) + 1j * aspect * np.sin(angle)

    assert rd.Ellipse(2, 2 * aspect)._cheeger() == pytest.approx(in_the_limit(outline), rel=1e-6)


@pytest.mark.parametrize(("ratio", "eccentricity"), [(0.5, 0.4), (0.05, 0.95), (0.9, 0.6)])
def test_an_eccentric_annuluss_cheeger_constant(ratio, eccentricity):
    def slit_on_the_narrow_side(sides):
        circle = np.exp(1j * np.linspace(1e-3, 2 * np.pi - 1e-3, sides + 1))
        return np.append(circle, (ratio * circle + eccentricity * (1 - ratio))[::-1])

    assert rd.Annulus(2 * ratio, 2, eccentricity)._cheeger() == pytest.approx(
        in_the_limit(slit_on_the_narrow_side), rel=1e-6
    )


def test_a_re_entrant_corner():
    # The L's part rounds five corners and passes the sixth. With radius r it has the perimeter
    # 8 − 5 (2 − π/2) r and the area 3 − 5 (1 − π/4) r², whose ratio must be 1/r.
    cut = 5 * (1 - math.pi / 4)
    radius = (4 - math.sqrt(16 - 3 * cut)) / cut
    assert rd.Polygon(L_SHAPE)._cheeger() == pytest.approx(1 / radius, rel=1e-12)


def test_the_larger_room_flows_first_and_bulges_into_the_neck():
    neck = 0.1
    low, high = 0.5 - neck / 2, 0.5 + neck / 2
    rooms = [(0, 0), (1, 0), (1, low), (2, low), (2, 0.1), (2.8, 0.1)]
    rooms += [(2.8, 0.9), (2, 0.9), (2, high), (1, high), (1, 1), (0, 1)]

    def surplus(r):
        angle = 2 * mpmath.asin(neck / 2 / r)
        perimeter = 4 - (8 - 2 * mpmath.pi) * r - neck + r * angle
        area = 1 - (4 - mpmath.pi) * r**2 + r**2 * (angle - mpmath.sin(angle)) / 2
        return perimeter * r - area

    expected = 1 / float(mpmath.findroot(surplus, 1 / SQUARE))
    assert expected < SQUARE
    assert rd.Polygon(rooms)._cheeger() == pytest.approx(expected, rel=1e-12)
