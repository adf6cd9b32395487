"""What of the map is shown, and how the legend names it."""

from dataclasses import dataclass, fields, replace
from typing import Literal

from routescope.gui.canvas.shapes import Symbol

# A vertex's state shows in its shape as well as its colour. The keys are roles of the theme.
STATE_SYMBOLS = {
    "working": Symbol.CIRCLE,
    "weather": Symbol.DIAMOND,
    "cut_off": Symbol.TRIANGLE,
    "car_park": Symbol.SQUARE,
}


@dataclass(frozen=True)
class LegendEntry:
    title: str
    colour: str | tuple[str, ...]  # several make a ramp
    sample: Symbol | Literal["line", "dashes", "hollow", "ringed"] = "line"
    count: int | None = None
    layer: str = ""  # the layer that a click switches
    tip: str = ""


@dataclass(frozen=True)
class Layers:
    working: bool = True
    weather: bool = True
    cut_off: bool = True
    car_park: bool = True
    edges: bool = True
    scenery: bool = True
    names: bool = True
    icons: bool = True
    node_ids: bool = False
    weights: bool = False
    arrows: bool = False
    dashed_closures: bool = True
    components: bool = False
    classic: bool = False
    globe: bool = False  # for an air map

    def bare(self) -> "Layers":
        """For the small panes of a race, where marks and names would hide the search."""
        return replace(self, working=False, cut_off=False, car_park=False, names=False, icons=False)

    @classmethod
    def of(cls, saved: dict[str, bool]) -> "Layers":
        return cls(**{each.name: saved[each.name] for each in fields(cls) if each.name in saved})


# For the menu; the legend switches the states.
LAYER_TITLES = {
    "edges": "Streets and air links",
    "scenery": "Water, parks and buildings",
    "names": "Names",
    "icons": "Icons",
    "node_ids": "Node ids",
    "weights": "Edge weights",
    "arrows": "Direction arrows",
    "dashed_closures": "Dashed closed edges",
    "components": "Colour every component",
    "classic": "Classic colours",
    "globe": "Airports on a globe",
}
