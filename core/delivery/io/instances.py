"""VRPLIB instances: their reader, their distances, and the plane that they are drawn on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from os import PathLike
from pathlib import Path

import numpy as np

from routescope.core.delivery.inputs import Deliveries, Instance, Order, Van
from routescope.core.errors import InputError
from routescope.core.formats.instances.vrplib import Solution, VrplibFile, parse_vrplib, read_best_known
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Links

Windows = Sequence[Sequence[float | None]]  # by node

_ROUNDINGS = {"CEIL_2D": "up", "FLOOR_2D": "down", "EXACT_2D": "thousandths"}
# As their best known solutions are published: the rounding, and what a unit of the stated cost is worth.
_FAMILIES = {
    **dict.fromkeys(("MDVRP", "MDVRPTW", "SDVRPTW"), ("exact", 0.001)),
    **dict.fromkeys(("HFVRP", "HVRP"), ("exact", 100.0)),
    "MTVRPTWR": ("tenths", 0.1),
}


def read_vrplib(path: str | PathLike[str]) -> Deliveries:
    """Read the VRPLIB instance or Solomon's text file at `path`.

    A `.sol` file beside it gives the best known cost, and with it the rounding of distances. Raises
    `InputError` with the file, line and cause.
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
    depots = [int(node) - 1 for node in found.numbers("DEPOT") or [1] if node != -1]
    if not depots or not set(depots) <= set(range(size)):
        raise InputError("DEPOT_SECTION must name one or more of the nodes.")
    if len(depots) > 1 and "VEHICLES_DEPOT" not in found.sections:
        raise InputError(
            "without a VEHICLES_DEPOT_SECTION, DEPOT_SECTION must name exactly one of the nodes."
        )
    demand, releases = found.numbers("DEMAND") or [1] * size, found.numbers("RELEASE_TIME") or [0] * size
    windows: Windows = found.sections.get("TIME_WINDOW") or [(None, None)] * size
    needs, has = _sites(found)
    orders = tuple(
        Order(
            str(node + 1),
            int(demand[node]),
            from_s=opens,
            until_s=closes,
            id=str(node + 1),
            needs=needs.get(node, ""),
            ready_s=releases[node] or None,
        )
        for node, (opens, closes) in enumerate(windows)
        if node not in depots
    )
    total, opening = sum(order.quantity for order in orders), min(windows[node][0] or 0 for node in depots)
    closing = max(windows[node][1] or 0 for node in depots) if "TIME_WINDOW" in found.sections else None
    # An unlimited fleet: more vans than any good plan uses.
    loads = math.ceil(total / (float(settings.get("CAPACITY", total)) or 1))
    is_timed = closing is not None or "VEHICLES_MAX_DURATION" in settings
    count = int(
        float(
            settings.get("VEHICLES", 1 if is_tour else size - 1 if is_timed else min(size - 1, 2 * loads + 5))
        )
    )
    hours = {
        node: [
            own if own != usual else None
            for own, usual in zip(windows[node], (opening, closing), strict=True)
        ]
        for node in depots
    }
    vans = tuple(_vans(found, count, total, hours, has))
    day = Deliveries(str(depots[0] + 1), orders, vans, opening, split=False, hard_windows=True)
    weights = found.matrix() if is_listed else np.zeros((0, 0))
    points = (
        found.sections.get("NODE_COORD") or found.sections.get("DISPLAY_DATA") or _layout(weights).tolist()
    )
    usual = "nearest" if closing is None else "tenths", 1.0
    rounding, unit = _FAMILIES.get(settings.get("TYPE", "").partition(" ")[0], usual)
    instance = Instance(
        name=path.stem,
        points=tuple((x, y) for x, y in points),
        rounding=_ROUNDINGS.get(settings["EDGE_WEIGHT_TYPE"], rounding),
        weights=tuple(map(tuple, weights.tolist())),
        service=tuple(found.numbers("SERVICE_TIME") or [float(settings.get("SERVICE_TIME", 0))] * size),
        closing=closing,
        checksum=day.checksum,
    )
    solution = read_best_known(path)
    return replace(day, instance=_with_best_known(day, instance, solution, unit) if solution else instance)


def _sites(found: VrplibFile) -> tuple[dict[int, str], list[str]]:
    """What each node needs and each vehicle has, so that only the vehicles allowed there go."""
    allowed = [set(row) for row in found.sections.get("VEHICLES_ALLOWED_CLIENTS", ())]
    names: dict[tuple[bool, ...], str] = {}
    kinds = {node: tuple(node + 1 in own for own in allowed) for node in range(found.size)}
    needs = {
        node: names.setdefault(kind, f"site{len(names)}") for node, kind in kinds.items() if not all(kind)
    }
    return needs, [
        ", ".join(name for kind, name in names.items() if kind[van]) for van in range(len(allowed))
    ]


def _vans(
    found: VrplibFile, count: int, total: int, hours: dict[int, list[float | None]], has: list[str]
) -> Iterator[Van]:
    """`hours` are each depot's opening and closing, where they are not those of the day."""
    keys = (
        "CAPACITY",
        "VEHICLES_DEPOT",
        "VEHICLES_MAX_DURATION",
        "VEHICLES_FIXED_COST",
        "VEHICLES_UNIT_DISTANCE_COST",
    )
    reloads, first = found.sections.get("VEHICLES_RELOAD_DEPOT") or [[]] * count, next(iter(hours))
    for van, (capacity, home, longest, fixed, rate) in enumerate(
        zip(*(found.by_vehicle(key, count) for key in keys), strict=True)
    ):
        if (depot := first if home is None else int(home) - 1) not in hours:
            raise InputError(f"vehicle {van + 1} starts at node {depot + 1}, which is not in DEPOT_SECTION.")
        if set(reloads[van]) - {depot + 1}:
            raise InputError(
                f"VEHICLES_RELOAD_DEPOT_SECTION lets vehicle {van + 1} reload away from "
                "its own depot, which Routescope does not plan."
            )
        yield Van(
            total if capacity is None else int(capacity),
            start="" if depot == first else str(depot + 1),
            shift_start_s=hours[depot][0],
            shift_end_s=hours[depot][1],
            max_hours=None if longest is None else longest / 3600,
            has=has[van] if has else "",
            reload_min=0.0 if reloads[van] else None,
            fixed_cost=fixed,
            cost_per_km=None if rate is None else 1000 * rate,
        )


def _with_best_known(day: Deliveries, instance: Instance, solution: Solution, unit: float) -> Instance:
    """Files seldom state their rounding, so this takes the one at which the routes have their cost."""
    tails: list[int] = []
    heads: list[int] = []
    rates: list[float] = []
    fixed = 0.0
    for number, nodes in solution.routes.items():
        van = day.vans[number if 0 <= number < len(day.vans) else 0]
        depot = int(day.ends_of(van)[0]) - 1
        tails, heads = [*tails, depot, *nodes], [*heads, *nodes, depot]
        rates += [1.0 if van.cost_per_km is None else van.cost_per_km / 1000] * (len(nodes) + 1)
        fixed += (van.fixed_cost or 0.0) * bool(nodes)
    is_whole = (
        {int(order.place) - 1 for order in day.orders} <= set(tails) <= set(range(len(instance.points)))
    )
    for rounding in (instance.rounding, "nearest", "tenths", "exact") if is_whole else ():
        tried = replace(instance, rounding=rounding)
        cost = fixed + float(_distances(tried, np.array(tails), np.array(heads)) @ rates)
        for worth in (1.0, unit, 0.1, 0.001):
            # A cost in thousandths was added up from legs that were each rounded to them.
            slack = 0.5 * worth * solution.digit + 1e-5 * cost * (rounding == "exact")
            if abs(cost - solution.cost * worth) <= slack + 1e-9:
                return replace(tried, best_known=round(cost, 6))
    is_fraction = instance.rounding == "nearest" and solution.cost % 1 > 0
    return replace(
        instance, rounding="exact" if is_fraction else instance.rounding, best_known=solution.cost * unit
    )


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
    """The matrix, rounded as the instance's best known cost is."""
    return _distances(instance, np.array(nodes)[:, None], np.array(nodes))


def _distances(instance: Instance, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    if instance.weights:
        return np.array(instance.weights)[tails, heads] * (tails != heads)
    x, y = np.array(instance.points).T
    exact = np.hypot(x[tails] - x[heads], y[tails] - y[heads])
    match instance.rounding:
        case "exact":
            return exact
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
