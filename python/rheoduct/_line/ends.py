"""What is known of the absolute pressure at a line's ends."""

from dataclasses import dataclass, field

from rheoduct._support.convert import Numbers, Values
from rheoduct._support.domains import NON_NEGATIVE
from rheoduct._support.record import Record, parameter

_ABSOLUTE = parameter(NON_NEGATIVE, "Pa", datum="absolute")


@dataclass(frozen=True, eq=False)
class Ends(Record):
    """With the outlet's pressure a line may run slack. With the inlet's, or none, it is full."""

    outlet_pressure: Values = field(default=None, metadata=_ABSOLUTE)
    vapour_pressure: Values = field(default=0.0, metadata=_ABSOLUTE)
    inlet_pressure: Values = field(default=None, metadata=_ABSOLUTE)

    def __post_init__(self) -> None:
        if self.outlet_pressure is not None and self.inlet_pressure is not None:
            raise ValueError(
                "give inlet_pressure or outlet_pressure, not both: the flow decides the other. To "
                "find the flow between two pressures, use flow_rate"
            )
        super().__post_init__()
        if self.outlet_pressure is not None:
            self._require("vapour_pressure", "at most", "outlet_pressure")

    @property
    def are_known(self) -> bool:
        return self.outlet_pressure is not None or self.inlet_pressure is not None


UNKNOWN_ENDS = Ends()


@dataclass(frozen=True)
class Inlet:
    """Stands for a question's `outlet_pressure` in a case that knows only the inlet's."""

    pressure: Numbers


def ends_of(outlet_pressure: Numbers | Inlet | None, vapour_pressure: Numbers) -> Ends:
    if isinstance(outlet_pressure, Inlet):
        return Ends(None, vapour_pressure, outlet_pressure.pressure)
    if outlet_pressure is None and type(vapour_pressure) is float and vapour_pressure == 0:
        return UNKNOWN_ENDS
    return Ends(outlet_pressure, vapour_pressure)
