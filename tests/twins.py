"""The same objects in `rheoduct` and `rheoduct.reference`, and seeded random ones."""

import dataclasses
import math

import numpy as np

import rheoduct as rd

ref = rd.reference


def twin(item, library=ref):
    """The same fluid, section, element or line, from the other library's classes."""
    if isinstance(item, list | tuple):
        return type(item)(twin(part, library) for part in item)
    if isinstance(item, dict):
        return {key: twin(value, library) for key, value in item.items()}
    if not dataclasses.is_dataclass(item):
        return item.tolist() if hasattr(item, "tolist") else item
    if not hasattr(rd, name := type(item).__name__):  # A row, such as a layer.
        return tuple(twin(part, library) for part in item)
    if name == "Batches":
        return library.Batches(twin(item.fluids, library), twin(item.volumes, library))
    arguments = {}
    for field in dataclasses.fields(item):
        if field.init and (value := twin(getattr(item, field.name), library)) != field.default:
            arguments[field.name] = value
    return getattr(library, name)(**arguments)


def parameters(model, rate, n, stress=1.0, floor=0.0):
    """Of a curve of any listed model that bends at `rate`, near `stress`."""
    values = model._bent_at(np.float64(rate), np.float64(n))
    for field in dataclasses.fields(model):
        role = field.metadata.get("role")
        if role == "floor":
            values[field.name] = floor * stress / rate
        elif role not in (None, "index", "time"):
            values[field.name] = values[field.name] * stress
    return {name: float(value) for name, value in values.items()}


def spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def random_fluid(rng, model):
    rate, viscosity = spread(rng, 0.1, 1000), spread(rng, 2e-3, 0.3)
    floor = rng.choice([0, spread(rng, 1e-3, 0.3)])
    curve = parameters(model, rate, rng.uniform(0.25, 1.3), rate * viscosity, floor)
    return getattr(ref, model.__name__)(density=rng.uniform(700, 1800), **curve)


POLYMERS = {
    "saturated": lambda rng: {"saturated": True},
    "relaxation": lambda rng: {"relaxation_time": spread(rng, 1e-5, 1)},
    "onset": lambda rng: {
        "onset_stress": spread(rng, 0.1, 30),
        "slope_increment": rng.uniform(2, 25),
    },
    "plain": lambda rng: {"drag_reduction": rng.uniform(0, 0.8)},
    "dose": lambda rng: {
        "dose_wppm": spread(rng, 1, 200),
        "max_drag_reduction": rng.uniform(0.2, 0.85),
        "half_dose_wppm": spread(rng, 2, 40),
        "decay_length": rng.choice([math.inf, spread(rng, 5, 500), spread(rng, 5, 500)]),
    },
}


def random_polymer(rng, base, description):
    numbers = POLYMERS[description](rng)
    return ref.PolymerSolution(base=base, asymptote=rng.choice(["virk", "tung"]), **numbers)


def random_pipe(rng, section):
    length = section.hydraulic_diameter * spread(rng, 100, 3000)
    roughness = rng.choice([0, section.hydraulic_diameter * spread(rng, 1e-5, 0.02)])
    return ref.Pipe(length, section, roughness, length * rng.uniform(-0.002, 0.002))


def random_line(rng, law="dodge_metzner"):
    """Two round pipes with a step between them, fittings, and perhaps a tank at either end."""
    bore = spread(rng, 0.02, 0.5)
    first, second = (random_pipe(rng, ref.Circle(bore * rng.uniform(0.7, 1.4))) for _ in range(2))
    narrows = second.section.diameter < first.section.diameter
    elements = [
        *[ref.Entrance()] * rng.randrange(2),
        ref.Fitting(rng.choice(rd.fittings.names()), rng.randrange(1, 4)),
        first,
        ref.Contraction() if narrows else ref.Expansion(),
        second,
        ref.Fitting(k=rng.uniform(0, 3), polymer_ratio=rng.uniform(1, 1.5)),
        *[ref.Exit()] * rng.randrange(2),
    ]
    return ref.Line(elements, law)


def random_flow(rng, line, fluid):
    """In either direction; laminar, transitional and turbulent about equally often."""
    low, high = rng.choice([(1e-3, 1), (1, 2), (2, 30)])
    return rng.choice([1, 1, -1]) * line.transition_flow_rate(fluid) * spread(rng, low, high)
