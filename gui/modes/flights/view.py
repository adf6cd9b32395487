"""All that the mode shows of an airline and its plan, worked out off the GUI thread."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from routescope.core.errors import InputError
from routescope.core.flights.inputs import Airline
from routescope.core.flights.io.demand import AirportFinder
from routescope.core.flights.io.report import airport_nodes
from routescope.core.flights.io.traffic import AirportTraffic, LinkTraffic, airport_traffic, link_traffic
from routescope.core.flights.plan import Leg, Plan
from routescope.core.graph.map import Map
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Geometry, arcs

_FEW_AIRPORTS = 50


@dataclass(eq=False)
class View:
    airline: Airline
    map: Map
    plan: Plan | None
    nodes: dict[str, int]  # by code
    hub: str = ""  # its code
    faults: dict[int, str] = field(default_factory=dict)  # by row of the demand
    links: list[LinkTraffic] = field(default_factory=list)
    airports: dict[str, AirportTraffic] = field(default_factory=dict)
    course: Geometry = field(default_factory=lambda: Geometry(()))  # of all links
    link_of: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))  # for each of its segments
    rotation_of: list[int] = field(default_factory=list)  # for each flight

    def seats_on(self, leg: Leg) -> int:
        assert self.plan
        return self.plan.seats_of(self.plan.rotations[self.rotation_of[leg.flight]])

    def point(self, code: str) -> tuple[float, float]:
        return float(self.map.x[self.nodes[code]]), float(self.map.y[self.nodes[code]])

    def title(self, code: str) -> str:
        airport = self.map.airports[self.nodes[code]]
        return f"{code} {airport.city or airport.name}".strip()

    def main_places(self) -> np.ndarray:
        """The (x, y) of the plan's airports, without a few far ones that would make all the rest small."""
        places = np.array([self.point(code) for code in self.airports]).reshape(-1, 2)
        if len(places) < _FEW_AIRPORTS:
            return places
        low, high = np.percentile(places, (10, 90), axis=0)
        margin = 0.45 * (high - low)
        return places[((places >= low - margin) & (places <= high + margin)).all(axis=1)]

    def arcs(self, ends: list[tuple[str, str]]) -> tuple[Geometry, np.ndarray]:
        """The great circles between pairs of codes, and the pair that each segment belongs to."""
        nodes = np.array([self.nodes[code] for pair in ends for code in pair], np.int64)
        return arcs(np.column_stack([self.map.x[nodes], self.map.y[nodes]]))


def make_view(map: Map, airline: Airline, plan: Plan | None) -> View:
    view = View(airline, map, plan, airport_nodes(map))
    if plan is None:
        _locate_inputs(view)
        return view
    view.hub, view.links, view.airports = plan.hub or "", link_traffic(plan), airport_traffic(plan)
    if unknown := [code for code in (*view.airports, *filter(None, [view.hub])) if code not in view.nodes]:
        raise InputError(f"The plan has the airport {unknown[0]}, which is not on the map. Plan again.")
    view.rotation_of = [number for number, rotation in enumerate(plan.rotations) for _ in rotation.legs]
    view.course, view.link_of = view.arcs([link.ends for link in view.links])
    view.course.projected(Projection.of(map))
    return view


def _locate_inputs(view: View) -> None:
    finder, airline = AirportFinder(view.map), view.airline
    for row, demand in enumerate(airline.demand or ()):
        try:
            finder.ends(demand)
        except InputError as error:
            view.faults[row] = error.cause
    with suppress(InputError):  # planning says why
        if (hub := finder.hub_of(airline)) is not None:
            view.hub = view.map.node_id(hub)
