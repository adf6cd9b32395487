"""The table of modes. Each is imported when it is first asked for."""

from importlib import import_module
from typing import Any, NamedTuple


class Entry(NamedTuple):
    title: str
    purpose: str


MODES = {
    "route": Entry("Route", "Compare search algorithms between points"),
    "errands": Entry("Errands", "Drive, park and walk"),
    "delivery": Entry("Deliveries", "From orders to every van's run sheet"),
    "flights": Entry("Flights", "Carry an airline's passengers"),
    "crew": Entry("Crews", "Cover a timetable with legal pairings"),
    "trips": Entry("Trips", "The cheapest way to visit several cities"),
}


def mode_class(key: str) -> Any:
    return getattr(import_module(f"routescope.gui.modes.{key}.mode"), f"{key.capitalize()}Mode")
