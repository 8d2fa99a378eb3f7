"""`rheoduct run`."""

from typing import Annotated

import typer

from rheoduct.cli._options import CaseFile, Csv, Example, FluidFile, Json, Plot, Report, open_case
from rheoduct.cli._output import Output


def run(
    case_file: CaseFile = None,
    example: Example = False,
    json: Json = False,
    plot: Plot = None,
    fluid: FluidFile = None,
    csv: Csv = None,
    report: Report = None,
    plot_kind: Annotated[
        str | None,
        typer.Option(
            metavar="KIND",
            help="What --plot shows, such as pressure, profile, pump, drag-reduction or ecd; of a "
            "network, flow, pressure or regime. By default, what suits the case.",
        ),
    ] = None,
    roughness: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help='Of an EPANET file\'s pipes: "0.1 mm", or a material.'),
    ] = None,
    inputs: Annotated[
        bool,
        typer.Option("--inputs", help="Also list every input as it was given and in SI units."),
    ] = False,
    profile: Annotated[
        bool,
        typer.Option(
            "--profile", help="Give every point along the line, in the table, CSV, JSON and plot."
        ),
    ] = False,
) -> None:
    """Find the pressure drop, flow, diameter or dose of a line, or the flows in a network.

    In place of a case file it takes an EPANET .inp file, with --fluid.
    """
    if plot_kind and not plot:
        raise typer.BadParameter("--plot-kind needs --plot FILE")
    with Output(json, plot, csv, report, reads=[case_file, fluid]) as output:
        sheet = open_case(case_file, example, fluid, roughness).sheet(profile=profile)
        output.deliver(sheet, plot_kind, inputs=inputs)
