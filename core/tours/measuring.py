"""From a tour's inputs to its problem: the points of a file, or the best routes between places on a map."""

from dataclasses import replace

import numpy as np

from routescope.core.errors import InputError, NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.routing import explain_failure
from routescope.core.places.snapping import SnappedPoint, locate
from routescope.core.tours.inputs import MAX_PLACES, TourInputs
from routescope.core.tours.io.points import read_points
from routescope.core.tours.metric import Metric
from routescope.core.tours.problem import Places, TourProblem, Unit, distinct

_last: list[tuple[TourInputs, Network | None, TourProblem]] = []


def build_problem(inputs: TourInputs, network: Network | None, monitor: Monitor) -> TourProblem:
    """Raises `InputError` for a place that is not on the map, and `NoAnswerError` for one out of reach."""
    places = read_points(inputs.file, inputs.table_options) if inputs.file else None
    for known, built_on, problem in _last[:]:
        if known == inputs and (problem.places is places if places else built_on is network):
            return problem
    if places is None:
        assert network
        places = _on_map(inputs, network_for(inputs, network), monitor)
    problem = TourProblem(places, inputs.closed and not places.ends)
    _last[:] = [(inputs, network, problem)]
    return problem


def network_for(inputs: TourInputs, network: Network) -> Network:
    if network.map.is_air or network.profile == inputs.profile:
        return network
    return Network(network.map, inputs.profile, network.conditions.closures, network.conditions.speeds)


def locate_all(inputs: TourInputs, network: Network) -> list[SnappedPoint | InputError]:
    found: list[SnappedPoint | InputError] = []
    for each in inputs.places:
        try:
            found.append(locate(network.conditions, each.place))
        except InputError as error:
            found.append(error)
    return found


def _on_map(inputs: TourInputs, network: Network, monitor: Monitor) -> Places:
    map, conditions = network.map, network.conditions
    nodes = np.flatnonzero(conditions.open_nodes) if inputs.every_vertex else np.zeros(0, int)
    if not 0 < (count := max(len(nodes), len(inputs.places))) <= MAX_PLACES:
        what = "vertices" if inputs.every_vertex else "places"
        raise InputError(f"There are {count:,} {what}, and a tour on a map takes 1 to {MAX_PLACES:,}.")
    monitor.report("Finding the places")
    located = locate_all(inputs, network)
    if faults := [
        f"Place {row}: {each.cause}" for row, each in enumerate(located, 1) if isinstance(each, InputError)
    ]:
        raise InputError("\n".join(faults[:10]))
    points = [each for each in located if isinstance(each, SnappedPoint)]
    ids = [each.name or each.place for each in inputs.places]
    if inputs.every_vertex:
        ids = _every_vertex(network, nodes, points[:1], points[1:][-1:] * (not inputs.closed))
        points = [locate(conditions, each) for each in ids]
    unit: Unit = (
        "" if map.is_unitless else "s" if inputs.by == "time" else "m"
    )  # a graph has only its weights
    matrix = network.matrix(points, by="time" if unit == "s" else "length", monitor=monitor)
    costs = matrix.duration_s if unit == "s" else matrix.length_m
    np.fill_diagonal(costs, 0)
    if costs.min() < 0:
        raise InputError(
            "A tour needs routes that cost nothing or more, and this graph has negative weights."
        )
    # Any place must be reached from the start, and lead on to the end.
    end = 0 if inputs.closed else len(points) - 1
    for row in np.flatnonzero(np.isinf(costs[0] + costs[:, end]))[:1]:
        legs = [replace(points[at], title=ids[at]) for at in (0, row, end)]
        reason = explain_failure(conditions, legs, int(np.isfinite(costs[0, row]))).reason
        raise NoAnswerError(f"There is no tour through {ids[row]}: {reason}")
    notes = tuple(f"{name}: {point.note}" for name, point in zip(ids, points, strict=True) if point.note)
    xy, metric = np.array([(point.x, point.y) for point in points]), Metric.of_matrix(costs)
    return Places(
        map.name, distinct(ids), metric, xy, map.is_geographic, unit, None, None, notes, network, points
    )


def _every_vertex(
    network: Network, nodes: np.ndarray, start: list[SnappedPoint], end: list[SnappedPoint]
) -> list[str]:
    """By their ids, with the start first and the end last."""
    map = network.map
    if any(point.node < 0 for point in (*start, *end)):
        raise InputError("A tour of every vertex starts and ends at a vertex.")
    first, last = ([map.node_id(point.node) for point in own] for own in (start, end))
    others = [each for each in map.node_ids(nodes[np.argsort(map.ids[nodes])]) if each not in first + last]
    return first + others + [each for each in last if each not in first]
