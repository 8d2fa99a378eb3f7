"""The pressure of displacement pumps, where their flow does not tell it. All is on plain arrays.

At the flow that it displaces, a pump without slip gives any pressure up to that of its relief, and
every pump holds back any pressure that would drive it faster. The rest of the line decides which.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from rheoduct._developed import Description
from rheoduct._line.elements.base import named
from rheoduct._line.elements.displacement_pump import DisplacementPump
from rheoduct._line.layout import Layout
from rheoduct._support.convert import Array
from rheoduct._support.domains import FINITE, checked, reject
from rheoduct._support.errors import collect_range_warnings, warn_all
from rheoduct._support.plain import Plain

_SAME = 1e-6  # Flows that differ by less than this share are one.
_UNBOUNDED = 1e100  # Stands in for the pressure of a pump that has no relief, in Pa.
_CREEPING = 1e-50  # A flow below this stands for the moment of a restart.
_AT_A_FLOW = ("pressure_drop", "slope", "margin", "report", "profile")


class _Pump(NamedTuple):
    name: str
    element: DisplacementPump
    row: Description


class Displacement:
    """Runs the operations of a kernel whose line has displacement pumps.

    `run` is that kernel's own, and reads the `rows` that this fills in.
    """

    def __init__(self, layout: Layout, rows: list[Description], run: Callable[..., Any]) -> None:
        self._run = run
        self._pumps = [
            _Pump(named(layout.elements, number), element, rows[layout.rows[number]])
            for number, element in enumerate(layout.elements)
            if isinstance(element, DisplacementPump)
        ]
        self._most: Any = reduce(np.minimum, (x.element._displaced for x in self._pumps))
        for pump in self._pumps:
            self._most = self._refuse_a_faster(pump, pump.element._is_tight)

    def run(self, operation: str, flow: Plain, drop: Plain, rows: int | None) -> Any:
        if operation == "flow_rate":
            return self._delivery(drop)
        if operation == "restart_pressure":
            self._work(self._limits(0.0))
            found = self._run(operation, flow, drop, rows)
            return found._replace(values=np.where(found.values < -1e90, -np.inf, found.values))
        if operation in _AT_A_FLOW:
            flow, is_free = self._balance(self._possible(flow), self._pumps[0].element._line_drop)
            found = self._run(operation, flow, drop, rows)
            is_upright = operation == "slope" and is_free
            return found._replace(values=np.where(is_upright, np.inf, found.values))
        if operation in ("diameter", "dose"):
            limits = self._limits(flow := self._possible(flow))
            flow = reject(
                "flow_rate",
                np.asarray(flow),
                np.asarray(sum(limits) >= _UNBOUNDED),
                "one that depends on the line, but a displacement pump without slip delivers it "
                "through any. Give the pump a max_pressure to find what keeps its relief shut",
            )
            self._work([limit * (1 - 1e-12) for limit in limits])
        return self._run(operation, flow, drop, rows)

    def _delivery(self, drop: Plain) -> Any:
        """All that is displaced, if the pumps can give the pressure for it; otherwise less."""
        drop = checked("pressure_drop", FINITE, np.asarray(drop))
        is_whole = self._lack(self._most, drop) <= sum(self._limits(self._most))
        with collect_range_warnings() as concerns:
            flow = self._balance(np.where(is_whole, self._most, np.nan), drop)[0]
            whole = self._run("pressure_drop", flow, 0.0, None)
            self._work(self._limits(0.0))
            less = self._run(
                "flow_rate", 0.0, np.where(is_whole, np.nan, drop + 0 * self._most), None
            )
        warn_all(concerns)
        hazards = {hazard.remark: hazard for hazard in less.hazards}
        for hazard in whole.hazards:
            other = hazards.get(hazard.remark, hazard._replace(cases=0))
            hazards[hazard.remark] = hazard._replace(cases=hazard.cases + other.cases)
        values = np.where(is_whole, flow, np.minimum(less.values, self._most))
        return less._replace(values=values, hazards=list(hazards.values()))

    def _balance(self, flow: Plain, drop: Plain) -> tuple[Plain, Any]:
        """Sets the pumps to what leaves the line with `drop`, as far as they can give that.

        Gives the flow, with NaN where the pumps disagree, and whether the line decided.
        """
        limits, sets = self._limits(flow), [self._sets(pump, flow) for pump in self._pumps]
        if not any(np.any(each) for each in sets):
            self._work(limits)
            return flow, False
        lack = self._lack(flow, drop)
        ours = [limit * own for limit, own in zip(limits, sets, strict=True)]
        room, setters = sum(ours), sum(1 * own for own in sets)
        raised = np.clip(lack / np.where(room > 0, room, np.inf), 0, 1)
        held = np.minimum(lack, 0) / np.maximum(setters, 1)
        pairs = zip(limits, sets, strict=True)
        self._work([np.where(own, limit * raised + held, limit) for limit, own in pairs])
        for pump in self._pumps:
            flow = flow + 0 * self._refuse_a_faster(pump, (lack < 0) & (setters > 0))
        return flow, (setters > 0) & (lack < room)

    def _lack(self, flow: Plain, drop: Plain) -> Array:
        """What the line needs beyond `drop`, if the pumps that set this flow give nothing."""
        pairs = zip(self._pumps, self._limits(flow), strict=True)
        self._work([np.where(self._sets(pump, flow), 0.0, limit) for pump, limit in pairs])
        with collect_range_warnings():
            return np.asarray(self._run("pressure_drop", flow, 0.0, None).values - drop)

    def _limits(self, flow: Plain) -> list[Any]:
        """The most that each gives besides what follows from its slip."""
        return [
            np.minimum(x.element.max_pressure, _UNBOUNDED) * x.element._is_tight + 0 * flow
            for x in self._pumps
        ]

    def _work(self, pressures: list[Any]) -> None:
        for (_, element, row), pressure in zip(self._pumps, pressures, strict=True):
            per_slip = np.where(element._is_tight, 0.0, element._per_slip)
            row |= {"working": np.asarray(pressure), "per_slip": per_slip, "per_excess": per_slip}

    @staticmethod
    def _sets(pump: _Pump, flow: Plain) -> Any:
        """Whether this is all that the pump displaces."""
        return flow >= pump.element._displaced * (1 - np.where(pump.element._is_tight, _SAME, 0))

    def _possible(self, flow: Plain) -> Plain:
        for pump in self._pumps:
            flow = self._possible_for(pump, np.asarray(flow))
        return np.asarray(np.minimum(flow, self._most))

    def _possible_for(self, pump: _Pump, flow: Array) -> Array:
        displaced = pump.element._displaced
        is_fixed = np.isinf(pump.element._shut_off_pressure(1.0))
        is_less = is_fixed & ~self._sets(pump, flow) & ~((flow > 0) & (flow < _CREEPING))
        bad = (
            (flow < 0) | (flow > displaced * (1 + _SAME)) | (is_less & ~np.isnan(flow + displaced))
        )

        def requirement(index: tuple[int, ...]) -> str:
            own, exactly = (np.broadcast_to(x, bad.shape)[index] for x in (displaced, is_fixed))
            what = f"the {own:.9g} m³/s that {pump.name} displaces"
            what = f"{what}, as it has no slip and no relief" if exactly else f"from 0 to {what}"
            return f"{what} (flow_rate finds what it delivers)"

        return reject("flow_rate", flow, bad, requirement)

    def _refuse_a_faster(self, pump: _Pump, where: Any) -> Array:
        """The least that any displaces, unless `pump` displaces more in the cases `where`."""
        own, least = np.broadcast_arrays(pump.element._displaced, self._most)
        bad = (own > least * (1 + _SAME)) & where

        def requirement(index: tuple[int, ...]) -> str:
            return (
                f"the {np.broadcast_to(least, bad.shape)[index]:.9g} m³/s of the other "
                "displacement pump in series with it. The two disagree beyond what slip takes up"
            )

        checked = reject(f"the flow_rate of {pump.name}", own, bad, requirement)
        return np.asarray(least + 0 * checked)
