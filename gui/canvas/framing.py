"""Which view shows some places best, and which views are allowed."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRect

from routescope.gui.canvas.basemaps.diagram import Diagram
from routescope.gui.canvas.globe import HIDDEN, RADIUS, Globe, unit_vectors
from routescope.gui.canvas.projection import Box, Viewport, bounds_of, nearest_turn
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.render_index import WORLD_BOX

_MARGIN = 48
_TIGHT_MARGIN = 16
_UNDER_CAPTION = 60
_LOW_PANE = 260
_FINEST_PIXEL_M = 0.04
_FINEST_AIR_SCALE = 2000.0
_NEAREST_AIR_SCALE = 120.0  # for a fit
_WHOLE_GLOBE = -RADIUS, -RADIUS, RADIUS, RADIUS


def framed(
    basemap: BaseMap, view: Viewport, rows: np.ndarray | None, cards: Sequence[QRect], has_caption: bool
) -> Viewport:
    """Some rows of (x, y), or else the whole map, clear of the cards or of a caption, and never too near."""
    if isinstance(basemap, Diagram) and (rows is None or basemap.is_small):
        rows = basemap.extent
    elif basemap.map.grid:
        left, top, right, bottom = basemap.map.bounds if rows is None else bounds_of(rows)
        rows = np.array([(left, top), (right, top), (left, bottom), (right, bottom)])
    if rows is None:
        return _beside(view, basemap.whole(view), basemap)
    if basemap.is_globe:
        return _on_globe(view, rows)
    world = basemap.projection.gathered(rows)
    margin = basemap.margin if isinstance(basemap, Diagram) else 22 if basemap.map.grid else _MARGIN
    fitted = _clear_of(view, world, margin, cards) if not has_caption else _under_caption(view, world, margin)
    nearest = _NEAREST_AIR_SCALE if basemap.map.is_air else basemap.render_index.pixel_m(1.0) / 0.5
    nearest = np.inf if basemap.is_small and np.ptp(world, axis=0).any() else nearest
    if fitted.scale > nearest:
        fitted = replace(view.fitted(bounds_of(world), 0), scale=nearest)
    return _beside(view, fitted, basemap)


def around(basemap: BaseMap, view: Viewport, rows: np.ndarray) -> Viewport:
    """The whole world, with some rows of (x, y) in the middle."""
    whole = basemap.whole(view)
    if basemap.is_globe:
        return replace(whole, globe=Globe.above(rows))
    left, _, right, _ = bounds_of(basemap.projection.gathered(rows))
    return _beside(view, replace(whole, x=(left + right) / 2), basemap)


def _beside(old: Viewport, new: Viewport, basemap: BaseMap) -> Viewport:
    """On the repeat of the world that is nearest, so that the way there is short."""
    return (
        replace(new, x=float(nearest_turn(new.x, old.x)))
        if basemap.projection.wraps and not new.globe
        else new
    )


def _on_globe(view: Viewport, rows: np.ndarray) -> Viewport:
    globe, whole = Globe.above(rows), view.fitted(_WHOLE_GLOBE, 22)
    across, down = np.abs(globe.to_world(rows)).max(axis=0).tolist()
    scale = view.fitted((-across, -down, across, down), 1.5 * _MARGIN).scale if across < HIDDEN else 0.0
    return replace(whole, scale=min(max(scale, whole.scale), _NEAREST_AIR_SCALE), globe=globe)


def _under_caption(view: Viewport, world: np.ndarray, margin: float) -> Viewport:
    """For panes side by side, which are small."""
    top = _UNDER_CAPTION if view.height >= _LOW_PANE else min(24, view.height // 4)
    lower = replace(view, height=view.height - top).fitted(
        bounds_of(world), max(margin - 14 if margin > _MARGIN else 0, _TIGHT_MARGIN)
    )
    if view.height < _LOW_PANE and margin > _MARGIN:  # a diagram's names need room mostly at its sides
        lower = replace(view, width=view.width - 60, height=view.height - top - 18).fitted(
            bounds_of(world), 14
        )
        top -= 18  # and the credit lies below
    return replace(lower, width=view.width, height=view.height).panned(0, top / 2)


def _clear_of(view: Viewport, world: np.ndarray, margin: float, cards: Sequence[QRect]) -> Viewport:
    """The largest view in which no card covers a place: as it is, or beside or below the cards."""
    box, left, right, top = bounds_of(world), 0, view.width, 0

    def within(left: int, right: int, top: int) -> Viewport:
        inner = replace(view, width=right - left, height=view.height - top).fitted(box, margin)
        return replace(inner, width=view.width, height=view.height).panned(
            (left + right - view.width) / 2, top / 2
        )

    def covers(card: QRect, fitted: Viewport) -> bool:
        x, y = fitted.to_screen(*world.T)
        room = card.adjusted(-round(margin * 0.7), -16, round(margin * 0.7), 40)  # for names and pins
        return bool(((x > room.left()) & (x < room.right()) & (y > room.top()) & (y < room.bottom())).any())

    fitted, inset = within(left, right, top), round(margin / 4)
    for card in [*cards, *cards]:  # making room for one may move the places under another
        if covers(card, fitted):
            beside = max(left, card.right() - inset), right
            if card.x() > view.width / 2:
                beside = left, min(right, card.x() + inset)
            lower = [(left, right, max(top, round(card.bottom() * share))) for share in (0.25, 0.5, 0.75, 1)]
            ways = [way for way in lower if way[2] < view.height / 3 and not covers(card, within(*way))]
            if ways := ways + [(*beside, top)] * (beside[1] - beside[0] > view.width / 2):
                left, right, top = max(ways, key=lambda way: within(*way).scale)
                fitted = within(left, right, top)
    return fitted


def bounded(basemap: BaseMap, view: Viewport, before: Viewport) -> Viewport:
    """The map can be neither lost nor shrunk to a dot. The world has no edge to the east or west."""
    render_index, map = basemap.render_index, basemap.map
    box: Box = (-180.0, -110.0, 180.0, 90.0) if render_index.shows_world else render_index.bounds
    least = view.fitted(_WHOLE_GLOBE if view.globe else box, 0).scale / (
        1.3 if render_index.shows_world else 4
    )
    most = _FINEST_AIR_SCALE if map.is_air else render_index.pixel_m(1.0) / _FINEST_PIXEL_M
    most = max(most, 8 * least)
    if map.is_drawn and not map.grid:  # the sheet has room all round, however little is on it yet
        scale = min(max(view.scale, min(least / 8, before.scale)), max(most, before.scale))
        return replace(view, scale=scale)
    scale = min(max(view.scale, least), most)
    if view.globe:
        return replace(view, scale=scale)
    across, down = view.width / scale * 0.4, view.height / scale * 0.4
    x = view.x
    if not render_index.shows_world:
        middle = (box[0] + box[2]) / 2
        turns = float(nearest_turn(middle, x)) - middle if basemap.projection.wraps else 0.0
        x = min(max(x, box[0] + turns - across), box[2] + turns + across)
    return replace(view, x=x, y=min(max(view.y, box[1] - down), box[3] + down), scale=scale)


def reprojected(basemap: BaseMap, view: Viewport) -> Viewport:
    """The same place and scale, on the globe or on the flat map, whichever the base map is for."""
    if basemap.is_globe == bool(view.globe):
        return view
    centre = view.centre(basemap.projection)
    other = Viewport(0, 0, view.scale, view.width, view.height, Globe() if basemap.is_globe else None)
    whole = other.fitted(_WHOLE_GLOBE if basemap.is_globe else WORLD_BOX, 22)
    is_wide = view.scale < 1.05 * view.fitted(_WHOLE_GLOBE, 22).scale
    moved = replace(other, scale=whole.scale if is_wide else view.scale).centred(basemap.projection, *centre)
    return replace(moved, y=whole.y) if is_wide else moved


def following(view: Viewport, x: float, y: float) -> Viewport:
    """The globe turned a little towards a place that has strayed from its middle; else the same view."""
    assert view.globe
    here, there = unit_vectors(np.array([(view.globe.lon, view.globe.lat), (x, y)]))
    leash = min(0.45, min(view.width, view.height) * 0.3 / view.scale / RADIUS)
    if (angle := math.acos(min(max(here @ there, -1), 1))) <= leash:
        return view
    turn = (angle - leash) * 0.15  # in each frame, so that it sets off gently
    a, b, c = here * math.sin(angle - turn) + there * math.sin(turn)
    return replace(
        view, globe=Globe(math.degrees(math.atan2(b, a)), math.degrees(math.atan2(c, math.hypot(a, b))))
    )
