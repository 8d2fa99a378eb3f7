"""A network, and its steady flow."""

import os
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from rheoduct._fluids import Fluid, require_fluid
from rheoduct._line.elements.run import is_zero
from rheoduct._network.epanet import Imported, read_file, read_wntr_model
from rheoduct._network.parts import Link, Name, Node
from rheoduct._network.plan import Parts, Plan
from rheoduct._network.solve import solve
from rheoduct._network.stacking import is_plain
from rheoduct._network.state import NetworkState
from rheoduct._network.topology import Topology
from rheoduct._support.convert import Array, Numbers, computed
from rheoduct._support.domains import NON_NEGATIVE, checked
from rheoduct._support.record import apply, map_arrays
from rheoduct._support.wording import counted, kind_of

if TYPE_CHECKING:
    from wntr.network import WaterNetworkModel


class Network:
    """Lines joined at nodes: a manifold, a ring main, a town's supply.

    Every number of its nodes and links may be an array, and broadcasts with the fluid's. Velocity
    heads at the nodes are neglected: all the links at a node share its static pressure.

    Parameters
    ----------
    nodes : dict
        Each `Node` by its name. Every connected part needs one of fixed pressure.
    links : dict
        Each `Link` by its name; up to 5,000,000.

    Attributes
    ----------
    nodes, links : mapping
        As given, and read-only. To change one, build ``Network({**nodes, name: other}, links)``.

    Raises
    ------
    ValueError
        Naming the nodes, for a part with no fixed pressure, a link to an unknown node, a demand
        that closed links cut off, or rises that contradict the elevations.

    Examples
    --------
    >>> import rheoduct as rd
    >>> def pipe(length, diameter):
    ...     return rd.Line([rd.Pipe(length, rd.Circle(diameter), roughness=4.5e-5)])
    >>> nodes = {"tank": rd.Node(pressure=0, elevation=12), "tap": rd.Node(demand=8e-3)}
    >>> links = {
    ...     "main": rd.Link("tank", "tap", pipe(200, 0.08)),
    ...     "bypass": rd.Link("tank", "tap", pipe(150, 0.05)),
    ... }
    >>> state = Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
    >>> round(state.flow_rate["bypass"], 5), round(state.pressure["tap"], -2)
    (0.002, 80800.0)
    """

    def __init__(self, nodes: Mapping[Name, Node], links: Mapping[Name, Link]) -> None:
        self._nodes, self._links = _checked("nodes", nodes, Node), _checked("links", links, Link)
        if not self._nodes:
            raise ValueError("a Network needs at least one Node")
        self._topology = Topology(self._nodes, self._links)
        self._parts = parts = Parts.of(self._nodes.values(), self._links.values())
        self._plan: Plan | None = None
        if all(map(is_plain, (parts.nodes, parts.lines, parts.controls))):
            self._plan = Plan(self._topology, parts)

    @classmethod
    def from_epanet(
        cls,
        path: str | os.PathLike[str],
        roughness: Numbers | str | Mapping[str, Numbers | str] | None = None,
        time: Numbers = 0.0,
    ) -> "Network":
        """The network of an EPANET file at one moment. It needs the extra `network`.

        EPANET's own toolkit reads the file, and water then flows as it does in EPANET. Nodes and
        links keep their names. A tank or reservoir becomes a node of zero pressure at the elevation
        of its surface. The fluid is the one that you give to `solve`.

        Parameters
        ----------
        path : str or path-like
            The ``.inp`` file.
        roughness : float, array, str or dict, optional
            In m, or a material: for all the pipes, or for some by their names. The others keep the
            file's. A Hazen-Williams or Chezy-Manning coefficient is converted to the roughness that
            gives water the same loss.
        time : float or array
            The seconds from the start at which the patterns, controls and rules are read. Tanks
            stay at their initial levels, so this is no simulation over time.

        Returns
        -------
        Network

        Raises
        ------
        ValueError
            With EPANET's own words, for a file that it refuses.

        Warns
        -----
        DataWarning
            If coefficients were converted, with how near EPANET's answer that comes; and of
            controls that watch a pressure or a flow, which are settled for water.

        Examples
        --------
        >>> import pathlib
        >>> _ = pathlib.Path("town.inp").write_text('''
        ... [RESERVOIRS]
        ... lake 40
        ... [JUNCTIONS]
        ... town 5 20
        ... [PIPES]
        ... main lake town 900 200 0.1
        ... [OPTIONS]
        ... Units LPS
        ... Headloss D-W
        ... ''')
        >>> Network.from_epanet("town.inp").nodes["town"].demand
        0.02
        """
        return cls._of(read_file(path, roughness, time))

    @classmethod
    def from_wntr(
        cls,
        model: "WaterNetworkModel | str | os.PathLike[str]",
        roughness: Numbers | str | Mapping[str, Numbers | str] | None = None,
        *,
        time: Numbers = 0.0,
    ) -> "Network":
        """The network of a wntr model, as `from_epanet` reads the file that wntr writes of it.

        Parameters
        ----------
        model : wntr.network.WaterNetworkModel, str or path-like
            The model, or the name of an ``.inp`` file.
        roughness : float, array, str or dict, optional
            As for `from_epanet`.
        time : float or array
            As for `from_epanet`.

        Returns
        -------
        Network

        Raises
        ------
        ValueError
            For a model that EPANET refuses.

        Examples
        --------
        >>> import numpy as np
        >>> with np.printoptions():  # wntr's import would change them.
        ...     import wntr
        >>> model = wntr.network.WaterNetworkModel()
        >>> model.add_reservoir("lake", base_head=40)
        >>> model.add_junction("town", base_demand=0.02, elevation=5)
        >>> model.add_pipe("main", "lake", "town", length=900, diameter=0.2)
        >>> Network.from_wntr(model, roughness=1e-4)
        <Network of 2 nodes and 1 link>
        """
        return cls._of(read_wntr_model(model, roughness, time))

    @classmethod
    def _of(cls, imported: Imported) -> "Network":
        network = cls(imported.nodes, imported.links)
        imported.tell_of_conversion(lambda water: network.solve(water)._solved)
        return network

    @property
    def nodes(self) -> Mapping[Name, Node]:
        """Each `Node` by its name."""
        return MappingProxyType(self._nodes)

    @property
    def links(self) -> Mapping[Name, Link]:
        """Each `Link` by its name."""
        return MappingProxyType(self._links)

    def solve(self, fluid: Fluid, *, vapour_pressure: Numbers = 0.0) -> NetworkState:
        """The steady flow: every node balances, and every link has its line's pressure drop.

        The nodes balance to 1e-10 of the total flow, and the drops hold to 1e-7. A link that a
        yield stress or a check valve stops has a flow of exactly 0.

        Parameters
        ----------
        fluid : Fluid
            Any but `Batches`. Its temperature and its dose, if it has them, are carried along the
            links and mixed at the nodes.
        vapour_pressure : float or array
            Absolute, in Pa. The pipes are always full, so it decides only what is warned of.

        Returns
        -------
        NetworkState

        Raises
        ------
        ValueError
            If a demand would have to pass a check valve or a pump backwards, or the
            settings of valves contradict each other or the demands.
        ConvergenceError
            If no steady flow is found. Under ``errstate(invalid="nan")`` such a case is NaN.

        Warns
        -----
        RangeWarning
            As `Line.pressure_drop` does; where the liquid would boil, a valve chokes or a rating is
            exceeded; if a pump could not restart its line; and where stopped or closed links leave
            a pressure undetermined.

        Examples
        --------
        >>> import rheoduct as rd
        >>> nodes = {"in": rd.Node(pressure=[2e4, 6e4]), "out": rd.Node(pressure=0)}
        >>> links = {"pipe": rd.Link("in", "out", rd.Line([rd.Pipe(100, rd.Circle(0.1))]))}
        >>> mud = rd.Bingham(yield_stress=8, plastic_viscosity=0.1, density=1200)
        >>> Network(nodes, links).solve(mud).flow_rate["pipe"].round(5)
        array([0.     , 0.00465])
        """
        require_fluid(fluid)
        given = self._nodes, self._links, fluid
        is_usual = is_zero(vapour_pressure)
        if self._plan is not None and fluid._array_shapes() is not None and is_usual:
            return NetworkState(*given, solve(self._plan, fluid, 0.0))
        found = []

        def on_plain_arrays(parts: Parts, plain_fluid: Fluid, vapour: Array) -> Array:
            vapour = checked("vapour_pressure", NON_NEGATIVE, vapour)
            found.append(solve(self._plan or Plan(self._topology, parts), plain_fluid, vapour))
            return np.zeros(found[0].steps.shape)

        records = {"network": self._parts, "fluid": fluid}
        eager = {name: map_arrays(lambda _, x: computed(x), "", x) for name, x in records.items()}
        labels = apply(
            on_plain_arrays, eager, {"vapour_pressure": (computed(vapour_pressure), "Pa")}
        )
        return NetworkState(*given, found[0], labels)

    def __repr__(self) -> str:
        nodes, links = counted(len(self._nodes), "node"), counted(len(self._links), "link")
        return f"<Network of {nodes} and {links}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        return self._nodes == other._nodes and self._links == other._links

    def __hash__(self) -> int:
        return hash((frozenset(self._nodes), frozenset(self._links)))


def _checked(name: str, items: Any, kind: type) -> dict[Name, Any]:
    if not isinstance(items, Mapping):
        raise TypeError(f"{name} must be a dict of {kind.__name__}s by name; got {kind_of(items)}")
    for key, item in items.items():
        if not isinstance(item, kind):
            raise TypeError(f"{name}[{key!r}] must be a {kind.__name__}; got {kind_of(item)}")
    return dict(items)
