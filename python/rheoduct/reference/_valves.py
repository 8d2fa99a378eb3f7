"""The regulating valves of a network."""

from dataclasses import dataclass


class Valve:
    """It throttles its link until it is no longer past its setting, or nothing flows."""

    _is_one_way = False

    def _excess(self, start: float, end: float, flow: float) -> float:
        """How far past it is, at these pressures of its link's ends, and this flow."""
        raise NotImplementedError


@dataclass(frozen=True)
class PressureReducing(Valve):
    """Keeps a pressure down. See `rheoduct.PressureReducing`.

    Parameters
    ----------
    pressure : float
        Gauge, in Pa, at the link's end.

    Examples
    --------
    >>> PressureReducing(300000.0).pressure
    300000.0
    """

    _is_one_way = True

    pressure: float

    def _excess(self, start: float, end: float, flow: float) -> float:
        return end - self.pressure


@dataclass(frozen=True)
class PressureSustaining(Valve):
    """Keeps a pressure up. See `rheoduct.PressureSustaining`.

    Parameters
    ----------
    pressure : float
        Gauge, in Pa, at the link's start.

    Examples
    --------
    >>> PressureSustaining(300000.0).pressure
    300000.0
    """

    _is_one_way = True

    pressure: float

    def _excess(self, start: float, end: float, flow: float) -> float:
        return self.pressure - start


@dataclass(frozen=True)
class FlowControl(Valve):
    """Keeps a flow down. See `rheoduct.FlowControl`.

    Parameters
    ----------
    flow_rate : float
        In m³/s, from the link's start to its end.

    Examples
    --------
    >>> FlowControl(0.01).flow_rate
    0.01
    """

    flow_rate: float

    def _excess(self, start: float, end: float, flow: float) -> float:
        return flow - self.flow_rate
