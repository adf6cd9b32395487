"""The table of modes. Each is imported when it is first asked for."""

from importlib import import_module
from typing import Any, NamedTuple


class Entry(NamedTuple):
    title: str
    purpose: str
    under: str = ""  # the mode whose tab it stands under, if it has none of its own


ALL_MODES = {
    "route": Entry("Route", "Compare search algorithms between points"),
    "errands": Entry("Errands", "Drive, park and walk"),
    "delivery": Entry("Deliveries", "From orders to every van's run sheet"),
    "flights": Entry("Flights", "Carry an airline's passengers"),
    "crew": Entry("Crews", "Cover a timetable with legal pairings"),
    "trips": Entry("Trips", "The cheapest way to visit several cities"),
    "tours": Entry("Tour", "The shortest way through many places", under="route"),
}
MODES = {key: each for key, each in ALL_MODES.items() if not each.under}  # those that have a tab
# The last is a mode of its own, and the others are answered by the Route mode.
ROUTE_QUESTIONS = {"route": "A to B", "all": "A to all", "reach": "Reach", "tours": "Tour"}


def mode_class(key: str) -> Any:
    return getattr(import_module(f"routescope.gui.modes.{key}.mode"), f"{key.capitalize()}Mode")
