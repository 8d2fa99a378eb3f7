"""The [network], [[node]] and [[link]] tables of a case file."""

import dataclasses
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from rheoduct._case import fields
from rheoduct._case.elements import read_elements
from rheoduct._case.inputs import Inputs
from rheoduct._case.network import NetworkCase
from rheoduct._case.operation import read_flow
from rheoduct._case.recipe import Recipe, Variable, blaming
from rheoduct._case.settings import SWEEP_KEYS
from rheoduct._case.surroundings import with_shared
from rheoduct._case.table import Table, suggest
from rheoduct._developed import DEFAULT_LAW, TURBULENT_LAWS
from rheoduct._line import Line, material_roughness
from rheoduct._network import Link, Network, Node
from rheoduct._network.mixing import PASSENGERS
from rheoduct._network.valves import VALVES
from rheoduct._support import quantities as units

NETWORK_KEYS = ("network", "node", "link")
_KEYS = ("format", "title", "fluid", *NETWORK_KEYS, "surroundings", "sweep", "display")
_EPANET_KEYS = ("roughness", "material", "time")
_LINK_KEYS = ("name", "from", "to", "closed", "check_valve", "valve")
_ABSOLUTE = units.kind_for("Pa", "absolute")
_SAMPLES = 10_000
_MOST_WATCHED = 40  # Unless they are named.
_MOST_ROWS = 2_000_000


def read_network_case(file: Table, fluid: Recipe, inputs: Inputs, source: str) -> NetworkCase:
    for key in ("line", "operation", "baseline", "well"):
        if key in file:
            file.fail(key, "is for a single line, but this case has a network")
    file.allow(_KEYS)
    table = file.optional_table("network")
    table.allow(["turbulent_law", "demand_factor", "vapour_pressure", "epanet", *_EPANET_KEYS])
    law = table.choice("turbulent_law", TURBULENT_LAWS) if "turbulent_law" in table else DEFAULT_LAW
    nodes, links = _read_epanet(table, inputs, law)
    if "gradient" in (around := file.optional_table("surroundings")):
        around.fail(
            "gradient", "starts from a line's inlet, so give it in a link's own surroundings"
        )
    if "surroundings" in file:
        links = {name: _with_surroundings(file, link, inputs) for name, link in links.items()}
    if not nodes or "node" in file:
        tables = _by_name(file.tables("node"))
        nodes |= {name: _read_node(x, inputs, nodes.get(name)) for name, x in tables.items()}
    if not links or "link" in file:
        tables = _by_name(file.tables("link"))
        links |= {name: _read_link(file, x, inputs, nodes, law) for name, x in tables.items()}
    arguments: dict[str, Any] = {
        "node_names": tuple(nodes),
        "nodes": list(nodes.values()),
        "link_names": tuple(links),
        "links": list(links.values()),
    }
    if "demand_factor" in table:
        arguments["factor"] = inputs.read(table, "demand_factor", units.NUMBER, "zero or more")
    if inputs.listed and len(inputs.listed.values) * (len(nodes) + len(links)) > _MOST_ROWS:
        file.fail(inputs.listed.field, f"has too many values for {len(links):,} links")
    recipe = Recipe("", _network, arguments)
    network = inputs.nominal([fluid, recipe])[1]

    settings = file.optional_table("sweep")
    settings.allow([*SWEEP_KEYS, "nodes", "links"])
    others = {key: x for key, x in settings.entries.items() if key not in ("nodes", "links")}
    vapour: float | Variable = 0.0
    if "vapour_pressure" in table:
        vapour = inputs.read(table, "vapour_pressure", _ABSOLUTE, "zero or more")
    case = NetworkCase(fluid, recipe, vapour, _read_watched(settings, network))
    case._read_settings(file, Table({"samples": _SAMPLES} | others, settings.place), inputs, source)
    return case


def epanet_entries(path: Path, roughness: str | None) -> dict[str, Any]:
    """The tables that an EPANET file stands for. `roughness` is a length or a material."""
    table = {"epanet": path.name}
    if roughness is not None:
        table["roughness" if re.match(r"\s*[-+.\d]", str(roughness)) else "material"] = roughness
    return {"network": table}


def _read_epanet(table: Table, inputs: Inputs, law: str) -> tuple[dict[str, Any], dict[str, Any]]:
    if "epanet" not in table:
        for key in filter(table.__contains__, _EPANET_KEYS):
            table.fail(key, 'is for the network of an EPANET file, epanet = "name.inp"')
        return {}, {}
    roughness: Any = None
    if (wall := table.one_of("roughness", "material")) == "roughness":
        roughness = table.quantity(wall, units.ROUGHNESS, "zero or more")
    elif wall:
        with blaming(table.field(wall)):
            roughness = material_roughness(table.text(wall))
    time = inputs.read(table, "time", units.TIME, "zero or more") if "time" in table else 0.0
    if table.field("time") in inputs.distributions:
        table.fail("time", "must be one time or a list of them, not a distribution")
    path = inputs.path(table, "epanet")
    try:
        network = Network.from_epanet(path, roughness, inputs.nominal(time))
    except ValueError as error:
        table.fail("epanet", str(error))
    links = {
        name: dataclasses.replace(link, line=Line(link.line.elements, law))
        for name, link in network.links.items()
    }
    return dict(network.nodes), links


def _with_surroundings(file: Table, link: Link, inputs: Inputs) -> Recipe:
    elements = with_shared(file, list(link.line.elements), inputs)
    line = Recipe("", Line, {"elements": elements, "turbulent_law": link.line.turbulent_law})
    return Recipe("", partial(dataclasses.replace, link), {"line": line})


def _by_name(tables: list[Table]) -> dict[str, Table]:
    found: dict[str, Table] = {}
    for table in tables:
        if (name := _name(table, "name")) in found:
            table.refuse("name", f"is the name of {found[name].place} too")
        found[name] = table
    return found


def _name(table: Table, key: str) -> str:
    return str(table.get(key, "expected a name in quotes", str, int))


def _read_node(table: Table, inputs: Inputs, replaced: Node | None) -> Recipe:
    """What it leaves out is that of the EPANET file's node of its name, if there is one."""
    table.allow(["name", "demand", "pressure", "elevation", "position", "temperature", "dose"])
    values: dict[str, Any] = {}
    if replaced:
        values = {
            field.name: getattr(replaced, field.name) for field in dataclasses.fields(replaced)
        }
    if (given := table.one_of("demand", "pressure")) == "demand":
        values |= {"demand": read_flow(table, given, inputs), "pressure": None}
    elif given:
        pressure = inputs.read(table, given, units.PRESSURE, "any")
        values |= {"demand": 0.0, "pressure": pressure}
    if "elevation" in table:
        values["elevation"] = inputs.read(table, "elevation", units.LENGTH, "any")
    for field in dataclasses.fields(Node):
        if field.name in PASSENGERS and (key := fields.key_of(field)) in table:
            values[field.name] = inputs.read(
                table, key, fields.kind_of(field), fields.sign_of(field)
            )
    if "position" in table:
        values["position"] = tuple(table.get("position", "expected two numbers, [x, y]", list))
    return Recipe(table.place, type(replaced) if replaced else Node, values)


def _read_link(
    file: Table, table: Table, inputs: Inputs, nodes: Mapping[str, Any], law: str
) -> Recipe:
    """It has [[link.line]] tables, or else the keys of one pipe."""
    if "line" in table:
        table.allow([*_LINK_KEYS, "line"])
        elements = table.tables("line")
    else:
        own = {key: x for key, x in table.entries.items() if key not in _LINK_KEYS}
        elements = [Table({"type": "pipe"} | own, table.place)]
    line = {
        "elements": with_shared(file, read_elements(elements, inputs), inputs),
        "turbulent_law": law,
    }
    values: dict[str, Any] = {"line": Recipe(table.place, Line, line)}
    for key, end in (("from", "start"), ("to", "end")):
        values[end] = name = _name(table, key)
        if name not in nodes:
            table.refuse(key, f"is not the name of a node. {_nearest(name, nodes)}")
    if "closed" in table:
        values["closed"] = table.flag("closed")
    if table.entries.get("check_valve") == "reversed":
        values["check_valve"] = "reversed"
    elif "check_valve" in table:
        values["check_valve"] = table.get("check_valve", 'expected true, false or "reversed"', bool)
    if "valve" in table:
        values["valve"] = _read_valve(table.table("valve"), inputs)
    return Recipe(table.place, Link, values)


def _read_valve(table: Table, inputs: Inputs) -> Recipe:
    kinds = fields.by_name(VALVES)
    flow = fields.Special(("flow_rate",), lambda own, _: read_flow(own, "flow_rate", inputs))
    kind = kinds[table.choice("type", kinds)]
    return fields.read_record(table, kind, inputs, {"flow_rate": flow}, "type")


def _read_watched(table: Table, network: Network) -> dict[str, list[str]]:
    """The nodes and links that a sweep reports: by default all, if they are few."""
    free = [name for name, node in network.nodes.items() if node.pressure is None]
    is_named = "nodes" in table or "links" in table
    if not is_named and (len(free) + len(network.links) <= _MOST_WATCHED or not free):
        return {"pressure": free, "flow_rate": list(network.links)[:_MOST_WATCHED]}
    watched: dict[str, list[str]] = {}
    for key, quantity in (("nodes", "pressure"), ("links", "flow_rate")):
        names = table.items(key, "expected a list of names") if key in table else Table({})
        watched[quantity] = [_name(names, place) for place in names.entries]
        for place, name in zip(names.entries, watched[quantity], strict=True):
            if name not in (known := getattr(network, key)):
                names.refuse(place, f"is not among the {key}. {_nearest(name, known)}")
    return watched


def _nearest(name: str, known: Mapping[str, Any]) -> str:
    hint = suggest(name, known)
    return hint if len(known) <= _MOST_WATCHED else hint.partition("Expected")[0]


def _network(
    node_names: tuple[str, ...],
    nodes: list[Node],
    link_names: tuple[str, ...],
    links: list[Link],
    factor: Any = None,
) -> Network:
    if factor is not None:
        nodes = [
            dataclasses.replace(x, demand=x.demand * factor) if x.pressure is None else x
            for x in nodes
        ]
    by_name = dict(zip(node_names, nodes, strict=True)), dict(zip(link_names, links, strict=True))
    return Network(*by_name)
