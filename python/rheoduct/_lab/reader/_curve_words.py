"""The names and units by which the columns of a flow curve are known."""

import re
from functools import lru_cache

from rheoduct._tabular.headings import LONGEST_HEADING, SCALE, Column, Quantity, Vocabulary, fold

SHEAR_RATE, STRESS, VISCOSITY = "shear_rate", "stress", "viscosity"
VOCABULARY = Vocabulary(
    {
        SHEAR_RATE: Quantity(
            ("1/s",),
            """shear rate, shear rates, rate of shear, strain rate, shear strain rate,
            velocity gradient, gamma dot, gamma point, gamma punkt, gradient de cisaillement,
            taux de cisaillement, vitesse de cisaillement, gradient de vitesse, taux de deformation,
            vitesse de deformation, scherrate, schergeschwindigkeit, schergefalle, schergefaelle,
            geschwindigkeitsgefalle, geschwindigkeitsgefaelle, schergradient""",
            "rate, gradient, γ, ɣ, gamma, γdot, gdot, gammap, gp, d, sr, shrate, srate",
        ),
        STRESS: Quantity(
            ("Pa",),
            """shear stress, stress, contrainte de cisaillement, contrainte tangentielle,
            contrainte, tension de cisaillement, schubspannung, scherspannung""",
            "τ, tau, σ, sigma, ss, spannung, shstress, sstress",
        ),
        VISCOSITY: Quantity(
            ("Pa*s",),
            """viscosity, apparent viscosity, dynamic viscosity, shear viscosity, viscosite,
            viscosite apparente, viscosite dynamique, viskositat, viskositaet, scherviskositat,
            scherviskositaet, dynamische viskositat, scheinbare viskositat""",
            "η, ɳ, eta, μ, mu, visc, visco, visk, appvisc",
        ),
    },
    r"\b(normal|yield|complex|komplex|kinemat|cinemat|oscill|oszill|amplitude|relativ|specifi"
    r"|spezifi|intrins|reduced|inherent|plasti|extension|elongation|dehn|zero|infinit|solvent|seuil"
    r"|err|fehler|std|stdev|deviation|abweichung|ecart|uncertain|incertitude|log|residu|ratio"
    r"|fit|model|axial|tensile|versus)|\b(ln|lg|sd|se|cv|vs|min|max)\b",
)
# Other things that are measured in the units of a flow curve.
_SAME_UNITS = re.compile(
    r"modul|frequen|speed|velocity|drehzahl|pressure|pression|druck|complian|ω|^[gnjwp]\d?$|^gp+$"
)
_PER_SECOND = re.compile(r"1 ?/ ?[sсc]|[sсc]\w*[ ^(]*-1", re.IGNORECASE)
# Part of every name of a stress or viscosity, of a dial's, or of a shear rate's unit.
HINTS = (
    *("stress", "contrainte", "cisaill", "spannung", "visc", "visk", "tau", "sigma", "eta", "mu"),
    *("ss", "dial", "deflect", "reading"),
    *("1/min", "rpm", "мин"),
    *"τσηɳμµθ",
    *(f"1{slash}{second}" for slash in ("/", " / ") for second in "sсc"),
    *(
        f"{second}{sign}"
        for second in "sсcк"
        for sign in ("-1", "-¹", " -1", "^", "−", "–", "⁻", "¯")
    ),
)


@lru_cache(maxsize=4096)
def read_by_unit(heading: str) -> Column:
    """What a heading in an unknown language is, if its unit is that of a flow curve's column."""
    name, text = VOCABULARY.split(heading if len(heading) <= LONGEST_HEADING else "")
    for quantity, unit in VOCABULARY.units(text).items():
        # "Time /s" and a speed in 1/min are no shear rates, "1/Pa" is no stress, "P" is anything.
        if not (
            VOCABULARY.others.search(fold(name))
            or _SAME_UNITS.search(fold(name))
            or (quantity == SHEAR_RATE and not _PER_SECOND.search(text))
            or (name.rstrip().endswith("1/") or "*" in name or SCALE.search(name))
            or len(text.strip()) < 2
            or (quantity == STRESS and (unit.size > 1e3 or unit.size == 100))  # a pressure's unit
        ):
            return Column(0, heading, quantity, text)
    return Column()
