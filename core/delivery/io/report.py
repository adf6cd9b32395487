"""A plan as run sheets, tracks and waypoints."""

from collections.abc import Sequence

from routescope.core import wording
from routescope.core.delivery.io.courses import Course
from routescope.core.delivery.plan import Client, Plan, Stop, Units, VanRoute
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.graph.map import Map

STOP_HEADER = ("Stop", "Order", "Quantity", "Wished", "Window", "Arrives", "Served", "Late")
VAN_HEADER = (
    "Van",
    "Stops",
    "Delivered",
    "Left over",
    "Leaves",
    "Returns",
    "Duration",
    "Distance",
    "Lateness",
)


def headline(plan: Plan) -> str:
    units, vans = Units(plan.abstract), wording.count(len(plan.runs), "van")
    if plan.abstract:
        return f"Cost {units.distance(plan.cost)} · {vans}"
    return f"{vans} · {units.duration(plan.duration_s)} · {units.distance(plan.length_m)}"


def verdict(plan: Plan) -> str:
    """What there is to know beside the headline."""
    units, served = Units(plan.abstract), len(plan.clients) - len(plan.unserved)
    parts = [f"{served:,} of {wording.count(len(plan.clients), 'order')} served"]
    if late := sum(stop.lateness_s > 0 for route in plan.runs for stop in route.stops):
        parts.append(f"{late:,} late, by {units.lateness(plan.lateness_s)} in all")
    elif plan.runs and any(client.due_s is not None for client in plan.clients):
        parts.append("none late")
    if plan.gap is not None and plan.best_known:
        side = "above" if plan.gap > 0 else "below"
        gap = f"{abs(plan.gap):.2%} {side}" if abs(plan.gap) > 1e-9 else "equal to"
        parts.append(f"{gap} the best known, {units.distance(plan.best_known)}")
    return " · ".join(parts)


def client_title(client: Client) -> str:
    named_by_key = client.name in (client.key, f"Order {client.key}")
    return client.name if named_by_key else f"{client.name} (#{client.key})"


def stop_row(plan: Plan, number: int, stop: Stop) -> list[Cell]:
    units, client = Units(plan.abstract), plan.clients[stop.order]
    quantity = (
        stop.quantity if stop.quantity == client.quantity else f"{stop.quantity:,} of {client.quantity:,}"
    )
    times = (units.clock(client.wished_s), units.window(client), units.clock(stop.arrival_s))
    return [
        number,
        client_title(client),
        quantity,
        *times,
        units.clock(stop.start_s),
        units.lateness(stop.lateness_s),
    ]


def van_row(plan: Plan, route: VanRoute) -> list[Cell]:
    units = Units(plan.abstract)
    return [
        *(route.name, len(route.stops), route.delivered, route.left_over),
        *(units.clock(route.departure_s), units.clock(route.return_s), units.duration(route.duration_s)),
        *(units.distance(route.length_m), units.lateness(route.lateness_s)),
    ]


def _run_sheet(plan: Plan, route: VanRoute, places: Sequence[str]) -> Sheet:
    units = Units(plan.abstract)
    caption = (
        f"Load {route.delivered:,} of {route.capacity:,}. Leave at {units.clock(route.departure_s)}, "
        f"back at {units.clock(route.return_s)}. {units.distance(route.length_m)}."
    )
    rows = [[*stop_row(plan, number, stop), places[stop.order]] for number, stop in enumerate(route.stops, 1)]
    return Sheet(route.name, (*STOP_HEADER, "Place"), rows, caption)


def _all_orders(plan: Plan, places: Sequence[str]) -> Sheet:
    """The whole plan in one table, with figures that a spreadsheet can add up."""
    units = Units(plan.abstract)
    header = ("van", "stop", "order", "id", "place", "quantity", "wished", "window", "arrival", "start")
    rows: list[list[Cell]] = []
    for route in plan.runs:
        for number, stop in enumerate(route.stops, 1):
            client = plan.clients[stop.order]
            times = (
                units.clock(client.wished_s),
                units.window(client),
                *map(units.clock, (stop.arrival_s, stop.start_s)),
            )
            what = client.name, client.key, places[stop.order], stop.quantity
            rows.append([route.name, number, *what, *times, round(stop.lateness_s, 1), None])
    for each in plan.unserved:
        client = plan.clients[each.order]
        what = client.name, client.key, places[each.order], client.quantity
        rows.append(
            [None, None, *what, units.clock(client.wished_s), units.window(client), *[None] * 3, each.reason]
        )
    return Sheet("Stops", (*header, "lateness_s", "not_served"), rows, is_printed=False)


def _waypoints(plan: Plan, runs: Sequence[VanRoute], with_unserved: bool) -> list[Waypoint]:
    points = [Waypoint("Depot", *plan.depot)]
    for route in runs:
        for number, stop in enumerate(route.stops, 1):
            client = plan.clients[stop.order]
            facts: dict[str, Cell] = {"van": route.name, "stop": number, "quantity": stop.quantity}
            facts |= {
                "start": Units(plan.abstract).clock(stop.start_s),
                "lateness_s": round(stop.lateness_s, 1),
            }
            points.append(Waypoint(f"{number}. {client.name}", *(client.position or plan.depot), facts))
    for each in plan.unserved if with_unserved else ():
        if position := plan.clients[each.order].position:
            points.append(Waypoint(plan.clients[each.order].name, *position, {"not_served": each.reason}))
    return points


def delivery_report(
    map: Map,
    plan: Plan,
    places: Sequence[str],
    courses: Sequence[Course],
    van: int | None = None,
) -> Report:
    """`places` describes each order's. `van` leaves out the other vans."""
    runs = [route for route in plan.runs if van in (None, route.van)]
    sheets = [_run_sheet(plan, route, places) for route in runs]
    if van is None:
        totals = Sheet(
            "Vans",
            VAN_HEADER,
            [van_row(plan, route) for route in runs],
            f"{headline(plan)}. {verdict(plan)}.",
        )
        sheets = [_all_orders(plan, places), totals, *sheets]
    if van is None and plan.unserved:
        left = [(plan.clients[each.order], each.reason) for each in plan.unserved]
        rows = [(client_title(client), client.quantity, reason) for client, reason in left]
        sheets.append(Sheet("Not served", ("Order", "Quantity", "Reason"), rows))
    tracks = [
        Track(
            each.route.name,
            [each.line],
            {"length_m": each.route.length_m, "duration_s": each.route.duration_s},
        )
        for each in courses
        if van in (None, each.route.van)
    ]
    title = "Deliveries" if van is None else runs[0].name
    return Report(title, sheets, tracks, _waypoints(plan, runs, van is None), map.is_geographic, map.credit)
