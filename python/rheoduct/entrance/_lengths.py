"""Entrance lengths."""

from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values
from rheoduct._support.kernels import Kernel, bind

_laminar_length = bind("laminar_length")
_turbulent_length = bind("turbulent_length")
_romberg = Kernel("shape_integral")


def shape_integral(
    beta: Values, rtol: Values = 1e-12, *, return_error: bool = False, out: Array | None = None
) -> Values:
    """Kim and Ryu's integral I(β) over the growing boundary layer, by Romberg's method.

    `beta` is the exponent of the friction law ``φ = α/Re^β``; it is checked up to 0.9. With
    `return_error`, the result is ``(I, estimated absolute error)``. An `rtol` that rounding puts
    out of reach, below about 1e-15, raises ``ConvergenceError``.

    >>> round(shape_integral(0.25), 10)
    0.0925172037
    """
    if not return_error:
        return elementwise(_integral_alone, {"beta": beta, "rtol": rtol}, out=out)
    if out is not None:
        raise TypeError("out cannot be combined with return_error")
    return _romberg(beta, rtol)


def _integral_alone(beta: Array, rtol: Array) -> Values:
    return _romberg.on_arrays(beta, rtol)[0]


def turbulent_length(re: Values, deborah: Values = 0, *, out: Array | None = None) -> Values:
    """The length, in diameters, in which turbulent flow develops: ``L/D = I(β) Re^β / α``.

    α and β are those of `friction.deborah_fit`. Checked for 5e3 ≤ Re ≤ 1e5 and De ≤ 10 or infinite.
    Source: Kim and Ryu, eq. 29.

    >>> turbulent_length(1e4, [0, 5]).round(3)
    array([11.696, 22.779])
    """
    return _turbulent_length(re, deborah, out)


def laminar_length(re: Values, n: Values = 1, *, out: Array | None = None) -> Values:
    """The length, in diameters, in which laminar flow develops.

    ``L/D = (a^1.6 + (0.0567 Re)^1.6)^(1/1.6)``, on the generalised Reynolds number. For n = 1,
    ``a = 0.619`` (Durst et al. 2005; checked up to Re 2100). Otherwise
    ``a = 0.246 n² − 0.675 n + 1.03`` (Poole and Ridley 2007; checked for 0.4 ≤ n ≤ 1.5 and
    Re ≤ 1000).

    >>> round(laminar_length(1000), 2)
    56.73
    """
    return _laminar_length(re, n, out)
