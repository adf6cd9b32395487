"""The state of single vertices and edges, as an algorithm's steps or an editor's selection show it."""

from dataclasses import dataclass
from typing import Literal

from routescope.gui.canvas.layers import LegendEntry
from routescope.gui.canvas.shapes import Symbol
from routescope.gui.theme import Theme, current, mix

State = Literal["unseen", "queued", "current", "settled"]
Role = Literal["tree", "tried", "improved", "rejected", "path"]


@dataclass(frozen=True)
class VertexMark:
    """An unseen vertex is hollow, a queued one square, the current one ringed, and a settled one filled."""

    node: int
    state: State = "unseen"
    label: str = ""  # beside it: its distance, say
    changed: bool = False  # the label stands out
    side: int = 0  # 1 in a search from the goal
    colour: str = ""  # in place of the state's
    ring: str = ""  # a colour around it: selected, say
    old_label: str = ""  # struck out, before the label


@dataclass(frozen=True)
class EdgeMark:
    edge: int  # twice its link, and one more against the link
    role: Role = "tree"
    side: int = 0
    colour: str = ""  # in place of the role's
    arrow: bool = False  # show its direction, also where the link has none


def state_colour(state: State, side: int, theme: Theme) -> str:
    own = theme.backward if side else theme.forward
    pale = mix(own, theme.panel, 0.62 if theme.is_dark else 0.8)
    return {"unseen": theme.panel, "queued": pale, "current": theme.highlight, "settled": own}[state]


def role_colour(role: Role, side: int, theme: Theme) -> str:
    tree = theme.backward if side else theme.forward
    others = {
        "tried": theme.highlight,
        "improved": theme.start,
        "rejected": theme.closed,
        "path": theme.route,
    }
    return others.get(role, tree)


def mark_legend() -> list[LegendEntry]:
    theme = current()
    return [
        LegendEntry("Not seen yet", theme.muted, "hollow"),
        LegendEntry("In the queue", mix(theme.forward, theme.panel, 0.5), Symbol.SQUARE),
        LegendEntry("Current", theme.highlight, "ringed"),
        LegendEntry("Settled", theme.forward, Symbol.CIRCLE),
    ]
