"""The columns of the tables of orders and of vans."""

import re
from dataclasses import replace

from routescope.core.delivery.inputs import (
    MAX_HOURS,
    MAX_MINUTES,
    MAX_QUANTITY,
    MAX_RATE,
    Order,
    Van,
    order_fault,
)
from routescope.core.formats.tables.schema import Column, Kind, Schema


def _minutes(key: str, title: str, *synonyms: str) -> Column:
    return Column(key, Kind.NUMBER, title, synonyms, least=0, most=MAX_MINUTES, unit="min")


def _number(key: str, title: str, most: float, *synonyms: str, unit: str = "") -> Column:
    return Column(key, Kind.NUMBER, title, synonyms, least=0, most=most, unit=unit)


def _rare(*columns: Column) -> list[Column]:
    return [replace(column, rare=True) for column in columns]


def _van_fault(van: Van) -> tuple[str, str] | None:
    for key, place in (("start", van.start), ("end", van.end)):
        if re.fullmatch(r"\d{1,2}[:h]\d\d(:\d\d)?", str(place)):
            return key, f"this is where the van {key}s. A time belongs in a column 'shift {key}'."
    return None


_NAMES = ("name", "client", "customer", "order", "nome", "cliente", "encomenda", "pedido")
_PLACES = ("place", "node", "address", "local", "morada", "endereço")
_QUANTITIES = ("quantity", "qty", "demand", "amount", "units", "load", "quantidade", "qtd", "qtde")
_WISHES = ("time", "wished", "wished time", "delivery time", "preferred time", "hora", "horário")
_WINDOWS = ("window", "windows", "time window", "time windows", "delivery window", "slot", "janela")
_OPENINGS = ("from", "earliest", "window start", "start", "open", "opens", "de", "início", "desde")
_CLOSINGS = ("until", "latest", "window end", "end", "to", "due", "close", "closes", "deadline", "até", "fim")
_SERVICES = (
    "minutes",
    "service",
    "service minutes",
    "service time",
    "service min",
    "minutes per stop",
    "minutos",
)
_WEIGHT = _number("weight", "Weight (kg)", MAX_QUANTITY, "weight", "kg", "total weight", unit="kg")
_VOLUME = _number("volume", "Volume (m³)", MAX_QUANTITY, "volume", "m3", "total volume", unit="m3")

ORDERS = Schema(
    "orders",
    Order,
    (
        Column("name", Kind.TEXT, "Name", _NAMES),
        Column("place", Kind.PLACE, "Place", _PLACES, written="address", may_be_empty=True),
        Column("quantity", Kind.INTEGER, "Quantity", _QUANTITIES, least=0, most=MAX_QUANTITY, adds_up=True),
        Column(
            "wished_s",
            Kind.CLOCK,
            "Wished",
            (*_WISHES, *_WINDOWS),
            span=("from_s", "until_s", "more_windows"),
        ),
        _minutes("early_min", "Early (min)", "early", "early minutes", "early tolerance", "antecedência"),
        _minutes("late_min", "Late (min)", "late", "late minutes", "late tolerance", "atraso"),
        Column("from_s", Kind.CLOCK, "From", _OPENINGS),
        Column("until_s", Kind.CLOCK, "Until", _CLOSINGS),
        Column("id", Kind.TEXT, "Id", ("id", "order id", "reference", "referência")),
        *_rare(
            Column(
                "more_windows", Kind.TEXT, "More windows", ("more windows", "other windows", "second window")
            ),
            _minutes("service_min", "At the door (min)", *_SERVICES, "stop time", "duration"),
            replace(_WEIGHT, adds_up=True),
            replace(_VOLUME, adds_up=True),
            Column(
                "collect",
                Kind.INTEGER,
                "Collect",
                ("collect", "collection", "pickup", "returns", "empties", "recolha"),
                least=0,
                most=MAX_QUANTITY,
            ),
            _number("priority", "Priority", MAX_QUANTITY, "priority"),
            Column("needs", Kind.TEXT, "Needs", ("needs", "requires", "requirements", "skills")),
            Column("van", Kind.TEXT, "Van", ("van", "driver")),
            Column(
                "ready_s", Kind.CLOCK, "Ready", ("ready", "ready at", "release", "release time", "pronto")
            ),
            Column("phone", Kind.TEXT, "Phone", ("phone", "phone number")),
            Column("notes", Kind.TEXT, "Notes", ("notes", "instructions", "delivery notes")),
            Column("address", Kind.TEXT, "Written address", ("written address",)),
        ),
    ),
    examples=(
        Order("-29.9533,-71.3395", 12, "Order 1", wished_s=8 * 3600),
        Order("-29.9640,-71.3350", 5, "Order 2", from_s=9 * 3600, until_s=11 * 3600),
    ),
    check=order_fault,
    others="extra",
)

VANS = Schema(
    "vans",
    Van,
    (
        Column(
            "name", Kind.TEXT, "Name", ("name", "van", "vehicle", "driver", "nome", "carrinha", "veículo")
        ),
        Column("capacity", Kind.INTEGER, "Capacity", ("capacity", "capacidade"), least=0, most=MAX_QUANTITY),
        _minutes(
            "service_min",
            "Minutes per delivery",
            *_SERVICES,
            "delivery minutes",
            "delivery time",
            "minutos por entrega",
            "tempo de entrega",
        ),
        *_rare(
            Column("start", Kind.PLACE, "Starts at", ("start", "depot", "start place", "start address")),
            Column("end", Kind.PLACE, "Ends at", ("end", "finish", "end place", "end address")),
            Column(
                "shift_start_s",
                Kind.CLOCK,
                "Shift start",
                ("shift start", "start time", "shift", "earliest"),
                span=("shift_start_s", "shift_end_s"),
            ),
            Column("shift_end_s", Kind.CLOCK, "Shift end", ("shift end", "end time", "until")),
            _number(
                "max_hours",
                "Longest day (h)",
                MAX_HOURS,
                "max hours",
                "longest day",
                "max duration",
                unit="h",
            ),
            _minutes("break_min", "Break (min)", "break minutes", "break", "pausa"),
            _number(
                "break_after_hours",
                "Break after (h)",
                MAX_HOURS,
                "break after hours",
                "break after",
                unit="h",
            ),
            replace(_WEIGHT, synonyms=("weight", "kg", "max weight", "payload")),
            replace(_VOLUME, synonyms=("volume", "m3", "max volume")),
            Column("has", Kind.TEXT, "Has", ("has", "equipment", "skills", "features")),
            _minutes("reload_min", "Reload (min)", "reload minutes", "reload", "reload time"),
            _number("fixed_cost", "Fixed cost", MAX_RATE, "fixed cost", "cost per day", "day rate"),
            _number("cost_per_km", "Cost a kilometre", MAX_RATE, "cost per km", "km cost", "per km"),
            _number("cost_per_hour", "Cost an hour", MAX_RATE, "cost per hour", "hourly cost", "hourly rate"),
        ),
    ),
    examples=(Van(60, 3, "Van 1"), Van(40, 2, "Van 2")),
    check=_van_fault,
)
