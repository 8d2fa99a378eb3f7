"""Runs the line kernel. All parameters are plain floats and arrays."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid, Newtonian, PolymerSolution
from rheoduct._line.layout import Layout, LocalLoss
from rheoduct._line.section_law import curve_of, is_power_law, section_law
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import between, checked
from rheoduct._support.errors import ConvergenceError, InvalidMode, invalid_mode, warn_range

if TYPE_CHECKING:
    from rheoduct._line.line import Line

GRAVITY = 9.80665
_STATE_SIZE = 6
_INDEX = between(0, 2, "above 0 and below 2 in a line")
_SUBLAYER = "0.36 ≤ n′ ≤ 1, roughness within the sublayer; beyond it real friction may be higher"
_CHECKED_RANGES = {
    "colebrook": "roughness / diameter ≤ 0.05",
    "dodge_metzner": "roughness / diameter ≤ 0.05, 0.36 ≤ n′ ≤ 1",
    "virk": _SUBLAYER,
    "polymeric": _SUBLAYER,
    "deborah_fit": "5e3 ≤ Re ≤ 1e5, De ≤ 10, roughness / diameter ≤ 0.05, 0.36 ≤ n′ ≤ 1",
}
_POLYMER_KINDS = {"virk": "saturated", "deborah_fit": "relaxation", "polymeric": "onset"}


def turbulent_law(fluid: Fluid) -> str:
    """The function of `rheoduct.friction` that holds for this fluid."""
    if not isinstance(fluid, PolymerSolution):
        return "colebrook" if isinstance(fluid, Newtonian) else "dodge_metzner"
    if fluid.saturated:
        return "virk"
    return "polymeric" if fluid.relaxation_time is None else "deborah_fit"


class LineKernel:
    """A line and its fluid, reduced to the columns of cpp/kernels/line_spec.hpp."""

    def __init__(self, layout: Layout, fluid: Fluid) -> None:
        self._law = turbulent_law(fluid)
        self._pipes = [_pipe_columns(layout, fluid, number) for number in range(len(layout.pipes))]
        self._line = _fluid_columns(fluid) | {
            "acceleration": layout.kinetic(len(layout.pipes)) - layout.kinetic(-1),
            "static_head": GRAVITY * sum(pipe.rise for pipe in layout.pipes),
        }
        values = [
            *self._line.values(),
            *(v for pipe in self._pipes for v in (*pipe.values(), *pipe["series"])),
        ]
        self._shapes = {value.shape for value in values if isinstance(value, np.ndarray)}

    def run(self, operation: str, *, flow: Values = 0.0, drop: Values = 0.0) -> tuple[Array, int]:
        """The result of an operation on the whole line, and the count of cases that have none."""
        results, unanswered, outside = self._launch(operation, self._pipes, flow, drop, 1)
        warn_range(self._law, _CHECKED_RANGES[self._law], outside)
        return results[0], unanswered

    def pipe_states(self, flow: Array) -> list[list[Array]]:
        """For each pipe, the six numbers of PipeFlow (cpp/kernels/pipe.hpp)."""
        return [
            self._launch("pipe_state", [pipe], flow, 0.0, _STATE_SIZE)[0] for pipe in self._pipes
        ]

    def _launch(
        self, operation: str, pipes: list[dict[str, Any]], flow: Values, drop: Values, outputs: int
    ) -> tuple[list[Array], int, int]:
        shapes = (self._shapes | {getattr(flow, "shape", ()), getattr(drop, "shape", ())}) - {()}
        shape = np.broadcast_shapes(*shapes) if len(shapes) > 1 else next(iter(shapes), ())
        line = self._line
        if self._shapes:
            line, *pipes = (
                {key: _column(value, shape) for key, value in part.items()}
                for part in (line, *pipes)
            )
        line = line | {"flow": _column(flow, shape), "drop": _column(drop, shape)}
        results = [np.empty(math.prod(shape)) for _ in range(outputs)]
        unanswered, outside, unconverged = _core.run_line(operation, line, pipes, results)
        if unconverged:
            raise ConvergenceError(
                f"the friction of the line was not found in {unconverged} case(s)"
            )
        return [result.reshape(shape) for result in results], unanswered, outside


def kernel_of(line: "Line", fluid: Fluid) -> LineKernel:
    """Engineers call one line in a loop, so the last few without arrays are kept."""
    if line._is_one_case and fluid._is_one_case:
        return _kept_kernel(_Same(line), _Same(fluid), invalid_mode.get())
    return LineKernel(Layout(line.elements), fluid)


class _Same:
    """A key that compares by identity, which is much quicker than by value."""

    def __init__(self, item: Any) -> None:
        self.item = item

    def __hash__(self) -> int:
        return id(self.item)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.item is self.item


@lru_cache(maxsize=16)
def _kept_kernel(line: _Same, fluid: _Same, _: InvalidMode) -> LineKernel:
    return LineKernel(Layout(line.item.elements), fluid.item)


def _fluid_columns(fluid: Fluid) -> dict[str, Any]:
    base = fluid._viscous()
    scale, shape, n, floor = curve_of(base)
    polymer = fluid._parameters() if fluid is not base else {}
    return {
        "model": base._description()["model"].replace("-", "_")
        if base._bend() and "yield_stress" not in base._description()
        else "herschel_bulkley",
        "power_law": is_power_law(base),
        "polymer": _POLYMER_KINDS.get(turbulent_law(fluid), "none"),
        "scale": scale,
        "shape": shape,
        "n": checked("n", _INDEX, np.asarray(n))[()],
        "floor": floor,
        "density": base.density,
        "polymer_scale": polymer.get("relaxation_time", polymer.get("onset_stress", 1.0)),
        "slope_increment": polymer.get("slope_increment", 0.0),
    }


def _pipe_columns(layout: Layout, fluid: Fluid, number: int) -> dict[str, Any]:
    pipe = layout.pipes[number]
    own = [loss for loss in layout.losses.values() if loss.pipe == number]
    return {
        "length": pipe.length,
        "area": layout.areas[number],
        "diameter": layout.diameters[number],
        "roughness": pipe.roughness,
        **{name: sum((getattr(loss, name) for loss in own), 0.0) for name in LocalLoss._fields[1:]},
        **section_law(fluid._viscous(), pipe.section),
    }


def _column(value: Any, shape: tuple[int, ...]) -> Any:
    """An array as one float, or flat with an element for each case."""
    if isinstance(value, list):
        return [_column(term, shape) for term in value]
    if not isinstance(value, np.ndarray):
        return value
    if value.size == 1:
        return value.item()
    return (value if value.shape == shape else np.broadcast_to(value, shape)).reshape(-1)
