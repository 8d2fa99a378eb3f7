"""A case that describes a network."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial, reduce
from typing import Any, Literal

import numpy as np

import rheoduct as rd
from rheoduct._case import network_sheet
from rheoduct._case.case import Case
from rheoduct._case.recipe import DENSITY, Recipe, blaming, build
from rheoduct._case.settings import KEYS_BY_SI_UNIT
from rheoduct._case.table import CaseError
from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._network import Network, NetworkState, tables
from rheoduct._report import Block, Draw, Rows
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.tables import heading
from rheoduct._sweep import Summaries

LOWEST_PRESSURE = "lowest_pressure"
# A sweep's chunk holds about this many pressures and flows.
_NUMBERS_IN_A_CHUNK = 2**22


class NetworkCase(Case):
    """A fluid and a network. `solve` gives a `NetworkState`."""

    is_network = True

    def __init__(
        self, fluid: Recipe, network: Recipe, vapour: Any, watched: dict[str, list[str]]
    ) -> None:
        self._fluid, self._network, self._watched = fluid, network, watched
        self._vapour = vapour

    @property
    def unknown(self) -> None:
        """None, as every flow and pressure is sought."""
        return None

    @property
    def fluid(self) -> Fluid:
        """The fluid, with its distributions at their medians."""
        fluid: Fluid = self._inputs.nominal(self._fluid)
        return fluid

    @property
    def line(self) -> Line:
        """Raises CaseError: each link has a line of its own."""
        raise CaseError(f"{self._source}: this case is a network, and a single line is needed")

    @property
    def network(self) -> Network:
        """The network, with its distributions at their medians."""
        with blaming(self._source):
            return _built(self._fluid, self._network, self._inputs.values)[1]

    def solve(self) -> NetworkState:  # type: ignore[override]
        """The steady flow, with every distribution at its median. See `Network.solve`."""
        with blaming(self._source):
            fluid, network = _built(self._fluid, self._network, self._inputs.values)
            return network.solve(fluid, vapour_pressure=build(self._vapour, self._inputs.values))

    def to_dict(self, solution: Any) -> dict[str, Any]:
        """As `Case.to_dict`, with the results of each node and link by its name."""
        result: dict[str, Any] = {"title": self.title}
        if self.listed:
            field = self.listed.field
            result["listed"] = {"field": field, "values": self._inputs.values[field]}
        for noun, columns in tables.COLUMNS.items():
            found = columns(solution._solved)
            result[f"{noun}s"] = {
                name: {key: column[..., k] for key, column in found.items()}
                for k, name in enumerate(tables.names_of(solution._solved, noun))
            }
        return result

    def to_table(self, solution: Any) -> Rows:
        """As `Case.to_table`, with the nodes' rows and then the links'."""
        units = {unit: self.display[key] for unit, key in KEYS_BY_SI_UNIT.items()}
        units["K"] = self.display["temperature"]
        listed = self.listed
        cases = (heading(listed.field, listed.unit), listed.values) if listed else None
        headings, rows = tables.as_one_table(solution._solved, units, cases)
        return headings, list(map(list, rows))

    def sweep(
        self,
        samples: int | None = None,
        *,
        seed: int | None = None,
        method: Literal["random", "sobol"] | None = None,
        executor: Any = None,
        progress: bool | None = None,
        total_sensitivity: bool | None = None,
    ) -> Summaries:
        """As `Case.sweep`, for ``"lowest_pressure"``, ``"pressure[a]"`` and ``"flow_rate[b]"``.

        The lowest pressure is among the nodes whose pressure is not fixed; a and b stand for the
        nodes and links that the file's ``[sweep]`` names.
        """
        self._require_uncertainty()
        with collect_range_warnings() as at_medians:
            nominal = self.solve()
        cases = _NUMBERS_IN_A_CHUNK // (len(nominal.nodes) + len(nominal.links))
        chunk_size = 2 ** min(max(cases.bit_length() - 1, 6), 16)
        chosen = {"samples": samples, "seed": seed, "method": method, "chunk_size": chunk_size}
        chosen["total_sensitivity"] = total_sensitivity
        return self._sample((), chosen, at_medians, executor=executor, progress=progress)

    def _blocks(self, solution: Any, result: dict[str, Any]) -> Iterable[Block]:
        return network_sheet.blocks(self, solution, self.to_table(solution))

    def _plots(self, solution: Any) -> dict[str, Draw]:
        kinds = {"flow": "flow_rate", "pressure": "pressure", "regime": "regime"}
        kinds |= {name.partition("_")[0]: name for name in solution._solved.carried}
        return {kind: partial(self._draw, solution, by) for kind, by in kinds.items()}

    def _draw(self, solution: Any, by: Any, ax: Any) -> None:
        if self.listed:
            raise ValueError(f"a plot shows one state of a network; {self.listed.field} is a list")
        rd.plot.network(solution, by, unit=self.display.get(by), ax=ax)

    def _records(self, solution: Any) -> dict[str, Any]:
        """Those of the file by their places in it, and those of an EPANET file by their names."""
        records = {"fluid": solution.fluid}
        for noun, parts in (("node", solution.nodes), ("link", solution.links)):
            places = {str(x["name"]): k for k, x in enumerate(self._entries.get(noun, ()), start=1)}
            records |= {f"{noun}[{places.get(x) or repr(x)}]": each for x, each in parts.items()}
        return records

    def _has_answers(self, solution: Any) -> bool:
        return not np.isnan(list(solution.flow_rate.values())).all()

    def _with_profile(self, sheet: Any, solution: Any) -> Any:
        raise CaseError(f"{self._source}: a profile is for a single line, and this is a network")

    def _sweep_model(
        self, extra: tuple[str, ...] = ()
    ) -> tuple[Callable[..., Any], dict[str, Any]]:
        model = partial(
            _outputs, self._fluid, self._network, self._vapour, self._watched, self._inputs.values
        )
        return model, self._inputs.distributions


def _built(fluid: Recipe, network: Recipe, values: Mapping[str, Any]) -> tuple[Fluid, Network]:
    made: Fluid = build(fluid, values)
    return made, build(network, {**values, DENSITY.name: made._viscous().density})


def _outputs(
    fluid: Recipe,
    network: Recipe,
    vapour: Any,
    watched: dict[str, list[str]],
    medians: Mapping[str, Any],
    /,
    **samples: Any,
) -> dict[str, Any]:
    made, built = _built(fluid, network, values := {**medians, **samples})
    state, outputs = built.solve(made, vapour_pressure=build(vapour, values)), {}
    if free := [name for name, node in built.nodes.items() if node.pressure is None]:
        outputs[LOWEST_PRESSURE] = reduce(np.fmin, (state.pressure[name] for name in free))
    for quantity, names in watched.items():
        for each in (quantity, *(state._solved.carried if quantity == "pressure" else ())):
            outputs |= {f"{each}[{name}]": getattr(state, each)[name] for name in names}
    return outputs
