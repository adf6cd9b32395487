"""A script's colours and paths in one theme, and their legend."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from PySide6.QtGui import QColor

from routescope.core.graph.styling import Colouring, Styling
from routescope.gui.canvas.geometry import Geometry
from routescope.gui.canvas.layers import LegendEntry
from routescope.gui.canvas.shapes import Symbol
from routescope.gui.canvas.tiles.labels import shortened
from routescope.gui.theme import Theme, contrast

_RAMP_STEPS = 48
_MOST_IN_LEGEND = 10
_LEAST_CONTRAST = 2.2  # with the background; a colour that has less gets an outline


class Styles:
    def __init__(self, styling: Styling, theme: Theme, background: str) -> None:
        self.styling, self._theme = styling, theme
        self.vertices = _colours(styling.vertex_colours, theme)
        self.links = _colours(styling.edge_colours, theme)
        self.vertex_groups, self.link_groups = _grouped(self.vertices), _grouped(self.links)
        chosen = (each for each in (styling.vertex_colours, styling.edge_colours) if each.kind == "colours")
        named = {str(colour) for each in chosen for colour in each.values.values()}
        self.faint = {colour for colour in named if contrast(colour, background) < _LEAST_CONTRAST}
        self.is_crowded = len(self.vertices) + len(self.links) > 300  # it would bury the paths

    def paths(self, narrowest: float) -> list[tuple[Geometry, list[int], str, float]]:
        """Each one's course, vertices, colour and width. They narrow, so that all show where they meet."""
        paths = self.styling.paths
        step = min(6, 15 / (len(paths) or 1))
        return [
            (
                Geometry(path.course),
                list(path.vertices),
                path_colour(self._theme, index),
                narrowest + step * (len(paths) - 1 - index),
            )
            for index, path in enumerate(paths)
        ]

    def legend(self) -> list[LegendEntry]:
        styling, theme = self.styling, self._theme
        paths = [LegendEntry(each.title, path_colour(theme, at)) for at, each in enumerate(styling.paths)]
        return [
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
            subject = shortened(title) or ("Vertices" if of_vertices else "Edges")
            return [LegendEntry(f"{subject}: {span}", self._theme.ramp)]
        counts = Counter(values)
        return [
            LegendEntry(
                shortened(f"{title}: {group}" if title else str(group)),
                group_colour(self._theme, index),
                Symbol.CIRCLE if of_vertices else "line",
                counts[group],
            )
            for index, group in enumerate(colouring.groups)
        ]

    def _capped(self, entries: list[LegendEntry]) -> list[LegendEntry]:
        if len(entries) <= _MOST_IN_LEGEND:
            return entries
        more = LegendEntry(f"and {len(entries) - _MOST_IN_LEGEND + 1:,} more", self._theme.panel)
        return [*entries[: _MOST_IN_LEGEND - 1], more]


def group_colour(theme: Theme, index: int) -> str:
    """The theme's series, and after it hues that are a golden angle apart."""
    if index < len(theme.series):
        return theme.series[index]
    return QColor.fromHslF(index * 0.381966 % 1, 0.6, 0.62 if index % 2 else 0.42).name()


def path_colour(theme: Theme, index: int) -> str:
    """Unlike the first groups' colours, and unlike a route's."""
    own = (theme.highlight, theme.forward, theme.goal)
    return own[index] if index < len(own) else group_colour(theme, index + 2)


def value_text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.0f}" if 1e3 <= abs(float(value)) < 1e12 else f"{value:.4g}"
    return shortened(str(value))


def _colours(colouring: Colouring, theme: Theme) -> dict[int, str]:
    values: dict[int, Any] = colouring.values
    if colouring.kind == "colours" or not values:
        return values
    if colouring.kind == "groups":
        of_group = {group: group_colour(theme, index) for index, group in enumerate(colouring.groups)}
        return {index: of_group[value] for index, value in values.items()}
    least, most = min(values.values()), max(values.values())
    ramp = [theme.on_ramp(step / _RAMP_STEPS) for step in range(_RAMP_STEPS + 1)]
    return {
        index: ramp[round(_RAMP_STEPS * (value - least) / (most - least or 1))]
        for index, value in values.items()
    }


def _grouped(colours: dict[int, str]) -> dict[str, np.ndarray]:
    """The rarest colours come last, and so lie on top."""
    groups = defaultdict(list)
    for index, colour in sorted(colours.items()):
        groups[colour].append(index)
    return {colour: np.array(own) for colour, own in sorted(groups.items(), key=lambda each: -len(each[1]))}
