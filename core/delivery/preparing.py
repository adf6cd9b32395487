"""From inputs to a problem: find the places, fill the matrices, and set aside what cannot be served."""

import math
from dataclasses import replace

import numpy as np

from routescope.core import wording
from routescope.core.delivery.inputs import Deliveries, Instance, Order, Van
from routescope.core.delivery.io.instances import instance_distances
from routescope.core.delivery.placing import DEPOT, place_day
from routescope.core.delivery.plan import Client, Unserved
from routescope.core.delivery.problem import ON_TIME_S, Problem
from routescope.core.errors import InputError
from routescope.core.messages import Message
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint

_CUT_OFF = Message("cut-off", "outside the depot's strong component: no open street leads there and back")
_MOST_NOTES = 5


class Sites:
    """Where the depot and the orders are, and the ways between them. `rows` are those that can be served."""

    def __init__(self, network: Network | None, inputs: Deliveries, monitor: Monitor) -> None:
        placed = place_day(network, inputs, monitor)
        if DEPOT in placed.reasons:
            raise InputError(placed.reasons[DEPOT])
        self.points, self.reasons = placed.points, placed.reasons
        self.notes: list[str] = []
        if inputs.instance:
            self._on_plane(inputs.instance)
        elif network:
            self._on_streets(network, inputs, monitor)

    @property
    def rows(self) -> list[int]:
        return [row for row in self.points if row not in self.reasons]

    def _on_plane(self, instance: Instance) -> None:
        nodes = [self.points[row].node for row in self.rows]
        self.travel = self.length = instance_distances(instance, nodes)
        self.service = np.array([instance.service[node] if instance.service else 0.0 for node in nodes])
        self.service[0] = 0.0

    def _on_streets(self, network: Network, inputs: Deliveries, monitor: Monitor) -> None:
        self._note_assumptions(inputs)
        matrix = network.matrix([self.points[row] for row in self.rows], by="time", monitor=monitor)
        self.travel, self.length = matrix.duration_s, matrix.length_m
        self.service = np.zeros(len(self.travel))
        self.travel[0, 0] = self.length[0, 0] = 0.0
        cut_off = np.flatnonzero(np.isinf(self.travel[0] + self.travel[:, 0]))
        self.set_aside(dict.fromkeys(cut_off.tolist(), _CUT_OFF))
        # Banned turns can part two orders that each connect with the depot, where a van may turn round.
        starts, ends = np.nonzero(np.isinf(self.travel))
        for each in (self.travel, self.length):
            each[starts, ends] = each[starts, 0] + each[0, ends]

    def _note_assumptions(self, inputs: Deliveries) -> None:
        notes = [
            f"{inputs.orders[row].title if row >= 0 else 'Depot'}: {self.points[row].note}"
            for row in self.rows
            if self.points[row].note
        ]
        self.notes = notes[:_MOST_NOTES]
        if len(notes) > _MOST_NOTES:
            self.notes.append(f"The same goes for {wording.count(len(notes) - _MOST_NOTES, 'more order')}.")

    def set_aside(self, reasons: dict[int, Message]) -> None:
        """Drop nodes, each for its reason."""
        if reasons:
            rows = self.rows
            self.reasons |= {rows[node]: reason for node, reason in reasons.items()}
            kept = [node for node in range(len(rows)) if node not in reasons]
            self.travel, self.length = (each[np.ix_(kept, kept)] for each in (self.travel, self.length))
            self.service = self.service[kept]


def build_problem(inputs: Deliveries, network: Network | None, monitor: Monitor) -> Problem:
    """A VRPLIB instance needs no network."""
    if not inputs.orders:
        raise InputError("There are no orders to deliver.")
    if not str(inputs.depot).strip():
        raise InputError("There is no depot. Say where the vans start.")
    inputs = replace(inputs, depot=str(inputs.depot), orders=tuple(inputs.orders), vans=tuple(inputs.vans))
    sites = Sites(network, inputs, monitor)
    clients = tuple(
        _client(inputs, row, order, sites.points.get(row)) for row, order in enumerate(inputs.orders)
    )
    vans = inputs.vans or (Van(1),)
    capacity = np.array([van.capacity for van in vans], np.int64)
    if not inputs.vans:
        capacity[0] = sum(client.quantity for client in clients)
        sites.notes.append("No vans were given, so one van that holds everything is used.")
    van_service = np.array([60.0 * van.service_min for van in vans])
    fleet = np.lexsort((van_service, -capacity))[: None if inputs.preset == "fleet" else 1]
    closing = inputs.instance.closing if inputs.instance and inputs.preset != "one-van" else None
    day = (float(inputs.opening_s), math.inf if closing is None else closing)
    sites.set_aside(_unservable(inputs, sites, clients, capacity[fleet], day))
    served = [clients[row] for row in sites.rows[1:]]
    ready, due = np.array([day, *(_window(client, day[0]) for client in served)]).T.copy()
    return Problem(
        inputs=inputs,
        clients=clients,
        set_aside=tuple(
            Unserved(row, str(reason), reason.code) for row, reason in sorted(sites.reasons.items())
        ),
        notes=tuple(sites.notes),
        depot=(sites.points[DEPOT].x, sites.points[DEPOT].y),
        rows=np.array(sites.rows),
        quantity=np.array([0, *(client.quantity for client in served)], np.int64),
        ready=ready,
        due=due,
        service=sites.service,
        travel=sites.travel,
        length=sites.length,
        capacity=capacity,
        van_service=van_service,
        fleet=tuple(fleet.tolist()),
    )


def _client(inputs: Deliveries, row: int, order: Order, point: SnappedPoint | None) -> Client:
    name = order.name or f"Order {order.id or row + 1}"
    client = Client(order.id or name, name, int(order.quantity), (point.x, point.y) if point else None)
    if inputs.preset == "one-van":
        return client
    ready, due = order.window(inputs.early_min, inputs.late_min)
    return replace(client, wished_s=order.wished_s, ready_s=ready, due_s=due)


def _window(client: Client, opening: float) -> tuple[float, float]:
    return max(client.ready_s or 0.0, opening), math.inf if client.due_s is None else client.due_s


def _unservable(
    inputs: Deliveries,
    sites: Sites,
    clients: tuple[Client, ...],
    capacities: np.ndarray,
    day: tuple[float, float],
) -> dict[int, Message]:
    """The nodes that could not be served even if they were the only order."""
    room = int(capacities.sum() if inputs.split else capacities.max())
    holder = "the whole fleet" if inputs.split and len(capacities) > 1 else "the largest van"
    reasons = {}
    for node, row in enumerate(sites.rows[1:], 1):
        ready, due = _window(clients[row], day[0])
        start = max(ready, day[0] + sites.travel[0, node])
        back = start + sites.service[node] + sites.travel[node, 0]
        if clients[row].quantity > room:
            reasons[node] = Message(
                "too-large",
                "crowded out: it is more than {holder} holds ({room:,})",
                holder=holder,
                room=room,
            )
        elif inputs.hard_windows and max(start - due, back - day[1]) > ON_TIME_S:
            reasons[node] = Message("window", "no van can get there within its window")
    return reasons
