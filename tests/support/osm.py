"""Small OpenStreetMap extracts, drawn in metres east and north of a point in Helsinki."""

import math
from xml.sax.saxutils import quoteattr

from routescope import load_map
from routescope.core.graph.geometry import METRES_PER_DEGREE

LAT, LON = 60.0, 25.0
_KINDS = {"n": "node", "w": "way"}


def lat_lon(east, north):
    return LAT + north / METRES_PER_DEGREE, LON + east / METRES_PER_DEGREE / math.cos(math.radians(LAT))


def place(east, north):
    return "{:.7f},{:.7f}".format(*lat_lon(east, north))


def _tags(text):
    """Tags are written `key=value`, with `|` between them."""
    pairs = (each.split("=", 1) for each in text.split("|") if each)
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)


class Extract:
    def __init__(self):
        self.nodes, self.ways, self.relations = [], [], []

    def node(self, id, east, north, tags=""):
        lat, lon = lat_lon(east, north)
        self.nodes.append(f'<node id="{id}" version="1" lat="{lat:.7f}" lon="{lon:.7f}">{_tags(tags)}</node>')

    def way(self, id, nodes, tags="highway=residential"):
        members = "".join(f'<nd ref="{node}"/>' for node in nodes)
        self.ways.append(f'<way id="{id}" version="1">{members}{_tags(tags)}</way>')

    def relation(self, members, tags):
        """Members are written `w1:from n2:via`."""
        parts = (each.split(":") for each in members.split())
        listed = "".join(f'<member type="{_KINDS[a[0]]}" ref="{a[1:]}" role="{role}"/>' for a, role in parts)
        self.relations.append(f'<relation id="{len(self.relations) + 1}">{listed}{_tags(tags)}</relation>')

    def xml(self, backwards=False):
        objects = [*self.nodes, *self.ways, *self.relations][:: -1 if backwards else 1]
        return "\n".join(
            ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *objects, "</osm>"]
        )

    def load(self, folder):
        path = folder / "drawn.osm"
        path.write_text(self.xml(), encoding="utf-8")
        return load_map(path)
