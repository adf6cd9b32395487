"""What a timetable and its pairings look like on the map."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.crew.io import texts
from routescope.core.crew.plan import Pairing
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing, LegendEntry
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.shapes import Geometry, Lines, Shape, Symbol, cased_line
from routescope.gui.modes.crew.view import View

_MANY_LEGS, _MANY_AIRPORTS = 100, 25


class Selection(NamedTuple):
    """Each is -1 where there is none. A leg may have no pairing, and a pairing no chosen leg."""

    pairing: int = -1
    leg: int = -1


def draw_scene(view: View, selected: Selection) -> Drawing:
    colours = theme.current()
    pairing = view.plan.pairings[selected.pairing] if view.plan and selected.pairing >= 0 else None
    shapes = _all_legs(view, faded=pairing is not None)
    legend = [LegendEntry("Base", colours.text, Symbol.SQUARE)] * bool(view.crews.bases)
    if view.leg_notes:
        shapes.append(Lines(view.courses.of(view.leg_notes), colours.closed, 2.5, dash=8))
        title = "No crew" if view.plan else "Cannot be flown"
        legend.append(
            LegendEntry(
                title, colours.closed, "dashes", len(view.plan.uncovered if view.plan else view.leg_notes)
            )
        )
    if selected.leg >= 0:
        shapes.append(Lines(view.courses.of([selected.leg]), colours.highlight, 12 if pairing else 5))
    colour = colours.of_series(selected.pairing)
    if pairing:
        shapes += _pairing(view, pairing, colour)
        legend.append(LegendEntry(f"Pairing {selected.pairing + 1}", colour))
        legend += [LegendEntry("Deadhead", colour, "dashes")] * bool(pairing.deadheads)
    return Drawing(shapes, _airports(view, pairing, colour), legend=legend)


def _all_legs(view: View, faded: bool) -> list[Shape]:
    colours, courses = theme.current(), view.courses
    width = 2.4 if len(view.crews.legs) < _MANY_LEGS else 1.3
    if view.plan is None or faded:
        return [Lines(courses.all, colours.air_link, width * 0.6, 0.3 if faded else 0.7)]
    pairing_of = np.full(len(view.crews.legs), -1)
    pairing_of[list(view.worked_by)] = list(view.worked_by.values())
    pairings = pairing_of[courses.legs]
    shades = (pairings[pairings >= 0] % len(colours.series)).astype(np.uint8)
    return [Lines(Geometry(courses.all.rows[pairings >= 0]), colours.series, width, shades=shades)]


def _pairing(view: View, pairing: Pairing, colour: str) -> Sequence[Shape]:
    worked, ridden = (
        view.courses.of(each.leg for each in pairing.legs if each.deadhead == rides)
        for rides in (False, True)
    )
    return [
        Lines(ridden, theme.current().route_casing, 6),
        Lines(ridden, colour, 3.5, dash=10),
        *cased_line(worked, colour, 4.5),
    ]


def _airports(view: View, pairing: Pairing | None, colour: str) -> list[Marker]:
    """Later ones lie on top. Of optional ones that crowd each other, the first stays."""
    colours, legs, traffic = theme.current(), view.crews.legs, view.traffic
    visited = {code for each in pairing.legs for code in legs[each.leg].ends} if pairing else set()
    bases = {code for base in view.crews.bases for code in base.codes}
    rests = _rests(view, pairing) if pairing else {}
    markers = []
    for code in sorted(
        view.airports, key=lambda code: (code in rests, code in visited, code in bases, -traffic[code])
    ):
        airport = view.airports[code]
        lines = [
            f"{code} {airport.name}",
            f"{airport.city or airport.country} · {wording.count(traffic[code], 'leg')}",
        ]
        marker = Marker(airport.x, airport.y, "badge", colours.working, title=code, key=code)
        if code in rests:
            marker = replace(marker, colour=colour, icon="moon")
            lines.append(f"Rest of {' and '.join(rests[code])}")
        elif code in bases:
            marker = replace(marker, kind="square", colour=colours.text)
            lines.append(_base_line(view, code))
        elif code in visited:
            marker = replace(marker, colour=colour)
        elif pairing:
            marker = replace(marker, colour=colours.faint, title="", optional=True)
        elif len(view.airports) > _MANY_AIRPORTS:
            marker = replace(marker, optional=True)
        markers.append(replace(marker, tip="\n".join(lines)))
    return markers


def _base_line(view: View, code: str) -> str:
    index, base = next((index, base) for index, base in enumerate(view.crews.bases) if code in base.codes)
    return f"Base {base.name}" + (f" · {view.plan.base_hours[index]:,.1f} hours of duty" if view.plan else "")


def _rests(view: View, pairing: Pairing) -> dict[str, list[str]]:
    rests: dict[str, list[str]] = {}
    for duty, rest in zip(pairing.duties, texts.rests_after(pairing), strict=True):
        if rest is not None:
            rests.setdefault(view.crews.legs[duty.legs[-1].leg].ends[1], []).append(texts.span_text(rest))
    return rests
