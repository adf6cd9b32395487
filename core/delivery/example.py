"""Two days of deliveries. The streets and addresses are real, and the orders are made up."""

import random
from dataclasses import replace

import numpy as np

from routescope.core.delivery.inputs import Deliveries, Order, Van
from routescope.core.delivery.io.generator import generate_day
from routescope.core.graph.geometry import distance_m
from routescope.core.paths.network import Network
from routescope.core.places.snapping import locate

EXAMPLE_MAP = "coquimbo"
_APART_M = 760.0  # so that no marker hides another
_RADIUS_M = 4_400.0
_VANS = (Van(76, 4), Van(76, 4), Van(72, 5), Van(72, 5))

WORKING_DAY_MAP = "helsinki"
_WAREHOUSE = "Siltasaarenkatu 12"
_ADDRESSES = (
    "Mannerheimintie 20", "Annankatu 16", "Aleksanterinkatu 52", "Unioninkatu 25", "Kaivokatu 2",
    "Yliopistonkatu 2", "Kasarmikatu 25", "Annankatu 26", "Snellmaninkatu 12", "Uudenmaankatu 17",
    "Unioninkatu 21", "Pohjoisesplanadi 35", "Siltavuorenpenger 9", "Mikonkatu 18", "Bulevardi 3",
    "Bulevardi 15", "Fabianinkatu 37", "Yrjönkatu 12", "Eteläinen Makasiinikatu 3", "Vuorikatu 19",
    "Narinkka 2", "Korkeavuorenkatu 22", "Liisankatu 21", "Snellmaninkatu 2", "Unioninkatu 37",
    "Yrjönkatu 23", "Kaisaniemenranta 2", "Kaisaniementie 5", "Pitkänsillanranta 11", "Eteläranta 12",
)  # fmt: skip
# Each kind of customer, with its window in hours and what it needs.
_CUSTOMERS = (
    ("Café", 7, 10, ""),
    ("Hotel", 8, 12, "cold"),
    ("Grocer", 7, 14, ""),
    ("Restaurant", 11, 14, ""),
    ("Kiosk", 9, 14, ""),
)
_NOTES = ("Back door, ring twice", "", "", "Leave with the porter", "", "", "Loading bay in the yard")


def example_inputs(network: Network) -> Deliveries:
    """A bakery's morning in Coquimbo."""
    day, rng = generate_day(network, orders=300, seed=1), random.Random(1)
    depot, orders = locate(network.conditions, day.depot), list[Order]()
    taken = np.array([[depot.x, depot.y]])
    for order in day.orders:
        point = locate(network.conditions, order.place)
        if distance_m(network.map.space, taken[:, 0], taken[:, 1], point.x, point.y).min() > _APART_M:
            taken = np.vstack([taken, (point.x, point.y)])
            wished = 7 * 3600 + 900 * rng.randint(2, 6)
            orders.append(replace(order, wished_s=wished, id=str(len(orders) + 1)))
    return replace(day, orders=tuple(orders), vans=_VANS, radius_m=_RADIUS_M)


def working_day() -> Deliveries:
    """A wholesaler's day in Helsinki, with shifts, breaks, reloads, and crates to take back."""
    rng, orders = random.Random(1), []
    for row, address in enumerate(_ADDRESSES):
        kind, opens, closes, needs = _CUSTOMERS[row % len(_CUSTOMERS)]
        orders.append(
            Order(
                address,
                rng.randint(2, 8),
                f"{kind} {row // len(_CUSTOMERS) + 1}",
                from_s=3600 * opens,
                until_s=3600 * closes,
                collect=3 * (kind == "Grocer"),
                needs=needs,
                phone=f"+358 9 000 01{row:02d}",
                notes=_NOTES[row % len(_NOTES)],
            )
        )
    van = Van(45, 14, break_min=30, break_after_hours=3, reload_min=20)
    early = replace(van, name="Cold van", shift_start_s=7 * 3600, shift_end_s=13 * 3600, has="cold")
    late = replace(van, name="Box van", shift_start_s=8 * 3600, shift_end_s=15 * 3600)
    return Deliveries(_WAREHOUSE, tuple(orders), (early, late), priority="cost")
