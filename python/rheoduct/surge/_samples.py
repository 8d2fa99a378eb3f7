"""What each element of a line loses and gains at a ladder of flows, by the line's own kernel."""

from typing import NamedTuple

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._line import DisplacementPump, Element, Heater, Line, Pump, Run
from rheoduct._line.change import warming_of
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
_ANY_HEATER = Heater(outlet_temperature=293.15)
_OF_THE_WALL = ("wall_rate", "progress")


class Part(NamedTuple):
    """A row of the line's kernel. The cases lie along the last axis, and the flows before it.

    A flow is the volume that its mass has at the inlet.
    """

    element: Element | None  # None is a change of bore with no step.
    forward: Array  # The loss of each zone in Pa, with the velocity head that is gained.
    backward: Array | None  # Its size in a backward flow, if that differs.
    gain: Array  # Of a centrifugal pump, in Pa.
    power: Array  # At its shaft, in W.
    # In the steady flow, of a pipe's middle zone.
    density: Plain
    viscosity: Array
    progress: Array
    # The pressure that a pipe gains because its fluid is lighter than the inlet's.
    buoyancy: Plain = 0.0


def sample(line: Line, fluid: Fluid, flow: Array, unit_flow: Array) -> list[Part]:
    """The dose and the temperature at each place stay those of the steady `flow`."""
    layout, zones = Layout(line.elements), _zones(line, fluid)
    warming, density = warming_of(layout, fluid), fluid.density
    pieces = [x._cut(zones) if isinstance(x, Run) and zones > 1 else [x] for x in line.elements]
    row_of_pieces: list[Element] = [piece for each in pieces for piece in each]
    sampled, kelvins = fluid, None
    if warming:
        steady = LineKernel(Layout(tuple(row_of_pieces)), fluid, line.turbulent_law)
        with collect_range_warnings():
            found = steady.elements_at(flow)
        is_pipe = np.array([[isinstance(piece, Run)] for piece in row_of_pieces])
        kelvins = found["temperature"] - found["warming"] * np.where(is_pipe, 0.5, 1)
        pairs = zip(row_of_pieces, kelvins, strict=True)
        row_of_pieces = [each for pair in pairs for each in _held_at(*pair)]
        sampled = warming._with({"heat_capacity": None})
    # A displacement pump would refuse most of the flows.
    cut = Layout(tuple(_ANY_PUMP if isinstance(x, DisplacementPump) else x for x in row_of_pieces))
    kernel = LineKernel(cut, sampled, line.turbulent_law)
    for piece, row in zip(cut.elements, cut.rows, strict=True):
        kernel.description["elements"][row] |= piece._duty()
    flows = RATIOS[:, None] * unit_flow
    ahead = _report(kernel, flows)
    has_steps = any(element._changes_bore for element in line.elements)
    astern = _report(kernel, -flows) if has_steps else ahead
    piece_rows = cut.rows[1::2] if warming else cut.rows

    def part(element: Element | None, rows: list[int], middle: int) -> Part:
        forward, backward = density * (ahead["loss"][rows] + ahead["kinetic"][rows]), None
        if element is None or element._changes_bore:
            backward = density * (astern["loss"][rows] - astern["kinetic"][rows])
        elif fluid._solids() is not None:
            forward = _never_rising_as_it_slows(forward)
        local = warming._at(kelvins[middle]) if warming and kelvins is not None else fluid
        rate, progress = (ahead[x][piece_rows[middle], UNIT_SAMPLE] for x in _OF_THE_WALL)
        viscosity = local._viscous()._on_curve("viscosity", rate)
        gain, power = density * ahead["gain"][rows[0]], density * ahead["power"][rows[0]]
        return Part(element, forward, backward, gain, power, local.density, viscosity, progress)

    parts: list[Part] = []
    passed = 0
    for element, row, own in zip(line.elements, layout.rows, pieces, strict=True):
        if row > len(parts):
            parts.append(part(None, [piece_rows[passed] - 1], passed))
        parts.append(part(element, piece_rows[passed : passed + len(own)], passed + len(own) // 2))
        passed += len(own)
    return (
        _matched(parts, LineKernel(layout, fluid, line.turbulent_law), flow) if warming else parts
    )


def _zones(line: Line, fluid: Fluid) -> int:
    return ZONES if warming_of(Layout(line.elements), fluid) or friction_varies(fluid) else 1


def _held_at(piece: Element, kelvin: Array) -> tuple[Element, Element]:
    """It has that temperature at any flow."""
    heater = _ANY_HEATER._with({"outlet_temperature": kelvin})
    if isinstance(piece, Run):
        return heater, piece._with({"surroundings": None})
    return heater, heater if isinstance(piece, Heater) else piece


def _matched(parts: list[Part], kernel: LineKernel, flow: Array) -> list[Part]:
    """With the steady loss and weight of each pipe as the line finds them, and not by zones."""
    steady, inlet = _report(kernel, flow), kernel.warming
    assert inlet is not None
    for row, part in enumerate(parts):
        if isinstance(part.element, Run):
            lost = inlet.density * (steady["loss"][row] + steady["kinetic"][row])
            in_zones = part.forward[:, UNIT_SAMPLE].sum(axis=0)
            scale = np.where((lost > 0) & (flow > 0), lost / np.maximum(in_zones, 1e-300), 1)
            buoyancy = inlet.density * steady["gain"][row]
            parts[row] = part._replace(forward=part.forward * scale, buoyancy=buoyancy)
    return parts


def numbers_in_a_case(line: Line, fluid: Fluid) -> int:
    """Roughly how many the sampling holds at once."""
    return len(line.elements) * _zones(line, fluid) * len(RATIOS) * len(_core.report_fields)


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
