"""A scene in one view, as the canvas's shapes. Everything is in the world, whose y runs down."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routescope.core.recordings.scene import Scene
from routescope.gui.canvas.projection import Box, Projection
from routescope.gui.canvas.shapes import Areas, Dots, Geometry, Lines, Shape, points, polyline
from routescope.gui.theme import Theme, ink_on, mix
from routescope.gui.viewer.live.images import image_at

_FEW_VERTICES = 300  # are painted one by one, so that each covers the outlines of those before
_MOST_DETAILED = 4000  # edges in view that get their bends and arrowheads
_CROWD = 2000  # edges in view, among which arrowheads are small
_ALONG = np.linspace(0, 1, 17)[:, None]
_PALETTE = 256


def packed(colour: str) -> int:
    return int(colour[1:], 16) << 8 | 255


def hex_of(colour: float) -> str:
    return f"#{int(colour) >> 8:06x}"


@dataclass(frozen=True, eq=False)
class Figure:
    scene: Scene
    projection: Projection
    theme: Theme
    scale: float  # pixels for a unit of the world
    box: Box
    is_on_map: bool = False

    @cached_property
    def background(self) -> str:
        colour, usual = (
            self.scene.background.value("colour"),
            self.theme.land if self.theme.is_dark else "#ffffff",
        )
        return usual if colour is None else mix(usual, hex_of(colour), int(colour) % 256 / 255)

    @cached_property
    def ink(self) -> str:
        return ink_on(self.background)

    @cached_property
    def unit(self) -> float:
        """The pixels for a size of 1."""
        return 1.0 if self.scene.view.is_on("pixel_sizes", False) else self.scale

    @cached_property
    def places(self) -> np.ndarray:
        return self.projection.to_world(self.scene.places)

    @cached_property
    def _usual_radius(self) -> float:
        """For vertices without a size: as large as the room between them allows."""
        if self.is_on_map or len(self.places) < 2:
            return 3.5 if self.is_on_map else 14.0
        spacing = np.ptp(self.places, axis=0).max() * self.scale / np.sqrt(len(self.places))
        return float(np.clip(0.17 * spacing, 1.2, 15.0))

    @cached_property
    def radii(self) -> np.ndarray:
        """In pixels, and 0 where a vertex is hidden."""
        sizes = self.scene.vertices.column("size") * self.unit / 2
        return (
            np.where(np.isnan(sizes), self._usual_radius, np.maximum(sizes, 0.7)) * self.scene.shown_vertices
        )

    @cached_property
    def outlines(self) -> np.ndarray:
        widths = self.scene.vertices.column("outline") * self.unit
        usual = np.where(self.radii >= 6, 1.2, 0.0)
        return np.maximum(np.where(np.isnan(widths), usual, widths), 0) * self.scene.shown_vertices

    @cached_property
    def vertex_colours(self) -> np.ndarray:
        pale = mix(self.background, self.theme.accent, 0.16)
        return self.scene.vertices.column(
            "colour", packed(pale if self._usual_radius >= 6 else self.theme.working)
        )

    @cached_property
    def widths(self) -> np.ndarray:
        widths = self.scene.edges.column("thickness") * self.unit
        usual = 3.0 if self.is_on_map else np.clip(self._usual_radius / 8, 1.0, 1.8)
        return np.where(np.isnan(widths), usual, np.maximum(widths, 1.0))

    @cached_property
    def vertices(self) -> np.ndarray:
        """Those in view."""
        near = self._touches(self.places, self.places, (self.radii + self.outlines) / self.scale)
        return np.flatnonzero(near & self.scene.shown_vertices)

    @cached_property
    def edges(self) -> np.ndarray:
        """Those in view. The commonest colour comes first, so that what is picked out lies on top."""
        one, other = (self.places[end] for end in self.scene.ends.T)
        bulge = np.abs(one - other).max(axis=1, initial=0) / 4 + (self.widths + 60) / self.scale
        near = self._touches(np.minimum(one, other), np.maximum(one, other), bulge)
        edges = np.flatnonzero(near & self.scene.shown_edges)
        _, kinds, counts = np.unique(self._edge_colours[edges], return_inverse=True, return_counts=True)
        return edges[np.argsort(-counts[kinds], kind="stable")]

    def _touches(self, low: np.ndarray, high: np.ndarray, reach: np.ndarray) -> np.ndarray:
        left, top, right, bottom = self.box
        across = (high[:, 0] + reach >= left) & (low[:, 0] - reach <= right)
        return across & (high[:, 1] + reach >= top) & (low[:, 1] - reach <= bottom)

    @cached_property
    def _edge_colours(self) -> np.ndarray:
        return self.scene.edges.column("colour", packed(mix(self.ink, self.background, 0.5)))

    def course(self, edge: int) -> np.ndarray:
        """The corners of an edge."""
        edges, (tail, head) = self.scene.edges, self.scene.ends[edge]
        one, other = self.places[tail], self.places[head]
        if through := edges.text("through", edge):
            return np.vstack([one, self.projection.to_world(np.array(through)), other])
        if tail == head:
            turned, size = 2 * np.pi * _ALONG, max(self.radii[tail], 8.0) / self.scale
            return one + size * np.hstack([np.sin(turned), np.cos(turned) - 1])
        if not edges.value("curved", edge):
            return np.array([one, other])
        return one + _ALONG * (other - one) + 0.5 * _ALONG * (1 - _ALONG) * (other - one)[::-1] * (-1, 1)

    def shapes(self) -> Iterator[Shape]:
        yield from self._edge_shapes()
        plain = self.vertices[~self.has_icon[self.vertices]]
        for part in plain[:, None] if len(plain) <= _FEW_VERTICES else [plain]:
            yield from self._vertex_shapes(part)

    @cached_property
    def has_icon(self) -> np.ndarray:
        """A vertex whose picture cannot be read keeps its disc."""
        numbers, texts = self.scene.vertices.column("icon", -1), self.scene.vertices.recording.texts
        usable = [
            each for each in np.unique(numbers) if each >= 0 and not image_at(texts[int(each)]).isNull()
        ]
        return np.isin(numbers, usable)

    def _vertex_shapes(self, vertices: np.ndarray) -> Iterator[Shape]:
        rimmed = vertices[self.outlines[vertices] >= 0.2]
        rims = self.scene.vertices.column("outline_colour", packed(mix(self.ink, self.background, 0.3)))
        if len(vertices) == len(rimmed) == 1 and self.vertex_colours[vertices[0]] % 256 < 255:
            yield self._ring(vertices[0], rims[vertices[0]])  # a disc would show through
            rimmed = rimmed[:0]
        for own, colours, radii in (
            (rimmed, rims, self.radii + self.outlines),
            (vertices, self.vertex_colours, self.radii),
        ):
            for part, palette, shades, opacity in _by_colour(own, colours):
                yield Dots(
                    points(self.places[part]), palette, 1.0, opacity=opacity, shades=shades, sizes=radii[part]
                )

    def _ring(self, vertex: int, colour: float) -> Lines:
        turned, width = np.linspace(0, 2 * np.pi, 65), float(self.outlines[vertex])
        ring = (
            np.column_stack([np.cos(turned), np.sin(turned)]) * (self.radii[vertex] + width / 2) / self.scale
        )
        return Lines(polyline(self.places[vertex] + ring), hex_of(colour), width, int(colour) % 256 / 255)

    def _edge_shapes(self) -> Iterator[Shape]:
        edges, fields, ends = self.edges, self.scene.edges, self.scene.ends
        segments, owners = self.places[ends[edges]].reshape(-1, 4), edges
        lengths = np.hypot(*(segments[:, 2:] - segments[:, :2]).T) * self.scale
        is_marked = sum(fields.column(key, 0)[edges] for key in ("directed", "curved")) > 0
        is_bent = ~np.isnan(fields.column("through")[edges])
        is_detailed = (
            (is_marked & (lengths > 14)) | (is_bent & (lengths > 3)) | (ends[edges, 0] == ends[edges, 1])
        )
        heads: dict[int, np.ndarray] = {}
        if 0 < is_detailed.sum() <= _MOST_DETAILED:
            lines = [polyline(self._with_arrow(edge, heads)).rows for edge in edges[is_detailed].tolist()]
            counts = np.ones(len(edges), int)
            counts[is_detailed] = [len(each) for each in lines]
            segments, owners = np.repeat(segments, counts, axis=0), np.repeat(edges, counts)
            segments[np.repeat(is_detailed, counts)] = np.vstack(lines)
        # A dash is as long as its line is wide, so lines of unlike widths cannot share a shape.
        dashes = np.where(fields.column("dashed", 0) > 0, np.maximum(np.round(self.widths), 2) * 5, 0)[owners]
        for dash in np.unique(dashes).tolist():
            for part, palette, shades, opacity in _by_colour(
                np.flatnonzero(dashes == dash), self._edge_colours[owners]
            ):
                yield Lines(
                    Geometry(segments[part]), palette, 1.0, opacity, dash, shades, self.widths[owners[part]]
                )
        pointed = np.array(list(heads), int)
        for colour in dict.fromkeys(self._edge_colours[pointed].tolist()):
            corners = np.array([heads[edge] for edge in pointed[self._edge_colours[pointed] == colour]])
            sides = np.concatenate([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 4)
            yield Areas(
                Geometry(sides), np.arange(0, len(sides) + 1, 3), hex_of(colour), int(colour) % 256 / 255
            )

    def _with_arrow(self, edge: int, heads: dict[int, np.ndarray]) -> np.ndarray:
        """The edge's corners. If it is directed it ends at its arrowhead, which goes into `heads`."""
        course, head = self.course(edge), self.scene.ends[edge, 1]
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(course, axis=0).T))] * self.scale
        tip = along[-1] - self.radii[head] - self.outlines[head]
        size = min((7 if len(self.edges) < _CROWD else 2) + 2.2 * self.widths[edge], 0.6 * tip)
        if not self.scene.edges.value("directed", edge) or size < 3:
            return course
        point, base = (
            np.array([np.interp(at, along, axis) for axis in course.T]) for at in (tip, tip - size)
        )
        across = (point - base)[::-1] * (0.48, -0.48)
        heads[edge] = np.array([point, base + across, base - across])
        return np.vstack([course[along < tip - size], base])


def _by_colour(
    items: np.ndarray, colours: np.ndarray
) -> Iterator[tuple[np.ndarray, tuple[str, ...], np.ndarray, float]]:
    """Items that can share a shape, with its palette, their shades and its opacity."""
    kinds, shades = np.unique(colours[items].astype(np.int64), return_inverse=True)
    for alpha in np.unique(kinds % 256).tolist():
        alike = np.flatnonzero(kinds % 256 == alpha)
        for first in range(0, len(alike) if alpha else 0, _PALETTE):
            palette = alike[first : first + _PALETTE]
            numbers = np.full(len(kinds), -1)
            numbers[palette] = np.arange(len(palette))
            own = numbers[shades] >= 0
            yield items[own], tuple(map(hex_of, kinds[palette])), numbers[shades[own]], alpha / 255
