"""A plan in words: the result card, the tables, and the details on the map."""

from routescope.core import wording
from routescope.core.delivery.changes.keeping import is_repair, lock_of
from routescope.core.delivery.io import report
from routescope.core.delivery.io.run_sheets import client_title, pause_title
from routescope.core.delivery.plan import Break, Plan, Reload, Units, VanRoute, clock, money
from routescope.gui.modes.delivery.view import Call, DrawnRoute, Selection, View
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.result_table import Cell, Row

VAN_HEADER = ("Van", "Stops", "Delivered", "Left over", "Duration", "Lateness", "Distance", "Out")
STOP_HEADER = ("Van", "", "Order", "Quantity", "Wished", "Served", "Late", "Window")
UNSERVED_HEADER = ("Order", "Quantity", "Reason", "What would serve it")
_MOST_MOVES_TOLD = 2
COMPARISON_HEADER = ("Delivered", "Vans", "Lateness", "Duration", "Distance")


def figures(plan: Plan) -> Figures:
    units, orders = Units(plan.abstract), len(plan.clients)
    served = ("Served", f"{orders - len(plan.unserved):,} of {orders:,}")
    if plan.abstract:
        known = [("Best known", units.distance(plan.best_known))] if plan.best_known else []
        gap = [] if plan.gap is None else [("Gap", f"{round(plan.gap, 9) + 0:+.2%}")]
        return Figures(report.headline(plan), [*known, *gap, served], "Proven optimal" * plan.optimal)
    facts = [
        ("Distance", units.distance(plan.length_m)),
        ("Late", units.lateness(plan.lateness_s) or "none"),
        served,
        ("Longest", units.duration(plan.longest_day_s)),
    ]
    facts += [("Cost", money(plan.money))] * plan.shows_money
    is_fewest = len(plan.runs) == plan.fewest_vans > 1
    badge = "Proven optimal" if plan.optimal and plan.runs else "No fewer vans can hold this load" * is_fewest
    return Figures(
        f"{wording.count(len(plan.runs), 'van')} · {units.duration(plan.duration_s)}", facts, badge
    )


def repair_note(view: View, plan: Plan) -> str:
    if not is_repair(view.inputs):
        return ""
    moves = "; ".join(f"{name}, from {old} to {new}" for name, old, new in report.move_rows(plan))
    is_short = 0 < len(plan.moved) <= _MOST_MOVES_TOLD and all(each.to_van for each in plan.moved)
    return f"Repaired. {report.moves_line(plan)}{f': {moves}' * is_short}."


def change(before: Plan, after: Plan) -> str:
    """What a move by hand does to the totals."""
    units, parts = Units(after.abstract), []
    for name, difference, spell in (
        ("vans", len(after.runs) - len(before.runs), str),
        ("lateness", after.lateness_s - before.lateness_s, units.duration),
        ("duration", 0 if after.abstract else after.duration_s - before.duration_s, units.duration),
        ("cost", (after.money - before.money) * after.shows_money, money),
        ("distance", after.length_m - before.length_m, units.distance),
    ):
        if abs(difference) >= 0.5:
            parts.append(f"{name} {'+' if difference > 0 else '−'}{spell(abs(difference))}")
    return sentence(", ".join(parts) or "the totals stay")


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def comparison_row(plan: Plan) -> Row:
    units, gap = Units(plan.abstract), "" if plan.gap is None else f" ({plan.gap:+.2%})"
    return (
        plan.delivered,
        len(plan.runs),
        Cell(units.lateness(plan.lateness_s) or "none", plan.lateness_s),
        Cell(units.duration(plan.duration_s), plan.duration_s),
        Cell(units.distance(plan.length_m) + gap, plan.length_m),
    )


def van_header(plan: Plan | None) -> tuple[str, ...]:
    return *VAN_HEADER, *["Cost"] * bool(plan and plan.shows_money), "Fullest"


def van_title(view: View, van: int) -> str:
    return view.inputs.van_name(van) + ", locked" * (lock_of(view.inputs, van) == "route")


def van_rows(view: View, plan: Plan) -> dict[Selection, Row]:
    units, rows = Units(plan.abstract), dict[Selection, Row]()
    for drawn in view.routes.values():
        route = drawn.route
        rows[Selection(route.van)] = (
            *(
                Cell(van_title(view, route.van), swatch=drawn.colour),
                len(route.stops),
                route.delivered,
                route.left_over,
            ),
            Cell(units.duration(route.duration_s), route.duration_s),
            Cell(units.lateness(route.lateness_s), route.lateness_s, role="danger"),
            Cell(units.distance(route.length_m), route.length_m),
            Cell(f"{units.clock(route.departure_s)}–{units.clock(route.return_s)}", route.departure_s),
            *[Cell(money(route.cost), route.cost)] * plan.shows_money,
            Cell(report.fullest(route), route.peak_load[0] if route.peak_load else route.delivered),
        )
    return rows


def stop_rows(view: View, plan: Plan) -> dict[Selection, Row]:
    rows: dict[Selection, Row] = {}
    for call in view.calls:
        stop, client, route = call.stop, plan.clients[call.stop.order], call.drawn.route
        _, title, quantity, wished, window, _, served, late = map(str, report.stop_row(plan, 0, stop))
        rows[Selection(route.van, stop.order)] = (
            *(Cell(route.name, swatch=call.drawn.colour), call.number, title, Cell(quantity, stop.quantity)),
            *(Cell(wished, client.wished_s), Cell(served, stop.start_s)),
            *(Cell(late, stop.lateness_s, role="danger"), window),
        )
    return rows


def unserved_rows(view: View, plan: Plan) -> dict[Selection, Row]:
    clients = ((row, plan.clients[row], reason) for row, reason in view.reasons.items())
    return {
        Selection(order=row): (client_title(client), client.quantity, sentence(reason), view.remedies[row])
        for row, client, reason in clients
    }


def move_rows(view: View, plan: Plan) -> dict[Selection, Row]:
    rows = zip(plan.moved, report.move_rows(plan), strict=True)
    return {view.fitted(Selection(order=move.order)): row for move, row in rows}


def pause_at(route: VanRoute, clock_s: float) -> str:
    """What a van does at a moment, unless it drives or serves."""
    if any(each.start_s <= clock_s < each.end_s for each in route.breaks):
        return "on a break"
    if any(each.start_s <= clock_s < each.end_s for each in route.reloads):
        return "reloading"
    return "waiting" * any(each.arrival_s <= clock_s < each.start_s for each in route.calls)


def pause_tip(plan: Plan, route: VanRoute, pause: Break | Reload) -> str:
    units = Units(plan.abstract)
    return f"{pause_title(route, pause, units)}\n{units.span(pause)}"


def order_title(view: View, row: int) -> str:
    order = view.inputs.orders[row]
    return order.name or f"Order {order.id or row + 1}"


def order_lines(view: View, row: int) -> list[str]:
    order, plan = view.inputs.orders[row], view.plan
    facts = [f"Quantity {order.quantity:,}"]
    facts += [f"collect {order.collect:,}"] * bool(order.collect)
    facts += [f"needs {order.needs}"] * bool(order.needs)
    if order.wished_s is not None and view.inputs.preset != "one-van":
        facts.append(f"wished {clock(order.wished_s)}")
    if plan and (window := Units(plan.abstract).window(plan.clients[row])):
        facts.append(f"window {window}")
    lines = [" · ".join(facts), *(call_line(plan, call) for call in view.calls_at.get(row, ()) if plan)]
    lines += [f"{sentence(view.reasons[row])} {view.remedies[row]}".strip()] if row in view.reasons else []
    return [*lines, *[order.notes[:200]] * bool(order.notes)]


def call_line(plan: Plan, call: Call) -> str:
    units, stop = Units(plan.abstract), call.stop
    parts = [f"{call.drawn.route.name}, stop {call.number}", f"served {units.clock(stop.start_s)}"]
    if stop.quantity != plan.clients[stop.order].quantity:
        parts.append(f"brings {stop.quantity:,}")
    if stop.lateness_s:
        parts.append(f"{units.lateness(stop.lateness_s)} late")
    return " · ".join(parts)


def order_tip(view: View, row: int) -> str:
    return "\n".join([order_title(view, row), *order_lines(view, row)])


def van_lines(plan: Plan, drawn: DrawnRoute) -> list[str]:
    units, route = Units(plan.abstract), drawn.route
    stops = wording.count(len(route.stops), "stop")
    load = f"{stops} · delivers {route.delivered:,} · {route.left_over:,} left over"
    day = [
        f"{units.clock(route.departure_s)}–{units.clock(route.return_s)}",
        units.duration(route.duration_s),
    ]
    late = [f"{units.lateness(route.lateness_s)} late"] if route.lateness_s else []
    more = [wording.count(len(route.reloads) + 1, "trip")] * bool(route.reloads)
    more += [f"break at {units.clock(each.start_s)}" for each in route.breaks[:2]]
    more += [f"waits {units.duration(route.waiting_s)}"] * (route.waiting_s >= 60)
    more += [f"cost {money(route.cost)}"] * plan.shows_money
    return [load, " · ".join([*day, units.distance(route.length_m), *late]), *[" · ".join(more)] * bool(more)]


def van_choices(view: View, row: int) -> list[tuple[int, str]]:
    """The vans that an order could be given to, each with the room that it has."""
    calls = view.calls_at.get(row, [])
    if not (calls or row in view.crowded_out):
        return []
    rooms = {van: drawn.route.left_over for van, drawn in view.routes.items()}
    rooms |= {van: view.inputs.vans[van].capacity for van in view.idle_vans}
    if len(calls) == 1:
        del rooms[calls[0].drawn.route.van]
    return [(van, f"{view.inputs.van_name(van)}, with room for {room:,}") for van, room in rooms.items()]
