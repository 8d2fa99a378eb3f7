"""From the lines and measurements that `calibrate` is given to its loops."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._lab.calibration.loop import Loop
from rheoduct._lab.fit.parameters import values_of, with_values
from rheoduct._lab.reader import LoopData
from rheoduct._line import Line, Pipe
from rheoduct._sections import Circle
from rheoduct._support.convert import Array, Values
from rheoduct._support.wording import counted, listed


def loops_of(line: Values, fluid: Values, flow_rate: Values, pressure_drop: Values) -> list[Loop]:
    """From the arguments of `calibrate`: one line, or a list or dict of them."""
    if isinstance(line, Mapping):
        names = {key: str(key) for key in line}
    elif isinstance(line, Sequence) and not isinstance(line, str):
        names = {place: f"line {place + 1}" for place in range(len(line))}
    else:
        return _loops_of_line("", line, fluid, flow_rate, pressure_drop)
    if not names:
        raise ValueError("line must hold at least one line")

    def for_each(argument: str, data: Values, noun: str) -> list[Values]:
        if isinstance(line, Mapping):
            if not (hasattr(data, "keys") and set(data) == set(names)):
                keys = listed(map(repr, names))
                raise ValueError(f"{argument} must be a dict with the keys {keys}")
        elif (
            np.isscalar(data)
            or hasattr(data, "keys")
            or not (hasattr(data, "__len__") and len(data) == len(names))
        ):
            raise ValueError(
                f"{argument} must be a list of {counted(len(names), noun)}, one for each line"
            )
        return [data[key] for key in names]

    each = zip(
        names.values(),
        for_each("line", line, "line"),
        for_each("fluid", fluid, "fluid")
        if isinstance(fluid, Mapping | list | tuple)
        else [fluid] * len(names),
        for_each("flow_rate", flow_rate, "array"),
        [None] * len(names)
        if pressure_drop is None
        else for_each("pressure_drop", pressure_drop, "array"),
        strict=True,
    )
    return [loop for arguments in each for loop in _loops_of_line(*arguments)]


def _loops_of_line(name: str, line: Line, fluid: Fluid, flow: Values, drop: Values) -> list[Loop]:
    """A file's readings give a loop for each bore, with their lengths and doses."""
    if isinstance(flow, LoopData) == (drop is not None):
        raise TypeError(
            "Give either flow_rate and pressure_drop, or what rd.read_loop_data returned in place "
            "of both."
        )
    if not isinstance(flow, LoopData):
        return [Loop.aligned(name, line, fluid, flow, drop)]
    whole = Loop.aligned(name, line, fluid, flow.flow_rate, flow.pressure_drop)
    settings, source = dict(flow.settings), f"The readings of {name}" if name else "The readings"
    doses = settings.pop("dose_wppm", None)
    if doses is not None and "dose_wppm" in values_of(fluid):
        whole = whole._replace(fluid=with_values(whole.fluid, {"dose_wppm": doses}))
    elif doses is not None and np.ptp(doses) > 0:
        raise ValueError(
            f"{source} show that the dose varies, but the fluid has no dose. Describe its polymer "
            "by a dose, or take one series with columns={'sample': ...} and sample= instead."
        )
    if not settings:
        return [whole]
    bores = settings.get("diameter", np.zeros_like(whole.flow_rate))
    distinct, loops = np.unique(bores), []
    for bore in distinct:
        rows = np.flatnonzero(bores == bore)
        loop, sizes = whole.at(rows), {key: values[rows] for key, values in settings.items()}
        label = f"{name} {1e3 * bore:.4g} mm".strip() if len(distinct) > 1 else name
        loops.append(loop._replace(name=label, line=_resized(loop.line, sizes, source)))
    return loops


def _resized(line: Line, sizes: Mapping[str, Array], source: str) -> Line:
    pipes = [element for element in line.elements if isinstance(element, Pipe)]
    if len(pipes) != 1 or ("diameter" in sizes and not isinstance(pipes[0].section, Circle)):
        raise ValueError(
            f"{source} give the {listed(sizes)}, which needs a line with one round pipe. Remove "
            "that column, and describe each line on its own."
        )
    section = Circle(sizes["diameter"][0]) if "diameter" in sizes else pipes[0].section
    pipe = replace(pipes[0], length=sizes.get("length", pipes[0].length), section=section)
    return replace(line, elements=tuple(pipe if e is pipes[0] else e for e in line.elements))
