"""Pipe sizes and wall materials, mostly from the tables of `fluids`."""

import difflib
import re
import reprlib
import unicodedata
from fractions import Fraction
from functools import cache

import numpy as np

from rheoduct._sections import Circle
from rheoduct._support.convert import Array

# From DN 100 up, the size in inches is DN / 25.
_SMALL_DN: dict[float, float] = {6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 25: 1.0}
_SMALL_DN |= {32: 1.25, 40: 1.5, 50: 2.0, 65: 2.5, 80: 3.0, 90: 3.5}

# In m. `material_roughness` gives the source of each.
_MORE_MATERIALS = {
    "pvc": 1.5e-6,
    "hdpe": 1.5e-6,
    "copper": 1.5e-6,
    "stainless steel": 3e-5,
    "stainless steel tubing": 1.5e-6,
    "ductile iron": 2.6e-4,
    "lined ductile iron": 1e-4,
    "rubber": 1e-5,
}
_MATERIAL_ALIASES = {
    "commercial steel": "carbon steel, bare",
    "carbon steel": "carbon steel, bare",
    "drawn tubing": "drawn steel",
    "plastic": "plastic coated",
    "galvanized steel": "galvanized iron",
    "stainless": "stainless steel",
    "upvc": "pvc",
    "cpvc": "pvc",
    "pe": "hdpe",
    "polyethylene": "hdpe",
}


def nominal_pipe(nps: float | str, schedule: str | int = "40") -> Circle:
    """The bore of a pipe from a catalogue.

    Parameters
    ----------
    nps : float or str
        The nominal size: in inches, such as ``2`` or ``"1 1/2"``, or as ``"DN 50"``. A plain number
        is in inches in every schedule, those whose standard lists DN sizes included.
    schedule : str or int
        The wall thickness, such as ``40``, ``"80S"``, ``"XS"`` or ``"BS1387MEDIUM"``: a key of
        ``fluids.piping.schedule_lookup``, in any letter case.

    Returns
    -------
    Circle
        The inside of the pipe.

    Raises
    ------
    ValueError
        If the schedule is unknown or lacks that size. The message lists what there is.

    Examples
    --------
    >>> round(nominal_pipe(2).diameter, 5)
    0.05248
    >>> nominal_pipe("DN 50") == nominal_pipe(2)
    True
    """
    sizes, bores = nominal_sizes(schedule)
    if (inches := nominal_inches(nps)) in sizes.tolist():
        return Circle(float(bores[sizes == inches][0]))
    hint = (
        f'. For a metric size write "DN {nps}"'
        if nominal_inches(f"DN {nps}") in sizes.tolist()
        else ""
    )
    raise ValueError(
        f"nps must be one of {', '.join(f'{size:g}' for size in sizes)} inches in schedule "
        f"{schedule}; got {reprlib.repr(nps)}{hint}"
    )


def nominal_sizes(schedule: str | int = "40") -> tuple[Array, Array]:
    """A schedule's nominal sizes in inches, and their bores in m, both rising."""
    return _schedule(schedule)[:2]


def nominal_walls(schedule: str | int = "40") -> Array:
    """The thickness of the wall of each of `nominal_sizes`, in m."""
    return _schedule(schedule)[2]


def _schedule(schedule: str | int) -> tuple[Array, Array, Array]:
    from fluids.piping import schedule_lookup

    schedules = {name.upper(): table for name, table in schedule_lookup.items()}
    name = re.sub(r"^SCH(EDULE)?\.?|\s", "", str(schedule).strip().upper())
    if name not in schedules:
        raise ValueError(
            f"schedule must be one of {', '.join(schedule_lookup)}; got {reprlib.repr(schedule)}"
        )
    sizes, bores, outer_diameters, walls = schedules[name]
    # Some tables are keyed by DN and do not say so. There a size is about its pipe's width in mm.
    if outer_diameters[-1] < 2 * sizes[-1]:
        sizes = [_dn_in_inches(size) for size in sizes]
    return np.array(sizes, float), np.array(bores) / 1000, np.array(walls) / 1000


def _dn_in_inches(dn: float) -> float | None:
    return dn / 25 if dn >= 100 else _SMALL_DN.get(dn)


def nominal_inches(nps: object) -> float | None:
    """A nominal size as a number of inches. None for what is no size."""
    if hasattr(nps, "m_as"):
        return round(float(nps.m_as("inch")), 9)
    try:
        text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", str(nps)[:40]))
        text = re.sub(r'^NPS|("|′′|IN|INCH)$', "", text.replace("⁄", "/").strip().upper()).strip()
        if text.startswith("DN"):
            return _dn_in_inches(float(text[2:]))
        if not re.fullmatch(r"(\d+[ -]+)?\d+/\d+", text):
            return float(text)
        return float(sum(map(Fraction, re.split(r"[ -]+", text))))
    except (ValueError, ArithmeticError):
        return None


def material_roughness(material: str) -> float:
    """The absolute roughness of a new, clean pipe of this material.

    Parameters
    ----------
    material : str
        A name below, or one of ``fluids.friction.roughness_clean_names``, such as ``"cast iron"``
        or ``"concrete"``. The letter case does not matter.

    Returns
    -------
    float
        The roughness in m.

    Raises
    ------
    ValueError
        If the name is unknown. A near miss is never guessed at: the message lists the close ones.

    Notes
    -----
    Published values for one material differ severalfold, and a pipe roughens with age.

    ====================== ====== ===============================================================
    Material               mm     Source
    ====================== ====== ===============================================================
    commercial steel       0.036  `fluids`: bare carbon steel
    drawn tubing           0.0015 `fluids`: steel
    PVC, HDPE              0.0015 Neutrium, "Absolute roughness of pipe material": plastic, 0.0015
                                  to 0.01
    copper                 0.0015 Binder 1973, as eFunda tabulates it: drawn copper
    stainless steel        0.03   Neutrium
    stainless steel tubing 0.0015 Neutrium: drawn and new, 0.0015 to 0.01
    ductile iron           0.26   Binder's cast iron, which rheoduct takes for unlined ductile iron
    lined ductile iron     0.1    The Modelica Standard Library, after Idelchik and Miller: a mortar
                                  lining of average finish
    rubber                 0.01   Within Neutrium's 0.006 to 0.07 for smooth tubing. Hose that is
                                  reinforced with wire has 0.3 to 4
    ====================== ====== ===============================================================

    Examples
    --------
    >>> material_roughness("commercial steel"), material_roughness("PVC")
    (3.6e-05, 1.5e-06)
    """
    table = _materials()
    wanted = " ".join(re.split(r"[\s_-]+", str(material).strip().lower()[:80]))
    wanted = wanted.replace("galvanised", "galvanized")
    if wanted in table:
        return table[wanted]
    close = [name for name in table if wanted in name] or difflib.get_close_matches(wanted, table)
    raise ValueError(
        f"roughness: unknown material {reprlib.repr(material)}. "
        f"Choose from: {'; '.join(sorted(close or table))}"
    )


@cache
def _materials() -> dict[str, float]:
    from fluids import friction

    names = friction.roughness_clean_names
    table = {name.lower(): float(friction.material_roughness(name)) for name in names}
    # The plain "Steel" of fluids is drawn tubing, 24 times smoother than the pipe most people mean.
    table["drawn steel"] = table.pop("steel")
    table |= _MORE_MATERIALS
    return table | {alias: table[name] for alias, name in _MATERIAL_ALIASES.items()}
