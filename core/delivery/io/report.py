"""A plan as tables, tracks and waypoints."""

import itertools
from collections.abc import Callable, Sequence

from routescope.core import wording
from routescope.core.delivery.inputs import Order
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.run_sheets import RunSheet, client_title, expected_span, pause_title
from routescope.core.delivery.plan import Plan, Stop, Units, VanRoute, money
from routescope.core.delivery.scheduling import amount
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint

STOP_HEADER = ("Stop", "Order", "Quantity", "Wished", "Window", "Arrives", "Served", "Late")
MOVE_HEADER = ("Order", "From", "To")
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
    cost = f" · cost {money(plan.money)}" * plan.shows_money
    return f"{vans} · {units.duration(plan.duration_s)} · {units.distance(plan.length_m)}{cost}"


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


def van_table(plan: Plan, runs: Sequence[VanRoute]) -> tuple[tuple[str, ...], list[list[Cell]]]:
    """The header and the rows. Cost and the fullest load are there only where they tell something."""
    units = Units(plan.abstract)
    has_loads = any(
        route.peak_load[:1] != (route.delivered,) or any(route.peak_load[1:])
        for route in runs
        if route.peak_load
    )
    rows: list[list[Cell]] = [
        [
            *(route.name, len(route.stops), route.delivered, route.left_over),
            *(units.clock(route.departure_s), units.clock(route.return_s), units.duration(route.duration_s)),
            *(units.distance(route.length_m), units.lateness(route.lateness_s)),
            *[fullest(route)] * has_loads,
            *[money(route.cost)] * plan.shows_money,
        ]
        for route in runs
    ]
    return (*VAN_HEADER, *["Fullest"] * has_loads, *["Cost"] * plan.shows_money), rows


def fullest(route: VanRoute) -> str:
    """The most that is ever on board."""
    count, *bulk = route.peak_load or (route.delivered, 0, 0)
    parts = [f"{amount(value)} {unit}" for value, unit in zip(bulk, ("kg", "m³"), strict=True) if value]
    return ", ".join([f"{amount(count)} of {route.capacity:,}", *parts])


def run_rows(plan: Plan, route: VanRoute) -> list[list[Cell]]:
    """Under `STOP_HEADER`: the stops, with the breaks and reloads between them."""
    numbers, units = itertools.count(1), Units(plan.abstract)
    return [
        stop_row(plan, next(numbers), each)
        if isinstance(each, Stop)
        else [None, pause_title(route, each, units), *[None] * 4, units.span(each), None]
        for each in route.events
    ]


def moves_line(plan: Plan) -> str:
    moved, lost = (
        len({each.order for each in plan.moved if bool(each.to_van) == is_served})
        for is_served in (True, False)
    )
    line = f"{wording.count(moved, 'order') if moved else 'No order'} changed driver"
    return line + f", and {lost:,} {'is' if lost == 1 else 'are'} no longer served" * bool(lost)


def move_rows(plan: Plan) -> list[tuple[str, str, str]]:
    return [
        (client_title(plan.clients[each.order]), each.from_van, each.to_van or "Not served")
        for each in plan.moved
    ]


class _Details:
    """The further columns of the orders: those that some order uses, and those that we do not know."""

    def __init__(self, orders: Sequence[Order], *keys: str) -> None:
        self._orders, self._keys = (
            orders,
            [key for key in keys if any(getattr(order, key) for order in orders)],
        )
        self._others = list(dict.fromkeys(name for order in orders for name, _ in order.extra))

    def header(self, spell: Callable[[str], str] = str) -> tuple[str, ...]:
        return *map(spell, self._keys), *self._others

    def of(self, row: int) -> list[Cell]:
        order = self._orders[row]
        return [
            *(getattr(order, key) or None for key in self._keys),
            *map(dict(order.extra).get, self._others),
        ]


def _run_table(sheet: RunSheet, details: _Details) -> Sheet:
    entries = sheet.events
    rows = [
        [*row, each.address, *(details.of(each.stop.order) if each.stop else [None] * len(details.header()))]
        for row, each in zip(run_rows(sheet.plan, sheet.route), entries, strict=True)
    ]
    return Sheet(
        sheet.route.name, (*STOP_HEADER, "Place", *details.header(str.capitalize)), rows, sheet.caption
    )


def _all_orders(plan: Plan, places: Sequence[str], details: _Details) -> Sheet:
    """The whole plan in one table, with figures that a spreadsheet can add up."""
    units, has_trips = Units(plan.abstract), any(route.reloads for route in plan.runs)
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
            more = *[stop.trip + 1] * has_trips, *details.of(stop.order)
            rows.append([route.name, number, *what, *times, round(stop.lateness_s, 1), None, *more])
    for each in plan.unserved:
        client = plan.clients[each.order]
        what = client.name, client.key, places[each.order], client.quantity
        wishes, more = (
            (units.clock(client.wished_s), units.window(client)),
            (*[None] * has_trips, *details.of(each.order)),
        )
        rows.append([None, None, *what, *wishes, *[None] * 3, each.reason, *more])
    return Sheet(
        "Stops", (*header, "lateness_s", "not_served", *["trip"] * has_trips, *details.header()), rows
    )


def expected_times(plan: Plan, orders: Sequence[Order], places: Sequence[str]) -> Sheet:
    """What to tell the customers, in the order of their table."""
    units, details = Units(plan.abstract), _Details(orders, "phone")
    rows: list[tuple[int, list[Cell]]] = []
    calls = [(stop, route) for route in plan.runs for stop in route.stops]
    for stop, route in calls:
        client = plan.clients[stop.order]
        times = map(units.clock, (stop.start_s, *expected_span(client, stop)))
        rows.append(
            (stop.order, [client_title(client), places[stop.order], *times, stop.quantity, route.name])
        )
    for each in plan.unserved:
        rows.append(
            (
                each.order,
                [client_title(plan.clients[each.order]), places[each.order], "Not served", *[None] * 4],
            )
        )
    header = (
        "Customer",
        "Address",
        "Expected",
        "From",
        "Until",
        "Quantity",
        "Van",
        *details.header(str.capitalize),
    )
    return Sheet(
        "Expected times",
        header,
        [[*row, *details.of(order)] for order, row in sorted(rows, key=lambda pair: pair[0])],
    )


def _loading(sheets: Sequence[RunSheet]) -> Sheet:
    rows = [(sheet.route.name, *row) for sheet in sheets for row in sheet.loading]
    return Sheet("Loading", ("Van", "Trip", "Stop", "Order", "Quantity", "Size"), rows)


def _waypoints(
    plan: Plan, runs: Sequence[VanRoute], with_unserved: bool, details: _Details
) -> list[Waypoint]:
    def known(row: int) -> dict[str, Cell]:
        return {
            key: value
            for key, value in zip(details.header(), details.of(row), strict=True)
            if value and key != "name"
        }

    points = [Waypoint("Depot", *plan.depot)]
    for route in runs:
        for number, stop in enumerate(route.stops, 1):
            client = plan.clients[stop.order]
            facts: dict[str, Cell] = {"van": route.name, "stop": number, "quantity": stop.quantity}
            facts |= {
                "start": Units(plan.abstract).clock(stop.start_s),
                "lateness_s": round(stop.lateness_s, 1),
            }
            points.append(
                Waypoint(
                    f"{number}. {client.name}", *(client.position or plan.depot), known(stop.order) | facts
                )
            )
    for each in plan.unserved if with_unserved else ():
        if position := plan.clients[each.order].position:
            points.append(
                Waypoint(
                    plan.clients[each.order].name, *position, known(each.order) | {"not_served": each.reason}
                )
            )
    return points


def delivery_report(
    plan: Plan, courses: Courses, places: Sequence[str], runs: Sequence[RunSheet], is_whole: bool
) -> Report:
    """`places` are the orders' addresses. Unless it `is_whole`, it is one van's."""
    orders, routes = courses.inputs.orders, [each.route for each in runs]
    details = _Details(orders, "phone", "notes", "collect", "weight", "volume", "needs")
    sheets = [_run_table(each, details) for each in runs]
    pages = [page for each in runs for page in each.pages()]
    if is_whole:
        caption = " ".join([f"{headline(plan)}. {verdict(plan)}.", *(each.text for each in plan.warnings)])
        totals = Sheet("Vans", *van_table(plan, routes), caption)
        left = [(plan.clients[each.order], each) for each in plan.unserved]
        rows = [(client_title(client), client.quantity, each.reason, each.remedy) for client, each in left]
        unserved = [
            Sheet("Not served", ("Order", "Quantity", "Reason", "Remedy"), rows, follows=True)
        ] * bool(left)
        further = [_loading(runs), expected_times(plan, orders, places)] * (not plan.abstract)
        sheets, pages = (
            [_all_orders(plan, places, details), totals, *sheets, *unserved, *further],
            [totals, *unserved, *pages],
        )
    tracks = [
        Track(
            each.route.name,
            [each.course.line],
            {"length_m": each.route.length_m, "duration_s": each.route.duration_s},
        )
        for each in runs
        if each.course
    ]
    title, map = "Deliveries" if is_whole else routes[0].name, courses.map
    return Report(
        title,
        sheets,
        tracks,
        _waypoints(plan, routes, is_whole, details),
        map.is_geographic,
        map.credit,
        pages=pages,
    )
