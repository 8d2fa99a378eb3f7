"""The temperature and the dose at each node of a network: the mean, by mass, of what arrives."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from rheoduct.reference._fluids import Fluid


class Mixture:
    """`links` are the network's, each with the rise that its nodes give it."""

    def __init__(
        self, nodes: Mapping[Hashable, Any], links: Mapping[Hashable, Any], fluid: Any
    ) -> None:
        self.nodes, self._fluid = nodes, fluid
        kelvin = getattr(fluid, "temperature", None)
        self._own = kelvin, getattr(fluid._entering() if kelvin else fluid, "dose_wppm", None)
        self.temperature = dict.fromkeys(nodes, self._own[0] or math.nan)
        self.dose = dict.fromkeys(nodes, self._own[1] or 0.0)
        self._mixes = self._own != (None, None)
        self.links = {k: self._completed(x) if self._mixes else x for k, x in links.items()}
        self._upstream = {name: link.start for name, link in links.items()}

    def _completed(self, link: Any) -> Any:
        pipes = link.line._pipes()
        rise = self.nodes[link.end].elevation - self.nodes[link.start].elevation
        length = sum(pipe.length for pipe in pipes)

        def completed(element: Any) -> Any:
            if getattr(element, "dose_wppm", 0) is None:
                return replace(element, dose_wppm=self._own[1])
            if element in pipes and rise and length and not any(pipe.rise for pipe in pipes):
                return replace(element, rise=rise * element.length / length)
            return element

        return replace(link, line=replace(link.line, elements=map(completed, link.line.elements)))

    def entering(self, link: Hashable) -> Fluid:
        fluid, node = self._fluid, self._upstream[link]
        if self._own[1] is not None:
            fluid = fluid._mapped(lambda each: replace(each, dose_wppm=self.dose[node]))
        found: Fluid = replace(fluid, temperature=self.temperature[node]) if self._own[0] else fluid
        return found

    def mix(self, flows: Mapping[Hashable, float]) -> bool:
        """Once at each node. Tells whether anything has changed."""
        if not self._mixes:
            return False
        before = dict(self._upstream), dict(self.temperature), dict(self.dose)
        self._upstream = {k: x.end if flows[k] < 0 else x.start for k, x in self.links.items()}
        for name, node in self.nodes.items():
            own = [k for k, x in self.links.items() if name in (x.start, x.end) and flows[k]]
            streams = [self._leaving(k, flows[k]) for k in own if self._upstream[k] != name]
            taken = sum(abs(flows[k]) for k in own) - 2 * sum(stream[0] for stream in streams)
            supply = max(-node.demand if node.pressure is None else taken, 0)
            dose = (self._own[1] or 0.0) if node.dose_wppm is None else node.dose_wppm
            streams.append((supply, node.temperature or self._own[0] or math.nan, dose))
            if total := sum(stream[0] for stream in streams):
                self.temperature[name] = sum(flow * x for flow, x, _ in streams) / total
                self.dose[name] = sum(flow * x for flow, _, x in streams) / total
        changes = (
            abs(now[k] - then[k]) > 1e-9 * then[k] + 1e-12
            for now, then in zip((self.temperature, self.dose), before[1:], strict=True)
            for k in now
        )
        return self._upstream != before[0] or any(changes)

    def _leaving(self, link: Hashable, flow: float) -> tuple[float, float, float]:
        fluid = self.entering(link)
        rate = abs(flow) * self._fluid._curve().density / fluid._curve().density
        *_, last = self.links[link].line._walk(fluid, rate, flow < 0).points()
        is_known = not math.isnan(last.temperature)
        kelvin = last.temperature if is_known else self.temperature[self._upstream[link]]
        return abs(flow), kelvin, last.dose
