"""Which way a map is drawn."""

from routescope.core.graph.conditions import Conditions
from routescope.core.graph.map import Map
from routescope.core.graph.styling import Styling
from routescope.core.graph.styling import is_diagram as suits_diagram
from routescope.gui.canvas.basemaps.air import AirMap
from routescope.gui.canvas.basemaps.cells import CellMap
from routescope.gui.canvas.basemaps.diagram import Diagram
from routescope.gui.canvas.basemaps.styled import StyledAirMap, StyledMap
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.theme import Theme


def is_diagram(map: Map) -> bool:
    """Whether it is drawn as a textbook would. Bare points, such as a tour's cities, are not."""
    return map.is_abstract and not map.grid and bool(len(map.links) or map.is_drawn or map.is_laid_out)


def basemap_for(
    conditions: Conditions,
    layers: Layers,
    theme: Theme,
    quiet: bool = False,
    plain: bool = False,
    styling: Styling | None = None,
    magnification: float = 1.0,
) -> BaseMap:
    """`quiet` and `plain` are as for `BaseMap`. A `styling` of another map is ignored."""
    map = conditions.map
    styling = styling if styling and styling.fingerprint == map.fingerprint else None
    basemap: BaseMap
    if map.grid and not styling:
        basemap = CellMap(conditions, layers, theme)
    elif is_diagram(map) or (styling and (map.is_abstract or suits_diagram(map))):
        basemap = Diagram(conditions, layers, theme, styling, magnification)
    elif styling:
        basemap = (StyledAirMap if map.is_air else StyledMap)(conditions, layers, theme, styling)
    else:
        basemap = (AirMap if map.is_air else BaseMap)(conditions, layers, theme, quiet, plain)
    basemap.magnification = magnification
    return basemap
