"""The tables and sentences of `rheoduct run`, for a case that is a network."""

from typing import TYPE_CHECKING

from rheoduct._support.tables import figure, text_table
from rheoduct._support.wording import counted
from rheoduct.cli._terminal import say
from rheoduct.cli._wording import label

if TYPE_CHECKING:
    from rheoduct import Case, NetworkState

_MOST_ROWS_SHOWN = 200


def show(case: "Case", state: "NetworkState") -> None:
    headings, rows = case.to_table(state)
    for noun in ("node", "link"):
        own = [row for row in rows if row[0] == noun]
        used = [k for k in range(2, len(headings)) if own[0][k] is not None]
        titles = [headings[k] if case.listed and k == 2 else _title(headings[k]) for k in used]
        shown = [[row[k] for k in (1, *used)] for row in own[:_MOST_ROWS_SHOWN]]
        say(text_table([label(noun), *titles], shown))
        if (left_out := len(own) - len(shown)) > 0:
            say(f"... and {counted(left_out, 'more row')}; --csv and --json have them all.")
        say()
    if case.listed:
        return
    (flow_unit, flow_size), (unit, size) = case.display["flow_rate"], case.display["pressure"]
    supplied = -sum(min(demand, 0) for demand in state.demand.values())
    say(f"{figure(supplied / flow_size)} {flow_unit} flows through the network.")
    if served := {name: state.pressure[name] for name, x in state.nodes.items() if x.demand > 0}:
        name = min(served, key=served.__getitem__)
        say(f"The lowest pressure at a demand is {figure(served[name] / size)} {unit}, at {name}.")


def _title(heading: str) -> str:
    name, _, unit = heading.removesuffix("]").partition(" [")
    return f"{label(name)}\n{unit}".strip()
