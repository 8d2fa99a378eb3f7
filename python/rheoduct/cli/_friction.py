"""`rheoduct friction`."""

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import figure, percent
from rheoduct.cli._options import FlowIndex, Json, Plot
from rheoduct.cli._output import Output

if TYPE_CHECKING:
    from rheoduct._report import Grid

# The arguments of each law after the Reynolds number.
_LAWS = {
    "darcy": ("relative_roughness", "n"),
    "laminar": (),
    "prandtl": (),
    "colebrook": ("relative_roughness",),
    "dodge-metzner": ("n", "relative_roughness"),
    "virk": ("relative_roughness",),
    "tung": (),
    "polymeric": ("onset_re_tau", "slope_increment", "relative_roughness"),
    "seyer-metzner": ("deborah",),
    "deborah-fit": ("deborah",),
}
_POLYMER_LAWS = ("virk", "tung", "polymeric", "seyer-metzner", "deborah-fit")
_DEFAULTS = {"relative_roughness": 0.0, "n": 1.0}


def friction(
    reynolds: Annotated[
        list[float], typer.Argument(metavar="RE...", help="One or more Reynolds numbers.")
    ],
    law: Annotated[
        str, typer.Option(help=f"One of {', '.join(_LAWS)}. darcy covers every regime.")
    ] = "darcy",
    relative_roughness: Annotated[
        float,
        typer.Option("--relative-roughness", "--roughness", help="Roughness over the diameter."),
    ] = 0.0,
    n: FlowIndex = 1.0,
    deborah: Annotated[float | None, typer.Option(help="The Deborah number.")] = None,
    onset_re_tau: Annotated[
        float | None, typer.Option(help="The friction Reynolds number where the polymer sets in.")
    ] = None,
    slope_increment: Annotated[float | None, typer.Option(help="Virk's slope increment.")] = None,
    json: Json = False,
    plot: Plot = None,
) -> None:
    """Give the Darcy friction factor at some Reynolds numbers."""
    law = law.lower().replace("_", "-")
    options = {"relative_roughness": relative_roughness, "n": n, "deborah": deborah}
    options |= {"onset_re_tau": onset_re_tau, "slope_increment": slope_increment}
    arguments = _arguments_of(law, options)
    if any(map(math.isnan, [*reynolds, *arguments.values()])):
        raise ValueError("expected numbers; got nan")
    with Output(json, plot) as output:
        factors = getattr(rd.friction, law.replace("-", "_"))(reynolds, **arguments)
        result = {"law": law, **arguments, "reynolds": reynolds, "friction_factor": factors}
        if law in _POLYMER_LAWS:
            solvent = rd.friction.darcy(reynolds, relative_roughness)
            result["drag_reduction"] = rd.friction.drag_reduction(factors, solvent)
        plots = {"moody": lambda ax: _draw(result, ax)}
        output.deliver(rd.Sheet(blocks=[_grid(result)], plots=plots, _data=result))


def _arguments_of(law: str, options: dict[str, float | None]) -> dict[str, Any]:
    if law not in _LAWS:
        raise ValueError(f"--law {law} is not known. Expected one of: {', '.join(_LAWS)}")
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name in _LAWS[law] and value is None:
            raise ValueError(f"--law {law} needs {flag}")
        if name not in _LAWS[law] and value != _DEFAULTS.get(name):
            users = [other for other, names in _LAWS.items() if name in names]
            raise ValueError(f"--law {law} takes no {flag}; choose a law from: {', '.join(users)}")
    return {name: options[name] for name in _LAWS[law]}


def _draw(result: dict[str, Any], ax: Any) -> None:
    rd.plot.moody(ax=ax)
    ax.plot(result["reynolds"], result["friction_factor"], "ko", label=result["law"], zorder=5)
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, min(result["reynolds"]) / 1.3), max(right, max(result["reynolds"]) * 1.3))
    ax.legend(loc="lower left", fontsize="small")


def _grid(result: dict[str, Any]) -> "Grid":
    from rheoduct._report import Grid

    columns = {
        "Re": [figure(re) for re in result["reynolds"]],
        f"Darcy f ({result['law']})": [figure(f, 6) for f in result["friction_factor"]],
        "Fanning f": [figure(f, 6) for f in rd.friction.to_fanning(result["friction_factor"])],
    }
    if "drag_reduction" in result:
        columns["Drag reduction"] = [percent(share) for share in result["drag_reduction"]]
    return Grid(list(columns), list(zip(*columns.values(), strict=True)), left=0)
