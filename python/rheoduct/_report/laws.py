"""The laws that a calculation used, each with its source and the range in which it was checked."""

import dataclasses
import inspect
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from rheoduct import fittings
from rheoduct._developed import law_name
from rheoduct._fluids import FlowCurve, Fluid, PolymerSolution
from rheoduct._line import Line
from rheoduct._report.blocks import Grid
from rheoduct._support.declarations import arguments_of


class Law(NamedTuple):
    statement: str
    source: str
    checked_range: str = ""


_MARKS = {
    "†": "† The original publication was not read. The manual's page on models says what was "
    "confirmed of it.",
    "‡": "‡ This part is rheoduct's own composition.",
}
_MANUAL = "rheoduct's manual"
_DEFINITION = "The model's definition"
_YOO_KIM = "Yoo and Kim 1979"
_STEP = "Laminar flow: a fit to finite-element solutions ‡"
_NARROWS = Law(
    "0.55 (1 − σ) velocity heads in turbulent flow, for the area ratio σ", f"Kim and Ryu. {_STEP}"
)
_WIDENS = Law(
    "(1 − σ)² velocity heads in turbulent flow, for the area ratio σ", f"Borda and Carnot. {_STEP}"
)
_RUN = Law(
    "Δp = f (L/D_h) ρV²/2 + ρ g Δz, with Darcy's f",
    "Darcy and Weisbach",
    "Steady, developed flow of a liquid",
)
_MESHED = "Laminar flow is solved numerically on the section. Beyond it, the hydraulic diameter"
_WAVES = "Along dx/dt = ±a, dp ± ρ a dV ± a (4τ_w/D_h + ρ g sin θ) dt = 0, with gas cavities"
_SURGE = (
    "Bergant, Simpson and Tijsseling 2006 †. Unsteady friction: Zielke 1968 †, Vardy and Brown "
    "2003 †"
)
_CAVITIES = "A full line with a linearly elastic wall. Checked on one rig, with water"

# By the name of a class or of a friction law. Any other class is described by its docstring.
LAWS = {
    "Newtonian": Law("η = μ", _DEFINITION),
    "PowerLaw": Law("η = K γ̇ⁿ⁻¹", _DEFINITION),
    "ModifiedPowerLaw": Law("η = η₀ / (1 + (η₀/K) γ̇¹⁻ⁿ)", "Lee 2009"),
    "Carreau": Law("η = η∞ + (η₀ − η∞) (1 + (λγ̇)²)^((n − 1)/2)", "Carreau †"),
    "Cross": Law("η = η∞ + (η₀ − η∞) / (1 + (λγ̇)¹⁻ⁿ)", "Cross †"),
    "Sutterby": Law("η = η₀ (asinh(λγ̇) / (λγ̇))¹⁻ⁿ", "Sutterby †"),
    "HerschelBulkley": Law("τ = τ_y + K γ̇ⁿ", "Herschel and Bulkley †"),
    "Bingham": Law("τ = τ_y + μ_p γ̇", "Bingham †"),
    "Casson": Law("√τ = √τ_y + √(μ_p γ̇)", "Casson †"),
    "CustomFluid": Law("The given curve, continued as a power law beyond its ends", "The input"),
    "laminar": Law(
        "f = 64/Re′, with Re′ from the Rabinowitsch–Mooney integral of the flow curve",
        "Exact. Its end: Mishra and Tripathi †",
        "Re′ ≤ 2100 (4n′ + 2)(5n′ + 3) / (3 (3n′ + 1)²)",
    ),
    "transition": Law(
        "ln f is linear in ln Re′ between laminar and turbulent flow",
        "An interpolation ‡",
        "From the end of laminar flow to 4000/2100 times that Re′",
    ),
    "colebrook": Law("1/√f = −2 log(ε/3.7 D + 2.51/(Re √f))", "Colebrook"),
    "dodge_metzner": Law(
        "1/√φ = (4/n′^0.75) log(Re′ φ^(1 − n′/2)) − 0.4/n′^1.2 for φ = f/4, with Colebrook's "
        "term for roughness",
        "Dodge and Metzner †; roughness ‡",
    ),
    "wilson_thomas": Law(
        "The logarithmic profile over a sublayer that the flow curve thickens",
        "Wilson and Thomas 2006 †; roughness ‡",
    ),
    "api_13d": Law(
        "One blend of laminar, transitional and turbulent friction. Its form is disputed",
        "API RP 13D †",
    ),
    "virk": Law("1/√φ = 19 log(Re √φ) − 32.4, for φ = f/4", f"Virk, as given by {_YOO_KIM}"),
    "tung": Law("f/4 = 0.332 Re′^−0.55", "Tung, Ng and Hartnett 1978 †"),
    "deborah_fit": Law(
        "f/4 = α/Re^β, with α and β from the Deborah number", "Kim and Ryu, Table 2"
    ),
    "polymeric": Law(
        "Beyond the onset stress, 1/√φ rises faster by the slope increment, up to the asymptote",
        "Virk † ‡",
    ),
    "dose": Law(
        "DR = DR_max / (1 + c_half/c), with the dose c decaying exponentially. A pump destroys it",
        "The shape of published dose curves; the decay ‡",
        "The product and the liquid that the constants were found for",
    ),
    "drag_reduction": Law("The given fraction of the turbulent friction is saved", "The input"),
    "Pipe": _RUN,
    "Route": _RUN,
    "Contraction": _NARROWS,
    "Entrance": _NARROWS,
    "Expansion": _WIDENS,
    "Exit": _WIDENS,
    "Nozzle": Law(
        "Δp = ρ (Q/(C A))²/2, joined to the creeping flow through a hole", "Sampson 1891"
    ),
    "Pump": Law("The head follows the given curve and the affinity laws", "The input", "Its curve"),
    "derating": Law(
        "The flow, head and efficiency on water are lowered by factors of the number B. A fluid "
        "that thins counts with its viscosity at 1000 1/s",
        "ANSI/HI 9.6.7 †; the shear rate ‡",
        "Radial pumps and Newtonian liquids, B ≤ 40, up to 4,000 cSt",
    ),
    "DisplacementPump": Law(
        "Q = the displaced flow − slip · Δp, up to the relief pressure", "The input"
    ),
    "SettlingSlurry": Law(
        "i = i_l + 0.2 R C_v (V₅₀/V)^M cos θ, and Wilson's limit of deposit. Solids that a yield "
        "stress holds up make one denser and thicker fluid",
        "Wilson, Addie, Sellgren and Clift †; slopes and yield stress ‡",
        "Particles from 0.15 mm to 0.015 D, C_v ≤ 0.4, above the deposit limit. Not compared "
        "with measurements",
    ),
    "ThermalFluid": Law(
        "Between the measured temperatures, the logarithms of viscosities and consistencies are "
        "linear in 1/T, or follow ASTM D341 if that law is chosen. The rest is linear in T",
        "Arrhenius; ASTM D341 †",
        "The measured temperatures",
    ),
    "Surroundings": Law(
        "ṁ c_p dT/dx = −U′ (T − T_a) + the heat of friction, with the film inside, the layers and "
        "the air or soil in series",
        "Turbulent film: Gnielinski †. Laminar film and its cold layer: a fit ‡",
        "Steady flow",
    ),
    "Heater": Law("It sets the temperature or adds a power, and loses no pressure", "The input"),
    "Batches": Law(
        "Each fluid has its own friction and weight; the fronts are sharp", "No mixing ‡"
    ),
    "PressureReducing": Law("It throttles to keep the pressure behind it down", _DEFINITION),
    "PressureSustaining": Law("It throttles to keep the pressure before it up", _DEFINITION),
    "FlowControl": Law("It throttles to keep the forward flow down", _DEFINITION),
    "ValveClosure": Law("Q = opening · Q₀ √(Δp/Δp₀) at the outlet. " + _WAVES, _SURGE, _CAVITIES),
    "PumpTrip": Law(
        "I dω/dt = −torque, with the affinity laws and a check valve. " + _WAVES,
        f"The pump beyond its curve ‡. {_SURGE}",
        _CAVITIES,
    ),
    "Oscillation": Law("Q = Q₀ (1 + A sin 2πft) at one end. " + _WAVES, _SURGE, _CAVITIES),
    "k": Law("Δp = K ρV²/2, with a constant K", "The input", "Turbulent flow"),
    "valve": Law(
        "Δp = 1 bar (ρ/1000) (Q/Kv)², and more below a valve Reynolds number of 10⁴",
        "IEC 60534-2-1 †",
        "A flow that does not choke",
    ),
    "rating": Law(
        "The gauge pressure is compared with the rating in flow, at rest and at shut-off. From an "
        "allowed stress S, the rating is 2 S t/D for steel and 2 S t/(D − t) for plastic",
        "Barlow †",
        "Steady pressures",
    ),
    "section": Law(f"{_MESHED} and the laminar-equivalent Reynolds number are used", "Jones †"),
}
# These only hold other records, or are points and events with no law of their own.
_LAWLESS = (
    "Line",
    "Network",
    "Link",
    "Node",
    "NodeWithOutlets",
    "Valve",
    "Circle",
    "Injection",
    "LoopData",
    "Measured",
    "Layer",
)


def laws_used(records: Mapping[str, Any], further_laws: Iterable[str] = ()) -> list[Grid | str]:
    """A table of them, and what its marks mean."""
    found = [each for record in records.values() for each in _within(record)]
    users: dict[Law, dict[str, None]] = {}
    for name, law in (
        *(pair for record in found for pair in _laws_of(record)),
        *_friction_laws(found, further_laws),
    ):
        users.setdefault(law, {})[name] = None
    rows = [[", ".join(names), *law] for law, names in users.items()]
    marks = [text for mark, text in _MARKS.items() if any(mark in law.source for law in users)]
    return [Grid(["For", "Law", "Source", "Checked range"], rows, left=4), *marks] if rows else []


def _within(node: Any) -> Iterator[Any]:
    if isinstance(node, Mapping | tuple | list):
        for item in node.values() if isinstance(node, Mapping) else node:
            yield from _within(item)
    elif dataclasses.is_dataclass(node):
        yield node
        for field in arguments_of(node):
            yield from _within(getattr(node, field.name))


def _laws_of(record: Any) -> Iterator[tuple[str, Law]]:
    name = kind = type(record).__name__
    if isinstance(record, FlowCurve):
        return
    if getattr(record, "_is_rated", False):
        yield "Rating", LAWS["rating"]
    if getattr(record, "_is_derated", False):
        yield "Viscous pump", LAWS["derating"]
    if isinstance(record, PolymerSolution):
        if record.dose_wppm is not None or record.drag_reduction is not None:
            yield "Polymer", LAWS["drag_reduction" if record.dose_wppm is None else "dose"]
        yield "Least friction", LAWS[record.asymptote]
    elif kind == "Fitting" and record.name:
        source = fittings.lookup(record.name).source
        yield record.name, Law("K = K₁/Re + K_i (1 + K_d/NPS^0.3), raised by a polymer", source)
    elif kind == "Fitting":
        yield ("Valve", LAWS["valve"]) if record.k is None else (name, LAWS["k"])
    elif hasattr(record, "hydraulic_diameter") and kind not in _LAWLESS:
        yield name, LAWS["section"]
    elif kind not in _LAWLESS:
        summary = " ".join((inspect.getdoc(record) or "").partition("\n\n")[0].split())
        law = LAWS.get(kind) or Law(summary.replace("`", "").removesuffix("."), _MANUAL)
        if ends := getattr(record, "fitted_range", None):
            law = law._replace(checked_range=f"Fitted from {ends[0]:.4g} to {ends[1]:.4g} 1/s")
        yield name, law


def _friction_laws(records: list[Any], further: Iterable[str]) -> Iterator[tuple[str, Law]]:
    chosen = [x.turbulent_law for x in records if isinstance(x, Line)]
    fluids = [x for x in records if isinstance(x, Fluid)]
    for name, checked_range in dict.fromkeys(
        law_name(fluid, law) for law in dict.fromkeys([*chosen, *further]) for fluid in fluids
    ):
        if name != "api_13d":
            yield "Laminar friction", LAWS["laminar"]
            yield "Transitional friction", LAWS["transition"]
        law = LAWS.get(name, Law("", _MANUAL))
        yield f"Turbulent friction: {name}", law._replace(checked_range=checked_range)
