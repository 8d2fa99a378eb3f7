"""Compiled loops over the functions of `fluids`: the fastest that its users can do.

Each has `.single` for one case, as numba is slow to dispatch a call that omits default arguments.
"""

import fluids.numba
import numba
import numpy as np

_clamond = fluids.numba.Clamond
_friction_factor = fluids.numba.friction_factor
_laminar = fluids.numba.friction_laminar
_prandtl = fluids.numba.Prandtl_von_Karman_Nikuradse
_von_karman = fluids.numba.von_Karman


def _loop_of_one(function):
    @numba.njit
    def single(x):
        return function(x)

    @numba.njit
    def loop(x):
        result = np.empty(x.size)
        for k in range(x.size):
            result[k] = function(x[k])
        return result

    loop.single = single
    return loop


def _loop_of_two(function):
    @numba.njit
    def single(x, y):
        return function(x, y)

    @numba.njit
    def loop(x, y):
        result = np.empty(x.size)
        for k in range(x.size):
            result[k] = function(x[k], y[k])
        return result

    loop.single = single
    return loop


laminar = _loop_of_one(_laminar)
prandtl = _loop_of_one(_prandtl)
fully_rough = _loop_of_one(_von_karman)
colebrook = _loop_of_two(_clamond)
darcy = _loop_of_two(_friction_factor)


@numba.njit
def _one_pipe(flow, density, viscosity, diameter, roughness, length, k):
    speed = flow / (np.pi * diameter**2 / 4)
    re = density * speed * diameter / viscosity
    f = 64 / re if re < 2040 else _clamond(re, roughness / diameter)
    return (f * length / diameter + k) * density * speed**2 / 2


@numba.njit
def pipe_with_fittings(flow, density, viscosity, diameter, roughness, length, k):
    drop = np.empty(flow.size)
    for case in range(flow.size):
        drop[case] = _one_pipe(flow[case], density, viscosity, diameter, roughness, length, k)
    return drop


@numba.njit
def pipes_with_fittings(flow, density, viscosity, diameter, roughness, length, k):
    """The same, where every argument is an array."""
    drop = np.empty(flow.size)
    for j in range(flow.size):
        drop[j] = _one_pipe(
            flow[j], density[j], viscosity[j], diameter[j], roughness[j], length[j], k[j]
        )
    return drop
