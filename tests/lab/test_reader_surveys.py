"""Every ordinary way to save a survey gives its points, and a faulty one names its line."""

import io
import pickle

import numpy as np
import openpyxl
import pytest

from rheoduct._lab.reader import read_route

DISTANCE, ELEVATION = np.array([0, 381, 1524, 3048.0]), np.array([30.48, 45.72, 15.24, -7.62])
HEADER = "Distance (m),Elevation (m)\n"
US_FOOT = 1200 / 3937


def rows(template="{m},{z}", comma=False):
    lines = []
    for i, (m, z) in enumerate(zip(DISTANCE.tolist(), ELEVATION.tolist(), strict=True)):
        feet = round(m / 0.3048)
        units = {"km": m / 1e3, "mi": m / 1609.344, "ft": feet, "us": m / US_FOOT}
        stations = {
            "sta": f"{feet // 100}+{feet % 100:02}",
            "ch": f"{m // 1000:.0f}+{m % 1000:03.0f}",
        }
        lines.append(template.format(i=i, m=m, z=z, zf=z / 0.3048, d=-z, **units, **stations))
    text = "\n".join(lines) + "\n"
    return text.replace(".", ",") if comma else text


def read(text, *sheet, **options):
    return read_route(io.StringIO(text), *sheet, **options)


def assert_is_the_route(survey):
    np.testing.assert_allclose(survey.distance, DISTANCE, rtol=1e-12)
    np.testing.assert_allclose(survey.elevation, ELEVATION, rtol=1e-12)


LAYOUTS = {
    "plain": HEADER + rows(),
    "kilometres": "Chainage [km];Height [m]\n" + rows("{km};{z}", comma=True),
    "KP": "Line 4, as built\n\nPoint,KP,Easting,Elev (m),Remark\n" + rows("{i},{km},5,{z},bend"),
    "mileposts": "Milepost,Elevation (ft)\n" + rows("{mi},{zf}"),
    "miles": "distance_miles\televation_feet\n" + rows("{mi}\t{zf}"),
    "survey feet": "Distance (US survey feet),Z (m)\n" + rows("{us},{z}"),
    "stations": "Station,Elevation (ft)\n" + rows("{sta},{zf}"),
    "stations with decimals": "Station,Elevation (ft)\n" + rows("STA {sta}.00,{zf}"),
    "metric stations": "Station;Höhe [m]\n" + rows("{ch},000;{z}", comma=True),
    "a KP in stations": "KP,Level (m)\n" + rows("{ch},{z}"),
    "units in a row": "Distance,Elevation\nkm,ft\n" + rows("{km},{zf}"),
    "units above": "Units: feet\nDistance,Elevation\n" + rows("{ft},{zf}"),
    "units in a sentence": "Distances in km, elevations in m\nDistance,Elevation\n"
    + rows("{km},{z}"),
    "spaces": "Distance [m]  Elevation [m]\n" + rows("{m:8}  {z:8}"),
    "numbered stations": "Station," + HEADER + rows("{i},{m},{z}"),
    "the ground too": "KP,Ground level (m),Pipe elevation (m)\n" + rows("{km},99,{z}"),
    "both distances": "Horizontal distance (m),Slope distance (m),Z (m)\n" + rows("{i},{m},{z}"),
    "two units": "Distance (m),Elevation (m),Elevation (ft)\n" + rows("{m},{z},{zf}"),
    "a unit for all": "All dimensions in metres\nDistance,Elevation\n" + rows("{m},{z}"),
    "a unit in the title": "Line 4, units: feet\nDistance,Elevation\n" + rows("{ft},{zf}"),
    "a datum": "KP,Ground level (m AOD)\n" + rows("{km},{z}"),
    "another datum": "Dist (mi),Elev. (ft NAVD88)\n" + rows("{mi},{zf}"),
    "coordinates too": "X (m),Y (m),Z (m),Length (m)\n" + rows("{i},5,{z},{m}"),
    "a point called Max": "Name," + HEADER + rows("Max,{m},{z}"),
    "a well": "MD (ft),Inc (deg),Azi (deg),TVD (m)\n" + rows("{ft},3,120,{d}"),
    "notes": HEADER + rows().replace("\n", "\n\n# checked, 2\n" + HEADER, 1) + "Total,3\nEnd\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_is_the_route(pickle.loads(pickle.dumps(read(LAYOUTS[layout]))))


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (
            "Chainage,Elevation (m)\n" + rows(),
            "'Chainage' has no unit",
            {"units": {"distance": "m"}},
        ),
        ("KP,Elevation\n" + rows("{km},{z}"), "'Elevation' has no", {"units": {"elevation": "m"}}),
        (
            "KP,Invert level (m),Top of pipe (m)\n" + rows("{km},{z},7"),
            "'Invert level.* or 'Top of pipe.* could be the elevation",
            {"columns": {"elevation": "invert level"}},
        ),
        (
            rows(),
            "no columns of numbers",
            {
                "columns": {"distance": 1, "elevation": 2},
                "units": {"distance": "m", "elevation": "m"},
            },
        ),
    ],
)
def test_message_names_the_argument_that_settles_it(text, message, options):
    with pytest.raises(ValueError, match=f"{message}.*{next(iter(options))}="):
        read(text)
    assert_is_the_route(read(text, **options))


@pytest.mark.parametrize("before", [1, 1500])
@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0,5", "the distance does not rise"),
        ("1,9", "the slope is steeper than vertical"),
        ("1,", "the elevation is missing"),
        ("1", "the elevation is missing"),
        ("1,n/a", "the elevation is 'n/a'"),
        ("n/a,n/a", "the distance is 'n/a'"),
        (",5", "the distance is missing"),
    ],
)
def test_a_faulty_row_is_named(row, message, before):
    start = "".join(f"{-k},5\n" for k in reversed(range(before)))
    with pytest.raises(ValueError, match=f"line {before + 3}: {message}"):
        read(f"Title\n{HEADER}{start}{row}\n50,5\n")


def test_distances_on_the_map_are_lengthened():
    points = "100,0\n140,30\n140,35\n"
    assert read("Horizontal distance (m),Z (m)\n" + points).distance.tolist() == [100, 150, 155]
    assert read(HEADER + points, horizontal=True).distance.tolist() == [100, 150, 155]
    with pytest.warns(UserWarning, match=r"along the pipe.*25\.0 % longer") as caught:
        assert read("Chainage (m),Z (m)\n0,0\n40,30").distance.tolist() == [0, 40]
    assert caught[0].filename == __file__


def test_stations_in_another_system_than_the_elevations():
    text = "Station,Elevation (m)\n0+00,1\n12+50,2\n"
    with pytest.warns(UserWarning, match="taken to be in feet"):
        assert read(text).distance[1] == pytest.approx(381)
    assert read(text, units={"distance": "m"}).distance[1] == 1250
    with pytest.raises(ValueError, match=r"line 4: the station '13\+000'"):
        read(text + "13+000,3\n")


def test_rounding_in_a_vertical_well_is_no_fault():
    survey = read("MD (m),TVD (m)\n0,0\n30.00,29.99\n60.00,60.00\n")
    assert np.all(np.diff(survey.distance) >= -np.diff(survey.elevation) - 1e-12)
    assert survey.distance == pytest.approx([0, 30, 60], abs=0.011)


def test_sheets(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes only"])
    for name, lift in [("North", 0), ("South", 9)]:
        sheet = workbook.create_sheet(name)
        for row in [
            ["Survey"],
            ["KP", "Elevation (m)"],
            *zip(DISTANCE / 1e3, ELEVATION + lift, strict=True),
        ]:
            sheet.append(row)
    workbook.save(path := tmp_path / "route.xlsx")
    with pytest.raises(ValueError, match="sheet= from 'North' and 'South'"):
        read_route(path)
    assert_is_the_route(read_route(path, "north"))
    assert read_route(path, 2).elevation[0] == pytest.approx(39.48)


@pytest.mark.parametrize("template", ["{},{}.5", '{};{},5;"a; b"', "{}  {}.5"])
def test_a_long_survey(template):
    count = 120_000
    header = template.replace(".5", "").replace(",5", "").format("Distance [m]", "Elevation [m]")
    survey = read("\n".join([header, *(template.format(10 * k, k % 7) for k in range(count))]))
    np.testing.assert_array_equal(survey.distance, 10 * np.arange(count))
    np.testing.assert_array_equal(survey.elevation, np.arange(count) % 7 + 0.5)


def test_a_row_of_totals_is_no_point():
    with pytest.warns(UserWarning, match="line 6, 'Total' marks a summary"):
        assert_is_the_route(read("Point," + HEADER + rows("P{i},{m},{z}") + "Total,4953,84\n"))


def test_coordinates_are_no_distance():
    with pytest.raises(ValueError, match="no columns of numbers for a distance"):
        read("X (m),Y (m),Z (m)\n" + rows("{m},{m},{z}"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2,,", "line 3, it has no distance"),
        ("B,TBD,?", "line 3, it has no distance"),
        ("2,15,-9999", "line 3: -9999 was read as a real elevation"),
    ],
)
def test_a_point_that_may_be_missing_is_named(row, message):
    with pytest.warns(UserWarning, match=message):
        read(f"Point,Distance (km),Elevation (m)\n1,0,10\n{row}\n3,30,3\n")
