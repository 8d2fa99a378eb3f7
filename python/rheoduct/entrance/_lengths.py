"""Entrance lengths."""

from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.kernels import Kernel, bind

_laminar_length = bind("laminar_length")
_turbulent_length = bind("turbulent_length")
_romberg = Kernel("shape_integral")


def shape_integral(
    beta: Numbers, rtol: Numbers = 1e-12, *, return_error: bool = False, out: Array | None = None
) -> Values:
    """Kim and Ryu's integral I(β) over the growing boundary layer, by Romberg's method.

    ``I(β) = ∫₀¹ u_c² [F₁ − (F₂ − ½) 2q(q R + R + 1)/d] (1 − R)^β dR`` over the core's radius R,
    with ``q = β/(2 − β)``. Source: Kim and Ryu, eqs. 21 to 29, which define the rest.

    Parameters
    ----------
    beta : float or array
        The exponent of the friction law ``φ = α/Re^β``; checked up to 0.9.
    rtol : float or array
        The relative tolerance, positive.
    return_error : bool
        Give the estimated absolute error too.
    out : ndarray, optional
        An array of the broadcast shape to write the result into.

    Returns
    -------
    float or array
        I, or with `return_error` the pair of I and its error.

    Raises
    ------
    ValueError
        For an argument outside its possible range.
    ConvergenceError
        For an `rtol` that rounding puts out of reach, below about 1e-15.

    Warns
    -----
    RangeWarning
        Outside the checked range.

    Examples
    --------
    >>> round(shape_integral(0.25), 10)
    0.0925172037
    """
    if not return_error:
        return elementwise(_integral_alone, {"beta": beta, "rtol": rtol}, out=out)
    if out is not None:
        raise TypeError("out cannot be combined with return_error, which gives two results")
    return _romberg(beta, rtol)


def _integral_alone(beta: Array, rtol: Array) -> Array:
    integral: Array = _romberg.on_arrays(beta, rtol)[0]
    return integral


def turbulent_length(re: Numbers, deborah: Numbers = 0, *, out: Array | None = None) -> Values:
    """The length, in diameters, in which turbulent flow develops: ``L/D = I(β) Re^β / α``.

    α and β are those of `friction.deborah_fit`. Source: Kim and Ryu, eq. 29.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive; checked from 5e3 to 1e5.
    deborah : float or array
        The Deborah number, zero or more; checked up to 10, and at infinity.
    out : ndarray, optional
        An array of the broadcast shape to write the result into.

    Returns
    -------
    float or array
        L/D.

    Raises
    ------
    ValueError
        For an argument outside its possible range.

    Warns
    -----
    RangeWarning
        Outside the checked range.

    Examples
    --------
    >>> turbulent_length(1e4, [0, 5]).round(3)
    array([11.696, 22.779])
    """
    return _turbulent_length(re, deborah, out)


def laminar_length(re: Numbers, n: Numbers = 1, *, out: Array | None = None) -> Values:
    """The length, in diameters, in which laminar flow develops.

    ``L/D = (a^1.6 + (0.0567 Re)^1.6)^(1/1.6)``. For n = 1, ``a = 0.619`` (Durst et al. 2005).
    Otherwise ``a = 0.246 n² − 0.675 n + 1.03`` (Poole and Ridley 2007).

    Parameters
    ----------
    re : float or array
        The generalised Reynolds number; checked up to 2100 for n = 1, and otherwise up to 1000.
    n : float or array
        The flow index, positive; checked from 0.4 to 1.5.
    out : ndarray, optional
        An array of the broadcast shape to write the result into.

    Returns
    -------
    float or array
        L/D.

    Raises
    ------
    ValueError
        For an argument outside its possible range.

    Warns
    -----
    RangeWarning
        Outside the checked range.

    Examples
    --------
    >>> round(laminar_length(1000), 2)
    56.73
    """
    return _laminar_length(re, n, out)
