import numpy as np
import pytest

from rheoduct._sections.simple_polygon import MAX_VERTICES, checked_vertices

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def check(vertices):
    return checked_vertices(np.array(vertices, dtype=float))


def ring(count, closed=False):
    angle = np.linspace(0, 2 * np.pi, count + closed, endpoint=closed)
    return np.column_stack([np.cos(angle), np.sin(angle)])


@pytest.mark.parametrize(
    ("vertices", "cause"),
    [
        ([(0, 0), (1, 1), (1, 0), (0, 1)], "crosses itself.*vertex 0.*vertex 2"),
        ([(0, 0), (2, 0), (2, 2), (1, 0), (0, 2)], "touches itself"),
        ([(0, 0), (1, 1), (2, 0), (2, 2), (1, 1), (0, 2)], "touches itself"),
        ([(0, 0), (2, 0), (1, 0), (1, 1)], "touches itself"),
        (SQUARE + SQUARE, "touches itself"),
        ([(0, 0), (1, 1), (3, 3)], "no area"),
        ([(1, 1)] * 4, "no area"),
        ([(0, 0), (1, 0), (0, 0)], "no area"),
        ([(0, 0), (1, 0), (np.nan, 1)], "NaN.*index 2"),
        ([(0, 0), (np.inf, 0), (0, 1)], "finite.*index 1"),
        ([(0, 0), (1, 0)], "at least 3"),
        ([(0, 0, 0)] * 3, r"shape \(N, 2\)"),
        ([], r"shape \(N, 2\)"),
        (ring(MAX_VERTICES + 1), "at most 2000"),
    ],
)
def test_bad_outline_names_its_cause(vertices, cause):
    with pytest.raises(ValueError, match=cause):
        check(vertices)


@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
def test_repeated_vertices_go_and_collinear_ones_stay(scale):
    given = np.array([(0, 0), (0.5, 0), (1, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * scale
    result = check(given)
    np.testing.assert_array_equal(result, given[[0, 1, 2, 4, 5]])
    assert not result.flags.writeable


def test_closing_vertex_may_be_rounded_and_does_not_count_towards_the_limit():
    assert len(check(ring(MAX_VERTICES, closed=True))) == MAX_VERTICES
