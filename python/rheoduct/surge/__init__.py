"""Water hammer in a line: the pressures that follow when a valve shuts or a pump trips.

`simulate` takes a `Line` whose pipes have a ``wave_speed``, any fluid, and an event. It starts from
the line's own steady flow, and follows the waves by the method of characteristics. Pressures are
absolute, and every number may be an array of cases.
"""

from rheoduct.surge._closing import shortest_closing_time
from rheoduct.surge._events import Oscillation, PumpTrip, ValveClosure
from rheoduct.surge._result import Envelope, Surge
from rheoduct.surge._simulate import simulate
from rheoduct.surge._wave_speed import wave_speed

__all__ = [
    "Envelope",
    "Oscillation",
    "PumpTrip",
    "Surge",
    "ValveClosure",
    "shortest_closing_time",
    "simulate",
    "wave_speed",
]
