"""A line under the laws that it might follow in place of its own."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._developed import rival_laws
from rheoduct._fluids import Fluid
from rheoduct._line import questions
from rheoduct._line.ends import Ends
from rheoduct._line.kernel import AnyLine, LineKernel
from rheoduct._line.layout import Layout
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.record import apply


def compare_laws(records: Mapping[str, Any], flow_rate: Values) -> dict[str, Values]:
    names = list(rival_laws(records["fluid"]))
    drops = apply(_drops, records, {"flow_rate": (flow_rate, "m**3/s")}, len(names))
    return dict(zip(names, drops, strict=True))


def compare_losses(records: Mapping[str, Any], flow_rate: Values) -> dict[str, Values]:
    """What friction dissipates under each, over what it does under the line's own law."""
    names = list(rival_laws(records["fluid"]))
    ratios = apply(_losses, records, {"flow_rate": (flow_rate, "m**3/s")}, len(names))
    return dict(zip(names, ratios, strict=True))


def _drops(line: AnyLine, fluid: Fluid, ends: Ends, flow: Array) -> tuple[Array, ...]:
    questions.pressure_drop(line, fluid, ends, flow)
    layout = Layout(line.elements)
    with collect_range_warnings():
        kernels = [LineKernel(layout, *rival, ends) for rival in rival_laws(fluid).values()]
        return tuple(kernel.run("pressure_drop", flow=flow).values for kernel in kernels)


def _losses(line: AnyLine, fluid: Fluid, _: Ends, flow: Array) -> tuple[Array, ...]:
    layout = Layout(line.elements)
    with collect_range_warnings(), np.errstate(all="ignore"):
        own, *others = (
            LineKernel(layout, *rival).elements_at(flow)["loss"]
            for rival in ((fluid, line.turbulent_law), *rival_laws(fluid).values())
        )
        return tuple(loss.sum(axis=0) / own.sum(axis=0) for loss in others)
