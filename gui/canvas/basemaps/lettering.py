"""Where a diagram's names, weights and labels go at one scale, clear of its edges."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from routescope.core.graph.styling import Styling
from routescope.gui.canvas.projection import Box
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Candidate, Label, shortened, text_width
from routescope.gui.theme import ink_on

LARGE_RADIUS = 7.0  # from which a vertex can hold a name
_MOST_IN_CELL = 300
_MOST_NEAR = 400
_MOST_INSISTENT = 120  # links; in a graph with no more, every weight shows
_SHARES = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73])  # of the way along an edge
_LEANS = np.array([0, -18, 18, -36, 36, -54, 54, -72, 72, -90, 90, -120, 120, -150, 150, 180])
# Directions from a vertex, the best first.
_ANGLES = np.radians([90, 0, 180, 45, 135, -35, -145, 20, 160, 68, 112, -90])
_SIDES = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Lettering:
    """Places are in pixels of the whole world."""

    def __init__(self, basemap: BaseMap, scale: float, styling: Styling, spacing: float) -> None:
        self._basemap, self._map, self._scale, self._styling = basemap, basemap.map, scale, styling
        self._nodes = basemap.render_index.nodes.projected(basemap.projection)
        self._pieces = basemap.render_index.pieces.projected(basemap.projection)
        self._spacing, self._radius = spacing, basemap.vertex_radius(scale)
        self._size = round(float(np.clip(self._radius * 0.5 + 5, 9, 13 * basemap.magnification)))
        self._outside = 50 * basemap.magnification**0.6
        self._rooms: dict[tuple[int, float, float], tuple[np.ndarray, np.ndarray]] = {}

    def name(self, node: int) -> str:
        if not self._basemap.layers.names:
            return ""
        if (given := self._styling.vertex_labels) is not None:
            return given.get(node, "")
        return shortened(self._map.node_id(node) if self._basemap.layers.node_ids else self._map.label(node))

    def size_inside(self, text: str) -> int:
        """That of the type in which a text fits a vertex; 0 if it does not."""
        largest = round(self._radius * 0.62 + 4) if self._radius >= LARGE_RADIUS else 0
        sizes = range(largest, max(round(largest * 0.72), 9) - 1, -1)
        return next((size for size in sizes if text_width(text, size, 600) <= 2 * self._radius - 4), 0)

    @cached_property
    def has_names_inside(self) -> bool:
        """They are if most of them fit."""
        given = self._styling.vertex_labels
        nodes = list(given) if given else range(len(self._map.ids))
        fits = [self.size_inside(self.name(node)) > 0 for node in nodes[:: len(nodes) // 60 + 1]]
        return sum(fits) > 0.6 * len(fits)

    def name_inside(self, node: int) -> str:
        name = self.name(node)
        return name if self.has_names_inside and self.size_inside(name) else ""

    def _shown(self, box: Box) -> list[int]:
        nodes = self._nodes.inside(box)
        return nodes[:: len(nodes) // _MOST_IN_CELL + 1].tolist()

    def discs(self, look: Callable[[int], tuple[str, str]], box: Box) -> Iterator[Candidate]:
        """`look` gives a vertex's fill and rim."""
        for node in self._nodes.inside(box).tolist()[: 4 * _MOST_IN_CELL] * (self._radius >= LARGE_RADIUS):
            (x, y), (fill, rim) = (self._nodes.rows[node] * self._scale).tolist(), look(node)
            name = self.name_inside(node)
            disc = Label(x, y, name, ink_on(fill), self.size_inside(name) or 1, 600, halo=fill, rim=rim)
            yield (disc._replace(disc=self._radius, is_insistent=True),)

    def names(self, box: Box) -> Iterator[Candidate]:
        """Those beside their vertices. Names that nobody asked for wait until there is room."""
        has_room = len(self._map.ids) <= 100 or self._spacing > 55 or self._styling.vertex_labels
        for node in self._shown(box) if has_room else ():
            if (name := self.name(node)) and not self.name_inside(node):
                centres, crowding = self._room(node, *self._half(name))
                label = Label(0, 0, name, self._basemap.theme.text, self._size, 600, node=node)
                best = centres[np.argsort(crowding, kind="stable")].tolist()
                sides = tuple(label._replace(x=x, y=y) for x, y in best)
                yield (*sides, sides[0]._replace(is_insistent=self._basemap.is_small))

    def estimates(self, box: Box) -> Iterator[Candidate]:
        """The column h, where there is room. The clearest side is left for a search's own label."""
        map, size = self._map, self._size - 2
        for node in self._shown(box) if map.estimates and self._radius >= 10 else ():
            if node in map.estimates:
                text, centre = (
                    f"h={map.weight_text(map.estimates[node])}",
                    self._nodes.rows[node] * self._scale,
                )
                places = centre + self.label_places(node, text_width(text, size) / 2, size / 2)[1:7]
                yield tuple(
                    Label(x, y, text, self._basemap.theme.muted, size, 400) for x, y in places.tolist()
                )

    def _half(self, name: str) -> tuple[float, float]:
        return text_width(name, self._size, 600) / 2, self._size / 2

    def label_places(self, node: int, across: float, down: float) -> np.ndarray:
        """Where a label of this half size could go, as offsets from its vertex, the clearest first."""
        centres, crowding = self._room(node, across, down)
        if (name := self.name(node)) and not self.name_inside(node):
            others, theirs = self._room(node, *(half := self._half(name)))
            apart = np.abs(centres - others[theirs.argmin()]) - half - (across, down)
            crowding = crowding + 8 * (apart < 0).all(axis=1)
        return centres[np.argsort(crowding, kind="stable")] - self._nodes.rows[node] * self._scale

    def _room(self, node: int, across: float, down: float) -> tuple[np.ndarray, np.ndarray]:
        """The middle of a box on each side of a vertex, and how much of the graph each box would cover."""
        if (key := (node, across, down)) not in self._rooms:
            place, half = self._nodes.rows[node], np.array([across, down])
            centres = (
                place * self._scale + _SIDES * (self._radius * 1.2 + 3) + np.clip(_SIDES * 1.7, -1, 1) * half
            )
            reach = (self._radius * 2 + 2 * across + 20) / self._scale
            around = (*(place - reach).tolist(), *(place + reach).tolist())
            segments = self._pieces.rows[self._pieces.near(around)[:_MOST_NEAR]] * self._scale
            others = self._nodes.inside(around)[:_MOST_NEAR]
            discs = np.tile(self._nodes.rows[others[others != node]], 2) * self._scale
            crowding = 2 * _crossings(centres, half + 1, segments).clip(0, 2)
            crowding += _crossings(centres, half + 9, segments).clip(0, 2) * 0.4  # where weights may lie
            crowding += 6 * _crossings(centres, half + self._radius + 2, discs)
            if self._basemap.marks_searches:  # the view leaves only so much room around the graph
                bounds = np.array(self._nodes.bounds) * self._scale + np.array([-1, -1, 1, 1]) * self._outside
                crowding += 9 * ((centres - half < bounds[:2]) | (centres + half > bounds[2:])).any(axis=1)
            self._rooms[key] = centres, crowding
        return self._rooms[key]

    def weights(self, box: Box) -> Iterator[Candidate]:
        """On the edge, where no other comes near; or beside an edge that is too short for that."""
        map, world, given = self._map, self._pieces, self._styling.edge_labels
        is_asked = given or self._basemap.layers.weights
        if not (is_asked or (map.is_weighted and (self._radius >= 8 or len(map.links) <= 15))):
            return
        near = world.near(box)
        links = np.unique(map.pieces.links[near])
        links = links[
            np.isin(links, list(given)) if given else self._basemap.conditions.graph.legal_links[links]
        ]
        links = links if given else links[self._basemap.render_index.is_drawn[links]]
        begins, ends = (world.along[map.pieces.starts[links + end]] for end in (0, 1))
        _, x, y = world.at((begins + ends) / 2)
        room = (ends - begins) * self._scale - 2 * self._radius
        shown = np.flatnonzero((x >= box[0]) & (x < box[2]) & (y >= box[1]) & (y < box[3]) & (room > 2))
        for at in shown[np.argsort(room[shown])][-_MOST_IN_CELL:].tolist():
            link = int(links[at])
            text = given[link] if given else map.weight_text(float(map.links.length_m[link]))
            yield self._weight(link, text, begins[at] + (ends[at] - begins[at]) * _SHARES, room[at])

    def _weight(self, link: int, text: str, distances: np.ndarray, room: float) -> Candidate:
        map, world, theme, size = self._map, self._pieces, self._basemap.theme, self._size - 1
        rows, x, y = world.at(distances)
        centres, half = (
            np.column_stack([x, y]) * self._scale,
            np.array([text_width(text, size) / 2, size / 2]),
        )
        steps = world.rows[rows, 2:] - world.rows[rows, :2]
        along = steps / np.maximum(np.hypot(*steps.T), 1e-300)[:, None]
        normals = along[:, ::-1] * (1, -1)
        beside = normals * (np.abs(normals) @ half + 4)[:, None]
        # It must leave some of the edge on either side, and room for an arrowhead.
        fits = room * (1 - 2.4 * np.abs(_SHARES - 0.5)) > 2 * np.abs(along) @ half + 26
        places = np.vstack(
            [
                centres[fits],
                (centres + beside)[:3],
                (centres - beside)[:3],
                centres[:1] + 1.7 * beside[:1],
                centres[:1] - 1.7 * beside[:1],
            ]
        )
        is_on_edge = np.arange(len(places)) < fits.sum()
        is_small = len(map.links) <= _MOST_INSISTENT
        others = world.rows[map.pieces.links != link] * self._scale if is_small else np.zeros((0, 4))
        crowding = _crossings(places, half + 3, others).clip(0, 1) + 0.5 * ~is_on_edge
        colour = theme.danger if text.startswith(("-", "−")) else theme.label
        labels = tuple(
            Label(places[at, 0], places[at, 1], text, colour, size, on_plate=bool(is_on_edge[at]))
            for at in np.argsort(crowding, kind="stable")
        )
        return (*labels, labels[0]._replace(is_insistent=is_small and self._radius >= 8))


def pin_lean(basemap: BaseMap, node: int) -> float:
    """The degrees, clockwise, by which a pin on a vertex must lean to cover none of its edges."""
    map, world = basemap.map, basemap.render_index.pieces.projected(basemap.projection)
    starts, place = map.pieces.starts, basemap.render_index.nodes.projected(basemap.projection).rows[node]
    firsts, lasts = starts[:-1][map.links.tails == node], starts[1:][map.links.heads == node] - 1
    right, down = (np.vstack([world.rows[firsts, 2:], world.rows[lasts, :2]]) - place).T
    apart = np.abs((np.degrees(np.arctan2(right, -down)) - _LEANS[:, None] + 180) % 360 - 180)
    return float(_LEANS[np.minimum(apart.min(axis=1, initial=180), 48).argmax()])


def _crossings(centres: np.ndarray, half: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """How many segments meet each of some boxes, by the test of separating axes."""
    middles, steps = (segments[:, :2] + segments[:, 2:]) / 2, (segments[:, 2:] - segments[:, :2]) / 2
    away = middles - centres[:, None]
    overlaps = (np.abs(away) <= half + np.abs(steps)).all(axis=2)
    aside = np.abs(away[..., 0] * steps[:, 1] - away[..., 1] * steps[:, 0])
    return (overlaps & (aside <= np.abs(steps) @ half[::-1])).sum(axis=1).astype(float)
