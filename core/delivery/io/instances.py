"""VRPLIB instances: their reader, their distances, and the plane that they are drawn on."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from routescope.core.delivery.inputs import MAX_ORDERS, MAX_VANS, Deliveries, Instance, Order, Van
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Links

_MAX_BYTES = 50 * MEGABYTE
_ROUNDINGS = {"EUC_2D": "nearest", "CEIL_2D": "up", "FLOOR_2D": "down", "EXACT_2D": "thousandths"}
# The numbers in a row of each section, after the node's own.
_WIDTHS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
_FREE_SECTIONS = ("DEPOT", "EDGE_WEIGHT")
_UNSUPPORTED = ("DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_RELOADS")
_TYPES = ("CVRP", "ACVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP")


def is_vrplib(path: Path) -> bool:
    named = path.suffix.lower() in (".vrp", ".tsp", ".atsp")
    return named or re.search(r"(?im)^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", opening_text(path)) is not None


def read_vrplib(path: str | PathLike[str]) -> Deliveries:
    """Read a CVRP, VRPTW or TSP instance. A `.sol` file beside it gives the best known cost."""
    path = Path(path).expanduser()
    lines = _checked_lines(read_text(path, _MAX_BYTES)[0], path)
    # Imported here, as it is slow to import and few need it.
    from vrplib.parse import parse_vrplib

    try:
        return _inputs(parse_vrplib("\n".join(lines), compute_edge_weights=False), path)
    except InputError as error:
        raise InputError(error.cause, path) from error
    except (ValueError, TypeError, IndexError, RuntimeError) as error:
        raise InputError(f"this VRPLIB file cannot be read: {error}", path) from error


def _checked_lines(text: str, path: Path) -> list[str]:
    """The lines that matter. The library's parser names no line, and passes over much that is wrong."""
    lines, section, row, dimension = [], "", 0, 0
    for number, line in enumerate([*map(str.strip, text.split("\n")), "EOF"], 1):
        if not line or line.startswith("#"):
            continue
        key, colon, value = (part.strip() for part in line.upper().partition(":"))
        ends = key == "EOF" or key.endswith("_SECTION")
        try:
            if ends and section in _WIDTHS and row != dimension:
                raise InputError(f"{section}_SECTION has {row:,} rows, and DIMENSION is {dimension:,}.")
            if key == "EOF":
                break
            if ends:
                section, row, line = key.removesuffix("_SECTION"), 0, key
                if section not in (*_WIDTHS, *_FREE_SECTIONS):
                    raise InputError(f"{key} belongs to a kind of problem that Routescope does not plan.")
            elif section:
                row += 1
                _check_row(line.split(), section, row)
            elif not colon:
                raise InputError("this is not a VRPLIB line of the form KEY : VALUE.")
            else:
                _check_setting(key, value)
                dimension = int(float(value)) if key == "DIMENSION" else dimension
                line = "" if key in ("NAME", "COMMENT") else f"{key} : {value}"
        except InputError as error:
            raise InputError(error.cause, path, min(number, text.count("\n") + 1)) from None
        lines.append(line)
    return lines


def _number(word: str) -> float:
    with suppress(ValueError):
        if abs(float(word)) < 1e12:
            return float(word)
    raise InputError(f"'{word[:40]}' is not a number.")


def _check_setting(key: str, value: str) -> None:
    if key in _UNSUPPORTED or (key == "TYPE" and value.partition(" ")[0] not in _TYPES):
        raise InputError(f"{key} {value} belongs to a kind of problem that Routescope does not plan.")
    if key == "EDGE_WEIGHT_TYPE" and value not in (*_ROUNDINGS, "EXPLICIT"):
        raise InputError(f"distances of type {value} are not read. Use {', '.join(_ROUNDINGS)} or EXPLICIT.")
    if key == "EDGE_WEIGHT_FORMAT" and value not in ("FULL_MATRIX", "LOWER_ROW", "FUNCTION"):
        raise InputError(f"a matrix in the format {value} is not read. Use FULL_MATRIX or LOWER_ROW.")
    if key == "SERVICE_TIME" and _number(value) < 0:
        raise InputError("SERVICE_TIME cannot be negative.")
    limits = {"DIMENSION": (2, MAX_ORDERS + 1), "CAPACITY": (1, 10**9), "VEHICLES": (1, MAX_VANS)}
    if key in limits and not (limits[key][0] <= _number(value) <= limits[key][1] and float(value) % 1 == 0):
        raise InputError(f"{key} must be a whole number from {limits[key][0]} to {limits[key][1]:,}.")


def _check_row(words: list[str], section: str, row: int) -> None:
    numbers = [_number(word) for word in words]
    if section in _WIDTHS and (len(numbers) != _WIDTHS[section] + 1 or numbers[0] != row):
        raise InputError(f"this row of {section}_SECTION must hold node {row} and {_WIDTHS[section]} more.")
    if section not in ("NODE_COORD", "DISPLAY_DATA", "DEPOT") and min(numbers) < 0:
        raise InputError(f"{section}_SECTION cannot hold a negative number.")
    if section == "DEMAND" and numbers[1] % 1:
        raise InputError("a demand must be a whole number.")
    if section == "TIME_WINDOW" and numbers[2] < numbers[1]:
        raise InputError("the window ends before it begins.")


def _inputs(found: dict[str, Any], path: Path) -> Deliveries:
    is_tour = "TSP" in str(found.get("type"))
    needed = ["dimension", "edge_weight_type", *(() if is_tour else ("capacity", "demand"))]
    needed.append("edge_weight" if found.get("edge_weight_type") == "EXPLICIT" else "node_coord")
    if missing := [key.upper() for key in needed if key not in found]:
        raise InputError(f"the file has no {' and no '.join(missing)}.")
    size, depots = int(found["dimension"]), np.ravel(found.get("depot", [0])).tolist()
    if len(depots) != 1 or depots[0] not in range(size):
        raise InputError("DEPOT_SECTION must name exactly one of the nodes.")
    depot, demand = int(depots[0]), found.get("demand", np.ones(size)).astype(int).tolist()
    windows = found["time_window"].tolist() if "time_window" in found else [(None, None)] * size
    orders = tuple(
        Order(
            str(node + 1), demand[node], from_s=windows[node][0], until_s=windows[node][1], id=str(node + 1)
        )
        for node in range(size)
        if node != depot
    )
    total = sum(order.quantity for order in orders)
    capacity = int(found.get("capacity", total))
    # An unlimited fleet: more vans than any good plan uses.
    ample = size - 1 if "time_window" in found else min(size - 1, 2 * math.ceil(total / capacity) + 5)
    vans = (Van(capacity),) * int(found.get("vehicles", 1 if is_tour else ample))
    day = Deliveries(str(depot + 1), orders, vans, windows[depot][0] or 0, split=False, hard_windows=True)
    return replace(day, instance=replace(_instance(found, path, windows[depot][1]), checksum=day.checksum))


def _instance(found: dict[str, Any], path: Path, closing: float | None) -> Instance:
    size, weights = int(found["dimension"]), found.get("edge_weight", np.zeros((0, 0)))
    if "edge_weight" in found and weights.size != size * size:
        raise InputError(f"EDGE_WEIGHT_SECTION is not a matrix of {size:,} nodes.")
    weights = weights.reshape(-1, size).astype(float)
    points = found.get("node_coord", found.get("display_data"))
    rounding = _ROUNDINGS.get(found["edge_weight_type"], "nearest")
    return Instance(
        name=path.stem,
        points=tuple(map(tuple, (_layout(weights) if points is None else points).astype(float).tolist())),
        rounding="tenths" if closing is not None and rounding == "nearest" else rounding,
        weights=tuple(map(tuple, weights.tolist())),
        service=tuple(np.broadcast_to(found.get("service_time", 0), size).astype(float).tolist()),
        closing=closing,
        best_known=_best_known(path.with_suffix(".sol")),
    )


def _layout(weights: np.ndarray) -> np.ndarray:
    """Points for an instance that has only distances, by classical multidimensional scaling."""
    squares = ((weights + weights.T) / 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    return vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0))


def _best_known(path: Path) -> float | None:
    if not path.is_file() or not path.stat().st_size:
        return None
    found = re.search(r"(?im)^\s*cost\s*:?\s*(\d{1,15}(?:\.\d+)?)", read_text(path, _MAX_BYTES)[0])
    return float(found[1]) if found else None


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
