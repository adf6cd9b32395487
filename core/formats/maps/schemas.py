"""What a map's columns or properties can hold, and the headers that they answer to."""

from dataclasses import dataclass

from routescope.core.formats.tables import Column, Kind, Schema
from routescope.core.graph.map import FARTHEST


@dataclass(frozen=True)
class NodeRow:
    id: str = ""
    place: str = ""
    node_name: str = ""
    h: float | None = None


@dataclass(frozen=True)
class EdgeRow:
    tail: str
    head: str
    length: float | None = None
    weight: float | None = None
    reverse_cost: float | None = None
    travel_time: float | None = None
    speed: float | None = None
    maxspeed: str = ""
    maxspeed_backward: str = ""
    oneway: str = ""
    two_way: bool | None = None
    name: str = ""
    ref: str = ""
    highway: str = ""
    junction: str = ""
    geometry: str = ""


def _text(key: str, title: str, names: str = "", weak: str = "") -> Column:
    return Column(key, Kind.TEXT, title, (key, *_listed(names)), weak=_listed(weak))


def _number(key: str, title: str, unit: str = "", names: str = "", weak: str = "") -> Column:
    synonyms = key, *_listed(names)
    return Column(key, Kind.NUMBER, title, synonyms, -FARTHEST, FARTHEST, weak=_listed(weak), unit=unit)


def _listed(names: str) -> tuple[str, ...]:
    return tuple(filter(None, names.split(", ")))


def _end(key: str, names: str) -> Column:
    words = names.split()
    compounds = [f"{word} {suffix}" for word in words for suffix in ("id", "node", "node id")]
    return Column(key, Kind.TEXT, words[0].title(), (*words, *compounds, *(f"node {word}" for word in words)))


def _check_ends(row: EdgeRow) -> tuple[str, str] | None:
    """Without a table of nodes, a rule or a row of units would otherwise become an edge."""
    dashed = [key for key in ("tail", "head") if not getattr(row, key).strip("-–—")]
    return (dashed[0], "a node's id is needed here.") if dashed else None


_STREET_NAMES = (
    "street, street name, full street name, st name, str name, stname label, road name, rd name, "
    "rua, calle, Straße, Straßenname, rue, nom voie"
)
EDGES = Schema(
    "edges",
    EdgeRow,
    (
        _end("tail", "from u source start origin origem node1 vertex1"),
        _end("head", "to v target end destination destino node2 vertex2"),
        _number(
            "length", "Length", "m", "len, dist, km, kilometres, kilometers, miles, metres, meters, feet"
        ),
        _number("weight", "Weight", "", "cost, custo, w, wt", weak="value"),
        _number("reverse_cost", "Cost of the way back", "", "rev cost, rcost, cost reverse, reverse co"),
        _number("travel_time", "Travel time", "s"),
        _number("speed", "Speed", "kmh", "kmh, kph, mph"),
        _text("maxspeed", "Speed limit", "maxspeed forward, speed lim, spd lim, spd limit, posted speed"),
        _text("maxspeed_backward", "Speed limit back"),
        _text(
            "oneway",
            "One-way",
            "directed, oneway dir, oneway direction, oneway ind, trafdir, traffic direction, dir travel, "
            "sentido único, mão única, Einbahn, Einbahnstraße, sens unique, senso unico",
            weak="direction, dir, flow, sentido, sens, Richtung",
        ),
        Column("two_way", Kind.YES_NO, "Two-way", ("two_way", "bidirectional", "dois sentidos", "mão dupla")),
        _text("name", "Name", _STREET_NAMES),
        _text("ref", "Road number"),
        _text("highway", "Highway", "fclass"),
        _text("junction", "Junction"),
        _text("geometry", "Geometry", "wkt, geometria, geom, the geom, geom way, wkb geometry"),
    ),
    check=_check_ends,
)
_NODE_NAME, _ESTIMATE = _text("node_name", "Name", "name, label"), _number("h", "Estimate h", "", "heuristic")
NODES = Schema(
    "nodes",
    NodeRow,
    (
        _text("id", "Id", "node, node id, osmid, vertex, vertex id, vértice, code, nó"),
        Column("place", Kind.PLACE, "Position"),
        _NODE_NAME,
        _ESTIMATE,
    ),
)
# The nodes of a graph's file have their ids already, and coordinates that need no parsing.
NODE_PROPERTIES = Schema(
    "nodes",
    NodeRow,
    (
        _NODE_NAME,
        _number("lat", "Latitude"),
        _number("lon", "Longitude", "", "lng, long"),
        _number("x", "X"),
        _number("y", "Y"),
        _text("pos", "Both coordinates", "coords, position"),
        _ESTIMATE,
    ),
)
