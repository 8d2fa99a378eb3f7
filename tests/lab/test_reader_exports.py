"""Files laid out as instruments write them: several kinds of test, other languages, dials."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

import rheoduct as rd
from lab.lab_support import DATA, HEADER, RATES, STRESSES, assert_is_the_curve, rows

EXPORTS = DATA / "exports"
TIMED = "Time (s)," + HEADER


def read(text, encoding="utf-8", **options):
    return rd.read_flow_curve(io.BytesIO(text.encode(encoding)), **options)


def hold(template, rate=50.0, count=12):
    """Lines at one rate, under a stress that relaxes."""
    return "".join(
        template.format(i=i + 1, r=rate * (1 + 1e-4 * (i % 3)), s=20 - 0.3 * i) + "\n"
        for i in range(count)
    )


@pytest.mark.parametrize(
    ("name", "points", "total"),
    [
        ("haake-segments.csv", 8, 982.757),
        ("chandler-calibration.csv", 4, 145),
        ("ofite-units-in-preamble.dat", 4, 145),
        ("rheocompass-japanese.txt", 4, 36),
        ("header-one-cell-short.txt", 4, 36),
        ("rheoplus-speed.txt", 4, 36),
        ("stress-ramp-chopped.txt", 160, 2.5 * 160 * 161 / 2),
        ("mixed-alphabet-units.csv", 5, 111.85),
        ("label-without-a-column.txt", 4, 45),
    ],
)
def test_exports_with_one_flow_curve(name, points, total):
    curve = rd.read_flow_curve(EXPORTS / name)
    assert (len(curve), curve.stress.sum()) == (points, pytest.approx(total))
    if total == 36:
        assert curve.shear_rate.tolist() == pytest.approx([1, 4, 25, 100])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("haake-amplitude-sweep.csv", "holds an oscillation test"),
        ("trios-creep.txt", "holds a creep test, at one stress"),
        ("one-shear-rate.csv", "holds a test at one shear rate"),
        ("heating-log-two-rates.csv", "holds a temperature ramp"),
    ],
)
def test_exports_without_one(name, message):
    with pytest.raises(rd.FlowCurveError, match=message):
        rd.read_flow_curve(EXPORTS / name)


def test_no_unit_is_suggested():
    with pytest.raises(rd.FlowCurveError, match=r"allow dyn/cm² with cP;.*'stress': \.\.\.") as e:
        rd.read_flow_curve(EXPORTS / "no-units.csv")
    assert "Pa" not in str(e.value)
    units = {"shear_rate": "1/s", "stress": "dyn/cm²"}
    assert rd.read_flow_curve(EXPORTS / "no-units.csv", units=units).stress.sum() == 145
    with pytest.raises(rd.FlowCurveError, match="allow Pa with cP or kPa with Pa·s"):
        read("Shear rate,Stress,Viscosity\n" + rows("{r},{s},{v}"))


STEP = "[step]\n{}\nStep time\tShear rate\tStress\ns\t1/s\tPa\n"
HAAKE = "Substance / Sample no: gel / \n\n;GP in 1/s;Tau in Pa;Eta in Pas;t in s;\n"
MALVERN = "Action Name;Time (action)(s);Shear rate(s-¹);Shear stress(Pa);Frequency(Hz)\n"
START_UP = "".join(f"{t}\t{r}\t{s}\n" for t, r, s in [(0.01, 1, 9), (0.02, 9, 30), (0.03, 45, 25)])
AMONG_OTHER_TESTS = {
    "named steps": STEP.format("Peak hold - 1")
    + START_UP
    + STEP.format("Flow sweep - 2")
    + rows("{i}\t{r}\t{s}")
    + STEP.format("Stress relaxation - 3")
    + START_UP,
    "an unnamed start-up": STEP.format("a")
    + START_UP
    + hold("{i}\t{r}\t{s}")
    + STEP.format("b")
    + rows("{i}\t{r}\t{s}"),
    "unnamed segments": HAAKE
    + rows("1|{i}; ;{s}; ;{i};")
    + hold("2|{i};{r};{s}; ;{i};")
    + rows("3|{i};{r};{s}; ;{i};"),
    "actions": MALVERN
    + hold("Wait;{i};{r};{s};")
    + rows("Table of rates;{i};{r};{s};")
    + rows("Amplitudes;{i};{r};{k};1")
    + rows("Pre Shear;{i};{r};{d};"),
    "a repeated header": TIMED + hold("{i},{r},{s}", 5000) + TIMED + rows("{i},{r},{s}"),
    "a gap": TIMED + hold("{i},{r},{s}", 5000) + "\n" + rows("{i},{r},{s}"),
    "oscillation in the same table": "G' (Pa)," + HEADER + rows("80,{r},{k}") + rows(",{r},{s}"),
    "a temperature ramp": "Ramp\nTemperature (°C),"
    + HEADER
    + rows("{i}0,{r},{k}")
    + "Sweep\nTemperature (°C),"
    + HEADER
    + rows("20.{i},{r},{s}"),
    "a step for each point": "Step," + HEADER + rows("{i},{r},{s}"),
    "a calibration oil": "Calibration oil\n" + HEADER + rows(),
    "after a pre-shear": "Flow curve after pre-shear\n" + HEADER + rows(),
    "the Cox-Merz rule": "Frequency (Hz),G' (Pa),Complex viscosity (cP),"
    "Shear rate (1/s),Viscosity (cP)\n" + rows("{r},{s},{i}00,{r},{v}"),
    "a summary": HEADER + rows() + "\nStress (Pa),Viscosity (cP)\n1,30\n2,20\n3,10\n",
}


@pytest.mark.parametrize("layout", AMONG_OTHER_TESTS)
def test_the_only_flow_curve_is_taken(layout):
    assert_is_the_curve(read(AMONG_OTHER_TESTS[layout]))


def test_a_pre_shear_that_nothing_marks():
    with pytest.warns(rd.DataWarning, match="lines 2 to 13 were left out.*one shear rate"):
        assert_is_the_curve(read(TIMED + hold("{i},{r},{s}") + rows("2{i},{r},{s}")))


@pytest.mark.parametrize("rates", [np.linspace(1, 1000, 3000), np.repeat(RATES, 20)])
def test_a_dense_ramp_or_stairs_hold_no_pre_shear(rates):
    text = TIMED + "".join(f"{t},{rate},{rate**0.5}\n" for t, rate in enumerate(rates))
    assert len(read(text)) == len(rates)


def test_segments_at_one_rate_each_are_one_curve():
    steps = [(100, 40), *zip(RATES, STRESSES, strict=True)]
    text = "SegIndex;ɣ̇ in 1/s;τ in Pa\n" + "".join(
        f"{k}|{i};{rate};{stress}\n" for k, (rate, stress) in enumerate(steps, 1) for i in (1, 2, 3)
    )
    assert read(text).stress.tolist() == np.repeat(STRESSES, 3).tolist()


def test_blocks_go_by_their_owners_names():
    text = AMONG_OTHER_TESTS["actions"] + rows("Down;{i};{r};{s};", scale=2)
    names = "2 samples.*2 or 'Table of rates', 5 or 'Down'; it also holds.*oscillation.*pre-shear"
    with pytest.raises(rd.FlowCurveError, match=names):
        read(text)
    assert_is_the_curve(read(text, sample="down"), 2)
    with pytest.raises(rd.FlowCurveError, match="'Amplitudes' is an oscillation test"):
        read(text, sample="Amplitudes")
    with pytest.raises(rd.FlowCurveError, match="cannot be pooled"):
        read(text, sample=["Down", "Pre Shear"])
    with pytest.warns(rd.DataWarning, match="'Calibration Data' is the instrument's calibration"):
        curve = rd.read_flow_curve(EXPORTS / "chandler-calibration.csv", "calibration data")
    assert curve.stress.sum() == pytest.approx(78.2)


def test_settings_do_not_rename_an_interval():
    def series(name, scale):
        settings = (
            "Time Setting:\t9 Meas. Pts.\nMeasuring Profile:\n  Shear Rate\t0.1 ... 1000 1/s\n"
        )
        table = "\nMeas. Pts.\tShear Rate\tShear Stress\n\t[1/s]\t[Pa]\n"
        head = f"Data Series Information\nName:\t{name}\nSample:\tgel\n\nInterval:\t1\n"
        return head + settings + table + rows("{i}\t{r}\t{s}", scale=scale) + "\n"

    text = series("gel 20C", 1) + series("gel 5C", 2)
    with pytest.raises(rd.FlowCurveError, match="1 or 'gel 20C', 2 or 'gel 5C'"):
        read(text)
    assert_is_the_curve(read(text, sample="gel 5C"), 2)


def test_measured_temperatures_divide_sweeps():
    text = "T (°C)," + HEADER + rows("20.0{i},{r},{s}", scale=2) + rows("39.9{i},{r},{s}")
    assert_is_the_curve(read(text, sample="40°"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Angular frequency (rad/s),Storage modulus (Pa)\n" + rows(), "holds an oscillation"),
        ("Angular frequency (1/s),Storage modulus (Pa)\n" + rows(), "holds an oscillation"),
        ("角频率 [rad/s],速率 [1/s],应力 [Pa]\n" + rows("1,{r},{s}"), "holds an oscillation"),
        ("Частота, 1/с;Упругость, Па;Потери, Па\n" + rows("{r};{s};{d}"), "units alone"),
        ("Давление, кПа;Скорость, 1/с;Вязкость, сП\n" + rows("{i};{r};{v}"), "units alone"),
        (TIMED + rows("{i},{r},12.00{i}"), "creep"),
        ("Temp [°F]," + HEADER + rows("1{i}0,10,{s}"), "temperature ramp"),
        (TIMED + "".join(hold("{i},{r},{s}", r) for r in (1, 100, 1)), "between two shear rates"),
        ("Velocidad [1/min],Esfuerzo [Pa]\n" + rows(), "no shear-rate column"),
        ("RPM,Dial reading\n6,10\n12,17\n30,33\n60,52\n", "no shear-rate column"),
    ],
)
def test_says_what_a_file_holds(text, message):
    with pytest.raises(rd.FlowCurveError, match=message):
        read(text)


SPELLINGS = {
    "Russian": "Скорость сдвига, 1/с;Напряжение сдвига, Па\n" + rows("{r};{s}", comma=True),
    "Russian, in a row": "Скорость;Вязкость\nс⁻¹;мПа·с\n" + rows("{r};{v}", comma=True),
    "Cyrillic units": "Shear rate (1/с),Viscosity (сП)\n" + rows("{r},{v}"),
    "Spanish": "Velocidad de corte (1/s) Esfuerzo cortante (Pa)\n" + rows("{r} {s}"),
    "half known": "Shear rate [1/s],Tensão [Pa]\n" + rows(),
    "two stresses": "法向应力 [Pa],剪切速率 [1/s],剪切应力 [Pa],粘度 [mPa·s]\n"
    + rows("{d},{r},{s},{v}"),
    "symbols that were lost": "SegIndex;?? in 1/s;? in Pa\n" + rows("1|{i};{r};{s}"),
    "a pressure": "Давление, бар;Скорость, 1/с;Вязкость, сП\n" + rows("30;{r};{v}"),
    "a speed": "Обороты, об/мин;Напряжение, Па;Вязкость, сП\n" + rows("{i};{s};{v}"),
    "a set point": "Target shear rate (1/s)," + HEADER + rows("{i},{r},{s}"),
    "units alone": "x,y\n1/s,Pa\n" + rows(),
    "units in cells": "Rate unit,1/s\nStress unit,kPa\n\nShear rate,Stress\n" + rows("{r},{k}"),
    "units listed": "# Units: 1/s, cP\nShear rate,Viscosity\n" + rows("{r},{v}"),
    "units in a sentence": "Shear rate in 1/s; stress in kPa\nRate;Stress\n" + rows("{r};{k}"),
    "the heading's unit wins": "Stress unit: kPa\n" + HEADER + rows(),
    "a rate that proves its unit": "Rate,Stress (Pa),Viscosity (cP)\n" + rows("{r},{s},{v}"),
    "two alphabets": "Shear rate (1/cек),Viscosity (mПa·c)\n" + rows("{r},{v}"),
    "Cyrillic look-alikes": "Shear rate (1/s),Stress (Ра)\n" + rows(),
    "a label without a column": "Data:," + HEADER + rows(),
    "a label over a count": "Point:," + HEADER.strip() + ",Status\n" + rows("{i},{r},{s}"),
    "a short header": "No.\t" + HEADER.replace(",", "\t") + rows("\t{i}\t{r}\t{s}"),
    "row names": "Rate (1/s)\tStress (Pa)\tViscosity (cP)\n" + rows("{i}\t{r}\t{s}\t{v}"),
}


@pytest.mark.parametrize("layout", SPELLINGS)
def test_columns_and_units(layout):
    curve = read(SPELLINGS[layout])
    np.testing.assert_allclose([curve.shear_rate, curve.stress], [RATES, STRESSES], rtol=1e-6)


NAMES = {
    "cp949": ["시료", "시료 1", "잔탄검 용액", "케첩", "고분자 A", "물", "샘플2", "페인트", "꿀"],
    "gb18030": [
        "样品",
        "样品1",
        "黄原胶溶液",
        "钻井液",
        "泥浆 A",
        "聚合物",
        "番茄酱",
        "原油",
        "蜂蜜",
    ],
    "cp1251": ["Образец", "Гель 1", "проба", "Буровой раствор", "Нефть", "МАСЛО", "Мёд", "Глина"],
    "cp1250": [
        "Próbka żelu",
        "Płuczka",
        "Směs",
        "Vzorek č. 1",
        "Kečup",
        "Łódź",
        "Hűtő",
        "Přírodní",
    ],
    "cp1252": ["Öl", "Crème", "Échantillon à 20 °C", "Solução", "Año", "Prøve", "Süß", "Pâte"],
    "cp932": ["試料", "サンプル1", "ゲル"],
}


@pytest.mark.parametrize(
    ("encoding", "name"), [(encoding, name) for encoding in NAMES for name in NAMES[encoding]]
)
def test_names_in_legacy_code_pages(encoding, name):
    assert read(f"Sample: {name}\n" + HEADER + rows(), encoding).sample == name


def test_cyrillic_headings_in_their_code_page():
    assert_is_the_curve(read(SPELLINGS["Russian"], "cp1251"))


def workbook_rows():
    points = list(zip(RATES.tolist(), STRESSES.tolist(), strict=True))
    return [HEADER.strip().split(","), *points[:3], ["#DIV/0!"] * 2, *points[3:]]


def as_xlsx(path):
    workbook = openpyxl.Workbook()
    for row in workbook_rows():
        workbook.active.append(row)
    workbook.save(path)


def as_xls(path):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("data")
    for i, row in enumerate(workbook_rows()):
        for j, cell in enumerate(row):
            (sheet.row(i).set_cell_error if cell == "#DIV/0!" else sheet.row(i).write)(j, cell)
    workbook.save(path)


def as_ods(path):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        error = ' office:string-value="" calcext:value-type="error"' * (value == "#DIV/0!")
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="string"{error}>{text}</table:table-cell>'

    body = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in workbook_rows()
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="data">{body}</table:table>')


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_a_row_of_error_values_is_reported(write, tmp_path):
    write(path := tmp_path / "curve.xlsx")
    with pytest.warns(rd.DataWarning, match="1 row was left out: line 5, '#.*error value"):
        assert_is_the_curve(rd.read_flow_curve(path))


DIALS = {
    "a file": (EXPORTS / "fann-dial.csv").read_text("utf-8"),
    "units in a row": "Speed;Reading\nrpm;deg\n600;71\n300;46\n200;36\n100;25\n6;9\n3;8\n",
    "along a row": "Mud,θ600,θ300,θ200,θ100,θ6,θ3\nWell 4,71,46,36,25,9,8\n",
    "down a column": "600 rpm,71\n300 rpm,46\n200 rpm,36\n100 rpm,25\n6 rpm,9\n3 rpm,8\n",
}


@pytest.mark.parametrize("layout", DIALS)
def test_dial_readings(layout):
    with pytest.warns(rd.DataWarning, match="standard rotor, bob and spring"):
        curve = read(DIALS[layout])
    assert curve.stress.sum() == pytest.approx(99.6, abs=0.05)
    assert curve.shear_rate[[0, -1]] == pytest.approx([5.107, 1021.4], rel=1e-4)
    # PV = 71 − 46 cP and YP = 46 − 25 lbf/100 ft², of 0.4788 Pa each.
    assert curve.field_values() == pytest.approx((0.025, 21 * 0.4788), rel=1e-4)


def test_a_falling_stress_is_reported():
    with pytest.warns(rd.DataWarning, match="stress falls"):
        read(HEADER + "1,30\n10,20\n100,10\n")


@pytest.mark.parametrize("layout", ["Russian, in a row", "Cyrillic units", "Spanish"])
def test_a_table_far_down_a_long_file(layout):
    assert_is_the_curve(read("log; 12, pressure checked\n" * 3000 + "\n" + SPELLINGS[layout]))


def test_a_row_of_fitted_values_may_be_wider_than_the_table():
    with pytest.warns(rd.DataWarning, match="1 row was left out: line 9"):
        curve = rd.read_flow_curve(EXPORTS / "fit-row-wider-than-table.csv")
    assert (len(curve), curve.stress.sum()) == (5, pytest.approx(274.47, abs=0.005))


def test_sweeps_of_an_ageing_sample_are_offered_one_by_one():
    path = EXPORTS / "repeated-sweeps-ageing.csv"
    with pytest.raises(rd.FlowCurveError, match=r"8 samples.*8 or 'sweep 8'"):
        rd.read_flow_curve(path)
    for number in range(1, 9):
        curve = rd.read_flow_curve(path, number)
        assert len(curve) == 10
        assert curve.temperature == pytest.approx(363.15, abs=0.2)
        # The sample ages during the long stay at the highest rate, so take the other three.
        slope = np.polyfit(np.log(curve.shear_rate[:6]), np.log(curve.stress[:6]), 1)[0]
        assert slope == pytest.approx(0.5, abs=0.02)


def test_sweeps_that_nothing_marks():
    assert_is_the_curve(read(HEADER + rows(scale=2) + rows(), sample="sweep 2"))
    assert len(read(HEADER + rows() + rows(scale=1.02))) == 18  # Replicates stay together.
    back = slice(-2, 0, -1)
    loops = "".join(rows(scale=k) + rows(part=back, scale=k) for k in (3, 2, 1))
    assert read(HEADER + loops, sample=3).stress.max() == pytest.approx(STRESSES[-1])


@pytest.mark.parametrize("stresses", [np.linspace(400, 2.5, 160), np.geomspace(100, 400, 160)])
def test_a_stress_ramp_below_the_yield_stress_is_no_stay(stresses):
    rates = 6e-4 * (1 + stresses / 400) + (np.maximum(stresses - 330, 0) / 60) ** 2.5
    points = enumerate(zip(rates, stresses, strict=True))
    assert len(read(TIMED + "".join(f"{t},{r},{s}\n" for t, (r, s) in points))) == 160


def test_a_drift_that_no_column_explains_is_reported():
    log = "".join(f"{rate},{rate**0.5 * 0.97**k}\n" for rate in (400, 80) for k in range(20))
    with pytest.warns(rd.DataWarning, match="stress changes by 78 %"):
        read(HEADER + log)
