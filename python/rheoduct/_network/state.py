"""The steady flow in a network."""

import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids import Fluid
from rheoduct._line import Line, LineReport
from rheoduct._network import mixing, tables
from rheoduct._network.parts import Link, Name, Node
from rheoduct._network.plan import Solved
from rheoduct._network.rises import tilted
from rheoduct._network.valves import PressureSustaining
from rheoduct._support.arrays import elementwise
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Numbers, Values
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.tables import html_table, text_table, write_csv
from rheoduct._support.wording import counted

_MOST_ROWS_SHOWN = 60


class NetworkState:
    """What `Network.solve` finds. Each value is a float, or an array with the shape of the cases.

    Attributes
    ----------
    pressure : mapping
        The gauge pressure at each node, in Pa.
    flow_rate : mapping
        In each link, in m³/s, positive from its start to its end. With a `ThermalFluid` it is the
        mass flow over that fluid's density at its own temperature, and so is a demand.
    demand : mapping
        What leaves the network at each node, in m³/s: negative where a fixed pressure feeds it.
    temperature, dose_wppm : mapping
        Of the mixture at each node, in K and in wppm. They are NaN and 0 if the fluid has none.
    valve : mapping
        For each link that has a valve: "active" if it throttles, "open" or "closed". It is "" in a
        case that has no answer.
    undetermined : mapping
        For each node, whether stopped or closed links leave its pressure open. The pressure given
        is then one of those that the stopped links can hold, or NaN behind closed links.
    nodes, links, fluid
        What was solved.

    Examples
    --------
    >>> import rheoduct as rd
    >>> nodes = {"tank": rd.Node(pressure=0, elevation=12), "tap": rd.Node(demand=2e-3)}
    >>> links = {"feed": rd.Link("tank", "tap", rd.Line([rd.Pipe(100, rd.Circle(0.05))]))}
    >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
    >>> round(state.pressure["tap"]), state.demand["tank"]
    (96093, -0.002)
    """

    def __init__(
        self,
        nodes: Mapping[Name, Node],
        links: Mapping[Name, Link],
        fluid: Fluid,
        solved: Solved,
        labels: Values = None,
    ) -> None:
        self._nodes, self._links, self.fluid = nodes, links, fluid
        self._solved, self._labels = solved, labels
        self._topology = solved.plan.topology

    @property
    def nodes(self) -> Mapping[Name, Node]:
        """Each `Node` by its name."""
        return _ByName("node", self._nodes, self._nodes.__getitem__)

    @property
    def links(self) -> Mapping[Name, Link]:
        """Each `Link` by its name."""
        return _ByName("link", self._links, self._links.__getitem__)

    @property
    def pressure(self) -> Mapping[Name, Values]:
        """The gauge pressure at each node, in Pa."""
        return _ByName("node", self._nodes, partial(self._at_node, self._solved.pressures))

    @property
    def undetermined(self) -> Mapping[Name, Values]:
        """Whether each node's pressure is only one of those that are possible."""
        return _ByName("node", self._nodes, partial(self._at_node, self._solved.undetermined))

    @property
    def flow_rate(self) -> Mapping[Name, Values]:
        """The flow in each link, in m³/s."""
        return _ByName("link", self._links, self._flow_rate)

    @property
    def demand(self) -> Mapping[Name, Values]:
        """The flow that leaves the network at each node, in m³/s."""
        return _ByName("node", self._nodes, self._demand)

    @property
    def temperature(self) -> Mapping[Name, Values]:
        """The temperature of the mixture at each node, in K."""
        values = mixing.at_nodes(self._solved, "temperature")
        return _ByName("node", self._nodes, partial(self._at_node, values))

    @property
    def dose_wppm(self) -> Mapping[Name, Values]:
        """The dose of drag reducer in the mixture at each node, in wppm."""
        values = mixing.at_nodes(self._solved, "dose_wppm")
        return _ByName("node", self._nodes, partial(self._at_node, values))

    @property
    def valve(self) -> Mapping[Name, Values]:
        """Whether the valve of each link that has one is "active", "open" or "closed"."""
        return _ByName("link with a valve named", self._topology.valve_links, self._valve)

    def line(self, link: Hashable) -> Line:
        """A link's line, with the rise between its nodes shared among its pipes by their length.

        Parameters
        ----------
        link : str
            Its name.

        Returns
        -------
        Line
            The link's own, if its pipes give their rises.

        Examples
        --------
        >>> import rheoduct as rd
        >>> nodes = {"tank": rd.Node(pressure=0, elevation=12), "tap": rd.Node(demand=2e-3)}
        >>> links = {"feed": rd.Link("tank", "tap", rd.Line([rd.Pipe(100, rd.Circle(0.05))]))}
        >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
        >>> state.line("feed").elements[0].rise
        -12.0
        """
        chosen = self.links[link]
        start, end = self._nodes[chosen.start], self._nodes[chosen.end]
        line = mixing.with_own_dose(chosen.line, mixing.own_values(self.fluid)["dose_wppm"])
        first, last = self._solved.at_ends(self._topology.link_place[link])
        return tilted(line, start.elevation, end.elevation)._against(self._labelled(first - last))

    def report(self, link: Hashable, *, vapour_pressure: Numbers = 0.0) -> LineReport:
        """The report of a link's line at its flow, from the pressure at its start.

        Parameters
        ----------
        link : str
            Its name.
        vapour_pressure : float or array
            Absolute, in Pa, as for `Line.report`.

        Returns
        -------
        LineReport
            Its pressures are absolute: the nodes' plus one atmosphere. It does not show what a
            regulating valve takes, nor what a check valve or the yield stress holds at rest.

        Examples
        --------
        >>> import rheoduct as rd
        >>> nodes = {"tank": rd.Node(pressure=0, elevation=12), "tap": rd.Node(demand=2e-3)}
        >>> links = {"feed": rd.Link("tank", "tap", rd.Line([rd.Pipe(100, rd.Circle(0.05))]))}
        >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
        >>> state.report("feed").elements[0].regime
        'turbulent'
        """
        chosen, place = self.links[link], self._topology.link_place[link]
        fluid, flow = mixing.entering(self._solved, self.fluid, place, self._labelled)
        inlet = self._solved.pressures[..., self._rank(chosen.start)] + ATMOSPHERE
        if isinstance(chosen.valve, PressureSustaining):  # The line lies behind the valve.
            with collect_range_warnings():
                drop = self.line(link).pressure_drop(fluid, flow)
            inlet = self._solved.pressures[..., self._rank(chosen.end)] + ATMOSPHERE
            inlet = inlet + np.asarray(drop)
        return self.line(link).report(
            fluid,
            flow,
            inlet_pressure=self._labelled(np.where(inlet < 0, np.nan, inlet)),
            vapour_pressure=vapour_pressure,
        )

    def to_dataframes(self) -> tuple[Any, Any]:
        """Two pandas frames in SI units, indexed by name, or by case and name.

        Returns
        -------
        nodes : DataFrame
            ``elevation``, ``pressure``, ``head`` (the elevation plus p/ρg), ``demand`` and
            ``undetermined``; and ``temperature`` and ``dose_wppm`` if they were mixed.
        links : DataFrame
            ``start``, ``end``, ``flow_rate``, ``pressure_drop``, and of its fastest pipe the
            ``velocity``, ``reynolds`` and ``regime``, which may also be "at rest" or "closed".
            If any link has a valve, ``valve`` is its state.

        Examples
        --------
        >>> import rheoduct as rd
        >>> nodes = {"tank": rd.Node(pressure=0, elevation=12), "tap": rd.Node(demand=2e-3)}
        >>> links = {"feed": rd.Link("tank", "tap", rd.Line([rd.Pipe(100, rd.Circle(0.05))]))}
        >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
        >>> state.to_dataframes()[1]["velocity"].round(3).to_dict()
        {'feed': 1.019}
        """
        return tables.as_dataframes(self._solved, self._labels)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write both tables to one CSV file, atomically: a row for each node or link, and case.

        Parameters
        ----------
        path : str or path-like

        Examples
        --------
        >>> import rheoduct as rd
        >>> nodes = {"tank": rd.Node(pressure=0, elevation=12), "tap": rd.Node(demand=2e-3)}
        >>> links = {"feed": rd.Link("tank", "tap", rd.Line([rd.Pipe(100, rd.Circle(0.05))]))}
        >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
        >>> state.to_csv("network.csv")
        """
        write_csv(Path(path), *tables.as_one_table(self._solved))

    def __repr__(self) -> str:
        nodes, links = counted(len(self._nodes), "node"), counted(len(self._links), "link")
        cases = counted(self._solved.steps.size, "case")
        return f"<NetworkState of {nodes} and {links}, {cases}>"

    def __str__(self) -> str:
        return "\n\n".join(self._shown(text_table)) or repr(self)

    def _repr_html_(self) -> str | None:
        return "\n".join(self._shown(html_table)) or None

    def _shown(self, table: Callable[..., str]) -> list[str]:
        if self._solved.steps.size * (len(self._nodes) + len(self._links)) > _MOST_ROWS_SHOWN:
            return []
        return [table(*tables.as_table(self._solved, kind)) for kind in tables.COLUMNS]

    def _rank(self, node: Name) -> int:
        return int(self._topology.rank[self._topology.node_place[node]])

    def _at_node(self, array: Any, node: Name) -> Values:
        return self._labelled(array[..., self._rank(node)])

    def _flow_rate(self, link: Name) -> Values:
        slot = self._solved.plan.slots[self._topology.link_place[link]]
        return self._labelled(self._solved.flows[..., slot])

    def _valve(self, link: Name) -> Values:
        places = np.array([self._topology.link_place[link]])
        return self._labelled(tables.valve_states(self._solved, places)[..., 0])

    def _demand(self, node: Name) -> Values:
        return self._labelled(self._solved.demand_at(self._topology.node_place[node]))

    def _labelled(self, values: NDArray[Any]) -> Values:
        """In the kind of container that came in."""
        if self._labels is None:
            return values.copy() if values.ndim else values.item()
        return elementwise(lambda _: values.copy(), {"labels": self._labels})


class _ByName(Mapping[Name, Any]):
    def __init__(self, noun: str, names: Mapping[Name, Any], find: Callable[[Name], Any]) -> None:
        self._noun, self._names, self._find = noun, names, find

    def __getitem__(self, name: Name) -> Any:
        if name not in self._names:
            raise KeyError(f"the network has no {self._noun} {name!r}")
        return self._find(name)

    def __iter__(self) -> Iterator[Name]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        few = len(self) <= _MOST_ROWS_SHOWN
        return repr(dict(self)) if few else f"<values for {counted(len(self), self._noun)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)
