"""Compiles every kernel ahead of its first use, by doing each job once on a tiny input."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError, NoAnswerError
from routescope.core.formats.maps.cutting import wire
from routescope.core.formats.maps.opening import load_map
from routescope.core.graph.components import kosaraju
from routescope.core.graph.grid import Grid
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.paths.searches.contraction import contract
from routescope.core.paths.searches.on_cells import route_on_cells
from routescope.core.planners import find_planner
from routescope.core.planning.methods import Effort
from routescope.core.sketches.drawn import drawn_map
from routescope.core.sketches.mazes import generated
from routescope.core.sketches.sketch import Edge, Sketch, Vertex
from routescope.core.trips.io.challenge import parse_challenge

_ENDS = ["Kaivokatu", "Unioninkatu"]
_BRIEF = Effort(time_limit_s=0.15)


class Stage(NamedTuple):
    title: str
    run: Callable[[Monitor], object]


@cache
def _network(name: str = "helsinki") -> Network:
    return Network(load_map(name))


def prepare_first_route(monitor: Monitor) -> None:
    """The kernels of a click on a street map."""
    for algorithm in ("dijkstra", "astar"):
        _ = _network().route(_ENDS, algorithm, monitor=monitor).length_m


def _searches(monitor: Monitor) -> None:
    streets, grid = _network(), Network(drawn_map(Grid().resized(4, 4)))
    for algorithm in ALGORITHMS:
        grid.route(["0,0", "3,3"], algorithm, monitor=monitor)
        if algorithm != "floyd-warshall":
            streets.route(_ENDS, algorithm, monitor=monitor)
    maze = generated(Grid().resized(201, 201), "backtracker", 0)
    Network(drawn_map(maze)).route(["0,0", "200,200"], "astar")
    route_on_cells(maze, (0, 0), (200, 200))
    estimated = Sketch(vertices=(Vertex("a", h=1.0), Vertex("b", h=0.0)), edges=(Edge("a", "b", 1.0),))
    Network(drawn_map(estimated)).route(["a", "b"], "astar")
    streets.alternatives(_ENDS[0], _ENDS[1])
    streets.matrix(_ENDS * 100, monitor=monitor)
    kosaraju(arcs := grid.conditions.graph.arcs, np.ones(len(arcs.heads), bool))
    contract(arcs, np.ones((len(arcs.heads), 2)), monitor)  # those above may have come from the cache


def _plan(key: str, size: int, monitor: Monitor, only: str = "", **changes: object) -> None:
    planner = find_planner(key)
    network = _network("us-airports" if planner.needs == "air" else "helsinki")
    inputs = replace(planner.samples.generate(network, size, 0), **changes)
    problem = planner.build_problem(inputs, network, monitor)
    for method in [only] if only else planner.methods:
        with suppress(InputError, NoAnswerError):  # it refuses this size, or needs more time
            planner.solve(problem, method, _BRIEF, monitor)


def _deliveries(monitor: Monitor) -> None:
    _plan("delivery", 12, monitor, "auto", priority="cost")
    _plan("delivery", 12, monitor)


def _errands(monitor: Monitor) -> None:
    for size, walks in product((4, 14), (True, False)):
        _plan("errands", size, monitor, walk_between=walks)


def _tours(monitor: Monitor) -> None:
    _plan("tours", 7, monitor)
    _plan("tours", 60, monitor)


def _trips(monitor: Monitor) -> None:
    _plan("trips", 5, monitor)
    _plan("trips", 15, monitor, "auto")


def _readers(monitor: Monitor) -> None:
    parse_challenge("AAA\nAAA BBB 0 1\nBBB AAA 1 1\n", Path())
    block = np.frombuffer(wire.field(1, wire.field(1, wire.packed(np.arange(3)))), np.uint8)
    wire.values(block, wire.fields(block, 0, len(block)), 1, False)


# In the order in which they are likely to be needed.
STAGES = (
    Stage("routes", prepare_first_route),
    Stage("the other searches", _searches),
    Stage("deliveries", _deliveries),
    Stage("tours", _tours),
    Stage("errands", _errands),
    Stage("flights", partial(_plan, "flights", 40, timed=True)),
    Stage("trips", _trips),
    Stage("crews", partial(_plan, "crew", 18)),
    Stage("the readers of large files", _readers),
)
