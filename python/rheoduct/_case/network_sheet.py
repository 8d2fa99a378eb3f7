"""The tables and sentences of a solved network."""

from collections.abc import Iterator

from rheoduct._case.wording import Described, label
from rheoduct._network import NetworkState
from rheoduct._report import Block, Grid, Rows
from rheoduct._support.tables import cell_text, figure
from rheoduct._support.wording import counted

_MOST_ROWS_SHOWN = 200


def blocks(case: Described, state: NetworkState, table: Rows) -> Iterator[Block]:
    headings, rows = table
    for noun in ("node", "link"):
        own = [row for row in rows if row[0] == noun]
        used = [k for k in range(2, len(headings)) if own[0][k] is not None]
        titles = [headings[k] if case.listed and k == 2 else _title(headings[k]) for k in used]
        shown = [[cell_text(row[k]) for k in (1, *used)] for row in own[:_MOST_ROWS_SHOWN]]
        yield Grid([label(noun), *titles], shown)
        if (left_out := len(own) - len(shown)) > 0:
            yield f"... and {counted(left_out, 'more row')}; --csv and --json have them all."
    if case.listed:
        return
    (flow_unit, flow_size), (unit, size) = case.display["flow_rate"], case.display["pressure"]
    supplied = -sum(min(demand, 0) for demand in state.demand.values())
    yield f"{figure(supplied / flow_size)} {flow_unit} flows through the network."
    if served := {name: state.pressure[name] for name, x in state.nodes.items() if x.demand > 0}:
        name = min(served, key=served.__getitem__)
        yield f"The lowest pressure at a demand is {figure(served[name] / size)} {unit}, at {name}."


def _title(heading: str) -> str:
    name, _, unit = heading.removesuffix("]").partition(" [")
    return f"{label(name)}\n{unit}".strip()
