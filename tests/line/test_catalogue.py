"""Pipe sizes and wall materials."""

import math
import pickle
import warnings

import pytest
from fluids.piping import schedule_lookup

import rheoduct as rd
from rheoduct._line.catalogue import nominal_sizes

WATER = rd.Newtonian(viscosity=1e-3, density=998)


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
    assert millimetres == pytest.approx([0.0015, 0.0015, 0.0015, 0.03, 0.1, 0.01])


@pytest.mark.parametrize("name", ["steel", "cheese"])
def test_the_refusal_lists_commercial_steel(name):
    with pytest.raises(ValueError, match="commercial steel"):
        rd.material_roughness(name)


@pytest.mark.parametrize(
    ("size", "schedule", "millimetres", "bar"),
    [
        (63, "SDR 11", 63 - 2 * 5.8, 16),
        ("110 mm", "sdr11", 110 - 2 * 10.0, 16),
        ("DN 250", "PE100 SDR 11", 250 - 2 * 22.7, 16),
        (315, "SDR 17", 315 - 2 * 18.7, 10),
        (110, "PE80 SDR 11", 90, 12.6),
        (2, "BPE", 50.8 - 2 * 1.65, math.inf),
        ("3/8", "ASME BPE", 9.525 - 2 * 0.89, math.inf),
        (6, "bpe", 152.4 - 2 * 2.77, math.inf),
        (50, "DIN 11850", 50, math.inf),
        ("DN 65", "EN 10357", 66, math.inf),
        (200, "ductile iron", 222 - 2 * 6.3 - 2 * 3, math.inf),
    ],
)
def test_the_pipes_that_people_buy(size, schedule, millimetres, bar):
    section = pickle.loads(pickle.dumps(rd.nominal_pipe(size, schedule)))
    assert section == rd.Circle(section.diameter)
    assert section.diameter == pytest.approx(millimetres / 1000)
    assert rd.Pipe(10, section).rating == pytest.approx(bar * 1e5)
    assert rd.Route([0, 10], [0, 1], section, rating=2e5).rating == 2e5


@pytest.mark.parametrize(
    ("mistake", "nearest"),
    [
        (lambda: rd.nominal_pipe(110, "SDR 12"), "'SDR 11', 'SDR 13.6' and 'SDR 9'$"),
        (lambda: rd.nominal_pipe(50, "DIN 1185"), "are 'DIN 11850', "),
        (lambda: rd.nominal_pipe(2, 41), "'40', '30' and '60'$"),
        (lambda: rd.nominal_pipe(100, "SDR 11"), "90, 110 and 125$"),
        (lambda: rd.material_roughness("ductile irn"), "are 'ductile iron', "),
    ],
)
def test_an_unknown_name_gets_the_three_nearest(mistake, nearest):
    with pytest.raises(ValueError, match=nearest) as caught:
        mistake()
    assert len(str(caught.value)) < 200


def test_api_gravity():
    assert rd.api_density([10, 35]) == pytest.approx([999.016, 999.016 * 141.5 / 166.5])
    with pytest.raises(ValueError, match="gravity must be above"):
        rd.api_density(-140)


def main(section=None, **options):
    return rd.Line([rd.Pipe(3000, section or rd.Circle(1), 1.5e-6, **options)])


def in_each(schedule, question):
    """The answer for every pipe of a schedule."""
    sizes, bores = nominal_sizes(schedule)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return sizes, question(main(rd.Circle(bores)))


@pytest.mark.parametrize("schedule", ["SDR 17", "BPE", "DIN 11850", "ductile iron"])
def test_the_search_is_that_of_trying_every_pipe(schedule):
    sizes, drops = in_each(schedule, lambda line: line.pressure_drop(WATER, 0.01))
    found = main().smallest_nominal_pipe(WATER, 0.01, [2e5, 6e5], schedule)
    assert list(found.nps) == [sizes[drops <= limit][0] for limit in (2e5, 6e5)]
    assert found.diameter[0] == rd.nominal_pipe(found.nps[0], schedule).diameter


def test_the_search_respects_a_rating():
    sizes, drops = in_each("SDR 17", lambda line: line.pressure_drop(WATER, 0.02))
    found = main().smallest_nominal_pipe(WATER, 0.02, 80e5, "SDR 17").nps
    assert found == sizes[drops <= 10e5][0] > sizes[drops <= 80e5][0]
    assert (
        main(rating=3e5).smallest_nominal_pipe(WATER, 0.02, 80e5, "SDR 17").nps
        == (sizes[drops <= 3e5][0])
    )
    with pytest.raises(ValueError, match="even the widest has none"):
        main(rise=120).smallest_nominal_pipe(WATER, 0.02, 80e5, "SDR 17")
    with rd.errstate(invalid="nan"):
        sizes = main(rise=[0, 120]).smallest_nominal_pipe(WATER, 0.02, 80e5, "SDR 17").nps
    assert sizes == pytest.approx([found, math.nan], nan_ok=True)


def test_the_search_respects_the_deposit_limit():
    sand = rd.SettlingSlurry(
        carrier=WATER, particle_diameter=2.5e-4, solids_density=2650, volume_fraction=0.05
    )
    sizes, drops = in_each("40", lambda line: line.pressure_drop(sand, 0.06))
    settles = in_each("40", lambda line: line.deposit_flow_rate(sand))[1] > 0.06
    widest = drops[~settles][-1]
    assert main().smallest_nominal_pipe(sand, 0.06, 1.01 * widest).nps == sizes[~settles][-1]
    assert drops[settles][0] < 0.9 * widest
    with pytest.raises(ValueError, match="below the deposit limit"):
        main().smallest_nominal_pipe(sand, 0.06, 0.9 * widest)
