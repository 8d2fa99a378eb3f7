"""Makes nodes and links of an open file."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from rheoduct._fluids import Newtonian
from rheoduct._line import Element, Fitting, Line, Pipe
from rheoduct._network.epanet import devices
from rheoduct._network.epanet.moments import Moments, alike
from rheoduct._network.epanet.project import Project, opened, tell
from rheoduct._network.epanet.walls import FORMULAS, ROUGHEST, Walls
from rheoduct._network.parts import Link, Node, NodeWithOutlets, named
from rheoduct._network.plan import Solved
from rheoduct._network.tables import node_columns
from rheoduct._network.valves import Outlet
from rheoduct._sections import Circle
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values, as_floats
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.tables import figure
from rheoduct._support.units import FOOT
from rheoduct._support.wording import counted, kind_of

_LEVEL_TOLERANCE = 5e-4 * FOOT  # How near its limit EPANET takes a tank for full or empty.
_TOKEN_BORE = 1e-3  # Below it a pipe is only planned, and its roughness means nothing.
# m³/s through a mm² of a leak, at a head of 1 m: 0.6 √(2g), with EPANET's g.
_LEAK = 0.6e-6 * (2 * 32.2 * FOOT) ** 0.5


class Conversion(NamedTuple):
    """What was converted to a roughness, and EPANET's own answer."""

    what: str
    water: Newtonian
    flows: Array
    heads: Array


class Imported(NamedTuple):
    nodes: dict[str, Node]
    links: dict[str, Link]
    conversion: Conversion | None

    def tell_of_conversion(self, solve: Callable[[Newtonian], Solved]) -> None:
        if not (made := self.conversion):
            return
        with collect_range_warnings(), errstate(invalid="nan"):
            solved = solve(made.water)
        flows, nodes = solved.flows[..., solved.plan.slots], node_columns(solved)
        largest = np.maximum(np.abs(made.flows).max(axis=-1, keepdims=True), 1e-6)
        flow = np.fmax.reduce(np.abs(flows - made.flows) / largest, axis=None)
        head = np.fmax.reduce(
            np.abs(nodes["head"] - made.heads) * ~nodes["undetermined"], axis=None
        )
        nearness = (
            f"With water, the flows then differ from EPANET's by at most {figure(100 * flow, 2)} % "
            f"of the largest, and the heads by {figure(head, 2)} m. "
        )
        tell(
            f"{made.what} hold for water alone, so each was converted to the roughness that gives "
            f"water the same loss at EPANET's flow. {'' if np.isnan(flow) else nearness}If you "
            "know the walls' roughness, give it instead."
        )


def read_file(path: Any, roughness: Values, time: Values) -> Imported:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of an EPANET file; got {kind_of(path)}")
    times = as_floats("time", time, "s")
    if not times.size or (bad := ~((times >= 0) & (times < 1e15))).any():
        got = times[bad][0] if times.size else "no times"
        raise ValueError(f"time must be zero or more seconds; got {got}")
    with opened(Path(path).read_bytes()) as project:
        reader = _Reader(project, roughness, times)
        nodes, links = reader.nodes(), reader.links()
    if times.ndim:  # So that the results have the shape and the labels of the times.
        name = next(name for name, node in nodes.items() if node.pressure is not None)
        zeros = elementwise(np.zeros_like, {"time": time}, {"time": "s"})
        nodes[name] = Node(
            pressure=zeros, elevation=nodes[name].elevation, position=nodes[name].position
        )
    return Imported(nodes, links, reader.conversion())


def read_wntr_model(model: Any, roughness: Values, time: Values) -> Imported:
    if isinstance(model, str | os.PathLike):
        return read_file(model, roughness, time)
    if not any(kind.__name__ == "WaterNetworkModel" for kind in type(model).__mro__):
        raise TypeError(
            f"model must be a wntr WaterNetworkModel or the name of a file; got {kind_of(model)}"
        )
    from wntr.epanet import InpFile

    if leaks := [name for name, node in model.nodes() if getattr(node, "_leak", False)]:
        tell(f"The leak that wntr alone models at {named('node', leaks)} was left out.")
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="wntr")
        # wntr writes a curve to six decimals, so it gets the smallest units that there are.
        InpFile().write(
            path := str(Path(folder, "model.inp")), model, "GPM", force_coordinates=True
        )
        return read_file(path, roughness, time)


class _Reader:
    def __init__(self, project: Project, roughness: Values, times: Array) -> None:
        self._project, self._walls = project, Walls(project, roughness)
        self._powers = project.mend_powers()
        self._ends = [
            [x - 1 for x in project.getlinknodes(k + 1)] for k in range(project.link_count)
        ]
        self._bores = (project.of_links("DIAMETER") * project.bore).tolist()
        self._lengths = project.of_links("LENGTH").tolist()
        # These are read first, as following the controls changes the tanks.
        self._elevations = (project.of_nodes("ELEVATION") * project.length).tolist()
        kinds = enumerate(project.node_kinds)
        self._levels = {k: self._level(k, kind) for k, kind in kinds if kind != "JUNCTION"}
        self._moments = Moments(project, times, solves=bool(self._walls.converted))
        self._smoothed: list[str] = []

    def _level(self, place: int, kind: str) -> tuple[float, bool, bool]:
        """In m, and whether the tank is empty and whether it is full."""
        project, names = self._project, ("TANKLEVEL", "MINLEVEL", "MAXLEVEL")
        level, low, high = (project.of_node(place, name) * project.length for name in names)
        is_full = level >= high - _LEVEL_TOLERANCE and not project.of_node(place, "CANOVERFLOW")
        return level, kind == "TANK" and level <= low + _LEVEL_TOLERANCE, kind == "TANK" and is_full

    def conversion(self) -> Conversion | None:
        project, pipes = self._project, self._walls.converted
        if not pipes:
            return None
        what = f"The {FORMULAS[project.formula]} coefficients of {counted(len(pipes), 'pipe')}"
        water = Newtonian(viscosity=project.viscosity * project.density, density=project.density)
        return Conversion(what, water, self._moments.flows, self._moments.heads)

    def nodes(self) -> dict[str, Node]:
        project, pattern, nodes = self._project, self._moments.pattern, {}
        scale = project.flow * project.option("DEMANDMULT")
        usual, outlets = int(project.option("DEMANDPATTERN")), self._outlets()
        driven = self._driven_demand()
        for place, name in enumerate(project.node_names):
            elevation, position = self._elevations[place], project.position(place)
            with _blaming("node", name):
                if place in self._levels:
                    number = int(project.of_node(place, "PATTERN"))
                    surface = elevation * pattern(number) + self._levels[place][0] * (not number)
                    nodes[name] = Node(pressure=0.0, elevation=surface, position=position)
                    continue
                demand: Values = 0.0
                for k in range(1, project.getnumdemands(place + 1) + 1):
                    if base := project.getbasedemand(place + 1, k):
                        number = project.getdemandpattern(place + 1, k) or usual
                        demand = demand + base * scale * pattern(number)
                own = outlets.get(place, ()) + (driven if driven and np.any(demand > 0) else ())
                kind = partial(NodeWithOutlets, outlets=own) if own else Node
                nodes[name] = kind(demand=demand, elevation=elevation, position=position)
        return nodes

    def _driven_demand(self) -> tuple[Outlet, ...]:
        project = self._project
        model, least, required, exponent = project.getdemandmodel()
        if model != project.codes.PDA:
            return ()
        head = (required - least) * project.pressure
        return (Outlet(head=head, exponent=exponent, least_head=least * project.pressure),)

    def _outlets(self) -> dict[int, tuple[Outlet, ...]]:
        """Emitters, and the leaks of the pipes, which their junctions share."""
        project, found = self._project, {}
        head = 1.0 if project.is_metric else project.psi
        exponent, is_two_way = project.option("EMITEXPON"), bool(project.option("EMITBACKFLOW"))
        for place, flow in enumerate((project.of_nodes("EMITTER") * project.flow).tolist()):
            if flow > 0 and place not in self._levels:
                found[place] = [Outlet(flow, head, exponent, is_two_way=is_two_way)]
        # An area is in mm² for each 100 of the file's lengths, and grows by so much for each m.
        for name, exponent in (("LEAK_AREA", 0.5), ("LEAK_EXPAN", 1.5)):
            areas, totals = project.of_links(name), np.zeros(project.node_count)
            for link in np.flatnonzero(areas > 0).tolist():
                for place in (ends := [x for x in self._ends[link] if x not in self._levels]):
                    totals[place] += areas[link] * self._lengths[link] / 100 / len(ends)
            for place in np.flatnonzero(totals).tolist():
                found.setdefault(place, []).append(Outlet(_LEAK * totals[place], 1.0, exponent))
        return {place: tuple(own) for place, own in found.items()}

    def links(self) -> dict[str, Link]:
        project, links = self._project, {}
        roughnesses, surpluses = self._walls.own(self._moments)
        losses, widest = project.of_links("MINORLOSS").tolist(), [0.0] * project.node_count
        for ends, bore in zip(self._ends, self._bores, strict=True):
            for place in ends:
                widest[place] = max(widest[place], bore)
        for link, (name, kind) in enumerate(
            zip(project.link_names, project.link_kinds, strict=True)
        ):
            with _blaming("link", name):
                closed, setting = self._moments.command(link)
                valve, k, elements = None, losses[link], list[Element]()
                # A pump or a valve has no length, but a line needs a bore.
                if kind == "PUMP":
                    bore = max(widest[place] for place in self._ends[link]) or 1.0
                    elements.append(devices.pump(project, link, setting, self._powers.get(link)))
                    elements.append(Pipe(0.0, Circle(bore)))
                elif "PIPE" in kind:
                    elements.append(self._pipe(link, roughnesses[link], closed))
                    if surpluses[link].any():
                        k = alike(k + surpluses[link])
                else:
                    valve, k = devices.valve(project, link, setting)
                    elements.append(Pipe(0.0, Circle(self._bores[link])))
                    if kind == "PCV":
                        closed = alike(closed | (np.asarray(setting) <= 0))
                if kind != "PUMP" and (type(k) is not float or k > 0):
                    elements.append(Fitting(k=k))
                links[name] = self._link(link, Line(elements), closed, valve)
        if self._smoothed:
            tell(
                f"The roughness of {named('pipe', self._smoothed)} is half the bore or more, and "
                "was cut to just under that. Check whether the file's head-loss formula is right."
            )
        return links

    def _pipe(self, link: int, own: Array, closed: Values) -> Pipe:
        bore, length = self._bores[link], self._lengths[link] * self._project.length
        if bore < _TOKEN_BORE:
            return Pipe(length, Circle(bore))
        if link in self._walls.given:
            return Pipe(length, Circle(bore), self._walls.given[link])
        roughness = alike(own) if own.ndim else float(own)
        if type(roughness) is float and roughness >= bore / 2:
            roughness = ROUGHEST * bore
            self._smoothed += [self._project.link_names[link]] * (closed is not True)
        # It has a unit, so needs no asking whether millimetres were meant.
        return Pipe(length, Circle(bore))._with({"roughness": roughness})  # type: ignore[no-any-return]

    def _link(self, link: int, line: Line, closed: Values, valve: Any) -> Link:
        """It may neither drain an empty tank nor fill a full one."""
        kind, (start, end) = self._project.link_kinds[link], self._ends[link]
        _, start_empty, start_full = self._levels.get(start, (0, False, False))
        _, end_empty, end_full = self._levels.get(end, (0, False, False))
        not_ahead = start_empty or end_full
        one_way = end_empty or start_full or kind == "CVPIPE"
        if kind == "PBV":
            not_ahead = one_way = False
        if not_ahead and (one_way or kind == "PUMP"):
            closed, not_ahead = True, False
        names = self._project.node_names
        check_valve: Any = "reversed" if not_ahead else one_way
        return Link(
            names[start], names[end], line, closed=closed, check_valve=check_valve, valve=valve
        )


@contextmanager
def _blaming(noun: str, name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{noun} {name!r}: {error}") from error
