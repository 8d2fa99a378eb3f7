"""Developed flow of any fluid, in any section and regime: the friction of a wall."""

from rheoduct._developed.laws import (
    DEFAULT_LAW,
    TURBULENT_LAWS,
    law_name,
    rival_laws,
    warn_of_ignored_walls,
)
from rheoduct._developed.wall import (
    Description,
    WallFriction,
    describe_bore,
    describe_fluid,
    fitting_roughness,
    wall_stress,
    warn_of_friction,
)

__all__ = [
    "DEFAULT_LAW",
    "TURBULENT_LAWS",
    "Description",
    "WallFriction",
    "describe_bore",
    "describe_fluid",
    "fitting_roughness",
    "law_name",
    "rival_laws",
    "wall_stress",
    "warn_of_friction",
    "warn_of_ignored_walls",
]
