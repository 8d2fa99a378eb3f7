"""Options that several subcommands share."""

from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

import rheoduct as rd

CaseFile = Annotated[Path | None, typer.Argument(metavar="CASE.toml", help="The case file.")]
Example = Annotated[bool, typer.Option("--example", help="Use the packaged example case.")]
FluidFile = Annotated[
    Path | None,
    typer.Option(
        "--fluid", metavar="FILE", help="Take [fluid] from this file, as `fit --output` writes it."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, in SI units, instead of tables.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Save a plot: .png, .svg or .pdf.")]
Csv = Annotated[
    Path | None, typer.Option("--csv", metavar="FILE", help="Save the results as a CSV table.")
]
Report = Annotated[
    Path | None,
    typer.Option("--report", metavar="FILE", help="Save the calculation report, an .html file."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
FlowIndex = Annotated[float, typer.Option("--n", help="The flow index; 1 is Newtonian.")]


def example_text(suffix: str = "toml") -> str:
    return resources.files("rheoduct.cli").joinpath(f"example.{suffix}").read_text("utf-8")


def open_case(
    path: Path | None, example: bool, fluid_file: Path | None = None, roughness: str | None = None
) -> "rd.Case":
    if (path is None) != example:
        raise typer.BadParameter("give either a case file or --example")
    if example and roughness:
        raise typer.BadParameter("--roughness is for an EPANET file")
    example_path = str(resources.files("rheoduct.cli") / "example.toml")
    return rd.read_case(path or example_path, fluid=fluid_file, roughness=roughness)
