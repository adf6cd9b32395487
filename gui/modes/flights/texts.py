"""A plan in words: the result card, the rows of the tables, and the details on the map."""

from collections.abc import Sequence

from routescope.core import wording
from routescope.core.flights.io.statistics import untimed_text
from routescope.core.flights.io.traffic import LinkTraffic, link_money
from routescope.core.flights.plan import Leg, Plan, Rotation, Unserved, Untimed
from routescope.gui import theme
from routescope.gui.modes.flights.view import View
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.lazy_rows import LazyRows
from routescope.gui.widgets.result_table import Cell, Row

COMPARISON_HEADER = ("Flight hours", "Against the bound", "Passengers", "Load", "Flights", "Changes each")
ABOARD_HEADER = {"Journey": 0, "Aboard": 68}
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


def hours_text(hours: float) -> str:
    return f"{hours:,.{int(hours < 100)}f}"


def _time(hours: float) -> Cell:
    return Cell(f"{hours:,.1f} h", hours)


def _load(share: float) -> Cell:
    return Cell(f"{share:.0%}", share, theme.current().on_ramp(share))


def money_text(amount: float) -> str:
    return f"{amount:,.0f}".replace("-", "−")


def _money(amount: float) -> Cell:
    return Cell(money_text(amount), amount, role="danger" if round(amount) < 0 else "")


def figures(view: View, plan: Plan, unclosed: Plan | None) -> Figures:
    own, headline = plan.statistics, f"{hours_text(plan.flight_hours)} flight hours"
    facts = [
        ("Carried", f"{plan.passengers:,}"),
        ("Unserved", f"{own.unserved_passengers:,}"),
        ("Flights", f"{own.flights:,}"),
        ("Seats taken", f"{own.load_factor:.0%}"),
    ]
    facts += [("Aircraft", f"{plan.aircraft:,}")] if plan.timetable else []
    if plan.operating_cost is not None:
        headline = f"Cost {money_text(plan.operating_cost)} a day"
        facts.append(("Flight hours", hours_text(plan.flight_hours)))
    notes, bound = [], plan.cost_bound or plan.bound
    if plan.revenue is not None:
        margin = "" if plan.margin is None else f", margin {money_text(plan.margin)}"
        notes.append(f"Revenue {money_text(plan.revenue)}{margin}.")
    elif bound and not plan.optimal:
        notes.append(f"{plan.cost / bound:.2f}× that of full, direct flights.")
    if plan.timetable and (untimed := plan.timetable.untimed_passengers):
        notes.append(f"A connection is too long for {wording.count(untimed, 'passenger')}.")
    notes += ["Generated demand."] * (view.airline.demand is None)
    badge = "Proven optimal" if plan.optimal and plan.passengers else ""
    return Figures(headline, facts, badge, cost_of_closures(unclosed, plan) if unclosed else " ".join(notes))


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
    own, bound = plan.statistics, plan.cost_bound or plan.bound
    ratio = plan.cost / bound if bound else 1.0
    return (
        Cell(f"{plan.flight_hours:,.1f}", plan.flight_hours),
        Cell(f"{ratio:.2f}×", ratio),
        plan.passengers,
        Cell(f"{own.load_factor:.0%}", own.load_factor),
        own.flights,
        Cell(f"{own.changes_per_passenger:.2f}", own.changes_per_passenger),
    )


def rotations_header(plan: Plan) -> dict[str, int]:
    """Each column's width; 0 takes what is left."""
    return {"No.": 56, "Rotation": 0} | ({"Type": 100} if plan.has_fleet else {}) | {"Time": 70, "Load": 80}


def rotation_row(number: int, rotation: Rotation) -> Row:
    stops, type = " ".join(rotation.stops), [rotation.type] * bool(rotation.type)
    return number + 1, Cell(stops, tip=stops), *type, _time(rotation.hours), _load(rotation.load)


def legs_header(plan: Plan) -> dict[str, int]:
    return (
        {"Leg": 0} | ({"Local times": 116} if plan.timetable else {"Time": 60, "Crew": 72}) | {"Aboard": 80}
    )


def leg_row(plan: Plan, leg: Leg, seats: int) -> Row:
    aboard = Cell(f"{leg.passengers:,}", leg.passengers, theme.current().on_ramp(leg.passengers / seats))
    when = [plan.timetable.flights[leg.flight].times] if plan.timetable else [_time(leg.hours), leg.crew]
    return f"{leg.origin} → {leg.destination}", *when, aboard


def link_table(view: View, plan: Plan) -> tuple[Sequence[str], Sequence[Row]]:
    """The header and the rows, in the order of `View.links` backwards."""

    def spell(link: LinkTraffic) -> Row:
        traffic = " – ".join(map(view.title, link.ends)), link.flights, link.passengers, _load(link.load)
        return *traffic, *map(_money, link_money(plan, link).values())

    money = map(str.capitalize, link_money(plan, LinkTraffic(("", ""))))
    return ("Link, both ways", "Flights", "Passengers", "Load", *money), LazyRows(view.links[::-1], spell)


def airport_rows(view: View, plan: Plan) -> Sequence[Row]:
    closed = {each.airport: each.reason for each in plan.closed}

    def spell(code: str) -> Row:
        own = view.airports[code]
        counts = own.flights, len(own.rotations), plan.crews.get(code, 0), own.departing, own.arriving
        return view.title(code), *counts, own.unserved, Cell(closed.get(code, ""), role="muted")

    return LazyRows(list(view.airports), spell)


def unserved_rows(view: View, plan: Plan) -> Sequence[Row]:
    def spell(each: Unserved | Untimed) -> Row:
        reason = each.reason if isinstance(each, Unserved) else f"carried, but {untimed_text(each)}"
        return view.title(each.origin), view.title(each.destination), each.count, reason

    return LazyRows(ill_served(plan), spell)


def ill_served(plan: Plan) -> Sequence[Unserved | Untimed]:
    return (*plan.unserved, *plan.timetable.untimed) if plan.timetable else plan.unserved


def airport_details(view: View, plan: Plan, code: str) -> str:
    lines = [f"{code} {view.map.airports[view.nodes[code]].name}"]
    lines += [each.reason for each in plan.closed if each.airport == code]
    own = view.airports.get(code)
    if own and own.flights:
        rotations, crews = wording.count(len(own.rotations), "rotation"), plan.crews.get(code, 0)
        needed = "" if plan.timetable else f" · {wording.count(crews, 'crew')}"
        lines.append(f"{wording.count(own.flights, 'flight')} out · {rotations}{needed}")
        lines.append(f"{own.departing:,} departing · {own.arriving:,} arriving")
    if own and own.unserved:
        lines.append(f"{wording.count(own.unserved, 'passenger')} unserved")
    return "\n".join(lines) if len(lines) > 1 else ""


def link_details(view: View, link: LinkTraffic) -> str:
    passengers, flights = wording.count(link.passengers, "passenger"), wording.count(link.flights, "flight")
    money = link_money(view.plan, link).items() if view.plan else ()
    lines = " – ".join(map(view.title, link.ends)), f"{passengers} on {flights} · {link.load:.0%} load"
    return "\n".join(
        [*lines, " · ".join(f"{key.capitalize()} {money_text(each)}" for key, each in money)]
    ).strip()


def caption(title: str, view: View) -> str:
    hours = f" · {hours_text(view.plan.flight_hours)} h" if view.plan else ""
    fleet = view.airline.fleet
    return f"{title}: {wording.count(len(fleet), 'type') if fleet else f'{view.airline.seats} seats'}{hours}"
