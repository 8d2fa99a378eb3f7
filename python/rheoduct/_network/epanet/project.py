"""An EPANET file, open in EPANET's toolkit. Nodes, links and the rest are numbered from 1."""

import ctypes
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.errors import DataWarning, user_stacklevel
from rheoduct._support.files import name_for_c
from rheoduct._support.units import FOOT, GALLON, IMPERIAL_GALLON, INCH
from rheoduct._tabular.encoding import decode
from rheoduct._tabular.headings import Quantity, Vocabulary

_HORSEPOWER, _DAY = 745.7, 86400
_US_FLOWS = {
    "CFS": FOOT**3,
    "GPM": GALLON / 60,
    "MGD": 1e6 * GALLON / _DAY,
    "IMGD": 1e6 * IMPERIAL_GALLON / _DAY,
    "AFD": 43560 * FOOT**3 / _DAY,
}
_SI_FLOWS = {
    "LPS": 1e-3,
    "LPM": 1e-3 / 60,
    "MLD": 1e3 / _DAY,
    "CMH": 1 / 3600,
    "CMD": 1 / _DAY,
    "CMS": 1.0,
}
_PSI_PER_FOOT = 0.4333  # Of water, as EPANET has it.
_PER_PSI = {"PSI": 1.0, "KPA": 6.895, "BAR": 0.068948}
_WATER_VISCOSITY = 1.1e-5 * FOOT**2  # m²/s
# An option that would have EPANET read or write some other file.
_OTHER_FILE = re.compile(rb'(?im)^[ \t"]*HYDR\S*[ \t"]+(USE|SAVE).*$')
_MOST_ERRORS = 5
_WORDS = Vocabulary({"title": Quantity((), "title")}, "$^")  # None hints at a code page.


def toolkit() -> Any:
    try:
        # Built from source, owa-epanet leaves its library where its own module does not look.
        if (stray := Path(sys.prefix, "libepanet2.so")).exists():
            ctypes.CDLL(str(stray))
        from epanet import toolkit as module
    except ImportError as error:
        remedy = "install rheoduct's `network` extra"
        if sys.platform == "win32":
            remedy = "install the wheel of it that `./run windows` builds beside rheoduct's"
        raise ImportError(f"EPANET files need owa-epanet: {remedy}") from error
    return module


def tell(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=user_stacklevel())


class Project:
    """Its values are in the file's units. `flow`, `length` and the like are their sizes in SI."""

    def __init__(self, handle: Any, has_legacy_text: bool) -> None:
        self._handle, self.codes = handle, toolkit()
        self.node_count, self.link_count = self.count("NODE"), self.count("LINK")
        names = [self.getnodeid(k) for k in range(1, self.node_count + 1)]
        names += [self.getlinkid(k) for k in range(1, self.link_count + 1)]
        names = _decoded(names) if has_legacy_text else names
        self.node_names, self.link_names = names[: self.node_count], names[self.node_count :]
        self.node_kinds = self._kinds("node", "JUNCTION RESERVOIR TANK")
        self.link_kinds = self._kinds("link", "CVPIPE PIPE PUMP PRV PSV PBV FCV TCV GPV PCV")

        flows = _US_FLOWS | _SI_FLOWS
        unit = self._word(self.getflowunits(), " ".join(flows))
        self.flow, self.is_metric = flows[unit], unit in _SI_FLOWS
        self.length, self.bore = (1.0, 1e-3) if self.is_metric else (FOOT, INCH)
        gravity = self.option("SP_GRAVITY")
        self.density, self.viscosity = 1000 * gravity, self.option("SP_VISCOS") * _WATER_VISCOSITY
        # These are in m of the file's liquid.
        self.psi = FOOT / (_PSI_PER_FOOT * gravity)
        heads = {name: self.psi / x for name, x in _PER_PSI.items()} | {"METERS": 1, "FEET": FOOT}
        self.pressure = heads[self._word(self.option("PRESS_UNITS"), " ".join(heads))]
        self.formula = self._word(self.option("HEADLOSSFORM"), "HW DW CM")

    def __getattr__(self, function: str) -> Any:
        """The toolkit's function of that name, for this file."""
        own = getattr(self.codes, function).__get__(self._handle)
        setattr(self, function, own)
        return own

    def count(self, what: str) -> int:
        return int(self.getcount(getattr(self.codes, f"{what}COUNT")))

    def option(self, name: str) -> float:
        return float(self.getoption(getattr(self.codes, name)))

    def seconds(self, name: str) -> int:
        return int(self.gettimeparam(getattr(self.codes, name)))

    def set_seconds(self, name: str, value: int) -> None:
        self.settimeparam(getattr(self.codes, name), int(value))

    def of_node(self, place: int, name: str) -> float:
        """`place` counts from 0, here and below."""
        return float(self.getnodevalue(place + 1, getattr(self.codes, name)))

    def of_link(self, place: int, name: str) -> float:
        return float(self.getlinkvalue(place + 1, getattr(self.codes, name)))

    def of_nodes(self, name: str) -> Array:
        code, get = getattr(self.codes, name), self.getnodevalue
        return np.array([get(k, code) for k in range(1, self.node_count + 1)], float)

    def of_links(self, name: str) -> Array:
        code, get = getattr(self.codes, name), self.getlinkvalue
        return np.array([get(k, code) for k in range(1, self.link_count + 1)], float)

    def curve(self, number: float) -> tuple[Array, Array]:
        count = self.getcurvelen(int(number))
        x, y = np.array([self.getcurvevalue(int(number), k + 1) for k in range(count)]).T
        return x, y

    def mend_powers(self) -> dict[int, float]:
        """Has EPANET use the power that the file gives each pump, and returns that in W."""
        pumps = [k for k, kind in enumerate(self.link_kinds) if kind == "PUMP"]
        given = {k: power for k in pumps if (power := self.of_link(k, "PUMP_POWER")) > 0}
        if not (given and self.is_metric):
            return {k: power * _HORSEPOWER for k, power in given.items()}
        powers = {k: power * _metric_power_unit() for k, power in given.items()}
        for k, power in powers.items():
            self.setlinkvalue(k + 1, self.codes.PUMP_POWER, power / 1000)
        return powers

    def position(self, place: int) -> tuple[float, float] | None:
        with suppress(Exception):  # The toolkit raises nothing narrower where there is none.
            x, y = self.getcoord(place + 1)
            return (x, y) if np.isfinite(x + y) else None
        return None

    def _word(self, code: float, words: str) -> str:
        return next(word for word in words.split() if getattr(self.codes, word) == code)

    def _kinds(self, noun: str, words: str) -> list[str]:
        by_code = {getattr(self.codes, word): word for word in words.split()}
        kind_of = getattr(self, f"get{noun}type")
        return [by_code[kind_of(k + 1)] for k in range(getattr(self, f"{noun}_count"))]


@contextmanager
def opened(data: bytes) -> Iterator[Project]:
    """Raises ValueError with EPANET's own words, if it cannot read the file or solve it."""
    text = decode(data, None, _WORDS)
    # EPANET's limit on a name is in bytes, so a code page is left as it is.
    has_legacy_text = not data.isascii() and b"\0" not in data and not _is_utf8(data)
    data = data if has_legacy_text else text.encode()
    codes = toolkit()
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "WARNING")  # All that the toolkit says of a solution.
        source, report = (name_for_c(folder) / f"network.{end}" for end in ("inp", "rpt"))
        source.write_bytes(_OTHER_FILE.sub(b"", data))
        handle, fault = codes.createproject(), None
        try:
            codes.open(handle, str(source), str(report), "")
            codes.setstatusreport(handle, codes.NO_REPORT)
            codes.openH(handle)
            yield Project(handle, has_legacy_text)
        except Exception as error:
            if type(error) is not Exception:
                raise
            fault = str(error)
        finally:
            codes.close(handle)
            codes.deleteproject(handle)
        if fault:
            raise ValueError(f"not an EPANET file that EPANET can solve. {_reasons(report, fault)}")


@cache
def _metric_power_unit() -> float:
    """The W in a unit of the power that the toolkit gives for a pump of a metric file.

    Version 2.3.5 gives horsepower, and then solves with them as if they were kilowatts.
    """
    file = b"[JUNCTIONS]\na 0\n[RESERVOIRS]\nb 0\n[PUMPS]\np b a POWER 1\n[OPTIONS]\nUNITS LPS\n"
    with opened(file) as project:
        return 1000 / project.of_link(0, "PUMP_POWER")


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _decoded(names: list[str]) -> list[str]:
    raw = "\n".join(names).encode(errors="surrogateescape")
    found = decode(raw, None, _WORDS).split("\n")
    return found if len(set(found)) == len(set(names)) else raw.decode("latin-1").split("\n")


def _reasons(report: Path, fault: str) -> str:
    text = report.read_bytes().decode(errors="replace") if report.exists() else ""
    errors = re.findall(r"(?m)^\s*((?:Input )?Error \d+:.*(?:(?<=:)\s*\n.*)?)", text)
    errors = [x for x in errors if "Error 200" not in x] or [fault]
    shown = [
        "".join(filter(str.isprintable, " ".join(x.split())[:200])).rstrip(".") + "."
        for x in errors[:_MOST_ERRORS]
    ]
    more = len(errors) - len(shown)
    return " ".join(shown) + f" There are {more:,} more." * (more > 0)
