"""Loss coefficients of fittings, ``Δp = K ρV²/2``, in water and in drag-reducing solutions.

Where a function takes `polymer`, False or 0 is a liquid without drag reduction and True or 1 a
solution at maximum drag reduction. Between them the loss is linear, which is this project's own.
"""

import difflib
import math
import re as _re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, Domain, checked, reject
from rheoduct._support.fitting_data import (
    CONTRACTION_LOSS,
    CONTRACTION_POLYMER_RATIO,
    DARBY_NAMES,
    nominal_size,
)
from rheoduct._support.units import INCH

__all__ = [
    "YOO_KIM",
    "Entry",
    "Measurement",
    "contraction_coefficient",
    "equivalent_length",
    "lookup",
    "loss_coefficient",
    "names",
]


class Measurement(NamedTuple):
    """K of one fitting in water and with polymer: a row of ``YOO_KIM``, Yoo and Kim's Table 2.

    Attributes
    ----------
    fitting : str
        "elbow", "tee" or "gate valve".
    size : str
        The nominal size, or "mean" for the paper's mean of the three.
    water, polymer : float
        K in water, and in a 1000 ppm solution at maximum drag reduction.

    Examples
    --------
    >>> YOO_KIM[3]
    Measurement(fitting='elbow', size='mean', water=0.931, polymer=1.113)
    """

    fitting: str
    size: str
    water: float
    polymer: float


#: Table 2 of Yoo and Kim (1979). Sizes are nominal; "mean" is the paper's mean of the three.
YOO_KIM = (
    Measurement("elbow", "1/2 in", 0.876, 1.111),
    Measurement("elbow", "3/4 in", 0.937, 1.109),
    Measurement("elbow", "1 in", 0.980, 1.118),
    Measurement("elbow", "mean", 0.931, 1.113),
    Measurement("tee", "1/2 in", 1.359, 1.768),
    Measurement("tee", "3/4 in", 1.108, 1.368),
    Measurement("tee", "1 in", 1.542, 1.844),
    Measurement("tee", "mean", 1.336, 1.660),
    Measurement("gate valve", "1/2 in", 1.445, 2.438),
    Measurement("gate valve", "3/4 in", 1.304, 2.199),
    Measurement("gate valve", "1 in", 0.959, 1.848),
    Measurement("gate valve", "mean", 1.236, 2.162),
)

# The catalogue's nearest match, which lends Yoo and Kim's fittings their loss at low Re.
_NEAREST = {
    "elbow": "threaded elbow",
    "tee": "threaded tee branch",
    "gate valve": "standard gate valve",
}
_YOO_KIM_SOURCE = "Yoo and Kim 1979, Table 2"
_DARBY_SOURCE = "Darby's 3-K method, from the fluids package"
_HOOPER_SOURCE = "Hooper's 2-K method, from the fluids package"
# Four times their largest size, where a catalogue's fitting loses little more than half as much.
_LARGEST_YOO_KIM_BORE = 0.11

_SHARE = Domain(0, 1, "from 0 (False) to 1 (True)")
_REYNOLDS = Domain(POSITIVE.low, math.inf, "positive")


@dataclass(frozen=True)
class Entry:
    """A fitting whose ``K = laminar_constant/Re + turbulent_coefficient(D)``, from `lookup`.

    Attributes
    ----------
    name : str
        As `names` lists it.
    source : str
        Where each number comes from.
    laminar_constant, turbulent_constant, size_constant : float
        K₁, K_i and K_d of Darby's 3-K method.
    polymer_ratio : float
        The loss at maximum drag reduction over the loss in water.
    bore_constant : float
        In m: one inch for a fitting of Hooper's 2-K method, and otherwise 0.

    Examples
    --------
    >>> valve = lookup("globe valve")
    >>> valve.laminar_constant, valve.turbulent_constant, valve.size_constant
    (1500.0, 1.7, 3.6)
    """

    name: str
    source: str
    laminar_constant: float
    turbulent_constant: float
    size_constant: float
    polymer_ratio: float
    bore_constant: float = 0.0

    @property
    def largest_bore(self) -> float:
        """The bore in m beyond which its loss is in doubt; infinite if K follows the size."""
        return _LARGEST_YOO_KIM_BORE if self.source.startswith(_YOO_KIM_SOURCE) else math.inf

    def turbulent_coefficient(self, diameter: Numbers) -> Values:
        """K in water at high Re: ``K_i (1 + K_d / NPS^0.3)``, or Hooper's ``K_i (1 + 1 in/D)``.

        Parameters
        ----------
        diameter : float or array
            The bore D in m, positive. NPS is the schedule 40 size with that bore, in inches.

        Returns
        -------
        float or array
            K.

        Raises
        ------
        ValueError
            For an argument outside its range.

        Examples
        --------
        >>> round(lookup("globe valve").turbulent_coefficient(0.05248), 3)
        6.671
        """
        return elementwise(self._turbulent, {"diameter": diameter}, {"diameter": "m"})

    def _turbulent(self, diameter: Array) -> Array:
        diameter = checked("diameter", POSITIVE, diameter)
        if not self.size_constant:
            return self.turbulent_constant * (1 + self.bore_constant / diameter)
        return self.turbulent_constant * (1 + self.size_constant * nominal_size(diameter) ** -0.3)

    def _loss(self, re: Array, diameter: Array, polymer: Array) -> Array:
        gain = 1 + checked("polymer", _SHARE, polymer) * (self.polymer_ratio - 1)
        laminar = self.laminar_constant / checked("re", _REYNOLDS, re)
        return laminar + gain * self._turbulent(diameter)


def _key(name: str) -> str:
    return " ".join(_re.findall(r"[\w/.]+", name.lower().replace("_", " "))).replace(
        "mitered", "mitred"
    )


@cache
def _entries() -> dict[str, Entry]:
    from fluids.fittings import Darby, Hooper

    ratios = {row.fitting: row.polymer / row.water for row in YOO_KIM if row.size == "mean"}
    entries = {}
    for row in YOO_KIM:
        name = row.fitting if row.size == "mean" else f"{row.fitting} {row.size}"
        nearest = DARBY_NAMES[_NEAREST[row.fitting]]
        source = f"{_YOO_KIM_SOURCE} ({row.size}); laminar constant: {_DARBY_SOURCE} ({nearest})"
        entry = Entry(name, source, Darby[nearest][0], row.water, 0.0, row.polymer / row.water)
        entries[_key(name)] = entry
    for name, listed in DARBY_NAMES.items():
        family = next((family for family in ratios if family in listed.lower().split(", ")[:2]), "")
        origin = f"{_YOO_KIM_SOURCE} ({family})" if family else "not measured, taken as 1"
        source = f"{_DARBY_SOURCE} ({listed}); polymer ratio: {origin}"
        laminar, turbulent, size = Darby[listed]
        entry = Entry(name, source, laminar, turbulent, size, ratios.get(family, 1.0))
        entries[_key(name)] = entries[_key(listed)] = entry
    laminar, turbulent = Hooper["Valve, Butterfly,"]
    source = f"{_HOOPER_SOURCE} (Valve, Butterfly); polymer ratio: not measured, taken as 1"
    entries["butterfly valve"] = Entry("butterfly valve", source, laminar, turbulent, 0, 1.0, INCH)
    return entries


def names() -> list[str]:
    """The name of every fitting.

    Returns
    -------
    list of str
        For `lookup`, `loss_coefficient` and `rheoduct.Fitting`.

    Examples
    --------
    >>> names()[:4]
    ['elbow 1/2 in', 'elbow 3/4 in', 'elbow 1 in', 'elbow']
    """
    return list(dict.fromkeys(entry.name for entry in _entries().values()))


def lookup(name: str) -> Entry:
    """The constants of a fitting, and their source.

    Parameters
    ----------
    name : str
        One of `names`, in any letter case, or a key of ``fluids.fittings.Darby``.

    Returns
    -------
    Entry

    Raises
    ------
    ValueError
        For an unknown name. The message suggests the nearest.

    Examples
    --------
    >>> elbow = lookup("elbow")
    >>> elbow.turbulent_constant, round(elbow.polymer_ratio, 2)
    (0.931, 1.2)
    """
    if not isinstance(name, str):
        raise TypeError(f"a fitting's name must be text; got {name!r}")
    key = _key(name)
    if key in _entries():
        return _entries()[key]
    containing = [known for known in names() if set(key.split()) <= set(_key(known).split())]
    close = list(dict.fromkeys(difflib.get_close_matches(key, names()) + containing))[:3]
    hint = f"did you mean {' or '.join(map(repr, close))}? " if close and key else ""
    raise ValueError(f"unknown fitting {name!r}; {hint}rheoduct.fittings.names() lists them all")


def loss_coefficient(
    name: str,
    re: Numbers = math.inf,
    diameter: Numbers | None = None,
    *,
    polymer: Numbers = False,
    out: Array | None = None,
) -> Values:
    """A fitting's ``K = K₁/Re + r K_i (1 + K_d / NPS^0.3)``, where r is the polymer ratio or 1.

    ``lookup(name).source`` tells the sources.

    Parameters
    ----------
    name : str
        As for `lookup`.
    re : float or array
        The pipe's generalised Reynolds number, positive. Leave it out for turbulent flow.
    diameter : float or array, optional
        The bore in m, positive. All but Yoo and Kim's fittings need it; theirs were measured in
        pipes of up to 1 inch, and do not change with it.
    polymer : bool, float or array
        From 0 (False), without drag reduction, to 1 (True), at maximum drag reduction.
    out : ndarray, optional
        Receives the result.

    Returns
    -------
    float or array
        The loss in velocity heads.

    Raises
    ------
    ValueError
        For an argument outside its range, an unknown name or a missing diameter.

    Examples
    --------
    >>> loss_coefficient("elbow", polymer=[False, True])
    array([0.931, 1.113])
    >>> round(loss_coefficient("globe valve", 100, 0.05248), 2)
    21.67
    """
    entry = lookup(name)
    if diameter is None and (entry.size_constant or entry.bore_constant):
        raise ValueError(f"the loss of {entry.name!r} depends on its size: give diameter=, in m")
    arguments = {"re": re, "diameter": 1.0 if diameter is None else diameter, "polymer": polymer}
    return elementwise(entry._loss, arguments, {"diameter": "m"}, out=out)


def equivalent_length(
    k: Numbers, diameter: Numbers, friction_factor: Numbers, *, out: Array | None = None
) -> Values:
    """The straight pipe that loses as much as a fitting: ``L = K D / f``.

    Source: Yoo and Kim 1979, who print it with their symbol for Fanning's factor.

    Parameters
    ----------
    k : float or array
        The loss coefficient, zero or more.
    diameter : float or array
        The bore in m, positive.
    friction_factor : float or array
        Darcy's, positive.
    out : ndarray, optional
        Receives the result.

    Returns
    -------
    float or array
        In m.

    Raises
    ------
    ValueError
        For an argument outside its range.

    Examples
    --------
    >>> round(equivalent_length(0.931, 0.025, 0.025), 3)
    0.931
    """
    arguments = {"k": k, "diameter": diameter, "friction_factor": friction_factor}
    return elementwise(_equivalent_length, arguments, {"diameter": "m"}, out=out)


def _equivalent_length(k: Array, diameter: Array, friction_factor: Array) -> Array:
    length = checked("k", NON_NEGATIVE, k) * checked("diameter", POSITIVE, diameter)
    return length / checked("friction_factor", POSITIVE, friction_factor)


def contraction_coefficient(
    upstream_diameter: Numbers,
    downstream_diameter: Numbers,
    *,
    polymer: Numbers = False,
    out: Array | None = None,
) -> Values:
    """The whole fall in static pressure at a sudden contraction, over ρV²/2 in the smaller pipe.

    ``C = (1 − σ²) + 0.55 (1 − σ) r`` for an area ratio σ. The first term is the acceleration and
    the second the loss; r is 1, or 2.21 at maximum drag reduction. Kim and Ryu measured C at σ =
    1/4 for Re from 5,000 to 20,000; the scaling with σ is this project's own.

    Parameters
    ----------
    upstream_diameter, downstream_diameter : float or array
        In m, positive; the second at most the first.
    polymer : bool, float or array
        From 0 (False), without drag reduction, to 1 (True), at maximum drag reduction.
    out : ndarray, optional
        Receives the result.

    Returns
    -------
    float or array
        C, for turbulent flow.

    Raises
    ------
    ValueError
        For an argument outside its range.

    Examples
    --------
    >>> contraction_coefficient(0.052, 0.026, polymer=[False, True])
    array([1.35, 1.85])
    """
    diameters = {"upstream_diameter": upstream_diameter, "downstream_diameter": downstream_diameter}
    units = dict.fromkeys(diameters, "m")
    return elementwise(_contraction, diameters | {"polymer": polymer}, units, out=out)


def _contraction(upstream: Array, downstream: Array, polymer: Array) -> Array:
    upstream = checked("upstream_diameter", POSITIVE, upstream)
    downstream = checked("downstream_diameter", POSITIVE, downstream)
    downstream = reject(
        "downstream_diameter", downstream, downstream > upstream, "at most upstream_diameter"
    )
    area_ratio = (downstream / upstream) ** 2
    gain = 1 + checked("polymer", _SHARE, polymer) * (CONTRACTION_POLYMER_RATIO - 1)
    return 1 - area_ratio**2 + CONTRACTION_LOSS * (1 - area_ratio) * gain
