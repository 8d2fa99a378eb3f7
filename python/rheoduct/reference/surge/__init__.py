"""`rheoduct.surge` in plain Python, for a few reaches and steps.

It has the same grid, but no tables: each node solves for its flow with the line's own losses, and
unsteady friction is the whole convolution with the exact weights.
"""

from rheoduct.reference.surge._events import Oscillation, PumpTrip, ValveClosure
from rheoduct.reference.surge._simulate import simulate, wave_speed

__all__ = ["Oscillation", "PumpTrip", "ValveClosure", "simulate", "wave_speed"]
