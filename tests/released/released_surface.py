"""What users' programs can rely on: names, arguments, flags, JSON keys and results.

`python tests/released/released_surface.py` adds what is new to released.json. It never changes an
entry: one that a correction outdates is edited in the commit that makes the correction.
"""

import contextlib
import dataclasses
import inspect
import io
import itertools
import json
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import typer

import rheoduct as rd
from rheoduct.cli import main
from rheoduct.cli._app import app

RECORD = Path(__file__).with_name("released.json")
TESTS = Path(__file__).parent.parent


def _arguments(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def _members(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = (base for base in kind.__mro__ if base.__module__.startswith("rheoduct"))
    names = {*fields, *(name for base in own for name in vars(base))}
    return sorted(name for name in names if not name.startswith("_"))


def names(module=rd, prefix="rd"):
    """Each public name, with its arguments if it can be called."""
    found = {}
    for name in module.__all__:
        item, path = getattr(module, name), f"{prefix}.{name}"
        found[path] = _arguments(item) if callable(item) else None
        if inspect.ismodule(item):
            found |= names(item, path)
        elif inspect.isclass(item):
            for member in _members(item):
                value = getattr(item, member, None)
                found[f"{path}.{member}"] = _arguments(value) if inspect.isroutine(value) else None
    return found


def flags():
    """Each command's options, and the number of its positional arguments."""
    group = typer.main.get_command(app)
    found = {}
    for name, command in {"": group, **group.commands}.items():
        options = [option for parameter in command.params for option in parameter.opts]
        positions = sum(not option.startswith("-") for option in options)
        found[name] = [o for o in options if o.startswith("-")] + list(range(positions))
    return found


def _keys(node, path=""):
    if isinstance(node, list):
        return {key for item in node for key in _keys(item, path + "[]")}
    if not isinstance(node, dict):
        return set()
    return {k for key in node for k in {f"{path}/{key}", *_keys(node[key], f"{path}/{key}")}}


COMMANDS = {
    "run": ["run", str(TESTS / "cli" / "format-1.toml")],
    "sweep": ["sweep", str(TESTS / "cli" / "format-1.toml"), "--samples", "512"],
    "fit": ["fit", str(TESTS / "data" / "flow-curves" / "plain.csv"), "--model", "carreau"],
    "friction": ["friction", "1e5"],
}


def json_keys(command):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([*COMMANDS[command], "--json"]) == 0
    return sorted(_keys(json.loads(output.getvalue())))


def _fluids():
    water = rd.Newtonian(viscosity=1e-3, density=998)
    bend = {"zero_shear_viscosity": 0.3, "time_constant": 0.5, "n": 0.55, "density": 1050}
    thinning = rd.PowerLaw(consistency=0.05, n=0.6, density=1000)
    carreau = rd.Carreau(**bend, infinite_shear_viscosity=2e-3)
    onset = {"onset_stress": 1.5, "slope_increment": 10}
    return {
        "water": water,
        "power law": thinning,
        "thickening": rd.PowerLaw(consistency=1e-3, n=1.3, density=1200),
        "slurry": rd.HerschelBulkley(yield_stress=6, consistency=0.06, n=0.75, density=1400),
        "modified": rd.ModifiedPowerLaw(
            zero_shear_viscosity=0.2, consistency=0.3, n=0.5, density=1000
        ),
        "carreau": carreau,
        "cross": rd.Cross(**bend, infinite_shear_viscosity=1e-3),
        "sutterby": rd.Sutterby(**bend),
        "saturated": rd.PolymerSolution(base=water, saturated=True),
        "onset": rd.PolymerSolution(base=water, **onset),
        "onset, power law": rd.PolymerSolution(base=thinning, **onset),
        "onset, carreau": rd.PolymerSolution(base=carreau, **onset),
    }


def _line_results(fluid, section):
    fittings = [rd.Fitting("elbow", count=3), rd.Fitting(k=0.9, polymer_ratio=1.3)]
    line = rd.Line([rd.Pipe(40, section, 4.5e-5, rise=2), *fittings])
    return [
        line.pressure_drop(fluid, section.area * np.geomspace(0.01, 12, 14)),
        line.flow_rate(fluid, [1e4, 6e4, 9e5]),
    ]


def _fluid_results(fluid):
    rate = np.geomspace(1e-2, 1e4, 4)
    return [
        fluid.stress(rate),
        fluid.apparent_viscosity(rate),
        *fluid.pipe_law(rate),
        fluid.reynolds([0.1, 3], 0.05),
        rd.size_pipe(fluid, [1e-4, 3e-3, 0.05], 5e4, 40, 4.5e-5),
    ]


def _other_results():
    re = np.geomspace(5e3, 1e5, 3)
    laws = rd.friction
    return [
        laws.darcy([500, 3000, 1e5], 1e-4, 0.7),
        laws.colebrook(re, 1e-3),
        laws.virk(re),
        laws.polymeric(re, 100, 10),
        laws.deborah_fit(re, 2.5),
        laws.seyer_metzner(re, 2.5),
        rd.entrance.turbulent_length(re, 3),
        rd.entrance.laminar_length([1, 500], 0.7),
    ]


def results():
    """name: (a function that gives the numbers, the accuracy that the manual states for them)."""
    sections = {
        "circle": (rd.Circle(0.05), 1e-9),
        "plates": (rd.ParallelPlates(0.02, 0.3), 1e-9),
        "annulus": (rd.Annulus(0.04, 0.08), 2e-5),
        "triangle": (rd.IsoscelesTriangle(0.08, 30), 2e-5),
    }
    fluids = _fluids()
    found = {"laws": (_other_results, 1e-12)}
    for name, fluid in fluids.items():
        found[name] = partial(_fluid_results, fluid), 1e-9
    for name, shape in itertools.product(fluids, sections):
        section, rtol = sections[shape]
        if shape in ("circle", "plates") or name in ("water", "power law", "modified", "carreau"):
            found[f"{name}, {shape}"] = partial(_line_results, fluids[name], section), rtol
    return found


def numbers(function):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rd.RangeWarning)
        return np.concatenate(function()).tolist()


def _with_new_arguments(released, today):
    known = {name for name, *_ in released}
    arguments = released + [argument for argument in today if argument[0] not in known]
    # A new positional argument has its place before those that are given by keyword.
    return sorted(arguments, key=lambda argument: argument[1] in ("KEYWORD_ONLY", "VAR_KEYWORD"))


if __name__ == "__main__":
    today = {
        "names": names(),
        "flags": flags(),
        "json keys": {command: json_keys(command) for command in COMMANDS},
        "results": {name: numbers(function) for name, (function, _) in results().items()},
    }
    released = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    parts = []
    for part, entries in today.items():
        merged = entries | released.get(part, {})
        if part in ("flags", "json keys"):
            merged = {k: list(dict.fromkeys(v + entries[k])) for k, v in merged.items()}
        elif part == "names":
            merged = {k: v and _with_new_arguments(v, entries[k]) for k, v in merged.items()}
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(merged[key])}" for key in sorted(merged))
        parts.append(f'"{part}": {{\n{rows}\n}}')
    RECORD.write_text("{" + ",\n".join(parts) + "}\n", "utf-8")
