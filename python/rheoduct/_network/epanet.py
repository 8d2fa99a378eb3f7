"""The nodes and links of a wntr model, as EPANET 2.2 reads them at one moment."""

import math
import os
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rheoduct._line import Element, Fitting, Line, Pipe, Pump
from rheoduct._network.parts import Link, Node, named
from rheoduct._sections import Circle
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import DataWarning, user_stacklevel
from rheoduct._support.wording import kind_of

_FORMULAS = {"H-W": "Hazen-Williams", "C-M": "Chezy-Manning"}
# A pump of constant power becomes the curve that it has with water, between these heads in m.
_WATER_WEIGHT, _POWER_HEADS = 1000 * STANDARD_GRAVITY, np.geomspace(2000, 0.5, 80)
_LEVEL_TOLERANCE = 1.5e-4  # m: how near its limit EPANET takes a tank for full or empty.


def read_model(
    model: Any, roughness: Values, time: float
) -> tuple[dict[str, Node], dict[str, Link]]:
    model = _opened(model)
    if not 0 <= time < math.inf:
        raise ValueError(f"time must be zero or more seconds; got {time!r}")
    time += model.options.time.pattern_start
    walls = _roughnesses(model, roughness)
    nodes, links = {}, {}
    try:
        for name, node in model.nodes():
            noun = "node"
            nodes[name] = _node(node, time, model.options.hydraulic.demand_multiplier)
        for name, link in model.links():
            noun = "link"
            links[name] = _link(model, link, walls.get(name), time)
    except ValueError as error:
        raise ValueError(f"{noun} {name!r}: {error}") from error
    if left_out := list(_not_modelled(model, links)):
        text = f"not modelled: {'; '.join(left_out)}"
        warnings.warn(text, DataWarning, stacklevel=user_stacklevel())
    return nodes, links


def _opened(model: Any) -> Any:
    try:
        with np.printoptions():  # Its import changes them for the whole program.
            import wntr
    except ImportError as error:
        raise ImportError("EPANET files need wntr: install rheoduct's `network` extra") from error
    if isinstance(model, wntr.network.WaterNetworkModel):
        return model
    if not isinstance(model, str | os.PathLike):
        raise TypeError(
            f"model must be a wntr WaterNetworkModel or the name of a file; got {kind_of(model)}"
        )
    with open(model, "rb"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Changing the headloss formula|Not all curves were used")
        try:
            return wntr.network.read_inpfile(os.fspath(model))
        except Exception as error:  # Its reader raises whatever a faulty line happens to cause.
            cause = f"{type(error).__name__}: {error.__cause__ or error}"[:300]
            raise ValueError(f"not an EPANET file that wntr can read ({cause})") from error


def _roughnesses(model: Any, given: Values) -> dict[str, Values]:
    formula = _FORMULAS.get(model.options.hydraulic.headloss)
    walls = {} if formula else {name: pipe.roughness for name, pipe in model.pipes()}
    if isinstance(given, Mapping):
        if unknown := [name for name in given if name not in model.pipe_name_list]:
            raise ValueError(f"roughness: the model has no {named('pipe', unknown)}")
        walls |= given
    elif given is not None:
        walls = dict.fromkeys(model.pipe_name_list, given)
    if missing := [name for name in model.pipe_name_list if name not in walls]:
        raise ValueError(
            f"the model's pipes have {formula} coefficients, which hold for water alone; give the "
            f"roughness of {named('pipe', missing) if walls else 'their walls'} in m, as in "
            "roughness=1e-4"
        )
    return walls


def _node(node: Any, time: float, multiplier: float) -> Node:
    position = node.coordinates
    if node.node_type == "Junction":
        demand = node.demand_timeseries_list.at(time, multiplier=multiplier)
        return Node(demand=demand, elevation=node.elevation, position=position)
    is_tank = node.node_type == "Tank"
    surface = node.elevation + node.init_level if is_tank else node.head_timeseries.at(time)
    return Node(pressure=0.0, elevation=surface, position=position)


def _link(model: Any, link: Any, roughness: Values, time: float) -> Link:
    closed, elements = _status(link) == "closed", list[Element]()
    if link.link_type == "Pump":
        speed = link.speed_timeseries.at(time)
        if link.initial_setting is not None and link.speed_timeseries.pattern is None:
            speed = link.initial_setting
        closed |= speed == 0
        flows, heads = _pump_curve(link)
        elements += Pump(flows, heads, speed_ratio=speed or 1.0), _stub(_bore_beside(model, link))
    else:
        is_pipe = link.link_type == "Pipe"
        bore = link.diameter
        elements.append(Pipe(link.length, Circle(bore), roughness) if is_pipe else _stub(bore))
        throttles = not is_pipe and link.valve_type == "TCV" and _status(link) == "active"
        if k := link.initial_setting if throttles else link.minor_loss:
            elements.append(Fitting(k=k))
    ahead, astern = _ways_barred(link)
    one_way = astern or bool(getattr(link, "check_valve", False))
    closed |= ahead and (one_way or link.link_type == "Pump")
    ends = link.start_node_name, link.end_node_name
    return Link(
        *ends,
        Line(elements),
        closed=bool(closed),
        check_valve="reversed" if ahead and not closed else one_way,
    )


def _ways_barred(link: Any) -> tuple[bool, bool]:
    """Whether a forward and a backward flow would drain an empty tank or fill a full one."""

    def limits(node: Any) -> tuple[bool, bool]:
        if node.node_type != "Tank":
            return False, False
        full = node.init_level >= node.max_level - _LEVEL_TOLERANCE and not node.overflow
        return node.init_level <= node.min_level + _LEVEL_TOLERANCE, full

    (start_empty, start_full), (end_empty, end_full) = map(limits, (link.start_node, link.end_node))
    return bool(start_empty or end_full), bool(end_empty or start_full)


def _status(link: Any) -> str:
    return str(getattr(link.initial_status, "name", link.initial_status)).lower()


def _stub(diameter: float) -> Pipe:
    """A pump or a valve has no length, but a line needs a bore."""
    return Pipe(0.0, Circle(diameter))


def _bore_beside(model: Any, pump: Any) -> float:
    ends = pump.start_node_name, pump.end_node_name
    beside = (model.get_link(name) for end in ends for name in model.get_links_for_node(end))
    return max((link.diameter for link in beside if link.link_type != "Pump"), default=1.0)


def _pump_curve(pump: Any) -> tuple[Array, Array]:
    """Points enough for a spline to follow the curve that EPANET makes of the file's."""
    if pump.pump_type == "POWER":
        return pump.power / (_WATER_WEIGHT * _POWER_HEADS), _POWER_HEADS
    flows, heads = np.array(sorted(pump.get_pump_curve().points), float).T
    if len(flows) == 1:  # A parabola that shuts off at 4/3 of the head, and ends at twice the flow.
        return flows * [0, 1, 2], heads * [4 / 3, 1, 0]
    if not (np.all(np.diff(flows) > 0) and np.all(np.diff(heads) < 0)):
        raise ValueError("the head of a pump's curve must fall as its flow rises")
    if len(flows) == 3 and flows[0] == 0:  # H = A - B Q^C
        lost = heads[0] - heads[1:]
        power = math.log(lost[1] / lost[0]) / math.log(flows[2] / flows[1])
        shares = np.linspace(0, 1, 41) ** 1.5
        runout = flows[1] * (heads[0] / lost[0]) ** (1 / power)
        return runout * shares, heads[0] * (1 - shares**power)
    places = np.linspace(0, len(flows) - 1, min(8 * len(flows) - 7, 1000))  # Straight pieces.
    knots = np.arange(len(flows))
    return np.interp(places, knots, flows), np.interp(places, knots, heads)


def _not_modelled(model: Any, links: Mapping[str, Link]) -> Iterator[str]:
    if controls := [control for _, control in model.controls()]:
        targets = (action.target()[0].name for control in controls for action in control.actions())
        yield (
            f"the controls and rules of {named('link', dict.fromkeys(targets), 20)}, so that the "
            "initial status holds"
        )
    regulating: dict[str, list[str]] = {}
    for name, valve in model.valves():
        follows_curve = valve.valve_type == "GPV" and not links[name].closed
        if follows_curve or (valve.valve_type != "TCV" and _status(valve) == "active"):
            regulating.setdefault(valve.valve_type, []).append(name)
    for kind, names in regulating.items():
        yield f"the setting of the regulating {named(f'{kind} valve', names, 20)}, left fully open"
    if emitters := [name for name, node in model.junctions() if node.emitter_coefficient]:
        yield f"the emitter at {named('node', emitters, 20)}"
    if leaks := [name for name, node in model.nodes() if getattr(node, "_leak", False)]:
        yield f"the leak at {named('node', leaks, 20)}"
    if model.options.hydraulic.demand_model in ("PDA", "PDD"):
        yield "pressure-driven demands, so that every demand is met in full"
