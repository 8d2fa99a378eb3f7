"""The command as Windows runs it: code pages, the console, and files that are open elsewhere."""

import io
import json
import os
import stat
import subprocess
import sys
import sysconfig
import tempfile
import threading
from pathlib import Path

import pytest

import rheoduct as rd
from rheoduct._support.files import write_atomically
from rheoduct.cli._app import app
from rheoduct.cli._spelling import spelt_for

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows behaves so")
COMMAND = [sys.executable, "-m", "rheoduct"]
NAMED_PIPE = 'type = "pipe"\nlabel = "Côte Łódź, 9 m³/h"\nlength = "100 m"\ndiameter = "120 mm"'
FLOW = 'flow_rate = "10 m³/h"'


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("10 m³/h at 20 °C", "cp1252", "10 m^3/h at 20 degC"),
        ("Re ≥ 2×10⁵, γ̇ = 3 s⁻¹", "cp437", "Re >= 2x10^5, gamma_dot = 3 s^-1"),
        ("τ₀ = −4 ± 1, n′, 45 µm, Pa·sⁿ, λ", "ascii", "tau0 = -4 +/- 1, n', 45 um, Pa*s^n, lambda"),
        ("Côte n° 2, Łeba", "cp1252", "Côte n° 2, \\u0141eba"),
        ("Αντλία, η", "cp1253", "Αντλία, eta"),
        ("10 m³/h", "utf-8", "10 m³/h"),
    ],
)
def test_signs_are_spelt_in_ascii_unless_the_stream_is_unicode(text, encoding, expected):
    assert spelt_for(io.TextIOWrapper(io.BytesIO(), encoding), text) == expected


def test_help_and_the_examples_read_alike_in_every_code_page(rheoduct):
    """They are printed as they stand, and an example is redirected to a file."""
    commands = [[command.name or command.callback.__name__] for command in app.registered_commands]
    asked = [[*command, "--help"] for command in [[], *commands]]
    for arguments in [*asked, ["example"], ["example", "--flow-curve"]]:
        shown = rheoduct(*arguments).out
        assert shown
        assert shown.isascii(), arguments


def test_a_pipe_gets_its_code_page_and_paths_keep_their_accents(case, tmp_path):
    folder = tmp_path / "Étude n° 2 – Łódź"
    folder.mkdir()
    path = case(operation=FLOW, line=[NAMED_PIPE]).rename(folder / "débit [2].toml")
    (folder / "débit 2.toml").write_text("what the name matches, if it is taken for a pattern")
    table = folder / "résultat final.csv"
    done = subprocess.run(
        [*COMMAND, "run", path, "--csv", table],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert done.returncode == 0, done.stderr
    shown = done.stdout.decode("cp1252")
    assert "Côte \\u0141ód\\u017a" in shown
    assert "9 m^3/h" in shown
    assert {char for char in shown if not char.isascii() or char == "?"} == set("ôó")
    assert "Côte Łódź" in table.read_text("utf-8-sig")


@pytest.mark.parametrize("count", [1, 5000])
def test_a_reader_that_leaves_early_is_no_error_to_report(count):
    """As when `more` is quit. A little output fails at the last flush, and much while printing."""
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [*COMMAND, "friction", "--json", *["1e5"] * count]
    done = subprocess.run(arguments, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_an_epanet_file_is_read_for_a_user_whose_name_has_accents(tmp_path, monkeypatch):
    pytest.importorskip("epanet.toolkit")
    (home := tmp_path / "José Łęcki").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    (path := home / "réseau.inp").write_text(
        "[JUNCTIONS]\na 0 1\n[RESERVOIRS]\nb 9\n[PIPES]\np b a 10 100 0.1\n"
        "[OPTIONS]\nUnits LPS\nHeadloss D-W\n"
    )
    state = rd.Network.from_epanet(path).solve(rd.Newtonian(viscosity=1e-3, density=1000))
    assert state.flow_rate["p"] == pytest.approx(1e-3)


IN_A_CONSOLE = """
import ctypes, json, msvcrt, os, signal, subprocess, sys, time
from ctypes.wintypes import DWORD, HANDLE

kernel = ctypes.windll.kernel32
kernel.SetConsoleOutputCP(437)
kernel.SetConsoleCtrlHandler(None, False)  # A test runner may have switched Ctrl-C off.
signal.signal(signal.SIGINT, lambda *_: None)
screen, keys = os.open("CONOUT$", os.O_RDWR), os.open("CONIN$", os.O_RDWR)

def shown():
    text, count = ctypes.create_unicode_buffer(20_000), DWORD()
    handle = HANDLE(msvcrt.get_osfhandle(screen))
    kernel.ReadConsoleOutputCharacterW(handle, text, len(text), 0, ctypes.byref(count))
    return text[: count.value]

stop_at, *command = sys.argv[1:]
process = subprocess.Popen(command, stdin=keys, stdout=screen, stderr=screen)
deadline = time.monotonic() + 200
while process.poll() is None and time.monotonic() < deadline:
    time.sleep(0.1)
    if stop_at and stop_at in shown():
        stop_at = kernel.GenerateConsoleCtrlEvent(0, 0) and ""
process.kill()
print(json.dumps([process.wait(), shown()]))
"""


def in_a_console(*arguments, ctrl_c_at=""):
    """The installed program's exit status, and what it leaves on a console of its own."""
    program = Path(sysconfig.get_path("scripts")) / "rheoduct.exe"
    done = subprocess.run(
        [sys.executable, "-c", IN_A_CONSOLE, ctrl_c_at, program, *arguments],
        capture_output=True,
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@on_windows
def test_a_console_shows_every_letter_whatever_its_code_page(case):
    status, screen = in_a_console("run", case(operation=FLOW, line=[NAMED_PIPE]))
    assert status == 0, screen
    assert "Łódź" in screen
    assert "m³/h" in screen
    assert "\x1b" not in screen


@on_windows
def test_ctrl_c_in_a_console_stops_a_sweep():
    status, screen = in_a_console("sweep", "--example", "--samples", "1e11", ctrl_c_at="Sweeping")
    assert status == 130, screen
    assert "Traceback" not in screen


@on_windows
def test_a_table_that_is_open_elsewhere_is_named_before_the_work(rheoduct, case, tmp_path):
    path, table = case(), tmp_path / "drop.csv"
    table.write_text("old")
    with table.open():
        error = rheoduct("run", path, "--csv", table).error
    assert "drop.csv: the file is open in another program" in error
    assert table.read_text("utf-8") == "old"
    assert set(tmp_path.iterdir()) == {path, table}


@on_windows
def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path):
    path = tmp_path / "scanned.csv"
    threading.Timer(0.2, path.open("w").close).start()
    write_atomically(path, b"new")
    assert path.read_text("utf-8") == "new"


@on_windows
def test_a_read_only_file_is_named_and_nothing_is_left_beside_it(tmp_path):
    path = tmp_path / "signed.csv"
    path.write_text("old")
    path.chmod(stat.S_IREAD)
    with pytest.raises(PermissionError, match="read-only"):
        write_atomically(path, b"new")
    path.chmod(stat.S_IWRITE | stat.S_IREAD)
    assert list(tmp_path.iterdir()) == [path]
