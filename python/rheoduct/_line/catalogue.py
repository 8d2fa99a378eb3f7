"""Pipe sizes and wall materials."""

import math
import re
import reprlib
from functools import cache

from rheoduct._line.schedules import Schedule, find_schedule
from rheoduct._sections import Circle
from rheoduct._support.convert import Array, Values
from rheoduct._support.wording import listed, nearest

# In m. `material_roughness` gives the source of each.
_MORE_MATERIALS = {
    "pvc": 1.5e-6,
    "hdpe": 1.5e-6,
    "copper": 1.5e-6,
    "stainless steel": 3e-5,
    "stainless steel tubing": 1.5e-6,
    "ductile iron": 1e-4,
    "unlined ductile iron": 1.2e-4,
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
    "sanitary tube": "stainless steel tubing",
    "pe100": "hdpe",
    "pe80": "hdpe",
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
        The size. For polyethylene it is the outer diameter in mm, and for dairy tube and ductile
        iron the DN. In every other schedule a plain number is in inches, such as ``2`` or
        ``"1 1/2"``, and a metric size is written as ``"DN 50"``.
    schedule : str or int
        The catalogue, in any letter case. Steel has ``40``, ``"80S"``, ``"XS"`` and the like.
        Polyethylene has ``"SDR 11"`` and the like for PE100, and ``"PE80 SDR 11"``. Sanitary tube
        has ``"BPE"`` and ``"DIN 11850"``, and there is ``"ductile iron"``. Any other key of
        ``fluids.piping.schedule_lookup`` will do too.

    Returns
    -------
    Circle
        The inside of the pipe. Polyethylene has its `rating`, which a `Pipe` or a `Route` takes
        unless it is given its own.

    Raises
    ------
    ValueError
        If the schedule is unknown or lacks that size. The message gives the three nearest.

    Examples
    --------
    >>> round(nominal_pipe(2).diameter, 5)
    0.05248
    >>> nominal_pipe("DN 50") == nominal_pipe(2)
    True
    >>> pipe = nominal_pipe(110, "SDR 11")
    >>> pipe.diameter, pipe.rating
    (0.09, 1600000.0)
    """
    table = find_schedule(schedule)
    sizes, size = table.sizes.tolist(), table.size_of(nps)
    if size in sizes:
        return catalogued(table, float(table.bores[sizes.index(size)]))
    unit = "inches" if table.unit == "in" else "mm"
    hint = ""
    if size is not None and 0 < size < math.inf:
        close = sorted(sorted(sizes, key=lambda each: abs(math.log(each) - math.log(size)))[:3])
        hint = f". The nearest are {listed(f'{each:g}' for each in close)}"
    if table.size_of(f"DN {nps}") in sizes:
        hint += f'. For a metric size write "DN {nps}"'
    raise ValueError(
        f"nps must be one of the sizes of schedule {table.name}, from {sizes[0]:g} to "
        f"{sizes[-1]:g} {unit}; got {reprlib.repr(nps)}{hint}"
    )


def nominal_sizes(schedule: str | int = "40") -> tuple[Array, Array]:
    """A schedule's nominal sizes, and their bores in m, both rising."""
    table = find_schedule(schedule)
    return table.sizes, table.bores


def catalogued(schedule: Schedule, diameter: Values) -> Circle:
    """One of its bores, or an array of them, with its rating."""
    section = Circle(diameter)
    section._set("rating", schedule.rating)
    return section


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
        If the name is unknown. A near miss is never guessed at: the message gives the nearest.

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
    ductile iron           0.1    The Modelica Standard Library, after Idelchik and Miller: a mortar
                                  lining of average finish, which such pipe has as it is sold
    unlined ductile iron   0.12   Binder's asphalted cast iron, for its coat of bitumen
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
    if wanted == "steel":
        raise ValueError(
            "roughness: the material 'steel' could be 'carbon steel, bare', which is 'commercial "
            "steel', or 'drawn steel', which is 24 times smoother. Name one of them"
        )
    close = nearest(wanted, table)
    usual = "" if "commercial steel" in close else ". Ordinary pipe is 'commercial steel'"
    raise ValueError(
        f"roughness: unknown material {reprlib.repr(material)}. "
        f"The nearest are {listed(map(repr, close))}{usual}"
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
