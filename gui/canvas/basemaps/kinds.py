"""Which way a map is drawn."""

from routescope.gui.canvas.tiles.basemap import BaseMap

basemap_for = BaseMap
