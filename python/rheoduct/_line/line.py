"""A pipeline, and the three questions asked of it: pressure drop, flow rate and diameter."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid, require_fluid
from rheoduct._line.catalogue import material_roughness
from rheoduct._line.elements import Element, Fitting, Pipe
from rheoduct._line.kernel import LineKernel, kernel_of
from rheoduct._line.layout import Layout, check_order
from rheoduct._line.report import LineReport, build_report
from rheoduct._line.section_law import needs_series
from rheoduct._sections import Circle
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import FINITE, NON_NEGATIVE, POSITIVE, Domain, checked, reject
from rheoduct._support.errors import collect_range_warnings, invalid_mode, warn_range
from rheoduct._support.record import Record, apply, map_arrays

_FLOW = Domain(
    -_core.largest_flow, _core.largest_flow, f"finite, and within ±{_core.largest_flow:g}"
)
# Where each case has its own Chebyshev series, this many at a time bounds the memory.
_SERIES_BATCH = 1 << 16


@dataclass(frozen=True, eq=False, init=False)
class Line(Record):
    """Pipes, fittings and changes of bore, in the order of a positive flow.

    Where the bore changes with no `Contraction` or `Expansion`, it does so without loss.

    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=1000)
    >>> line = Line([rd.Pipe(100, rd.Circle(0.05), roughness=4.5e-5), rd.Fitting(k=0.9)])
    >>> round(line.pressure_drop(water, 0.002))
    25037
    >>> round(line.flow_rate(water, 25037), 6)
    0.002
    """

    elements: tuple[Element, ...]

    def __init__(self, elements: Iterable[Element]) -> None:
        if not isinstance(elements, Iterable):
            raise TypeError(f"elements must be a list of pipes and fittings; got {elements!r}")
        self._set("elements", tuple(elements))
        for place, element in enumerate(self.elements):
            if not isinstance(element, Element):
                raise TypeError(
                    f"elements[{place}] must be a Pipe, a Fitting or the like; got {element!r}"
                )
        check_order(self.elements)
        has_steps = not all(isinstance(element, Pipe | Fitting) for element in self.elements)
        if has_steps and invalid_mode.get() == "raise":
            apply(_check_steps, {"line": self}, {})

    def pressure_drop(self, fluid: Fluid, flow_rate: Values, *, out: Array | None = None) -> Values:
        """Static pressure at the inlet minus the outlet, in Pa, at `flow_rate` in m³/s.

        It holds friction, local losses, elevation and the change of velocity head. A negative flow
        runs from the last element to the first.
        """
        flow = {"flow_rate": (flow_rate, "m**3/s")}
        return apply(
            partial(_in_batches, _pressure_drop, "flow_rate"),
            self._with_fluid(fluid),
            flow,
            out=out,
        )

    def flow_rate(self, fluid: Fluid, pressure_drop: Values, *, out: Array | None = None) -> Values:
        """The flow in m³/s that gives `pressure_drop`; zero below a yield stress's threshold.

        The flow runs from the higher piezometric pressure to the lower. A line that ends much wider
        than it starts can recover more pressure than it loses: then this is the smallest such flow,
        and a drop that no such flow gives is an impossible input.
        """
        drop = {"pressure_drop": (pressure_drop, "Pa")}
        return apply(
            partial(_in_batches, _flow_rate, "pressure_drop"),
            self._with_fluid(fluid),
            drop,
            out=out,
        )

    def report(self, fluid: Fluid, flow_rate: Values, pump_efficiency: Values = 1.0) -> LineReport:
        """Each element's regime, law and share of the loss, and the pump power."""
        return build_report(self, fluid, flow_rate, pump_efficiency)

    def _with_fluid(self, fluid: Fluid) -> dict[str, Record]:
        require_fluid(fluid)
        return {"line": self, "fluid": fluid}


def size_pipe(
    fluid: Fluid,
    flow_rate: Values,
    pressure_drop: Values,
    length: Values,
    roughness: Values = 0,
    *,
    out: Array | None = None,
) -> Values:
    """The diameter, in m, of the level round pipe that loses `pressure_drop` at `flow_rate`.

    >>> import rheoduct as rd
    >>> round(size_pipe(rd.Newtonian(viscosity=1e-3, density=1000), 0.002, 20e3, 100, 4.5e-5), 4)
    0.0521
    """
    require_fluid(fluid)
    arguments = {
        "flow_rate": (flow_rate, "m**3/s"),
        "pressure_drop": (pressure_drop, "Pa"),
        "length": (length, "m"),
        "roughness": (
            material_roughness(roughness) if isinstance(roughness, str) else roughness,
            "m",
        ),
    }
    return apply(_diameter, {"fluid": fluid}, arguments, out=out)


def _check_steps(line: Line) -> float:
    Layout(line.elements)
    return 0.0


def _pressure_drop(line: Line, fluid: Fluid, flow: Array) -> Array:
    drop, unanswered = kernel_of(line, fluid).run("pressure_drop", flow=flow)
    if unanswered:
        checked("flow_rate", _FLOW, flow)
    return drop


def _flow_rate(line: Line, fluid: Fluid, drop: Array) -> Array:
    kernel, drop = kernel_of(line, fluid), checked("pressure_drop", FINITE, drop)
    flow, unanswered = kernel.run("flow_rate", drop=drop)
    if unanswered:
        computable = ~np.isnan(kernel.run("pressure_drop")[0] + drop)
        reason = (
            "one that some flow gives (the line loses too little, or its outlet recovers too much)"
        )
        reject("pressure_drop", drop, np.isnan(flow) & computable, reason)
    return flow


def _diameter(fluid: Fluid, flow: Array, drop: Array, length: Array, roughness: Array) -> Array:
    flow = checked("flow_rate", _FLOW, checked("flow_rate", POSITIVE, flow))
    drop = checked("pressure_drop", POSITIVE, drop)
    roughness = checked("roughness", NON_NEGATIVE, roughness)
    pipe = Pipe(1.0, Circle(1.0))._with(
        {"length": checked("length", POSITIVE, length), "roughness": roughness}
    )
    kernel = LineKernel(Layout((pipe,)), fluid)
    diameter, unanswered = kernel.run("diameter", flow=flow, drop=drop)
    if unanswered:
        computable = ~np.isnan(kernel.run("pressure_drop")[0] + flow + drop)
        reason = "below half the diameter that the flow needs (it is in metres, not millimetres)"
        reject("roughness", roughness, np.isnan(diameter) & computable, reason)
    return diameter


def _in_batches(
    function: Callable[[Line, Fluid, Array], Array],
    name: str,
    line: Line,
    fluid: Fluid,
    given: Array,
) -> Array:
    pipes = (element for element in line.elements if isinstance(element, Pipe))
    shared = line._is_one_case and fluid._is_one_case
    if shared or not any(needs_series(fluid._viscous(), pipe.section) for pipe in pipes):
        return function(line, fluid, given)
    shapes: list[tuple[int, ...]] = []
    map_arrays(lambda _, value: shapes.append(value.shape), "", (line, fluid))
    if math.prod(np.broadcast_shapes(*shapes)) <= _SERIES_BATCH:
        return function(line, fluid, given)

    given = checked(name, FINITE, given)
    result = np.empty(np.broadcast_shapes(given.shape, *shapes))
    with collect_range_warnings() as counts:
        for first in range(0, result.size, _SERIES_BATCH):
            cut = partial(_cut, result.shape, slice(first, first + _SERIES_BATCH))
            some_lines, some_fluids = map_arrays(cut, "", (line, fluid))
            part = function(some_lines, some_fluids, cut("", given))
            result.flat[first : first + _SERIES_BATCH] = part
    for (law, checked_range), count in counts.items():
        warn_range(law, checked_range, count)
    return result


def _cut(shape: tuple[int, ...], piece: slice, _: str, value: Array) -> Array:
    return np.asarray(np.broadcast_to(value, shape).flat[piece])
