"""Where places are, for the car and for the walker."""

from dataclasses import dataclass, replace
from functools import lru_cache

from routescope.core.errands.io.exits import Exits
from routescope.core.errands.walking import WalkMeter, walking_network
from routescope.core.errors import InputError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.geometry import distance_m
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint, locate, snap

_REMEMBERED_PLACES = 50_000


@dataclass(frozen=True, eq=False)
class CarParkSites:
    """Where each car park of a list is. `faults` says, by row, why one is nowhere."""

    by_car: list[SnappedPoint | None]
    on_foot: list[SnappedPoint | None]
    faults: dict[int, str]
    walks: WalkMeter


class DriveWalkNetworks:
    """A network to drive on with its twin to walk on. It remembers places, so that an edit is quick."""

    def __init__(self, driving: Network) -> None:
        if driving.map.is_air:
            raise InputError(f"Errands need a street map, and {driving.map.name} is an air map.")
        if driving.profile != "car":
            raise InputError(f"Errands need a network for the profile 'car', not '{driving.profile}'.")
        self.map = driving.map
        self.driving = driving
        self.walking = walking_network(driving)
        self._exits = Exits(self.walking.conditions)
        self.locate = lru_cache(_REMEMBERED_PLACES)(self._locate)
        self._beside_car = lru_cache(_REMEMBERED_PLACES)(self._walk_start)
        self._last_lots: tuple[tuple[str, ...], CarParkSites] | None = None

    def _locate(self, place: str, on_foot: bool) -> SnappedPoint:
        conditions = (self.walking if on_foot else self.driving).conditions
        spot = _on_own_roads(conditions, locate(conditions, str(place)))
        return self._surfaced(place, spot) if on_foot else spot

    def _surfaced(self, place: str, spot: SnappedPoint) -> SnappedPoint:
        """A vertex that was asked for by its id is taken at its word."""
        return spot if self.map.find_node(str(place).strip()) is not None else self._exits.surface(spot)

    def _walk_start(self, place: str) -> SnappedPoint:
        """The walk begins where the car stands, or as near to it as walkers may go."""
        conditions, car = self.walking.conditions, self.locate(place, False)
        usable = conditions.open_nodes[car.node] if car.node >= 0 else conditions.open_links[car.link]
        return self._surfaced(place, car if usable else snap(conditions, car.x, car.y))

    def lots(self, places: tuple[str, ...], monitor: Monitor) -> CarParkSites:
        last = self._last_lots
        if last and last[0] == places:
            return last[1]
        by_car: list[SnappedPoint | None] = [None] * len(places)
        on_foot, gaps_m, faults = by_car.copy(), [0.0] * len(places), {}
        for row, place in enumerate(places):
            monitor.report("Finding the car parks", row / len(places))
            try:
                car, walker = self.locate(place, False), self._beside_car(place)
            except InputError as error:
                faults[row] = error.cause
                continue
            by_car[row], on_foot[row] = car, walker
            if walker is not car:
                gaps_m[row] = float(distance_m(self.map.space, car.x, car.y, walker.x, walker.y))
        lots = CarParkSites(by_car, on_foot, faults, WalkMeter(self.walking.conditions, on_foot, gaps_m))
        self._last_lots = places, lots
        return lots


def _on_own_roads(conditions: Conditions, spot: SnappedPoint) -> SnappedPoint:
    """Move a vertex that this way of travelling never uses, such as a footway's for a car, to one it does."""
    if spot.node < 0 or conditions.graph.has_node[spot.node]:
        return spot
    node, profile = conditions.map.node_id(spot.node), conditions.graph.profile
    note = f"Vertex {node} cannot be reached by {profile}: the nearest street is used."
    return replace(snap(conditions, spot.x, spot.y), title=spot.title, note=note)
