"""What each element of a line loses and gains at a ladder of flows, by the line's own kernel."""

from typing import NamedTuple

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._line import DisplacementPump, Element, Line, Pump, Run
from rheoduct._line.kernel import LineKernel
from rheoduct._line.layout import Layout, friction_varies
from rheoduct._support.convert import Array
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.plain import Plain

# The flows over the steady one: closest about it, and led by a trickle that shows what a yield
# stress holds.
RATIOS = 2.0 ** np.concatenate(
    [
        [-160, -30, -26, -22, -19, -16, -14, -12, -11, -10, -9],
        np.arange(-8, -5, 1 / 2),
        np.arange(-5, -1, 1 / 4),
        np.arange(-1, 1, 1 / 8),
        np.arange(1, 2, 1 / 4),
        [2, 2.5, 3, 4, 5, 6, 7, 8],
    ]
)
UNIT_SAMPLE = int(np.flatnonzero(RATIOS == 1)[0])
# A pipe whose friction changes along it is cut into so many zones.
ZONES = 8
_ANY_PUMP = Pump(flow_rate=[0, 1], head=[1, 0])


class Part(NamedTuple):
    """A row of the line's kernel. The cases lie along the last axis, and the flows before it."""

    element: Element | None  # None is a change of bore with no step.
    density: Plain
    forward: Array  # The loss of each zone in Pa, with the velocity head that is gained.
    backward: Array | None  # Its size in a backward flow, if that differs.
    gain: Array  # Of a centrifugal pump, in Pa.
    power: Array  # At its shaft, in W.
    # In the steady flow, of a pipe's middle zone.
    viscosity: Array
    progress: Array


def sample(line: Line, fluid: Fluid, unit_flow: Array) -> list[Part]:
    """The dose at each place stays that of the steady flow, whichever way the fluid then runs."""
    layout, zones = Layout(line.elements), ZONES if friction_varies(fluid) else 1
    pieces = [_pieces(element, zones) for element in line.elements]
    cut = Layout(tuple(piece for each in pieces for piece in each))
    kernel = LineKernel(cut, fluid, line.turbulent_law)
    for piece, row in zip(cut.elements, cut.rows, strict=True):
        kernel.description["elements"][row] |= piece._duty()
    flows = RATIOS[:, None] * unit_flow
    ahead = _report(kernel, flows)
    has_steps = any(element._changes_bore for element in line.elements)
    astern = _report(kernel, -flows) if has_steps else ahead

    def part(element: Element | None, row: int, count: int) -> Part:
        rows, density = slice(row, row + count), fluid.density
        loss, kinetic = ahead["loss"][rows], ahead["kinetic"][rows]
        forward, backward = density * (loss + kinetic), None
        if element is None or element._changes_bore:
            backward = density * (astern["loss"][rows] - astern["kinetic"][rows])
        elif fluid._solids() is not None:
            forward = _never_rising_as_it_slows(forward)
        steady = {name: field[row + count // 2, UNIT_SAMPLE] for name, field in ahead.items()}
        viscosity = fluid._viscous()._on_curve("viscosity", steady["wall_rate"])
        pumped = density * ahead["gain"][row], density * ahead["power"][row]
        return Part(element, density, forward, backward, *pumped, viscosity, steady["progress"])

    parts: list[Part] = []
    passed = 0
    for element, row, own in zip(line.elements, layout.rows, pieces, strict=True):
        if row > len(parts):
            parts.append(part(None, cut.rows[passed] - 1, 1))
        parts.append(part(element, cut.rows[passed], len(own)))
        passed += len(own)
    return parts


def numbers_in_a_case(line: Line, fluid: Fluid) -> int:
    """Roughly how many the sampling holds at once."""
    rows = len(line.elements) * (ZONES if friction_varies(fluid) else 1)
    return rows * len(RATIOS) * len(_core.report_fields)


def _pieces(element: Element, zones: int) -> list[Element]:
    if isinstance(element, DisplacementPump):  # It would refuse most of the flows.
        return [_ANY_PUMP]
    return [*element._cut(zones)] if isinstance(element, Run) and zones > 1 else [element]


def _never_rising_as_it_slows(losses: Array) -> Array:
    """A slurry's steady loss does, as a bed forms. That takes longer than a surge."""
    losses[:, UNIT_SAMPLE::-1] = np.minimum.accumulate(losses[:, UNIT_SAMPLE::-1], axis=1)
    losses[:, UNIT_SAMPLE:] = np.maximum.accumulate(losses[:, UNIT_SAMPLE:], axis=1)
    return losses


def _report(kernel: LineKernel, flows: Array) -> dict[str, Array]:
    # The steady flow has had its warnings, and most of these flows will never be reached.
    with collect_range_warnings():
        values = kernel.run("report", flow=flows, rows=kernel.layout.rows[-1] + 1).values
    return dict(zip(_core.report_fields, values, strict=True))
