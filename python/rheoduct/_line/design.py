"""Questions of design that are functions: the bore of one pipe, and a dose of drag reducer."""

from rheoduct._fluids import Fluid, require_fluid
from rheoduct._line import questions
from rheoduct._line.catalogue import material_roughness
from rheoduct._line.elements.pipe import Pipe
from rheoduct._line.elements.run import plausible_roughness
from rheoduct._line.ends import UNKNOWN_ENDS
from rheoduct._line.line import Line, flow_and_drop
from rheoduct._sections import Circle
from rheoduct._support.convert import Array, Numbers, Values, is_quantity
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, checked
from rheoduct._support.record import apply
from rheoduct._support.wording import kind_of

_ONE_PIPE = Line([Pipe(1.0, Circle(1.0))])


def size_pipe(
    fluid: Fluid,
    flow_rate: Numbers,
    pressure_drop: Numbers,
    length: Numbers,
    roughness: Numbers = 0,
    *,
    out: Array | None = None,
) -> Values:
    """The diameter of the level round pipe that loses a pressure drop at a flow, to 1e-9.

    For a line with fittings or a rise, see `Line.diameter`.

    Parameters
    ----------
    fluid : Fluid
    flow_rate : float or array
        In m³/s, positive.
    pressure_drop : float or array
        In Pa, positive.
    length : float or array
        In m, positive.
    roughness : float, array or str
        In m, zero or more, or the name of a material.
    out : ndarray, optional
        Receives the result.

    Returns
    -------
    float or array
        In m.

    Raises
    ------
    ValueError
        For an argument outside its range, or a roughness above half the diameter that is needed.

    Warns
    -----
    RangeWarning
        Beyond the checked range of the law or of a fitted fluid, or for a roughness over 10 mm.

    Examples
    --------
    >>> import rheoduct as rd
    >>> round(size_pipe(rd.Newtonian(viscosity=1e-3, density=1000), 0.002, 20e3, 100, 4.5e-5), 4)
    0.0521
    """
    require_fluid(fluid)
    has_unit = isinstance(roughness, str) or is_quantity(roughness)
    wall = material_roughness(roughness) if isinstance(roughness, str) else roughness
    given = flow_and_drop(flow_rate, pressure_drop) | {
        "length": (length, "m"),
        "roughness": (wall, "m"),
    }
    return apply(_diameter if has_unit else _doubted_diameter, {"fluid": fluid}, given, out=out)


def required_dose(
    line: Line,
    fluid: Fluid,
    flow_rate: Numbers,
    pressure_drop: Numbers,
    *,
    outlet_pressure: Numbers | None = None,
    vapour_pressure: Numbers = 0.0,
    out: Array | None = None,
) -> Values:
    """The least dose of drag reducer with which a line needs no more than a pressure drop, to 1e-8.

    The dose enters at the inlet, and again at each `Injection` that has none of its own.

    Parameters
    ----------
    line : Line
    fluid : PolymerSolution
        Described by its dose, which is ignored.
    flow_rate : float or array
        In m³/s.
    pressure_drop : float or array
        The target, in Pa.
    outlet_pressure, vapour_pressure : float or array, optional
        Absolute, in Pa, as for `Line.pressure_drop`.
    out : ndarray, optional
        Receives the result.

    Returns
    -------
    float or array
        In parts per million by weight; 0 if the line meets the target without any.

    Raises
    ------
    ValueError
        If no dose reaches the target. The message gives the best that any does.

    Warns
    -----
    RangeWarning
        As `Line.pressure_drop` does.

    Examples
    --------
    >>> import rheoduct as rd
    >>> oil = rd.Newtonian(viscosity=5e-3, density=850)
    >>> dosed = rd.PolymerSolution(base=oil, dose_wppm=0, max_drag_reduction=0.6, half_dose_wppm=10)
    >>> line = rd.Line([rd.Pipe(50e3, rd.Circle(0.3))])
    >>> round(required_dose(line, dosed, 0.1, 0.7 * line.pressure_drop(oil, 0.1)), 6)
    10.0
    """
    if not isinstance(line, Line):
        raise TypeError(f"line must be a Line; got {kind_of(line)}")
    records = line._records(fluid, outlet_pressure, vapour_pressure)
    if questions.own_dose(fluid) is None:
        raise ValueError(
            "fluid must be a PolymerSolution with dose_wppm, max_drag_reduction and half_dose_wppm"
        )
    records["fluid"] = questions.with_dose(fluid, 0.0)
    return apply(questions.required_dose, records, flow_and_drop(flow_rate, pressure_drop), out=out)


def _diameter(fluid: Fluid, flow: Array, drop: Array, length: Array, roughness: Array) -> Array:
    sizes = {
        "length": checked("length", POSITIVE, length),
        "roughness": checked("roughness", NON_NEGATIVE, roughness),
    }
    line = _ONE_PIPE._with({"elements": (_ONE_PIPE.elements[0]._with(sizes),)})
    try:
        return questions.diameter(line, fluid, UNKNOWN_ENDS, flow, drop)
    except ValueError:
        checked("flow_rate", POSITIVE, flow), checked("pressure_drop", POSITIVE, drop)
        raise


def _doubted_diameter(
    fluid: Fluid, flow: Array, drop: Array, length: Array, roughness: Array
) -> Array:
    diameter = _diameter(fluid, flow, drop, length, roughness)
    plausible_roughness(roughness)
    return diameter
