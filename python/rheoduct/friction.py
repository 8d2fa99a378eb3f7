"""Friction factors of round pipes.

``f`` is Darcy's factor, ``φ = f/4`` is Fanning's, ``S = Re √φ``, ``ε`` is roughness over diameter,
and ``log`` is to base 10. Every function broadcasts and takes ``out=``. An impossible input raises
``ValueError``; outside a law's checked range the value comes with a ``RangeWarning``.
"""

from rheoduct._support.convert import Array, Values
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
_virk = bind("virk")


def laminar(re: Values, *, out: Array | None = None) -> Values:
    """``f = 64/Re``; on the generalised Reynolds number it holds for any fluid.

    >>> laminar(1000)
    0.064
    """
    return _laminar(re, out)


def prandtl(re: Values, *, out: Array | None = None) -> Values:
    """Smooth pipes: ``1/√φ = 4 log S − 0.4``.

    Checked for Re ≥ 4000. Source: Yoo and Kim 1979, eq. 15.

    >>> round(prandtl(1e5), 6)
    0.018002
    """
    return _prandtl(re, out)


def fully_rough(relative_roughness: Values, *, out: Array | None = None) -> Values:
    """The limit of high Re in a rough pipe: ``1/√φ = 2.28 − 4 log ε``.

    Checked for 0 < ε ≤ 0.05. Source: Yoo and Kim 1979, eq. 16.

    >>> round(fully_rough(0.01), 6)
    0.037851
    """
    return _fully_rough(relative_roughness, out)


def colebrook(re: Values, relative_roughness: Values = 0, *, out: Array | None = None) -> Values:
    """Turbulent Newtonian flow: ``1/√f = −2 log(ε/3.7 + 2.51/(Re √f))``.

    Checked for Re ≥ 4000 and ε ≤ 0.05. Source: Yoo and Kim 1979, eq. 17, with the standard
    constants in place of their rounded ones.

    >>> round(colebrook(1e5, 1e-4), 6)
    0.018514
    """
    return _colebrook(re, relative_roughness, out)


def virk(re: Values, relative_roughness: Values = 0, *, out: Array | None = None) -> Values:
    """The asymptote of maximum drag reduction: ``1/√φ = 19 log min(S, S_d) − 32.4``.

    A rough pipe leaves it at ``S_d = 23.4 √2 / ε`` (see `departure_reynolds`). Holding f constant
    beyond that is rheoduct's own choice: real friction may be higher. Checked for Re ≥ 4000 and
    S ≤ S_d. Source: Yoo and Kim 1979, eq. 18.

    >>> round(virk(1e5), 6)
    0.003543
    """
    return _virk(re, relative_roughness, out)


def polymeric(
    re: Values,
    onset_re_tau: Values,
    slope_increment: Values,
    relative_roughness: Values = 0,
    *,
    out: Array | None = None,
) -> Values:
    """Between the onset of drag reduction and Virk's asymptote.

    ``1/√φ = min(M, N + δ max(0, log(min(S, S_d)/S*)))``, where M is the right side of `virk`, N
    that of `colebrook`, δ the `slope_increment`, and ``S* = √8 onset_re_tau``. `onset_re_tau` is
    ``R u*/ν`` at the onset. The composition is rheoduct's own. Checked for Re ≥ 4000 and S ≤ S_d.

    >>> round(polymeric(1e5, onset_re_tau=100, slope_increment=12), 6)
    0.005396
    """
    return _polymeric(re, onset_re_tau, slope_increment, relative_roughness, out)


def dodge_metzner(
    re: Values, n: Values, relative_roughness: Values = 0, *, out: Array | None = None
) -> Values:
    """Turbulent flow of an inelastic fluid with flow index `n`, on the generalised Reynolds number.

    In a smooth pipe ``1/√φ = 4 n^−0.75 log(Re φ^(1−n/2)) − 0.4 n^−1.2`` (Dodge and Metzner).
    Roughness enters as in Colebrook's law, which is rheoduct's own extension. Checked for Re ≥ 4000
    and 0.36 ≤ n ≤ 1.

    >>> round(dodge_metzner(1e5, 0.725), 6)
    0.01401
    """
    return _dodge_metzner(re, n, relative_roughness, out)


def seyer_metzner(re: Values, deborah: Values, *, out: Array | None = None) -> Values:
    """A viscoelastic solution in a smooth pipe: ``√(2/φ) = (1−ξ)² (A ln R + B) − 3``.

    ``R = S/√8``, ``A = 2.46``, ``B = 5.6 + 1.55 De``, ``ξ = y/R`` with ``y = A ln y + B``, and
    ``De = θ u*²/ν``. Checked for 2e4 ≤ Re ≤ 1e5 and De ≤ 10. The profile is Kim and Ryu's eq. 11.

    >>> round(seyer_metzner(1e5, 5), 6)
    0.010182
    """
    return _seyer_metzner(re, deborah, out)


def deborah_fit(re: Values, deborah: Values, *, out: Array | None = None) -> Values:
    """A viscoelastic solution in a smooth pipe: ``φ = α/Re^β``, with α and β tabulated by De.

    Interpolating between the rows is rheoduct's own choice. Checked for 5e3 ≤ Re ≤ 1e5 and De ≤ 10
    or infinite. Source: Kim and Ryu, eq. 13 and Table 2.

    >>> round(deborah_fit(1e5, 10), 6)
    0.006458
    """
    return _deborah_fit(re, deborah, out)


def darcy(
    re: Values, relative_roughness: Values = 0, n: Values = 1, *, out: Array | None = None
) -> Values:
    """f in laminar, transitional and turbulent flow, continuous in Re.

    ``64/Re`` up to `critical_reynolds`; from 4000/2100 times that, the larger of ``64/Re`` and
    `dodge_metzner` with Colebrook's constant, so that n = 1 is `colebrook`. Between them ln f is
    linear in ln Re (rheoduct's own choice). Beyond laminar flow it is checked for ε ≤ 0.05 and
    0.36 ≤ n ≤ 1.

    >>> darcy([500, 3000, 1e5]).round(6)
    array([0.128   , 0.035381, 0.01799 ])
    """
    return _darcy(re, relative_roughness, n, out)


def critical_reynolds(n: Values = 1, *, out: Array | None = None) -> Values:
    """The end of laminar flow: ``2100 (4n+2)(5n+3) / (3 (3n+1)²)`` (Mishra and Tripathi).

    >>> critical_reynolds(0.5)
    2464.0
    """
    return _critical_reynolds(n, out)


def departure_reynolds(relative_roughness: Values, *, out: Array | None = None) -> Values:
    """The Re at which a rough pipe leaves Virk's asymptote; infinite for a smooth one.

    There the roughness equals the sublayer's 23.4 wall units. Source: Yoo and Kim 1979.

    >>> round(departure_reynolds(0.0351))
    22735
    """
    return _departure_reynolds(relative_roughness, out)


def drag_reduction(f: Values, f_solvent: Values, *, out: Array | None = None) -> Values:
    """``1 − f/f_solvent``, a fraction. Source: Kim and Ryu, eq. 4.

    >>> drag_reduction(0.01, 0.02)
    0.5
    """
    return _drag_reduction(f, f_solvent, out)


def to_fanning(f: Values, *, out: Array | None = None) -> Values:
    """Fanning's factor from Darcy's.

    >>> to_fanning(0.02)
    0.005
    """
    return _to_fanning(f, out)


def from_fanning(f: Values, *, out: Array | None = None) -> Values:
    """Darcy's factor from Fanning's.

    >>> from_fanning(0.005)
    0.02
    """
    return _from_fanning(f, out)
