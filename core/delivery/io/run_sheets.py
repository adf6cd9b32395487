"""What a driver is given, whether on paper, in a workbook or on a phone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from routescope.core import wording
from routescope.core.delivery.inputs import ANYWHERE, Order
from routescope.core.delivery.io.courses import Course, Courses
from routescope.core.delivery.plan import Break, Client, Plan, Reload, Stop, Units, VanRoute
from routescope.core.delivery.scheduling import amount
from routescope.core.formats.reports.report import TICK_BOX, Cell, Sheet
from routescope.core.formats.reports.route_map import RouteMap, route_map

START_LABEL, END_LABEL = "S", "E"
_PROMISED_S, _ROUNDED_S = 15 * 60, 5 * 60  # on either side of a customer's expected time


class Entry(NamedTuple):
    """A row of a run sheet. Only a stop has a number, and the others say what happens as their `name`."""

    time: str
    name: str
    address: str = ""
    number: int | None = None
    stop: Stop | None = None
    window: str = ""
    quantity: str = ""
    phone: str = ""
    notes: tuple[str, ...] = ()
    position: tuple[float, float] | None = None


def client_title(client: Client) -> str:
    named_by_key = client.name in (client.key, f"Order {client.key}")
    return client.name if named_by_key else f"{client.name} (#{client.key})"


def pause_title(route: VanRoute, pause: Break | Reload, units: Units) -> str:
    if isinstance(pause, Break):
        return f"Break, {units.duration(pause.end_s - pause.start_s)}"
    return f"Reload for trip {next(trip for trip, each in enumerate(route.reloads, 2) if each is pause)}"


def bulk_of(order: Order, stop: Stop) -> list[str]:
    """The weight and the volume of what a stop delivers, where they are known."""
    share = stop.quantity / order.quantity if order.quantity else 1.0
    return [
        f"{amount(value * share)} {unit}"
        for value, unit in ((order.weight, "kg"), (order.volume, "m³"))
        if value
    ]


@dataclass(frozen=True)
class RunSheet:
    """One van's. `places` are the orders' addresses. A plan that no longer fits the map has no `course`."""

    plan: Plan
    route: VanRoute
    courses: Courses
    places: Sequence[str]
    course: Course | None

    @property
    def caption(self) -> str:
        route, units = self.route, Units(self.plan.abstract)
        trips = f"Deliver {route.delivered:,} in {len(route.reloads) + 1} trips"
        load = trips if route.reloads else f"Load {route.delivered:,} of {route.capacity:,}"
        start, end = self.courses.ends_of(route)
        ends = "back" if start == end else "finish"
        times = f"Leave at {units.clock(route.departure_s)}, {ends} at {units.clock(route.return_s)}"
        return (
            f"{load}. {times}. {wording.count(len(route.stops), 'stop')}, {units.distance(route.length_m)}."
        )

    @property
    def entries(self) -> list[Entry]:
        route, units, (start, end) = self.route, Units(self.plan.abstract), self.courses.ends_of(self.route)
        base, ends = (
            self.courses.address(start),
            self.course.line[[0, -1]].tolist() if self.course else [(), ()],
        )
        first, last = (tuple(each) or None for each in ends)
        entries, number = [Entry(units.clock(route.departure_s), "Leave", base, position=first)], 0
        for event in route.events:
            if isinstance(event, Stop):
                entries.append(self._stop_entry(number := number + 1, event))
            else:
                entry = Entry(units.span(event), pause_title(route, event, units))
                entries.append(
                    entry._replace(address=base, position=first) if isinstance(event, Reload) else entry
                )
        if end != ANYWHERE:
            name = "Back" if end == start else "Finish"
            entries.append(Entry(units.clock(route.return_s), name, self.courses.address(end), position=last))
        return entries

    @property
    def events(self) -> list[Entry]:
        """The entries without the start and the end."""
        return self.entries[1 : len(self.route.events) + 1]

    def _stop_entry(self, number: int, stop: Stop) -> Entry:
        units, client = Units(self.plan.abstract), self.plan.clients[stop.order]
        order = self.courses.inputs.orders[stop.order]
        share = f"{stop.quantity:,}" + f" of {client.quantity:,}" * (stop.quantity != client.quantity)
        parts = [share] * bool(stop.quantity or not client.collect) + [f"collect {client.collect:,}"] * bool(
            client.collect
        )
        notes = [
            order.notes,
            order.needs and f"Needs {order.needs}",
            *(f"{name}: {text}" for name, text in order.extra if text),
        ]
        notes += [f"{units.lateness(stop.lateness_s)} late"] * bool(stop.lateness_s)
        return Entry(
            *(units.clock(stop.start_s), client_title(client), self.places[stop.order], number, stop),
            *(
                units.window(client),
                ", ".join(parts),
                order.phone,
                tuple(filter(None, notes)),
                client.position,
            ),
        )

    @property
    def loading(self) -> list[tuple[int, int, str, int, str]]:
        """Trip by trip, the last stop first: its trip, number, name, quantity and bulk."""
        orders, stops = self.courses.inputs.orders, list(enumerate(self.route.stops, 1))
        return [
            (
                stop.trip + 1,
                number,
                client_title(self.plan.clients[stop.order]),
                stop.quantity,
                ", ".join(bulk_of(orders[stop.order], stop)),
            )
            for number, stop in sorted(stops, key=lambda pair: (pair[1].trip, -pair[0]))
            if stop.quantity or not orders[stop.order].collect
        ]

    def route_map(self) -> RouteMap:
        assert self.course
        line, (start, end) = self.course.line, self.courses.ends_of(self.route)
        stops: list[tuple[str, float, float]] = [(START_LABEL, line[0, 0], line[0, 1])]
        stops += [(END_LABEL, line[-1, 0], line[-1, 1])] * (end not in (start, ANYWHERE))
        for number, stop in enumerate(self.route.stops, 1):
            stops.append((str(number), *(self.plan.clients[stop.order].position or self.plan.depot)))
        return route_map(self.courses.map, line, stops)

    def pages(self) -> list[Sheet]:
        """For print: the map and the stops, and then the loading list."""
        rows: list[list[Cell]] = [
            [
                *(TICK_BOX if each.stop else "", each.number, _lines(each.time, *each.window.split("; "))),
                *(
                    _lines(each.name, each.address),
                    each.phone,
                    each.quantity.replace(", ", "\n"),
                    _lines(*each.notes),
                ),
            ]
            for each in self.entries
        ]
        header, rows = _without_empty(
            ("", "Stop", "Time and window", "Name and address", "Phone", "Quantity", "Notes"), rows
        )
        drawn = self.route_map if self.course else None
        has_trips = bool(self.route.reloads)
        load: list[list[Cell]] = [[TICK_BOX, row[0] if has_trips else None, *row[1:]] for row in self.loading]
        title, how = (
            f"{self.route.name}: loading list",
            "Load from the top, so that the first stop's order is nearest the door.",
        )
        return [
            Sheet(self.route.name, header, rows, self.caption, False, route_map=drawn, strong=(1, 2, 3)),
            *[
                Sheet(
                    title,
                    *_without_empty(("", "Trip", "Stop", "Order", "Quantity", "Size"), load),
                    how,
                    False,
                    follows=True,
                )
            ]
            * bool(load),
        ]


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))


def _without_empty(
    header: tuple[str, ...], rows: list[list[Cell]]
) -> tuple[tuple[str, ...], list[list[Cell]]]:
    kept = [at for at in range(len(header)) if any(row[at] not in (None, "") for row in rows)]
    return tuple(header[at] for at in kept), [[row[at] for at in kept] for row in rows]


def expected_span(client: Client, stop: Stop) -> tuple[float, float]:
    """What a customer can be told: a round span about the planned time, within the window that it is in."""
    windows = client.windows or ((client.ready_s or 0.0, math.inf if client.due_s is None else client.due_s),)
    opens, closes = next(
        (each for each in windows if each[0] - 1 <= stop.start_s <= each[1] + 1), (0.0, math.inf)
    )
    middle = _ROUNDED_S * round(stop.start_s / _ROUNDED_S)
    return max(middle - _PROMISED_S, opens), min(middle + _PROMISED_S, closes)
