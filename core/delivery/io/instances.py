"""VRPLIB instances: their reader, their distances, and the plane that they are drawn on."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from os import PathLike
from pathlib import Path

import numpy as np

from routescope.core.delivery.inputs import Deliveries, Instance, Order, Van
from routescope.core.errors import InputError
from routescope.core.formats.instances.vrplib import VrplibFile, parse_vrplib, read_best_known
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Links

_ROUNDINGS = {"CEIL_2D": "up", "FLOOR_2D": "down", "EXACT_2D": "thousandths"}


def read_vrplib(path: str | PathLike[str]) -> Deliveries:
    """Read the CVRP, VRPTW or TSP instance at `path`. A `.sol` file beside it gives the best known cost.

    Raises `InputError` with the file, line and cause.
    """
    path = Path(path).expanduser()
    found = parse_vrplib(path)
    try:
        return _inputs(found, path)
    except InputError as error:
        raise InputError(error.cause, path) from error


def _inputs(found: VrplibFile, path: Path) -> Deliveries:
    settings, size = found.settings, found.size
    is_tour, is_listed = "TSP" in settings.get("TYPE", ""), settings.get("EDGE_WEIGHT_TYPE") == "EXPLICIT"
    needed = ["DIMENSION", "EDGE_WEIGHT_TYPE", *(() if is_tour else ("CAPACITY", "DEMAND"))]
    needed.append("EDGE_WEIGHT" if is_listed else "NODE_COORD")
    if missing := [key for key in needed if key not in settings | found.sections]:
        raise InputError(f"the file has no {' and no '.join(missing)}.")
    depots = [node - 1 for node in found.numbers("DEPOT") or [1] if node != -1]
    if len(depots) != 1 or depots[0] not in range(size):
        raise InputError("DEPOT_SECTION must name exactly one of the nodes.")
    depot, demand = int(depots[0]), found.numbers("DEMAND") or [1] * size
    windows: Sequence[Sequence[float | None]] = found.sections.get("TIME_WINDOW") or [(None, None)] * size
    orders = tuple(
        Order(str(node + 1), int(demand[node]), from_s=opens, until_s=closes, id=str(node + 1))
        for node, (opens, closes) in enumerate(windows)
        if node != depot
    )
    total, (opening, closing) = sum(order.quantity for order in orders), windows[depot]
    capacity = int(float(settings.get("CAPACITY", total)))
    # An unlimited fleet: more vans than any good plan uses.
    ample = size - 1 if closing is not None else min(size - 1, 2 * math.ceil(total / (capacity or 1)) + 5)
    vans = (Van(capacity),) * int(float(settings.get("VEHICLES", 1 if is_tour else ample)))
    day = Deliveries(str(depot + 1), orders, vans, opening or 0, split=False, hard_windows=True)
    weights = found.matrix() if is_listed else np.zeros((0, 0))
    points = (
        found.sections.get("NODE_COORD") or found.sections.get("DISPLAY_DATA") or _layout(weights).tolist()
    )
    instance = Instance(
        name=path.stem,
        points=tuple((x, y) for x, y in points),
        rounding=_ROUNDINGS.get(settings["EDGE_WEIGHT_TYPE"], "nearest" if closing is None else "tenths"),
        weights=tuple(map(tuple, weights.tolist())),
        service=tuple(found.numbers("SERVICE_TIME") or [float(settings.get("SERVICE_TIME", 0))] * size),
        closing=closing,
        best_known=read_best_known(path),
        checksum=day.checksum,
    )
    return replace(day, instance=instance)


def _layout(weights: np.ndarray) -> np.ndarray:
    """Points for an instance that has only distances, by classical multidimensional scaling."""
    squares = ((weights + weights.T) / 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    return vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0))


def instance_node(instance: Instance, place: str) -> int:
    text = str(place).strip()
    if not (text.isascii() and text.isdigit() and 1 <= int(text[:9]) <= len(instance.points)):
        raise InputError(
            f"'{text}' is not a node of {instance.name}, which has 1 to {len(instance.points):,}."
        )
    return int(text) - 1


def instance_distances(instance: Instance, nodes: Sequence[int]) -> np.ndarray:
    """Rounded as the best known costs are: to integers, or with time windows down to one decimal."""
    if instance.weights:
        weights = np.array(instance.weights)
        np.fill_diagonal(weights, 0)
        return weights[np.ix_(nodes, nodes)]
    x, y = np.array(instance.points)[list(nodes)].T
    exact = np.hypot(x[:, None] - x, y[:, None] - y)
    match instance.rounding:
        case "tenths":
            return np.floor(exact * 10 + 1e-9) / 10
        case "up":
            return np.ceil(exact)
        case "down":
            return np.floor(exact)
        case "thousandths":
            return np.round(exact * 1000)
    return np.floor(exact + 0.5)


@lru_cache(2)
def instance_map(instance: Instance) -> Map:
    """The instance's points on a plane without streets."""
    x, y = np.array(instance.points).T
    nowhere = np.zeros(0, np.int32)
    ids = np.arange(1, len(x) + 1)
    return assemble(
        Map(instance.name, Space.PLANE, ids, x.copy(), y.copy(), Links.directed(nowhere, nowhere))
    )
