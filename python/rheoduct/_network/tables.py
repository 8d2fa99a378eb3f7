"""A network's results, with a row for each node or link, and case."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct._line.elements.run import Run
from rheoduct._network import valves
from rheoduct._network.mixing import entering
from rheoduct._network.plan import Solved
from rheoduct._network.topology import Indices
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Values
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.labels import is_instance
from rheoduct._support.tables import heading
from rheoduct._support.units import zero_of

# Each has the shape of the cases, and then an axis across the nodes or links in the user's order.
Columns: TypeAlias = dict[str, NDArray[Any]]
Units: TypeAlias = Mapping[str, tuple[str, float]]

UNITS = {
    "elevation": "m",
    "pressure": "Pa",
    "head": "m",
    "demand": "m^3/s",
    "flow_rate": "m^3/s",
    "pressure_drop": "Pa",
    "velocity": "m/s",
    "temperature": "K",
    "dose_wppm": "wppm",
}
REGIMES = ("laminar", "transitional", "turbulent", "at rest", "closed", "")


def node_columns(solved: Solved) -> Columns:
    plan, topology = solved.plan, solved.plan.topology
    pressure = solved.pressures[..., topology.rank]
    elevation = np.broadcast_to(plan.elevation.whole()[..., topology.rank], pressure.shape)
    flows = solved.flows[..., plan.slots]
    arriving = np.zeros(pressure.shape)
    np.add.at(arriving.T, topology.end, flows.T)
    np.subtract.at(arriving.T, topology.start, flows.T)
    is_firm = ~topology.is_fixed
    is_firm[topology.hosts] = False
    return {
        "elevation": elevation,
        "pressure": pressure,
        "head": elevation + pressure / (solved.fluid._viscous().density * STANDARD_GRAVITY),
        "demand": np.where(is_firm, plan.demand.whole()[..., topology.rank], arriving),
        "undetermined": solved.undetermined[..., topology.rank],
    } | {name: values[..., topology.rank] for name, values in solved.carried.items()}


def link_columns(solved: Solved) -> Columns:
    plan, topology = solved.plan, solved.plan.topology
    flows, pressures = solved.flows[..., plan.slots], solved.pressures[..., topology.rank]
    speed, reynolds, progress = np.abs([flows, flows, flows]) * 0
    for group in plan.groups if flows.size else ():
        with collect_range_warnings():
            fluid, flow = entering(solved, solved.fluid, group.links)
            fields = group.kernel_for(fluid).elements_at(flow)
        is_pipe = [isinstance(element, Run) for element in group.elements]
        pipes = np.array([fields[name][is_pipe] for name in ("speed", "wall_re", "progress")])
        fastest = np.abs(pipes[:1]).argmax(axis=1, keepdims=True)
        found = np.take_along_axis(pipes, fastest, axis=1)[:, 0]
        speed[..., group.links], reynolds[..., group.links], progress[..., group.links] = found
    is_closed = np.broadcast_to(~topology.is_open, flows.shape).copy()
    is_closed[..., topology.regulated] = plan.shut.whole()[..., : len(topology.regulated)] > 0
    regime = np.select(
        [np.isnan(flows), is_closed, flows == 0],
        [5, 4, 3],
        (progress > 0).astype(int) + (progress >= 1),
    )
    names = _objects(topology.node_names)
    columns = {
        "start": np.broadcast_to(names[topology.start], flows.shape),
        "end": np.broadcast_to(names[topology.end], flows.shape),
        "flow_rate": flows,
        "pressure_drop": pressures[..., topology.start] - pressures[..., topology.end],
        "velocity": np.copysign(speed, flows),
        "reynolds": np.where(flows == 0, 0.0, reynolds),
        "regime": _objects(REGIMES)[regime],
    }
    if (places := np.flatnonzero(topology.has_valve)).size:
        columns["valve"] = np.full(flows.shape, "", object)
        columns["valve"][..., places] = valve_states(solved, places)
    return columns


def valve_states(solved: Solved, links: Indices) -> NDArray[np.str_]:
    topology = solved.plan.topology
    states = np.where(topology.is_open[links], valves.OPEN, valves.CLOSED)
    states = np.where(np.isnan(solved.flows[..., -1:]), valves.UNKNOWN, states)
    regulates = np.isin(links, topology.regulated)
    own = np.searchsorted(topology.regulated, links[regulates])
    states[..., regulates] = solved.valve_states[..., own]
    return np.array(valves.STATES)[states]


COLUMNS = {"node": node_columns, "link": link_columns}


def names_of(solved: Solved, kind: str) -> list[Any]:
    names: list[Any] = getattr(solved.plan.topology, f"{kind}_names")
    return names


def as_dataframes(solved: Solved, labels: Values) -> tuple[Any, Any]:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_dataframes needs pandas; to_csv does not") from error
    is_series = is_instance(labels, "pandas", "Series")
    cases = labels.index.to_flat_index() if is_series else range(solved.steps.size)
    frames = []
    for kind, columns in COLUMNS.items():
        index = pd.Index(names_of(solved, kind), name=kind, tupleize_cols=False)
        if solved.steps.ndim:
            index = pd.MultiIndex.from_product([cases, index], names=["case", kind])
        frames.append(pd.DataFrame({k: x.ravel() for k, x in columns(solved).items()}, index))
    return frames[0], frames[1]


def as_table(
    solved: Solved, kind: str, units: Units | None = None, cases: tuple[str, Any] | None = None
) -> tuple[list[str], Iterator[Sequence[object]]]:
    """Headings and rows. `units` has (symbol, size) by SI unit; `cases`, a heading and values."""
    names, shown = names_of(solved, kind), {}
    shown[kind] = np.tile(_objects([str(name) for name in names]), solved.steps.size)
    if solved.steps.ndim:
        title, values = cases or ("case", np.arange(solved.steps.size))
        shown[title] = np.repeat(values, len(names))
    for name, column in COLUMNS[kind](solved).items():
        if name in UNITS:
            symbol, size = (units or {}).get(UNITS[name], (UNITS[name], 1.0))
            shown[heading(name, symbol)] = (column.ravel() - zero_of(symbol)) / size
        elif column.dtype == bool:
            shown[name] = np.where(column.ravel(), "yes", "")
        else:
            shown[name] = column.ravel()
    return list(shown), zip(*(column.tolist() for column in shown.values()), strict=True)


def as_one_table(
    solved: Solved, units: Units | None = None, cases: tuple[str, Any] | None = None
) -> tuple[list[str], Iterable[Sequence[object]]]:
    """The nodes' rows and then the links', each blank in the other's columns."""
    (at_nodes, nodes), (at_links, links) = (as_table(solved, x, units, cases) for x in COLUMNS)
    shared = 1 + (solved.steps.ndim > 0)
    before, after = ([None] * (len(names) - shared) for names in (at_nodes, at_links))
    return ["kind", "name", *at_nodes[1:], *at_links[shared:]], chain(
        (["node", *row, *after] for row in nodes),
        (["link", *row[:shared], *before, *row[shared:]] for row in links),
    )


def _objects(items: Sequence[Any]) -> NDArray[np.object_]:
    return np.fromiter(items, object, len(items))
