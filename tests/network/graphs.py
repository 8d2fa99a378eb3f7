"""Networks to try, and the check that every answer must pass."""

import dataclasses
from functools import partial

import numpy as np

import rheoduct as rd

WATER = rd.Newtonian(viscosity=1e-3, density=1000)
FLUIDS = {
    "water": WATER,
    "oil": rd.Newtonian(viscosity=0.04, density=900),
    "thinning": rd.PowerLaw(consistency=0.05, n=0.6, density=1000),
    "very thinning": rd.PowerLaw(consistency=3, n=0.2, density=1000),
    "thickening": rd.PowerLaw(consistency=0.01, n=1.5, density=1300),
    "bingham": rd.Bingham(yield_stress=5, plastic_viscosity=0.02, density=1200),
    "sludge": rd.HerschelBulkley(yield_stress=12, consistency=0.4, n=0.6, density=1020),
    "paste": rd.HerschelBulkley(yield_stress=20, consistency=8, n=0.2, density=1500),
    "carreau": rd.Carreau(zero_shear_viscosity=0.5, time_constant=2, n=0.4, density=1000),
    "polymer": rd.PolymerSolution(base=WATER, onset_stress=0.5, slope_increment=10),
}


def pipe(length, diameter, roughness=0.0, rise=0.0):
    return rd.Line([rd.Pipe(length, rd.Circle(diameter), roughness, rise)])


def spread(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_network(seed, size=20, bores=(0.04, 0.2), lengths=(5, 500), machines=False):
    """A random tree with loops. Only links beyond the tree may be closed or one-way."""
    rng = np.random.default_rng(seed)
    scale, nodes, links = spread(rng, 1e-5, 1e-2) * (rng.random() > 0.15), {}, {}
    for k in range(size):
        elevation = rng.uniform(0, 10)
        if k == 0 or rng.random() < 2 / size:
            nodes[k] = rd.Node(pressure=rng.uniform(0, 4e5), elevation=elevation)
        else:
            demand = scale * rng.uniform(-0.3, 1) * (rng.random() < 0.5)
            nodes[k] = rd.Node(demand=demand, elevation=elevation)
    pairs = [(k, int(rng.integers(max(k - 8, 0), k))) for k in range(1, size)]
    pairs += [rng.choice(size, 2, replace=False).tolist() for _ in range(size // 2)]
    for k, pair in enumerate(pairs):
        bore, options = spread(rng, *bores), {}
        elements = [rd.Pipe(spread(rng, *lengths), rd.Circle(bore), bore * 1e-3 * rng.random())]
        if machines and rng.random() < 0.3:
            elements.append(rd.Fitting(rng.choice(["elbow", "globe valve"])))
        if machines and rng.random() < 0.1:
            elements += rd.Contraction(), rd.Pipe(3, rd.Circle(0.7 * bore)), rd.Nozzle(bore**2 / 9)
        if machines and k >= size - 1:
            draw = rng.random()
            options = {"closed": draw < 0.1, "check_valve": 0.1 < draw < 0.4}
            if 0.4 < draw < 0.5:
                options["check_valve"] = "reversed"
            elif draw > 0.8:
                flows, head = bore**2 * np.array([0, 1, 2]), spread(rng, 5, 80)
                elements.insert(0, rd.Pump(flows, head * np.array([1, 0.85, 0.4])))
        links[k] = rd.Link(*pair[:: rng.choice([1, -1])], rd.Line(elements), **options)
    return rd.Network(nodes, links)


def with_valves(network, seed, share=0.4):
    """Valves in links beyond the tree, where none can starve a node, and zones behind reducers."""
    rng, size = np.random.default_rng([seed, 1]), len(network.nodes)
    nodes, links = dict(network.nodes), dict(network.links)
    for k, link in network.links.items():
        if k >= size - 1 and link.check_valve != "reversed" and rng.random() < share:
            flow = link.line.elements[-1 if len(link.line.elements) == 1 else 0]
            flow = flow.section.diameter**2 if isinstance(flow, rd.Pipe) else 1e-2
            choices = [
                rd.PressureReducing(rng.uniform(0, 3e5)),
                rd.PressureSustaining(rng.uniform(0, 4e5)),
                rd.FlowControl(flow * spread(rng, 1e-2, 1)),
            ]
            links[k] = dataclasses.replace(link, valve=choices[rng.integers(3)])
    scale = max(node.demand for node in nodes.values())
    for zone in range(size, size + 2):
        nodes[zone] = rd.Node(demand=scale * rng.integers(3), elevation=rng.uniform(0, 10))
        for feed in rng.choice(zone, rng.integers(1, 3)).tolist():
            line = pipe(spread(rng, 1, 100) * (rng.random() < 0.7), 0.1)
            valve = rd.PressureReducing(rng.uniform(0, 3e5))
            links[len(links)] = rd.Link(feed, zone, line, valve=valve)
    return rd.Network(nodes, links)


def hot_water():
    known = {278.15: (1.518e-3, 1000), 323.15: (5.465e-4, 988), 373.15: (2.816e-4, 958.4)}
    measured = {k: rd.Newtonian(viscosity=mu, density=rho) for k, (mu, rho) in known.items()}
    return rd.ThermalFluid(measured=measured, temperature=353.15, heat_capacity=4190)


def cooled(network, seed, coefficients=(0.3, 5)):
    """With most of its pipes in cold ground, and supplies of several temperatures."""
    rng = np.random.default_rng([seed, 2])

    def buried(element):
        if not isinstance(element, rd.Pipe) or rng.random() < 0.1:
            return element
        ground = rd.Surroundings(285, overall_coefficient=spread(rng, *coefficients))
        return dataclasses.replace(element, surroundings=ground)

    nodes = {
        k: dataclasses.replace(x, temperature=rng.uniform(320, 365))
        for k, x in network.nodes.items()
        if x.pressure is not None or np.all(x.demand < 0)
    }
    links = {
        k: dataclasses.replace(x, line=rd.Line(map(buried, x.line.elements)))
        for k, x in network.links.items()
    }
    return rd.Network({**network.nodes, **nodes}, links)


def grid(side, demand=1.0, seed=0):
    """A square of streets fed at two corners. `demand` is the total in m³/s, or an array."""
    rng = np.random.default_rng(seed)
    shares = iter(rng.uniform(0, 2 / side**2, side**2).tolist())
    nodes = {
        (i, j): rd.Node(demand=demand * next(shares)) for i in range(side) for j in range(side)
    }
    nodes[0, 0], nodes[side - 1, side - 1] = rd.Node(pressure=9e5), rd.Node(pressure=8.8e5)
    lines = [pipe(length, bore, 1e-4) for length in (60, 100, 150) for bore in (0.2, 0.3, 0.4)]
    pairs = [(a, b) for a in nodes for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in nodes]
    chosen = rng.integers(len(lines), size=len(pairs)).tolist()
    return nodes, {k: rd.Link(*pair, lines[chosen[k]]) for k, pair in enumerate(pairs)}


def check(state):
    """One case: the nodes balance, and each link has its own line's drop or holds its own."""
    fluid, pressure, flow = state.fluid, dict(state.pressure), dict(state.flow_rate)
    weight = fluid._viscous().density * 9.80665
    surplus = {name: -node.demand for name, node in state.nodes.items()}
    highest = max(abs(node.elevation) for node in state.nodes.values())
    rounding = 3e-14 * (np.nanmax(np.abs(list(pressure.values()))) + 2 * weight * highest)
    for name, link in state.links.items():
        surplus[link.start] -= flow[name]
        surplus[link.end] += flow[name]
        pumps = any(isinstance(element, rd.Pump) for element in link.line.elements)
        way = -1 if link.check_valve == "reversed" else int(link.check_valve or pumps)
        way = 1 if isinstance(link.valve, rd.PressureReducing | rd.PressureSustaining) else way
        assert flow[name] * way >= 0, name
        if link.closed:
            assert flow[name] == 0, name
            continue
        rise = state.nodes[link.end].elevation - state.nodes[link.start].elevation
        rise -= sum(getattr(element, "rise", 0) for element in link.line.elements)
        drop = pressure[link.start] - pressure[link.end] - weight * rise
        if flow[name]:
            low = high = link.line.pressure_drop(fluid, flow[name])
        else:
            low = -np.inf if way > 0 else link.line.pressure_drop(fluid, -1e-80)
            high = np.inf if way < 0 else link.line.restart_pressure(fluid)
        slack = 1e-7 * (abs(drop) + pumps * abs(link.line.restart_pressure(fluid))) + rounding
        if link.valve and not np.isnan(drop):
            slack += 1e3 * rounding
            if _throttles(link, state.valve[name], pressure, flow[name], 1e5 * rounding):
                high = np.inf
        assert np.isnan(drop) or low - slack <= drop <= high + slack, (name, low, drop, high)
    supplied = sum(max(-x, 0) for k, x in surplus.items() if state.nodes[k].pressure is not None)
    supplied += sum(max(-node.demand, 0) for node in state.nodes.values())
    total = max(supplied, *map(abs, flow.values()))
    for name, node in state.nodes.items():
        assert node.pressure is not None or abs(surplus[name]) <= 1e-10 * total, name


def _throttles(link, state, pressure, flow, slack):
    """Whether a valve may take any of the drop, once its state agrees with its setting."""
    if isinstance(link.valve, rd.FlowControl):
        past, slack = flow - link.valve.flow_rate, 1e-9 * link.valve.flow_rate
    elif isinstance(link.valve, rd.PressureReducing):
        past = pressure[link.end] - link.valve.pressure
    else:
        past = link.valve.pressure - pressure[link.start]
    assert {"active": abs(past) <= slack, "open": past <= slack, "closed": flow == 0}[state], link
    return past >= -slack


def check_mixed(state):
    """One case: each link has its own line's drop, and mass, heat and polymer all balance."""
    own, is_thermal = state.fluid, isinstance(state.fluid, rd.ThermalFluid)
    dose = getattr(own.measured[0].fluid if is_thermal else own, "dose_wppm", None)
    density = own._viscous().density
    carried = {k: np.array([1, state.temperature[k], state.dose_wppm[k]]) for k in state.nodes}
    arriving = {name: np.zeros(3) for name in state.nodes}
    for name, link in state.links.items():
        if not (flow := state.flow_rate[name]):
            continue
        before, after = (link.start, link.end)[:: 1 if flow > 0 else -1]
        fluid, (_, kelvin, entering) = own, carried[before]
        if dose is not None:
            fluid = fluid._mapped(partial(dataclasses.replace, dose_wppm=entering))
        fluid = dataclasses.replace(fluid, temperature=kelvin) if is_thermal else fluid
        line, rate = state.line(name), flow * density / fluid._viscous().density
        for element in line.elements[:: 1 if flow > 0 else -1] if dose is not None else ():
            decay = np.exp(-getattr(element, "length", 0) / own._members()[0].decay_length)
            entering = entering * decay * (not isinstance(element, rd.Pump))
            entering += element.dose_wppm if isinstance(element, rd.Injection) else 0
        kelvin = line.outlet_temperature(fluid, rate) if is_thermal else np.nan
        arriving[after] += abs(flow) * np.array([1, kelvin, entering])
        if state.valve.get(name) != "active":
            drop = state.pressure[link.start] - state.pressure[link.end]
            assert np.isclose(drop, line.pressure_drop(fluid, rate), rtol=1e-7, atol=1e-3), name
    total = max(map(abs, state.flow_rate.values()))
    for name, node in state.nodes.items():
        assert node.pressure is not None or abs(state.demand[name] - node.demand) <= 1e-10 * total
        kelvin = node.temperature or getattr(own, "temperature", np.nan)
        supplied = [1, kelvin, (dose or 0) if node.dose_wppm is None else node.dose_wppm]
        entered = arriving[name] + max(-state.demand[name], 0) * np.array(supplied)
        miss = np.nan_to_num(entered - entered[0] * carried[name])
        assert np.all(
            np.abs(miss) <= 1e-9 * max(entered[0], 1e-3 * total) * np.array([1, 300, 20])
        ), name
