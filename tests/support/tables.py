"""A schema with every kind of column, for the tests of tables."""

from dataclasses import dataclass
from pathlib import Path

from routescope.core.formats.tables import Column, Kind, Schema

PORTO = (-8.70, 41.13, -8.55, 41.19)


@dataclass(frozen=True)
class Order:
    name: str
    place: str
    quantity: int
    price: float = 0.0
    due: int | None = None
    fragile: bool = False
    placed: str = ""
    service_min: float = 5.0


def _check(order):
    return ("quantity", "at most 500 fragile items fit.") if order.fragile and order.quantity > 500 else None


ORDERS = Schema(
    "orders",
    Order,
    (
        Column("name", Kind.TEXT, "Name"),
        Column("place", Kind.PLACE, "Place"),
        Column("quantity", Kind.INTEGER, "Quantity", least=1),
        Column("price", Kind.NUMBER, "Price", most=1e9),
        Column("due", Kind.CLOCK, "Due", ("due", "time")),
        Column("fragile", Kind.YES_NO, "Fragile", ("fragile", "frágil")),
        Column("placed", Kind.MOMENT, "Placed"),
        Column("service_min", Kind.NUMBER, "Service (min)"),
    ),
    (Order("Order 1", "41.15,-8.61", 12, 3.5, 25_380, True, "2026-03-01T07:03"),),
    _check,
)

CASES = Path(__file__).parents[1] / "core" / "formats" / "cases"  # made up, as other programs write them
