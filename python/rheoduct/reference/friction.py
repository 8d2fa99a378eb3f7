"""`rheoduct.friction` in plain Python. Throughout, ``y = 1/√φ = 2/√f`` and ``s = Re/y``."""

import math

from rheoduct.reference._numerics import positive_root, require, require_positive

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

# Kim and Ryu's Table 2: (α, β) for De = 0, 1, ..., 10 and ∞.
_DEBORAH_TABLE = (
    (0.0791, 0.25),
    (0.0960, 0.28),
    (0.0869, 0.282),
    (0.0808, 0.285),
    (0.0771, 0.290),
    (0.0751, 0.296),
    (0.0749, 0.304),
    (0.0760, 0.313),
    (0.0783, 0.323),
    (0.0819, 0.334),
    (0.0867, 0.346),
    (0.42, 0.55),
)


def laminar(re: float) -> float:
    """Hagen and Poiseuille's law. See `rheoduct.friction.laminar`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    return 64 / re


def prandtl(re: float) -> float:
    """Prandtl's law for smooth pipes. See `rheoduct.friction.prandtl`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    return _f(positive_root(lambda y: y - (4 * math.log10(re / y) - 0.4), 15))


def fully_rough(relative_roughness: float) -> float:
    """The limit of high Re in a rough pipe. See `rheoduct.friction.fully_rough`.

    Parameters
    ----------
    relative_roughness : float
        Roughness over diameter, from 0 to below 0.5.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    _require_roughness(relative_roughness)
    return _f(2.28 - 4 * math.log10(relative_roughness)) if relative_roughness else 0.0


def colebrook(re: float, relative_roughness: float = 0) -> float:
    """Colebrook's law. See `rheoduct.friction.colebrook`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    relative_roughness : float
        Roughness over diameter, from 0 to below 0.5.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    _require_roughness(relative_roughness)
    return _f(positive_root(lambda y: y - _newtonian_line(re / y, relative_roughness), 15))


def virk(re: float, relative_roughness: float = 0) -> float:
    """Virk's asymptote, held constant beyond departure. See `rheoduct.friction.virk`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    relative_roughness : float
        Roughness over diameter, from 0 to below 0.5.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    departure = _departure(relative_roughness)
    if math.isnan(departure):
        return math.nan
    return _f(positive_root(lambda y: y - _virk_line(min(re / y, departure)), 30))


def tung(re: float) -> float:
    """The asymptote of shear-thinning polymer solutions. See `rheoduct.friction.tung`.

    Parameters
    ----------
    re : float
        The generalised Reynolds number, positive.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    return _tung(re, 0)


def polymeric(
    re: float, onset_re_tau: float, slope_increment: float, relative_roughness: float = 0
) -> float:
    """Colebrook's law plus the polymer's gain, up to Virk's asymptote.

    See `rheoduct.friction.polymeric`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    onset_re_tau : float
        ``u* R/ν`` at the onset of drag reduction, positive.
    slope_increment : float
        Virk's δ, zero or positive.
    relative_roughness : float
        Roughness over diameter, from 0 to below 0.5.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    require_positive("onset_re_tau", onset_re_tau)
    require(slope_increment >= 0, "slope_increment", slope_increment, "zero or positive")
    return _polymeric(re, onset_re_tau, slope_increment, relative_roughness, 1.0)


def dodge_metzner(re: float, n: float, relative_roughness: float = 0) -> float:
    """Dodge and Metzner's law, with a roughness term like Colebrook's.

    See `rheoduct.friction.dodge_metzner`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    n : float
        The flow index, above 0 and below 2.
    relative_roughness : float
        Roughness over diameter, from 0 to below 0.5.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    _require_turbulent_case(re, n, relative_roughness)
    return _dodge_metzner(re, n, relative_roughness, 10**0.1)


def seyer_metzner(re: float, deborah: float) -> float:
    """Seyer and Metzner's law, with the sublayer thinner than the pipe's radius.

    See `rheoduct.friction.seyer_metzner`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    deborah : float
        The Deborah number, zero or positive.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    require(0 <= deborah < math.inf, "deborah", deborah, "zero or positive, and finite")
    a, b = 2.46, 5.6 + 1.55 * deborah
    sublayer = b + positive_root(lambda excess: excess - a * math.log(b + excess), 7)

    def residual(velocity: float) -> float:  # The mean velocity over u*, which is √(2/φ).
        radius = re / (2 * velocity)
        core = max(1 - sublayer / radius, 0)
        return velocity - (core**2 * (a * math.log(radius) + b) - 3)

    return 8 / positive_root(residual, 20) ** 2


def deborah_fit(re: float, deborah: float) -> float:
    """Kim and Ryu's power law. See `rheoduct.friction.deborah_fit`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    deborah : float
        The Deborah number, zero or positive.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    alpha, beta = _deborah_coefficients(deborah)
    return 4 * alpha / math.pow(re, beta)


def darcy(re: float, relative_roughness: float = 0, n: float = 1) -> float:
    """Laminar, transitional and turbulent flow. See `rheoduct.friction.darcy`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    relative_roughness : float
        Roughness over diameter, from 0 to below 0.5.
    n : float
        The flow index, above 0 and below 2.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    _require_turbulent_case(re, n, relative_roughness)
    if math.isnan(re + relative_roughness + n):
        return math.nan
    critical = critical_reynolds(n)
    if re <= critical:
        return 64 / re
    turbulent = critical * 4000 / 2100
    at = max(re, turbulent)
    f = max(64 / at, _dodge_metzner(at, n, relative_roughness, 1.255))
    if re >= turbulent:
        return f
    progress = math.log(re / critical) / math.log(turbulent / critical)
    return math.pow(64 / critical, 1 - progress) * math.pow(f, progress)


def critical_reynolds(n: float = 1) -> float:
    """The end of laminar flow. See `rheoduct.friction.critical_reynolds`.

    Parameters
    ----------
    n : float
        The flow index, positive.

    Returns
    -------
    float
        A Reynolds number.
    """
    require_positive("n", n)
    return 2100 * (4 * n + 2) * (5 * n + 3) / (3 * (3 * n + 1) ** 2)


def departure_reynolds(relative_roughness: float) -> float:
    """Where a rough pipe leaves Virk's asymptote. See `rheoduct.friction.departure_reynolds`.

    Parameters
    ----------
    relative_roughness : float
        Roughness over diameter, from 0 to below 0.5.

    Returns
    -------
    float
        A Reynolds number; infinite for a smooth pipe.
    """
    s = _departure(relative_roughness)
    return s * _virk_line(s)


def drag_reduction(f: float, f_solvent: float) -> float:
    """The fraction of the solvent's friction that is saved.

    See `rheoduct.friction.drag_reduction`.

    Parameters
    ----------
    f : float
        A friction factor.
    f_solvent : float
        The solvent's friction factor, positive.

    Returns
    -------
    float
        ``1 − f/f_solvent``.
    """
    require_positive("f_solvent", f_solvent)
    return 1 - f / f_solvent


def to_fanning(f: float) -> float:
    """Fanning's factor from Darcy's. See `rheoduct.friction.to_fanning`.

    Parameters
    ----------
    f : float
        Darcy's friction factor.

    Returns
    -------
    float
        Fanning's friction factor.
    """
    return f / 4


def from_fanning(f: float) -> float:
    """Darcy's factor from Fanning's. See `rheoduct.friction.from_fanning`.

    Parameters
    ----------
    f : float
        Fanning's friction factor.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    return 4 * f


def _f(y: float) -> float:
    return 4 / y / y


def _newtonian_line(s: float, relative_roughness: float) -> float:
    return -4 * math.log10(relative_roughness / 3.7 + 1.255 / s)


def _virk_line(s: float) -> float:
    return 19 * math.log10(s) - 32.4


def _departure(relative_roughness: float) -> float:
    _require_roughness(relative_roughness)
    return 23.4 * math.sqrt(2) / relative_roughness if relative_roughness else math.inf


def _tung(re: float, relative_roughness: float) -> float:
    """Held at its value where Re √φ reaches the s of departure."""
    last = (_departure(relative_roughness) / math.sqrt(0.332)) ** (1 / 0.725)
    return 4 * max(16 / re, 0.332 * min(re, last) ** -0.55)


def _polymeric(
    re: float,
    onset_re_tau: float,
    slope_increment: float,
    relative_roughness: float,
    delay: float,
    bounded: bool = True,
) -> float:
    """The gain stops growing at `delay` times the s of departure. The bound is Virk's."""
    departure = _departure(relative_roughness)
    onset = math.sqrt(8) * onset_re_tau

    def residual(y: float) -> float:
        s = re / y
        gain = slope_increment * max(math.log10(min(s, delay * departure) / onset), 0)
        most = _virk_line(min(s, departure)) if bounded else math.inf
        return y - min(_newtonian_line(s, relative_roughness) + gain, most)

    return _f(positive_root(residual, 20))


def _dodge_metzner(re: float, n: float, relative_roughness: float, b: float) -> float:
    constant, slope = math.pow(b, n**-1.2), n**-0.75

    def residual(y: float) -> float:
        viscous = constant * math.pow(re * math.pow(y, n - 2), -slope)
        return y + 4 * math.log10(relative_roughness / 3.7 + viscous)

    return _f(positive_root(residual, 15))


def _deborah_coefficients(deborah: float) -> tuple[float, float]:
    require(deborah >= 0, "deborah", deborah, "zero or positive")
    row = int(deborah) if deborah < 10 else 10
    weight = deborah - row if row < 10 else 1 - 10 / deborah
    (alpha, beta), (next_alpha, next_beta) = _DEBORAH_TABLE[row : row + 2]
    return alpha * math.pow(next_alpha / alpha, weight), beta + weight * (next_beta - beta)


def _require_roughness(value: float) -> None:
    require(0 <= value < 0.5, "relative_roughness", value, "at least 0 and below 0.5")


def _require_turbulent_case(re: float, n: float, relative_roughness: float) -> None:
    require_positive("re", re)
    require(0 < n < 2, "n", n, "above 0 and below 2")
    _require_roughness(relative_roughness)
