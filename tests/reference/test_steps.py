"""Steps, entrances and exits in both libraries, against solved flows."""

import math

import pytest

import rheoduct as rd
from twins import twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
ref = rd.reference
NARROW = ref.Pipe(0, ref.Circle(1))


@pytest.fixture(params=["reference", "kernel"])
def heads(request):
    """The static drop in velocity heads of a pipe of unit bore, at its Re′."""
    library = {"reference": ref, "kernel": rd}[request.param]

    def drop(elements, n, re, sign=1):
        consistency = 8 / re / (8 * (3 * n + 1) / (4 * n)) ** n
        fluid = library.PowerLaw(consistency=consistency, n=n, density=1)
        return 2 * twin(ref.Line(elements), library).pressure_drop(fluid, sign * math.pi / 4)

    return drop


def wide(area_ratio):
    return ref.Pipe(0, ref.Circle(area_ratio**-0.5))


def test_every_row_of_the_tables_in_both_directions(heads, expected):
    rows = expected("laminar_steps.csv") + expected("laminar_steps_wide.csv")
    assert len(rows) == 54 + 110
    for row in rows:
        ratio, n, re, drop = (float(row[key]) for key in ("area_ratio", "n", "re", "excess_drop"))
        sign = 1 if row["kind"] == "contraction" else -1
        narrowing = sign * heads([wide(ratio), ref.Contraction(), NARROW], n, re, sign)
        widening = -sign * heads([NARROW, ref.Expansion(), wide(ratio)], n, re, -sign)
        assert abs(narrowing - drop) < 0.1 * abs(drop) + 0.2, row
        assert widening == pytest.approx(narrowing, rel=1e-12)


def test_creeping_flow_between_two_tanks_is_sampsons(heads):
    """Through an orifice, Δp = 3μQ/R³, which is 12π/Re heads."""
    assert heads([ref.Entrance(), NARROW, ref.Exit()], 1, 1e-6) == pytest.approx(12e6 * math.pi)


@pytest.mark.parametrize("n", [0.3, 1, 1.4])
def test_the_turbulent_values_are_joined_without_a_jump(heads, n):
    start = ref.friction.critical_reynolds(n)
    for elements, turbulent in (
        ([wide(0.25), ref.Contraction(), NARROW], 1.35),
        ([NARROW, ref.Expansion(), wide(0.25)], -0.375),
        ([ref.Entrance(), NARROW], 1.55),
        ([NARROW, ref.Exit()], 0),
    ):
        assert heads(elements, n, 1e4) == pytest.approx(turbulent, abs=1e-12)
        for re in (start, start * 4000 / 2100):
            below, above = (heads(elements, n, re * (1 + x)) for x in (-1e-9, 1e-9))
            assert below == pytest.approx(above, abs=1e-7)


def test_a_step_between_equal_bores_is_nothing(heads):
    for step in (ref.Contraction(), ref.Expansion()):
        assert heads([NARROW, step, NARROW], 0.4, 0.1) == pytest.approx(0, abs=1e-100)
