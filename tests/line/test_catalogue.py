"""Pipe sizes and wall materials."""

import pytest
from fluids.piping import schedule_lookup

import rheoduct as rd
from rheoduct._line.catalogue import nominal_sizes


@pytest.mark.parametrize("schedule", schedule_lookup)
def test_a_plain_size_is_in_inches_in_every_schedule(schedule):
    sizes, bores = nominal_sizes(schedule)
    ratios = [rd.nominal_pipe(size, schedule).diameter / (0.0254 * size) for size in sizes]
    assert 0.4 < min(ratios) <= max(ratios) < 2.5
    assert sorted(bores) == list(bores)


@pytest.mark.parametrize(
    ("size", "schedule", "millimetres"),
    [
        (10, "S40F441SI", 254.56),
        ("DN 10", "S40F441SI", 12.48),
        (2, "bs1387 light", 54.4),
        ("dn50", "Sch 40", 52.48),
        ("DN 250", 40, 254.46),
        ("1½", 40, 40.94),
        ('1-1/2"', 40, 40.94),
        ("NPS 3/4", "80", 18.88),
    ],
)
def test_spellings_of_a_size(size, schedule, millimetres):
    assert rd.nominal_pipe(size, schedule).diameter == pytest.approx(millimetres / 1000)


@pytest.mark.parametrize("size", [10, 50])
def test_a_metric_size_must_say_so(size):
    with pytest.raises(ValueError, match=f'write "DN {size}"'):
        rd.nominal_pipe(size, "BS1387MEDIUM")


@pytest.mark.parametrize("size", ["DN 51", "1/0", "1e999999999/1", 10**400, None, "2 mm"])
def test_what_is_no_size(size):
    with pytest.raises(ValueError, match="nps must be one of"):
        rd.nominal_pipe(size)


def test_materials_in_any_letter_case():
    names = ["PVC", "hdpe", "Copper", "Stainless-Steel", "DUCTILE IRON", "rubber"]
    millimetres = [1000 * rd.material_roughness(name) for name in names]
    assert millimetres == pytest.approx([0.0015, 0.0015, 0.0015, 0.03, 0.26, 0.01])


@pytest.mark.parametrize("name", ["steel", "cheese"])
def test_the_refusal_lists_commercial_steel(name):
    with pytest.raises(ValueError, match="commercial steel"):
        rd.material_roughness(name)
