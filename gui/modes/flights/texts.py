"""A plan in words: the result card, the rows of the tables, and the details on the map."""

from collections.abc import Callable, Sequence
from typing import Any

from routescope.core import wording
from routescope.core.flights.io.traffic import LinkTraffic
from routescope.core.flights.plan import Leg, Plan, Rotation
from routescope.gui import theme
from routescope.gui.modes.flights.view import View
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.result_table import Cell, Row

COMPARISON_HEADER = ("Flight hours", "Against the bound", "Passengers", "Load", "Flights", "Changes each")
ROTATIONS_HEADER = ("No.", "Rotation", "Time", "Load")
LEGS_HEADER = ("Leg", "Time", "Crew", "Aboard")
ABOARD_HEADER = ("Journey", "Aboard")
AIRPORTS_HEADER = (
    "Airport",
    "Flights out",
    "Rotations",
    "Crews needed",
    "Departing",
    "Arriving",
    "Unserved",
    "",
)
UNSERVED_HEADER = ("Origin", "Destination", "Passengers", "Reason")


class LazyRows(Sequence[Row]):
    """A plan of the world has too many rows to spell them all."""

    def __init__(self, things: Sequence[Any], spell: Callable[[Any], Row]) -> None:
        self._things, self._spell = things, spell

    def __len__(self) -> int:
        return len(self._things)

    def __getitem__(self, index: Any) -> Any:
        return self._spell(self._things[index])


def hours_text(hours: float) -> str:
    return f"{hours:,.{int(hours < 100)}f}"


def _time(hours: float) -> Cell:
    return Cell(f"{hours:,.1f} h", hours)


def _load(share: float) -> Cell:
    return Cell(f"{share:.0%}", share, theme.current().on_ramp(share))


def figures(view: View, plan: Plan, unclosed: Plan | None) -> Figures:
    own = plan.statistics
    facts = [
        ("Carried", f"{plan.passengers:,}"),
        ("Unserved", f"{own.unserved_passengers:,}"),
        ("Flights", f"{own.flights:,}"),
        ("Load", f"{own.load_factor:.0%}"),
    ]
    notes = (
        [f"{plan.flight_hours / plan.bound:.2f}× the lower bound."] if plan.bound and not plan.optimal else []
    )
    notes += ["Generated demand."] * (view.airline.demand is None)
    return Figures(
        f"{hours_text(plan.flight_hours)} flight hours",
        facts,
        "Proven optimal" if plan.optimal and plan.passengers else "",
        cost_of_closures(unclosed, plan) if unclosed else " ".join(notes),
    )


def cost_of_closures(unclosed: Plan, plan: Plan) -> str:
    lost, more = unclosed.passengers - plan.passengers, plan.flight_hours - unclosed.flight_hours
    hours = f"{hours_text(abs(more))} flight hours {'fewer' if more < 0 else 'more'}"
    if not lost:
        return f"The closures strand nobody: {hours}." if round(more, 1) else "The closures cost nothing."
    passengers = f"{wording.count(abs(lost), 'passenger')} {'fewer' if lost > 0 else 'more'}"
    text = f"With the closures: {passengers}, {hours}"
    if not (plan.passengers and unclosed.flight_hours):
        return f"{text}."
    each = plan.flight_hours / plan.passengers * unclosed.passengers / unclosed.flight_hours - 1
    return f"{text} ({each:+.1%} a passenger).".replace("-", "−")


def comparison_row(plan: Plan) -> Row:
    own, ratio = plan.statistics, plan.flight_hours / plan.bound if plan.bound else 1.0
    return (
        Cell(f"{plan.flight_hours:,.1f}", plan.flight_hours),
        Cell(f"{ratio:.2f}×", ratio),
        plan.passengers,
        Cell(f"{own.load_factor:.0%}", own.load_factor),
        own.flights,
        Cell(f"{own.changes_per_passenger:.2f}", own.changes_per_passenger),
    )


def rotation_row(number: int, rotation: Rotation) -> Row:
    return number + 1, " ".join(rotation.stops), _time(rotation.hours), _load(rotation.load)


def leg_row(leg: Leg, seats: int) -> Row:
    aboard = Cell(f"{leg.passengers:,}", leg.passengers, theme.current().on_ramp(leg.passengers / seats))
    return f"{leg.origin} → {leg.destination}", _time(leg.hours), leg.crew, aboard


def airport_rows(view: View, plan: Plan) -> Sequence[Row]:
    closed = {each.airport: each.reason for each in plan.closed}

    def spell(code: str) -> Row:
        own = view.airports[code]
        counts = own.flights, len(own.rotations), plan.crews.get(code, 0), own.departing, own.arriving
        return view.title(code), *counts, own.unserved, Cell(closed.get(code, ""), role="muted")

    return LazyRows(list(view.airports), spell)


def unserved_rows(view: View, plan: Plan) -> Sequence[Row]:
    return LazyRows(
        plan.unserved,
        lambda each: (view.title(each.origin), view.title(each.destination), each.count, each.reason),
    )


def airport_details(view: View, plan: Plan, code: str) -> str:
    lines = [f"{code} {view.map.airports[view.nodes[code]].name}"]
    lines += [each.reason for each in plan.closed if each.airport == code]
    own = view.airports.get(code)
    if own and own.flights:
        rotations, crews = wording.count(len(own.rotations), "rotation"), plan.crews.get(code, 0)
        lines.append(
            f"{wording.count(own.flights, 'flight')} out · {rotations} · {wording.count(crews, 'crew')}"
        )
        lines.append(f"{own.departing:,} departing · {own.arriving:,} arriving")
    if own and own.unserved:
        lines.append(f"{wording.count(own.unserved, 'passenger')} unserved")
    return "\n".join(lines) if len(lines) > 1 else ""


def link_details(view: View, link: LinkTraffic) -> str:
    passengers, flights = wording.count(link.passengers, "passenger"), wording.count(link.flights, "flight")
    return f"{' – '.join(map(view.title, link.ends))}\n{passengers} on {flights} · {link.load:.0%} load"


def caption(title: str, view: View) -> str:
    hours = f" · {hours_text(view.plan.flight_hours)} h" if view.plan else ""
    return f"{title}: {view.airline.seats} seats{hours}"
