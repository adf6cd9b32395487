"""From an algorithm's name and a question to its timeline."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from routescope.core.errors import InputError, NoAnswerError
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.query import Query, Steps
from routescope.core.paths.routing import closed_reason, make_query
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.paths.searches.classic import one_ended, two_ended
from routescope.core.paths.searches.estimates import check_estimate, doubts, estimate_for
from routescope.core.paths.searches.own_runs import AlgorithmError, OwnSteps
from routescope.core.paths.trace import Trace
from routescope.core.places.snapping import locate
from routescope.core.steps.board import ABSENT, Change
from routescope.core.steps.catalogue import LESSONS
from routescope.core.steps.own.lesson import lesson_of
from routescope.core.steps.own.straying import first_stray
from routescope.core.steps.replay import RULES, Replay
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import MOST_PLACES, Places, StepGraph
from routescope.core.steps.timeline import Entry, Timeline, check_size

if TYPE_CHECKING:
    from routescope.core.delivery.problem import Problem
    from routescope.core.tours.problem import TourProblem

WITHOUT_GOAL = "dijkstra", "bfs", "dfs", "bellman-ford", "floyd-warshall"  # the searches that can do without
_MOST_COMPARED = 5_000  # calls of a user's algorithm
_ESTIMATE_NAMES = {
    "none": "here it is 0 everywhere",
    "straight-line": "by the straight line",
    "manhattan": "by the Manhattan distance",
    "octile": "by the octile distance",
    "h": "from the vertices' own h",
    "landmarks": "from the landmarks",
}


def find_lesson(name: str) -> Lesson | None:
    """None for a user's own algorithm. Raises `InputError` for a name that is unknown."""
    if name not in LESSONS and name not in ALGORITHMS:
        raise InputError(f"There is no algorithm '{name}'. Choose from {', '.join(LESSONS | ALGORITHMS)}.")
    return LESSONS.get(name)


def tell_on_map(
    network: Network,
    name: str,
    start: str | None,
    goal: str | None,
    by: str,
    monitor: Monitor,
    estimate: str = "auto",
    factor: float = 1.0,
) -> Timeline:
    """A search between places, the components, or a spanning tree, which may have a start.

    Raises `InputError` if a place is missing or unknown, or if there are too many steps.
    """
    lesson, conditions = find_lesson(name), network.conditions
    check_estimate(estimate, factor)
    points = [locate(conditions, place, to_stop=True) if place else None for place in (start, goal)]
    if lesson and lesson.family != "Searches":
        return tell_structure(network, lesson, by, points[0].node if points[0] else -1, monitor)
    for point in points:
        if reason := point and closed_reason(conditions, point):
            raise NoAnswerError(f"No route: {reason}")
    if points[0] is None and name == "floyd-warshall" and not goal:
        return _recorded(LESSONS[name], StepGraph(conditions, by), monitor)
    if points[0] is None or (points[1] is None and name not in WITHOUT_GOAL):
        what, option = ("a start", "from") if points[0] is None else ("a goal", "to")
        said = "This search needs {what}.{remedy}"
        raise InputError(Message("no-end", said, Remedy(option, advice=" Give {flag}."), what=what))
    query = make_query(conditions, by, points[0], points[1], math.inf, True, estimate, factor)
    return tell_search(network, name, by, query, monitor)


def tell_structure(network: Network, lesson: Lesson, by: str, root: int, monitor: Monitor) -> Timeline:
    is_tree = lesson.family == "Trees"
    graph = StepGraph(network.conditions, by, "undirected" if is_tree else "plain")
    if not graph.size:
        raise InputError("There is no open vertex.")
    if root >= 0 and network.conditions.open_nodes[root]:
        graph.starts[root] = 0.0
    if is_tree and (network.conditions.open_edges[::2] != network.conditions.open_edges[1::2]).any():
        graph.notes.append("A spanning tree ignores the directions of the edges.")
    if not is_tree and (network.map.restrictions or network.map.barriers):
        graph.notes.append("These are the components without the turn rules and the barriers.")
    return _recorded(lesson, graph, monitor)


def tell_search(
    network: Network, name: str, by: str, query: Query, monitor: Monitor, steps: Steps | None = None
) -> Timeline:
    """A user's own algorithm is run only if the `steps` of its run are not given."""
    lesson, graph = find_lesson(name), StepGraph(network.conditions, by)
    query = replace(query, record=True, in_order=True)
    graph.ask(query, needs_goal_vertex=name in ("dijkstra", "astar", "alt"))
    if lesson is None:
        return _tell_own(network, name, graph, query, steps, monitor)
    if graph.goals and query.bound < math.inf and two_ended(replace(query, record=False)).first_state < 0:
        text = (
            f"The goal lies further along the start's own edge, {graph.amount(query.bound)} away. "
            "There is nothing to search."
        )
        step = Step(next(iter(lesson.code)), text, phase="Result")
        return Timeline(lesson, graph, [Entry(step, (Change("fact", "cost", ABSENT, query.bound),))])
    if name not in RULES:
        check_size(lesson, graph)
    algorithm = ALGORITHMS[name]
    if name == "ch":
        graph.hierarchy = network.hierarchy(by, monitor).upward
    if name == "alt" or algorithm.is_steered:
        _steer(network, graph, query, name, monitor)
    if graph.is_small or name not in (*RULES, "ch"):
        return Timeline.record(lesson, graph, monitor)
    steps = (one_ended if name == "dijkstra" else algorithm.prepare(network, by, monitor))(query).steps
    assert steps
    if not graph.ties_by_name:
        graph.break_ties_as(steps.states, steps.sides)
    trace = Trace.of(query, steps)
    return (
        Replay(lesson, graph, RULES[name], trace)
        if name in RULES
        else Timeline.record(lesson, graph, monitor, trace)
    )


def _steer(network: Network, graph: StepGraph, query: Query, name: str, monitor: Monitor) -> None:
    if name == "alt":
        landmarks = network.landmarks(graph.by, monitor)
        estimate, graph.landmarks = landmarks.estimate(query), landmarks.states.tolist()
    else:
        estimate = estimate_for(network.conditions, query)
        graph.notes += doubts(network.conditions, query, ALGORITHMS[name].optimal)
    graph.estimates = [estimate.values(query, back) for back in (False, True)[: 1 + name.startswith("bi")]]
    times = f", times {query.factor:g}" * (query.factor != 1 and name != "alt")
    graph.estimate_name = _ESTIMATE_NAMES[estimate.name] + times


def _tell_own(
    network: Network, name: str, graph: StepGraph, query: Query, steps: Steps | None, monitor: Monitor
) -> Timeline:
    if not isinstance(steps, OwnSteps):
        try:
            steps = ALGORITHMS[name].prepare(network, graph.by, monitor)(query).steps
        except AlgorithmError as error:
            assert error.trace is not None
            steps = error.trace.legs[0][1]
    assert isinstance(steps, OwnSteps) and steps.run
    run, stray = steps.run, None
    if run.fault and len(run.calls) <= _MOST_COMPARED:
        graph.estimates = [estimate_for(network.conditions, query).values(query)]
        stray = first_stray(run, graph)
    timeline = Timeline.record(
        lesson_of(run, stray), graph, monitor, None if graph.is_small else Trace.of(query, steps)
    )
    timeline.fault = stray and stray.call + 1
    return timeline


def tell_tour(problem: "TourProblem", name: str, monitor: Monitor) -> Timeline:
    from routescope.core.tours.sheets import blank_map

    given, lesson = problem.places, LESSONS[name]
    _check_count(len(problem.ids))
    if name == "bitonic" and given.xy is None:
        raise InputError("A bitonic tour needs the position of each place.")
    xy, map = (given.xy, given.network.map) if given.network else blank_map(given)
    points = [given.points[row] for row in problem.rows] if given.network else []
    nodes = [point.node if map.is_abstract and not map.grid else -1 for point in points]
    if not np.isfinite(costs := problem.metric.full_matrix()).all():
        raise InputError("The steps are those of a round trip, and some of these places lead to no way back.")
    assert xy is not None
    places = Places(_place_names(problem), costs, xy[problem.rows], problem.ids, map, given.unit, nodes)
    places.conditions = given.network.conditions if given.network else None
    if not problem.closed:
        places.notes.append("The steps are those of the round trip.")
    if not places.is_symmetric and name == "christofides":
        places.notes.append("The tree and the matching use the mean of each leg's two directions.")
    return _recorded(lesson, places, monitor)


def _place_names(problem: "TourProblem") -> list[str]:
    """A place that was clicked is known by its coordinates, which would not fit into a sentence."""
    network, names = problem.places.network, problem.ids
    if network is None:
        return names
    nodes = [problem.places.points[row].node for row in problem.rows]
    labels = [
        network.map.label(node) if node >= 0 and network.map.node_id(node) == name else name
        for node, name in zip(nodes, names, strict=True)
    ]
    if network.map.is_abstract:
        return labels
    return [label if any(map(str.isalpha, label)) else f"P{number}" for number, label in enumerate(labels)]


def tell_deliveries(problem: "Problem", name: str, network: Network | None, monitor: Monitor) -> Timeline:
    """`network` is None for a VRPLIB instance."""
    from routescope.core.tours.sheets import blank_sheet

    _check_count(count := problem.size + 1)
    if not problem.size or not problem.fleet:
        raise InputError("There is no order that a van can serve.")
    clients = [problem.clients[row] for row in problem.rows[1:]]
    xy = np.array([problem.depot, *(client.position for client in clients)], float)
    names, ids = (
        ["Depot", *(getattr(client, field) or client.key for client in clients)] for field in ("name", "key")
    )
    map = network.map if network else blank_sheet(xy)
    places = Places(names, problem.travel[:count, :count], xy, ids, map, "s" if network else "")
    places.conditions = network.conditions if network else None
    places.loads, places.capacity = problem.quantity.tolist(), int(problem.capacity[problem.fleet[0]])
    if problem.timed or not problem.is_plain or len(set(problem.capacity.tolist())) > 1:
        places.notes.append("The steps heed only the largest van's capacity, so the plan may differ.")
    return _recorded(LESSONS[name], places, monitor)


def _check_count(count: int) -> None:
    if count > MOST_PLACES:
        raise InputError(f"Steps can be told for up to {MOST_PLACES:,} places, and there are {count:,}.")


def _recorded(lesson: Lesson, subject: StepGraph | Places, monitor: Monitor) -> Timeline:
    check_size(lesson, subject)
    return Timeline.record(lesson, subject, monitor)
