"""Whole days: an order book, a VRPLIB instance, a generated day and the second example."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from routescope.core.delivery.example import WORKING_DAY_MAP, working_day
from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.io.books import is_order_book, read_order_book
from routescope.core.delivery.io.generator import generate_day
from routescope.core.delivery.io.instances import read_vrplib
from routescope.core.formats.instances.vrplib import is_vrplib
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.project.document import MapReference
from routescope.core.project.linking import open_reference
from routescope.gui.modes.delivery.panel import Recipe

DAY_SUFFIXES = (".vrp", ".tsp", ".atsp")
FIRST_PRIORITY = "cost"  # of a new day


class OpenedDay(NamedTuple):
    inputs: Deliveries
    warnings: tuple[str, ...] = ()
    map: tuple[MapReference, Map] | None = None  # if it needs another, or the same read as two-way


def open_day(path: Path, reference: MapReference, map: Map | None, monitor: Monitor) -> OpenedDay | None:
    """None for any other file, which may be a table."""
    if is_vrplib(path):
        return OpenedDay(read_vrplib(path))
    if not is_order_book(path):
        return None
    book = read_order_book(path)
    if map is None or map.find_node(book.inputs.depot) is None:
        how = ", and read it as two-way" if book.two_way else ""
        elsewhere = f"{path.name} is for another map. Open that from the Map menu{how}."
        return OpenedDay(book.inputs, (*book.warnings, elsewhere))
    if reference.two_way or not book.two_way:
        return OpenedDay(book.inputs, book.warnings)
    note = f"The map is now read as two-way, as {path.name} asks."
    return OpenedDay(
        book.inputs, (*book.warnings, note), open_reference(replace(reference, two_way=True), monitor)
    )


def generated_day(network: Network, recipe: Recipe) -> OpenedDay:
    day = generate_day(network, recipe.orders, recipe.seed, recipe.vans)
    return OpenedDay(replace(day, priority=FIRST_PRIORITY))


def open_working_day(monitor: Monitor) -> OpenedDay:
    return OpenedDay(working_day(), map=open_reference(MapReference(WORKING_DAY_MAP), monitor))
