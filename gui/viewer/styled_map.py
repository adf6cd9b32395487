"""A base map with a script's colours, labels and paths. What is no street map is drawn as a diagram."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from routescope.core.formats.maps.graphs.shown_graph import is_diagram
from routescope.core.graph.conditions import Conditions
from routescope.core.places.names import node_label
from routescope.gui.canvas.drawing import LegendEntry
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.projection import Box
from routescope.gui.canvas.shapes import Arrows, Dots, Geometry, Lines, Shape, Symbol, points
from routescope.gui.canvas.tiles import cartography
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Candidate, Label, LabelSource, around, shortened, text_width
from routescope.gui.theme import Theme, ink_on, mix
from routescope.gui.viewer.styling import Colouring, Styling, group_colour, path_colour, value_text

_LEAST_CONTRAST = 2.2  # with the background; a colour that has less gets an outline
_MOST_IN_LEGEND = 10
_MOST_IN_CELL = 300
_SAMPLE = 60
_LABEL_SHARES = (0.5, 0.38, 0.62, 0.27, 0.73)  # of the way along an edge


class StyledMap(BaseMap):
    def __init__(self, styling: Styling, conditions: Conditions, layers: Layers, theme: Theme) -> None:
        # The marks of cut-off vertices would vie with the script's colours, so they wait to be asked for.
        self._is_plain = not (conditions.closures or layers.components or layers.classic)
        self.is_diagram = is_diagram(conditions.map)
        self._shows_labels, self._styling = layers.names, styling
        layers = replace(layers, names=layers.names and not self.is_diagram)
        super().__init__(conditions, layers, theme, plain=self._is_plain)
        self._backdrop = theme.land if self.map.is_geographic or theme.is_dark else theme.surface
        self.background = self.background if self.map.is_geographic else self._backdrop
        self._vertex_colours = styling.vertex_colours.colours(theme)
        self._link_colours = styling.edge_colours.colours(theme)

    # Sizes, in pixels.

    @cached_property
    def _spacing(self) -> float:
        """How far it usually is from a vertex to the nearest other."""
        places = self.render_index.nodes.projected(self.projection).rows @ (1, 1j)
        distances = (np.abs(places - place) for place in places[:: len(places) // _SAMPLE + 1])
        return float(np.median([each[each > 0].min(initial=np.inf) for each in distances]))

    def vertex_radius(self, scale: float) -> float:
        if not self.is_diagram:
            return super().vertex_radius(scale)
        return float(np.clip(0.3 * self._spacing * scale, 0.9, 9.0 if self.map.is_geographic else 14.0))

    def _coloured_radius(self, scale: float) -> float:
        """The fewer there are, the larger, so that they are found in a city."""
        least = min(1.6 + 30 / np.sqrt(len(self._vertex_colours) + 1), 5.5)
        return max(self.vertex_radius(scale), least)

    def _edge_width(self, scale: float) -> float:
        if self.is_diagram:
            return float(np.clip(self.vertex_radius(scale) / 7, 0.6, 1.6))
        return float(np.clip(cartography.street_width(self.render_index, scale) * 0.3, 0.6, 2.2))

    # Shapes.

    def _edges(self, scale: float) -> Iterator[Shape]:
        width, theme = self._edge_width(scale), self.theme
        if not self.is_diagram:
            yield from super()._edges(scale)
        if not self._has_paths_on_top(scale):
            yield from self._paths(scale)
        if self.is_diagram:
            plain = np.setdiff1d(np.flatnonzero(self.conditions.graph.legal_links), list(self._link_colours))
            yield from self._strokes(plain, mix(theme.muted, self._backdrop, 0.3), width, scale)
        for colour, links in self._link_groups.items():
            bold = 1.3 * width + (0.5 if len(self._link_colours) > 2000 else 1.2)
            if self._styling.edge_colours.kind == "colours" and self._is_faint(colour):
                yield from self._strokes(links, theme.muted, bold + 1.8, scale, bold)
            yield from self._strokes(links, colour, bold, scale)

    def _strokes(
        self, links: np.ndarray, colour: str, width: float, scale: float, inner: float = 0.0
    ) -> Iterator[Shape]:
        yield Lines(Geometry(self.map.pieces.ends[self.map.pieces.of_links(links)]), colour, width)
        if self.is_diagram and self.vertex_radius(scale) >= 3.5:
            yield Lines(self._arrowheads(links, scale, inner or width), colour, width)

    def _arrowheads(self, links: np.ndarray, scale: float, width: float) -> Geometry:
        """Where one-way edges meet the rims of their vertices."""
        legal, starts = self.conditions.graph.legal_edges, self.map.pieces.starts
        links = links[legal[2 * links] & ~legal[2 * links + 1]]
        world, radius = self.render_index.pieces.projected(self.projection), self.vertex_radius(scale)
        gap, size = (radius + 2 + width / 2) / scale, (3 + radius * 0.35 + width / 2) / scale
        ends = world.along[starts[links + 1]]
        ends = ends[ends - world.along[starts[links]] > 2 * gap + size / 2]
        tips, backs = (np.column_stack(world.at(ends - each)[1:]) for each in (gap, gap + size))
        across = (tips - backs)[:, ::-1] * (0.45, -0.45)
        wings = np.hstack([backs + across, tips, tips, backs - across]).reshape(-1, 4)
        wings[:, 1::2] = np.vectorize(self.projection.map_y, [float])(wings[:, 1::2])
        return Geometry(wings)

    def _paths(self, scale: float) -> Iterator[Shape]:
        """Each is narrower than the one before, so that all show where they run together."""
        paths, radius = self._styling.paths, self.vertex_radius(scale)
        narrowest = max(radius * (0.7 if len(paths) == 1 else 0.5), 5.5)
        for index, path in enumerate(paths):
            colour, course = path_colour(self.theme, index), Geometry(path.course)
            width = narrowest + min(6, 15 / len(paths)) * (len(paths) - 1 - index)
            ends = np.r_[path.course[:1, :2], path.course[-1:, 2:]]
            if self.is_diagram:
                colour = mix(colour, self._backdrop, 0.25)
                rim = radius + 3.5 + (width - narrowest) / 2
                yield Dots(
                    points(self.render_index.nodes.rows[path.vertices]), colour, rim if radius > 3.5 else 0.0
                )
            else:
                yield Lines(course, self.theme.route_casing, width + 2.5)
            yield Lines(course, colour, width)
            if radius <= 3.5 or not self.is_diagram:
                yield Arrows(course, ink_on(colour), 2.0, 70)
                ends = ends if len(ends) else self.render_index.nodes.rows[path.vertices]
                yield Dots(points(ends), colour, width / 2 + 3, outline=self.theme.route_casing)

    def _vertices(self, scale: float) -> Iterator[Shape]:
        theme, radius = self.theme, self.vertex_radius(scale)
        if self.is_diagram:
            yield self._dots(self.render_index.nodes, self._uncoloured(radius), radius)
        if not (self.is_diagram and self._is_plain):
            yield from super()._vertices(scale)
        for colour, places in self._vertex_groups.items():
            dots = self._dots(places, colour, self._coloured_radius(scale))
            is_faint = self._styling.vertex_colours.kind == "colours" and self._is_faint(colour)
            yield replace(dots, outline=theme.text) if is_faint else dots
        if self._has_paths_on_top(scale):
            yield from self._paths(scale)

    def _has_paths_on_top(self, scale: float) -> bool:
        """A crowd of small coloured marks would bury them."""
        is_small = not self.is_diagram or self.vertex_radius(scale) <= 3.5
        return is_small and len(self._vertex_colours) + len(self._link_colours) > 300

    def _uncoloured(self, radius: float) -> str:
        """A large vertex is pale, to hold its label."""
        return self.theme.working if radius < 6 or not self._is_plain else self.theme.hover

    def _dots(self, places: Geometry, colour: str, radius: float) -> Dots:
        outline = self.theme.muted if colour == self.theme.hover else self._backdrop
        return Dots(places, colour, radius, outline=outline if radius > 2.2 else None)

    def _is_faint(self, colour: str) -> bool:
        dark, light = sorted(map(_luminance, (colour, self._backdrop)))
        return (light + 0.05) / (dark + 0.05) < _LEAST_CONTRAST

    @cached_property
    def _vertex_groups(self) -> dict[str, Geometry]:
        rows = self.render_index.nodes.rows
        return {colour: points(rows[nodes]) for colour, nodes in _grouped(self._vertex_colours).items()}

    @cached_property
    def _link_groups(self) -> dict[str, np.ndarray]:
        return _grouped(self._link_colours)

    # Labels.

    def own_labels(self, scale: float) -> list[LabelSource]:
        on_vertices, beside = (partial(self._vertex_labels, scale, each) for each in (False, True))
        return [on_vertices, beside, partial(self._edge_labels, scale)] if self._shows_labels else []

    def _text(self, node: int) -> str:
        if (given := self._styling.vertex_labels) is not None:
            return given.get(node, "")
        return shortened(node_label(self.map, node)) if self.is_diagram else ""

    @cached_property
    def _usual_texts(self) -> list[str]:
        nodes = list(self._styling.vertex_labels or range(len(self.map.ids)))
        return [self._text(node) for node in nodes[:: len(nodes) // _SAMPLE + 1]]

    def _vertex_labels(self, scale: float, beside: bool, box: Box) -> Iterator[Candidate]:
        """Inside the vertices if most fit there. Names that nobody asked for wait until there is room."""
        world, radius = self.render_index.nodes.projected(self.projection), self.vertex_radius(scale)
        is_large, size = self.is_diagram and radius >= 7, 12 if radius > 11.5 else 10 if radius > 8.5 else 9

        def fits(text: str) -> bool:
            return is_large and text_width(text, size, 600) <= 2 * radius - 2

        are_inside = np.mean([fits(text) for text in self._usual_texts]) > 0.6
        has_room = are_inside or len(self.map.ids) <= 100 or self._spacing * scale > 60
        if self._styling.vertex_labels is None and not (self.is_diagram and has_room):
            return
        texts = [(node, text) for node in world.inside(box).tolist() if (text := self._text(node))]
        gap = (radius if is_large else self._coloured_radius(scale)) + 6
        for node, text in texts[:: len(texts) // _MOST_IN_CELL + 1]:
            x, y = (world.rows[node] * scale).tolist()
            is_inside, fill = (
                are_inside and fits(text),
                self._vertex_colours.get(node) or self._uncoloured(radius),
            )
            if beside and not is_inside:
                yield around(Label(x, y, text, self.theme.text, 12), gap)
            elif is_large and not beside:  # a blank keeps other labels off the vertex
                disc = radius if self._is_plain else 0.0  # so that searches and routes pass under it
                yield (
                    Label(x, y, text if is_inside else " ", ink_on(fill), size, 600, halo=fill, disc=disc),
                )

    def _edge_labels(self, scale: float, box: Box) -> Iterator[Candidate]:
        """Beside the edge, on either side."""
        links, places, normals = self._labelled_links
        x, y = places[:, 0].T
        inside = np.flatnonzero((x >= box[0]) & (x < box[2]) & (y >= box[1]) & (y < box[3]))
        for index in inside[:: len(inside) // _MOST_IN_CELL + 1].tolist():
            text, normal = self._styling.edge_labels[links[index]], normals[index]
            shift = normal * (np.abs(normal) @ (text_width(text, 12) / 2, 5) + 6)[:, None]
            positions = np.stack([places[index] * scale + side * shift for side in (1, -1)], axis=1)
            yield tuple(Label(x, y, text, self.theme.text, 12) for x, y in positions.reshape(-1, 2).tolist())

    @cached_property
    def _labelled_links(self) -> tuple[list[int], np.ndarray, np.ndarray]:
        """For each, points along it in the world, and the directions across it, outwards where it curves."""
        links, world = list(self._styling.edge_labels), self.render_index.pieces.projected(self.projection)
        first, stop = (self.map.pieces.starts[np.array(links, int) + end] for end in (0, 1))
        begin, end = world.along[first, None], world.along[stop, None]
        rows, x, y = world.at((begin + (end - begin) * _LABEL_SHARES).ravel())
        steps = world.rows[rows, 2:] - world.rows[rows, :2]
        normals = steps[:, ::-1] * (1, -1) / np.maximum(np.hypot(*steps.T), 1e-300)[:, None]
        places, normals = (
            each.reshape(-1, len(_LABEL_SHARES), 2) for each in (np.column_stack([x, y]), normals)
        )
        bulges = places[:, 0] - (world.rows[first, :2] + world.rows[stop - 1, 2:]) / 2
        normals[(stop - first > 1) & ((bulges * normals[:, 0]).sum(axis=1) < 0)] *= -1
        return links, places, normals

    # The legend.

    def legend(self, states: list[LegendEntry]) -> list[LegendEntry]:
        styling, theme = self._styling, self.theme
        paths = [LegendEntry(path.title, path_colour(theme, n)) for n, path in enumerate(styling.paths)]
        return [
            *(() if self._is_plain else (each for each in states if each.count)),
            *self._capped(self._entries(styling.vertex_colours, True)),
            *self._capped(self._entries(styling.edge_colours, False)),
            *self._capped(paths),
        ]

    def _entries(self, colouring: Colouring, of_vertices: bool) -> list[LegendEntry]:
        values, title = colouring.values.values(), colouring.title
        if colouring.kind == "colours" or not values:
            return []
        if colouring.kind == "amounts":
            span = f"{value_text(min(values))} to {value_text(max(values))}"
            return [
                LegendEntry(
                    f"{shortened(title) or ('Vertices' if of_vertices else 'Edges')}: {span}", self.theme.ramp
                )
            ]
        counts = Counter(values)
        return [
            LegendEntry(
                shortened(f"{title}: {group}" if title else str(group)),
                group_colour(self.theme, index),
                Symbol.CIRCLE if of_vertices else "line",
                counts[group],
            )
            for index, group in enumerate(colouring.groups)
        ]

    def _capped(self, entries: list[LegendEntry]) -> list[LegendEntry]:
        if len(entries) <= _MOST_IN_LEGEND:
            return entries
        more = LegendEntry(f"and {len(entries) - _MOST_IN_LEGEND + 1:,} more", self.theme.panel)
        return [*entries[: _MOST_IN_LEGEND - 1], more]


def _grouped(colours: dict[int, str]) -> dict[str, np.ndarray]:
    """The rarest colours come last, and so lie on top."""
    groups = defaultdict(list)
    for index, colour in sorted(colours.items()):
        groups[colour].append(index)
    return {colour: np.array(own) for colour, own in sorted(groups.items(), key=lambda each: -len(each[1]))}


def _luminance(colour: str) -> float:
    red, green, blue = ((channel / 255) ** 2.2 for channel in bytes.fromhex(colour[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
