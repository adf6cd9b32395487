"""What a plan looks like on the map: links as wide as their passengers, in the colour of their load."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from routescope.core.flights.plan import Leg
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing, LegendEntry
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.shapes import Dots, Geometry, Lines, Shape, Symbol, cased_line, points
from routescope.gui.modes.flights.selection import Selection
from routescope.gui.modes.flights.view import View

_SHADES = 11
_MOST_NAMED = 90
_MAJOR = 8  # airports that are marked even in a crowd
_THINNEST, _WIDEST = 1.0, 6.5
_FEW_LINKS = 400  # more are drawn thinner


def most_passengers(views: Sequence[View]) -> int:
    """On any link; plans that stand side by side share this scale."""
    return max([1, *(view.links[-1].passengers for view in views if view.links)])


def drawing_of(view: View, selection: Selection, most: int) -> Drawing:
    colours = theme.current()
    shapes: list[Shape] = []
    legend = []
    if view.links:
        shapes += _link_shapes(view, selection, most)
        legend = [
            LegendEntry("Load, 0 to 100%", colours.ramp),
            LegendEntry(f"Widest: {most:,} passengers", colours.faint),
        ]
    shapes += _leg_shapes(view, selection.chosen_legs(view), selection.chosen_leg(view))
    shapes += _airport_dots(view)
    if view.plan and view.plan.closed and view.airline.metar_file:
        # The map's own legend counts the workbench's closures, and knows nothing of the reports.
        closed = len(view.plan.closed)
        legend.append(LegendEntry("Closed, with the reports", colours.weather, Symbol.DIAMOND, closed))
    return Drawing(shapes, _markers(view, selection), legend=legend)


def _link_shapes(view: View, selection: Selection, most: int) -> list[Shape]:
    colours = theme.current()
    passengers, loads = np.array([(link.passengers, link.load) for link in view.links]).T[:, view.link_of]
    thinning = max(min(_FEW_LINKS / len(view.links), 1) ** 0.25, 0.75)
    widths = thinning * (_THINNEST + (_WIDEST - _THINNEST) * (passengers / most) ** 0.75)
    shades = np.rint(loads * (_SHADES - 1)).astype(np.int64)
    ramp = tuple(colours.on_ramp(shade / (_SHADES - 1)) for shade in range(_SHADES))
    links = Lines(view.course, ramp, 1.0, 0.9, shades=shades, widths=widths)
    if selection == Selection():
        return [links]
    faded = replace(links, colour=tuple(theme.mix(each, colours.land, 0.78) for each in ramp))
    if selection.chosen_legs(view):
        return [faded]
    flown = {(leg.origin, leg.destination) for each in selection.shown_legs(view) for leg in each}
    own = np.array([link.ends in flown or link.ends[::-1] in flown for link in view.links])[view.link_of]
    course = Geometry(view.course.rows[own])
    return [faded, Lines(course, ramp, 1.0, shades=shades[own], widths=widths[own] + 1)]


def _airport_dots(view: View) -> list[Shape]:
    """The served, those whose passengers are all left, and the closed."""
    colours, airports = theme.current(), view.airports
    closed = {each.airport for each in view.plan.closed if each.airport in view.nodes} if view.plan else set()
    served = [code for code, own in airports.items() if own.flights]
    stranded = [code for code, own in airports.items() if not own.flights and code not in closed]
    return [
        Dots(
            points(list(map(view.point, codes))),
            colour,
            radius,
            symbol,
            colours.route_casing if radius > 2 else None,
        )
        for codes, colour, radius, symbol in (
            (served, colours.label, 2.2 if len(served) < _FEW_LINKS else 0.9, Symbol.CIRCLE),
            (stranded, colours.cut_off, 4.0, Symbol.TRIANGLE),
            (sorted(closed), colours.weather, 4.5, Symbol.DIAMOND),
        )
        if codes
    ]


def _leg_shapes(view: View, legs: Sequence[Leg], chosen: Leg | None) -> list[Shape]:
    """The chosen leg lies on top, for the way back often covers the way out."""
    colours, shapes = theme.current(), list[Shape]()
    for leg in sorted(legs, key=lambda leg: (leg is chosen, -leg.flight)):
        course = view.arcs([(leg.origin, leg.destination)])[0]
        if leg is chosen:
            shapes.append(Lines(course, colours.highlight, 13))
        shapes += cased_line(course, colours.on_ramp(leg.passengers / view.seats_on(leg)))
    return shapes


def _markers(view: View, selection: Selection) -> list[Marker]:
    """The busiest airports are named first, as far as there is room."""
    colours = theme.current()
    stops = [code for leg in selection.chosen_legs(view) for code in (leg.origin, leg.destination)]
    named = {leg.origin for each in selection.shown_legs(view) for leg in each}
    codes = [code for code in view.airports if code in named][:_MOST_NAMED]
    markers = {
        code: Marker(*view.point(code), "badge", colours.label, title=code, key=code, optional=is_minor)
        for is_minor, own in ((True, codes[_MAJOR:]), (False, reversed(codes[:_MAJOR])))
        for code in own
    }
    for code in filter(None, (view.hub, *stops, *selection.airports)):
        ring = colours.highlight if code in selection.airports else ""
        colour = colours.text if code == view.hub else colours.route
        markers.pop(code, None)
        may_yield = not ring and code != view.hub
        markers[code] = Marker(
            *view.point(code), "tag", colour, code, ring=ring, key=code, optional=may_yield
        )
    return list(markers.values())
