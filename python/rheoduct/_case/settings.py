"""The [sweep] and [display] tables of a case file."""

from typing import Any, NamedTuple

from rheoduct._case.inputs import Inputs, Scores, typed_kind, typed_unit
from rheoduct._case.sections import read_schedule
from rheoduct._case.table import Table, suggest
from rheoduct._line.display import UNITS
from rheoduct._line.schedules import find_schedule
from rheoduct._support import quantities as units
from rheoduct._support.units import zero_of

# Each key's kind, and its unit in the metric and in the field system.
_DISPLAY = {
    "pressure": (units.PRESSURE, "kPa", "psi"),
    "flow_rate": (units.FLOW_RATE, "m³/h", "gal/min"),
    "diameter": (units.LENGTH, "mm", "in"),
    "distance": (units.LENGTH, "m", "ft"),
    "length": (units.LENGTH, "m", "ft"),
    "velocity": (units.VELOCITY, "m/s", "ft/s"),
    "power": (units.POWER, "W", "hp"),
    "density": (units.DENSITY, "kg/m³", "lb/gal"),
    "volume": (units.VOLUME, "m³", "bbl"),
    "temperature": (units.KELVIN, "°C", "°F"),
}
# The key of each result's unit, or the unit that it always has. A report declares its own.
_RESULTS = {
    "nps": "in",
    "dose_wppm": "wppm",
    "transition_flow_rate": "flow_rate",
    "rating_margin": "pressure",
    "pumped": "volume",
    "outlet_temperature": "temperature",
    "surge_margin": "pressure",
    "closing_time": "s",
    "cavity_volume": "m³",
    "equivalent_circulating_density": "density",
}
SWEEP_KEYS = ("samples", "seed", "method", "correlation", "total_sensitivity")
# Those that are shown in the trade's unit whatever the system, with its size in SI.
_TRADE_UNITS = {
    "shutdown_time": ("h", 3600.0),
    "solids_rate": ("t/h", 1 / 3.6),
    "specific_energy": ("kWh/(t km)", 3.6),
}
KEYS_BY_SI_UNIT = {kind.unit: key for key, (kind, *_) in _DISPLAY.items() if key != "temperature"}


class DisplayUnit(NamedTuple):
    label: str
    size: float  # in SI

    def of(self, value: Any) -> Any:
        """A value in SI, in this unit."""
        return (value - zero_of(self.label)) / self.size


def unit_for(name: str, display: dict[str, DisplayUnit]) -> DisplayUnit:
    """The unit of a result, or of a field of an element's report."""
    name = name.partition("[")[0].removeprefix("baseline_")
    if name in _TRADE_UNITS:
        return DisplayUnit(*_TRADE_UNITS[name])
    unit = _RESULTS.get(name) or UNITS.get(name, "Pa" if name.endswith("pressure") else "")
    key = name if name in display else KEYS_BY_SI_UNIT.get(unit, unit)
    return display.get(key, DisplayUnit(unit, 1.0))


def read_sweep(table: Table, inputs: Inputs) -> dict[str, Any]:
    """The keyword arguments of `sweep`."""
    table.allow(SWEEP_KEYS)
    options: dict[str, Any] = {
        "samples": table.whole("samples", least=1) if "samples" in table else 1_000_000,
        "seed": table.whole("seed", least=0) if "seed" in table else 0,
        "method": table.choice("method", ["random", "sobol"]) if "method" in table else "random",
    }
    if "total_sensitivity" in table:
        options["total_sensitivity"] = table.flag("total_sensitivity")
    if "correlation" in table:
        options["correlation"] = _read_correlations(table.tables("correlation"), inputs)
    return options


def _read_correlations(tables: list[Table], inputs: Inputs) -> dict[tuple[str, ...], float]:
    uncertain = [name for name, x in inputs.distributions.items() if not isinstance(x, Scores)]
    expected = 'expected two fields, such as ["fluid.viscosity", "line[1].roughness"]'
    correlations: dict[tuple[str, ...], float] = {}
    for table in tables:
        table.allow(["between", "coefficient"])
        names = table.items("between", expected)
        pair = tuple(names.text(key) for key in names.entries)
        if len(pair) != 2 or pair[0] == pair[1]:
            table.refuse("between", f"will not do; {expected}")
        for key, name in zip(names.entries, pair, strict=True):
            if name not in uncertain:
                hint = f". {suggest(name, uncertain)}" if uncertain else ""
                names.refuse(key, f"is not a field with a distribution{hint}")
        if pair in correlations or pair[::-1] in correlations:
            table.refuse("between", "is given twice")
        correlations[pair] = table.quantity("coefficient", units.NUMBER, "any")
        if not -1 < correlations[pair] < 1:
            table.refuse("coefficient", "must lie between -1 and 1")
    return correlations


def read_display(table: Table, operation: Table) -> dict[str, DisplayUnit]:
    """The units of the printed results: those asked for, or else those of [operation].

    There is a "mass_flow_rate" only where one of the two tables gives the flow as a mass.
    """
    table.allow(["units", *_DISPLAY])
    field = "units" in table and table.choice("units", ["metric", "field"]) == "field"
    chosen = {key: pair[field] for key, (_, *pair) in _DISPLAY.items()}
    kinds = {key: kind for key, (kind, *_) in _DISPLAY.items()}
    kinds["mass_flow_rate"] = units.MASS_FLOW_RATE

    def flow_key(kind: units.Measure) -> str:
        return "flow_rate" if kind is units.FLOW_RATE else "mass_flow_rate"

    if "pressure_drop" in operation and "units" not in table:
        chosen["pressure"] = typed_unit(operation, "pressure_drop", units.PRESSURE)
    if "flow_rate" in operation:
        kind = typed_kind(operation, "flow_rate", units.FLOW_RATE, units.MASS_FLOW_RATE)
        if "units" not in table or kind is units.MASS_FLOW_RATE:
            chosen[flow_key(kind)] = typed_unit(operation, "flow_rate", kind)
    for key in filter(table.__contains__, _DISPLAY):
        kind, label = kinds[key], table.text(key)
        if key == "flow_rate":
            kind = units.which_kind(label, kind, units.MASS_FLOW_RATE)
        table.unit(key, kind)
        chosen[flow_key(kind) if key == "flow_rate" else key] = label
    if "distance" not in table:
        chosen["distance"] = chosen["length"]
    chosen["pressure"] = units.without_datum(chosen["pressure"])
    sizes = {}
    if "schedule" in operation:
        sizes["nps"] = DisplayUnit(find_schedule(read_schedule(operation)).unit, 1.0)
    return sizes | {
        key: DisplayUnit(
            x, units.convert(*units.split(f"1 {x}"), kinds[key], difference=True, name=None)
        )
        for key, x in chosen.items()
    }
