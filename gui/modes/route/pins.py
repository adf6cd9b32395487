"""What stands on the map with every answer: the points, the landmarks, and a vertex with a bad estimate."""

from dataclasses import replace

from routescope.core.messages import Message
from routescope.gui import theme
from routescope.gui.canvas.drawing import LegendEntry
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.shapes import Symbol
from routescope.gui.modes.route.answers import Answer
from routescope.gui.widgets.point_fields import point_colour, point_icon, point_label


def pins(answer: Answer) -> list[Marker]:
    """Where a finding is at one of the points, it rings that point's pin."""
    count, map, findings = len(answer.inputs.points), answer.network.map, _findings(answer)
    own = []
    for index, at in enumerate(answer.snapped):
        if at:
            finding, is_end = findings.pop(at.node, None), index in (0, count - 1)
            pin = Marker(
                at.x,
                at.y,
                "pin" if not map.grid and (is_end or map.is_abstract) else "badge",
                point_colour(index, count),
                point_label(index, count),
                point_icon(index, count) if map.is_abstract else "",  # a vertex may be called A or B
                ring=theme.current().closed if index == answer.culprit else "",
                key=("point", index),
                tip=f"{answer.titles[index]}\nDrag to move",
                draggable=True,
            )
            own.append(replace(pin, ring=finding.colour) if finding else pin)
    return [*findings.values(), *own]


def findings_legend(answer: Answer) -> list[LegendEntry]:
    colours = theme.current()
    entries = [
        LegendEntry("Landmarks", colours.car_park, Symbol.CIRCLE, len(answer.landmarks)),
        LegendEntry("Unsound estimate", colours.highlight, Symbol.CIRCLE),
    ]
    return entries[:1] * bool(answer.landmarks) + entries[1:] * bool(_flagged(answer))


def _flagged(answer: Answer) -> list[Message]:
    return [doubt for doubt in answer.doubts if "node" in doubt.parameters]


def _findings(answer: Answer) -> dict[int, Marker]:
    map, colours, found = answer.network.map, theme.current(), {}

    def mark(node: int, colour: str, text: str, icon: str, tip: str) -> None:
        place = float(map.x[node]), float(map.y[node])
        found[node] = Marker(
            *place, "badge" if map.grid else "pin", colour, text, icon, key=("finding", node), tip=tip
        )

    for node in answer.landmarks:
        mark(node, colours.car_park, "L", "", "Landmark\nIts distance to and from every vertex is known.")
    for doubt in _flagged(answer):
        tip = f"Unsound estimate\n{doubt.plain}"
        mark(doubt.parameters["node"], colours.highlight, "", "triangle-alert", tip)
    return found
