"""Describes a row of cases to cpp/surge. Each number is a float, or has one value for each case."""

from typing import NamedTuple

import numpy as np

from rheoduct._developed import Description
from rheoduct._fluids import Fluid
from rheoduct._line import DisplacementPump, Line, Pump, Run
from rheoduct._line.layout import Layout
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct._support.plain import Plain
from rheoduct.surge._events import Event, Start
from rheoduct.surge._grid import Grid, wave_speed_of
from rheoduct.surge._points import Points, rises, summed
from rheoduct.surge._pumps import describe_centrifugal, describe_displacing
from rheoduct.surge._samples import RATIOS, UNIT_SAMPLE, Part, sample
from rheoduct.surge._unsteady import fading


class Cases(NamedTuple):
    line: Line
    fluid: Fluid
    event: Event
    start: Start  # Its flow is NaN in a case that has no answer.
    grid: Grid
    inlet_pressure: Array
    vapour_pressure: Array
    gains: Array  # In the steady flow, of each element.


def describe(cases: Cases, points: Points, unsteady_friction: bool) -> tuple[Description, Array]:
    """The job, and the weight of the fluid from each point down to the inlet's level, in Pa."""
    line, fluid, event, start, grid, inlet_pressure, vapour_pressure, _ = cases
    layout = Layout(line.elements)
    unit_flow = np.where(start.flow == 0, layout.area(0), np.maximum(start.flow, 1e-30))
    parts = sample(line, fluid, start.flow, unit_flow)
    described: list[Description] = [_losses(part) for part in parts]

    pipes = {row: x for row, part in enumerate(parts) if isinstance(x := part.element, Run)}
    impedances = np.empty(grid.reaches.shape)
    for k, run in enumerate(pipes.values()):
        impedances[k] = fluid.density * wave_speed_of(run) / layout.area(k)
    rigid = _rigid_inertias(impedances, grid) / grid.step
    lifts = [
        (parts[row].density * STANDARD_GRAVITY * height, shape)
        for row, (height, shape) in zip(pipes, rises(layout.runs, points), strict=True)
    ]
    # What the middle zone's density misses of a pipe's whole weight is spread along its length.
    tilts = [
        (fluid.density - parts[row].density) * STANDARD_GRAVITY * run.rise - parts[row].buoyancy
        for row, run in pipes.items()
    ]
    weights = summed(points, np.zeros(len(unit_flow)), lifts)
    weights += summed(points, 0.0, zip(tilts, points.shares, strict=True))
    for k, (row, run) in enumerate(pipes.items()):
        part, terrain = parts[row], run._ground(False)[0]
        memory = _memory(part, run, unit_flow, grid.step, unsteady_friction)
        described[row] |= memory | {
            "reaches": grid.reaches[k],
            "impedance": impedances[k],
            "modulus": part.density * wave_speed_of(run) ** 2,
            "instant": memory["instant"] + rigid[k],
            "shares": (terrain.shares,),
            "heights": (terrain.heights,),
            "lift": lifts[k][0],
            "tilt": tilts[k],
            "floor": vapour_pressure + weights[:, points.pipes[k].start],
            "points": (points.shares[k],),
        }

    inertias = event._inertias(line.elements)
    for number, (pump, row) in enumerate(zip(line.elements, layout.rows, strict=True)):
        if isinstance(pump, Pump):
            described[row] = {"pump": describe_centrifugal(pump, parts[row], inertias.get(number))}
        elif isinstance(pump, DisplacementPump):
            steady = start.flow, cases.gains[number], impedances.max(axis=0)
            described[row] = {"pump": describe_displacing(pump, *steady, inertias.get(number))}

    watched = event._element(line.elements)
    job = {
        "parts": described,
        "event_part": -1 if watched < 0 else layout.rows[watched],
        "ratios": (RATIOS,),
        "unit_sample": UNIT_SAMPLE,
        "flow": start.flow,
        "unit_flow": unit_flow,
        "inlet_pressure": inlet_pressure,
        "step": grid.step,
        "steps": grid.steps,
    }
    return job | _order(grid, start.flow) | event._describe(layout, start), weights


def _losses(part: Part) -> Description:
    backward = None if part.backward is None else (part.backward,)
    return {"forward": (part.forward,), "backward": backward, "zones": len(part.forward)}


def _memory(part: Part, run: Run, flow: Array, step: Array, unsteady_friction: bool) -> Description:
    """The whole pipe's loss for a change of flow, as cpp/surge/memory.hpp reads it."""
    if not unsteady_friction:
        return {"instant": 0.0, "decays": (np.empty(0),), "gains": (np.empty(0),)}
    area, _, diameter = run.section._geometry()
    rate: Plain = 4 * part.viscosity / diameter**2
    reynolds = part.density * flow / area * diameter / part.viscosity
    instant, decays, gains = fading(reynolds, part.progress > 0.5, rate * step / part.density)
    scale = 4 * rate * run.length / area
    return {"instant": scale * instant, "decays": (decays,), "gains": (scale * gains,)}


def _rigid_inertias(impedances: Array, grid: Grid) -> Array:
    """ρL/A of each pipe with no reach, less what the pipe that took over its time has of that."""
    is_elastic, hosts = grid.reaches > 0, impedances.copy()
    first = np.take_along_axis(impedances, is_elastic.argmax(axis=0)[None], axis=0)[0]
    for k in range(len(hosts)):
        hosts[k] = np.where(is_elastic[k], hosts[k], hosts[k - 1] if k else first)
    return np.asarray(grid.crossings * np.maximum(impedances - hosts, 0))


def _order(grid: Grid, flow: Array) -> Description:
    """The cases of a vector must share their reaches, and should take about as many steps."""
    order = np.lexsort([grid.steps, *grid.reaches])
    order = order[~np.isnan(flow[order])]
    changes = np.diff(grid.reaches[:, order], prepend=0).any(axis=0)
    return {"order": (order,), "grids": (np.cumsum(changes),)}
