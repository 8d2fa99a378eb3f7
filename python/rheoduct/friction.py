"""Friction factors of round pipes.

``f`` is Darcy's factor, ``φ = f/4`` is Fanning's, ``S = Re √φ``, ``ε`` is roughness over diameter,
and ``log`` is to base 10. Every function broadcasts and takes ``out=``. An impossible input raises
``ValueError``; outside a law's checked range the value comes with a ``RangeWarning``.
"""

from __future__ import annotations

from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.kernels import bind

__all__ = [
    "colebrook",
    "critical_reynolds",
    "darcy",
    "deborah_fit",
    "departure_reynolds",
    "dodge_metzner",
    "drag_reduction",
    "from_fanning",
    "fully_rough",
    "laminar",
    "polymeric",
    "prandtl",
    "seyer_metzner",
    "to_fanning",
    "tung",
    "virk",
]

_colebrook = bind("colebrook")
_critical_reynolds = bind("critical_reynolds")
_darcy = bind("darcy")
_deborah_fit = bind("deborah_fit")
_departure_reynolds = bind("departure_reynolds")
_dodge_metzner = bind("dodge_metzner")
_drag_reduction = bind("drag_reduction")
_from_fanning = bind("from_fanning")
_fully_rough = bind("fully_rough")
_laminar = bind("laminar")
_polymeric = bind("polymeric")
_prandtl = bind("prandtl")
_seyer_metzner = bind("seyer_metzner")
_to_fanning = bind("to_fanning")
_tung = bind("tung")
_virk = bind("virk")


def laminar(re: Numbers, *, out: Array | None = None) -> Values:
    """Laminar flow: ``f = 64/Re``.

    On the generalised Reynolds number it holds for any fluid. Source: Yoo and Kim 1979, eq. 14.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> laminar(1000)
    0.064
    """
    return _laminar(re, out)


def prandtl(re: Numbers, *, out: Array | None = None) -> Values:
    """Turbulent Newtonian flow in a smooth pipe: ``1/√φ = 4 log S − 0.4``.

    φ = f/4 and S = Re √φ. Source: Yoo and Kim 1979, eq. 15.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re < 4000.

    Examples
    --------
    >>> round(prandtl(1e5), 6)
    0.018002
    """
    return _prandtl(re, out)


def fully_rough(relative_roughness: Numbers, *, out: Array | None = None) -> Values:
    """The limit of high Re in a rough pipe: ``1/√φ = 2.28 − 4 log ε``.

    φ = f/4. Source: Yoo and Kim 1979, eq. 16.

    Parameters
    ----------
    relative_roughness : float or array
        ε, the roughness over the diameter, from 0 to below 0.5.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For ε = 0 or ε > 0.05.

    Examples
    --------
    >>> round(fully_rough(0.01), 6)
    0.037851
    """
    return _fully_rough(relative_roughness, out)


def colebrook(re: Numbers, relative_roughness: Numbers = 0, *, out: Array | None = None) -> Values:
    """Turbulent Newtonian flow: ``1/√f = −2 log(ε/3.7 + 2.51/(Re √f))``.

    Source: Yoo and Kim 1979, eq. 17, with the standard constants in place of their rounded ones.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive.
    relative_roughness : float or array
        ε, the roughness over the diameter, from 0 to below 0.5.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re < 4000 or ε > 0.05.

    Examples
    --------
    >>> round(colebrook(1e5, 1e-4), 6)
    0.018514
    """
    return _colebrook(re, relative_roughness, out)


def virk(re: Numbers, relative_roughness: Numbers = 0, *, out: Array | None = None) -> Values:
    """Virk's asymptote of dilute polymer solutions: ``1/√φ = 19 log min(S, S_d) − 32.4``.

    φ = f/4 and S = Re √φ. A rough pipe leaves the asymptote at ``S_d = 23.4 √2 / ε`` (see
    `departure_reynolds`). Holding f constant beyond that is rheoduct's own choice: real friction
    may be higher. Source: Yoo and Kim 1979, eq. 18.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive.
    relative_roughness : float or array
        ε, the roughness over the diameter, from 0 to below 0.5.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re < 4000 or S > S_d.

    Examples
    --------
    >>> round(virk(1e5), 6)
    0.003543
    """
    return _virk(re, relative_roughness, out)


def tung(re: Numbers, *, out: Array | None = None) -> Values:
    """The asymptote of shear-thinning polymer solutions: ``φ = max(16/Re′, 0.332 Re′^−0.55)``.

    φ = f/4. It leaves the laminar line at Re′ = 5,497, with no band of transition, and lies below
    `virk`. It is credited to Tung, Ng and Hartnett (1978), whose paper we have not read. It meets
    measurements of xanthan in a smooth pipe of 12.7 mm; in a wide pipe take it as a floor.

    Parameters
    ----------
    re : float or array
        The generalised Reynolds number Re′ of laminar flow at the same velocity, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re′ > 2.5e4, where those measurements end.

    Examples
    --------
    >>> tung([1000, 1e4]).round(6)
    array([0.064   , 0.008379])
    """
    return _tung(re, out)


def polymeric(
    re: Numbers,
    onset_re_tau: Numbers,
    slope_increment: Numbers,
    relative_roughness: Numbers = 0,
    *,
    out: Array | None = None,
) -> Values:
    """A polymer solution between the onset of drag reduction and Virk's asymptote.

    ``1/√φ = min(M, N + δ max(0, log(min(S, S_d)/S*)))``, where φ = f/4, S = Re √φ, M is the right
    side of `virk`, N that of `colebrook`, and ``S* = √8 onset_re_tau``. The slope increment is
    credited to Virk; the composition is rheoduct's own.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive.
    onset_re_tau : float or array
        ``R u*/ν`` at the onset of drag reduction, positive.
    slope_increment : float or array
        δ, the gain in 1/√φ for each decade of S, zero or positive.
    relative_roughness : float or array
        ε, the roughness over the diameter, from 0 to below 0.5.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re < 4000 or S > S_d.

    Examples
    --------
    >>> round(polymeric(1e5, onset_re_tau=100, slope_increment=12), 6)
    0.005396
    """
    return _polymeric(re, onset_re_tau, slope_increment, relative_roughness, out)


def dodge_metzner(
    re: Numbers, n: Numbers, relative_roughness: Numbers = 0, *, out: Array | None = None
) -> Values:
    """Turbulent flow of an inelastic, shear-thinning fluid, after Dodge and Metzner.

    In a smooth pipe ``1/√φ = 4 n^−0.75 log(Re φ^(1−n/2)) − 0.4 n^−1.2``, with φ = f/4. Roughness
    enters as in Colebrook's law, which is rheoduct's own extension.

    Parameters
    ----------
    re : float or array
        The generalised Reynolds number Re′, positive.
    n : float or array
        The flow index n′, above 0 and below 2.
    relative_roughness : float or array
        ε, the roughness over the diameter, from 0 to below 0.5.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re < 4000, or n outside 0.36 to 1.

    Examples
    --------
    >>> round(dodge_metzner(1e5, 0.725), 6)
    0.01401
    """
    return _dodge_metzner(re, n, relative_roughness, out)


def seyer_metzner(re: Numbers, deborah: Numbers, *, out: Array | None = None) -> Values:
    """A viscoelastic solution in a smooth pipe: ``√(2/φ) = (1−ξ)² (A ln R + B) − 3``.

    φ = f/4, ``R = Re √(φ/8)``, ``A = 2.46``, ``B = 5.6 + 1.55 De``, and ``ξ = y/R`` with ``y = A ln
    y + B``. The law is credited to Seyer and Metzner; its profile is Kim and Ryu's eq. 11.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive.
    deborah : float or array
        ``De = θ u*²/ν`` for the relaxation time θ; zero or positive, and finite.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re outside 2e4 to 1e5, or De > 10.

    Examples
    --------
    >>> round(seyer_metzner(1e5, 5), 6)
    0.010182
    """
    return _seyer_metzner(re, deborah, out)


def deborah_fit(re: Numbers, deborah: Numbers, *, out: Array | None = None) -> Values:
    """A viscoelastic solution in a smooth pipe: ``φ = α/Re^β``, with α and β tabulated by De.

    φ = f/4. Interpolating between the rows is rheoduct's own choice. Source: Kim and Ryu, eq. 13
    and Table 2.

    Parameters
    ----------
    re : float or array
        The Reynolds number, positive.
    deborah : float or array
        ``De = θ u*²/ν`` for the relaxation time θ, from 0 to infinity.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re outside 5e3 to 1e5, or a finite De > 10.

    Examples
    --------
    >>> round(deborah_fit(1e5, 10), 6)
    0.006458
    """
    return _deborah_fit(re, deborah, out)


def darcy(
    re: Numbers, relative_roughness: Numbers = 0, n: Numbers = 1, *, out: Array | None = None
) -> Values:
    """The friction factor in laminar, transitional and turbulent flow, continuous in Re.

    ``64/Re`` up to `critical_reynolds`; from 4000/2100 times that, the larger of ``64/Re`` and
    `dodge_metzner` with Colebrook's constant, so that n = 1 is `colebrook`. Between them ln f is
    linear in ln Re, which is rheoduct's own choice.

    Parameters
    ----------
    re : float or array
        The generalised Reynolds number Re′, positive.
    relative_roughness : float or array
        ε, the roughness over the diameter, from 0 to below 0.5.
    n : float or array
        The flow index n′, above 0 and below 2.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        Beyond laminar flow, for ε > 0.05 or n outside 0.36 to 1.

    Examples
    --------
    >>> darcy([500, 3000, 1e5]).round(6)
    array([0.128   , 0.035381, 0.01799 ])
    """
    return _darcy(re, relative_roughness, n, out)


def critical_reynolds(n: Numbers = 1, *, out: Array | None = None) -> Values:
    """The end of laminar flow: ``Re′ = 2100 (4n+2)(5n+3) / (3 (3n+1)²)``.

    The formula is credited to Mishra and Tripathi.

    Parameters
    ----------
    n : float or array
        The flow index n′, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        The generalised Reynolds number.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> critical_reynolds(0.5)
    2464.0
    """
    return _critical_reynolds(n, out)


def departure_reynolds(relative_roughness: Numbers, *, out: Array | None = None) -> Values:
    """The Reynolds number at which a rough pipe leaves Virk's asymptote.

    There the roughness equals the sublayer's 23.4 wall units: ``Re = S_d (19 log S_d − 32.4)`` with
    ``S_d = 23.4 √2 / ε``. Source: Yoo and Kim 1979.

    Parameters
    ----------
    relative_roughness : float or array
        ε, the roughness over the diameter, from 0 to below 0.5.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        The Reynolds number; infinite for a smooth pipe.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> round(departure_reynolds(0.0351))
    22735
    """
    return _departure_reynolds(relative_roughness, out)


def drag_reduction(f: Numbers, f_solvent: Numbers, *, out: Array | None = None) -> Values:
    """The share of the friction that a polymer removes: ``1 − f/f_solvent``.

    Source: Kim and Ryu, eq. 4.

    Parameters
    ----------
    f : float or array
        The solution's friction factor, zero or positive.
    f_solvent : float or array
        The solvent's at the same flow, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        A fraction, negative where the drag has risen.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> drag_reduction(0.01, 0.02)
    0.5
    """
    return _drag_reduction(f, f_solvent, out)


def to_fanning(f: Numbers, *, out: Array | None = None) -> Values:
    """Fanning's factor from Darcy's: ``φ = f/4``.

    Parameters
    ----------
    f : float or array
        Darcy's factor, zero or positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Fanning's factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> to_fanning(0.02)
    0.005
    """
    return _to_fanning(f, out)


def from_fanning(f: Numbers, *, out: Array | None = None) -> Values:
    """Darcy's factor from Fanning's: four times as much.

    Parameters
    ----------
    f : float or array
        Fanning's factor, zero or positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> from_fanning(0.005)
    0.02
    """
    return _from_fanning(f, out)
