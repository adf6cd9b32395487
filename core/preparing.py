"""Compiles every kernel ahead of its first use, by doing each job once on a tiny input."""

import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from routescope.core.errors import InputError, NoAnswerError
from routescope.core.folders import cache_folder, shared_cache_folder
from routescope.core.formats.maps.opening import load_map
from routescope.core.graph.grid import Grid
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.planners import find_planner
from routescope.core.planning.methods import Effort
from routescope.core.sketches.drawn import drawn_map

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
    grid = Network(drawn_map(Grid().resized(4, 4)))
    for algorithm in ALGORITHMS:
        grid.route(["0,0", "3,3"], algorithm, monitor=monitor)
        if algorithm != "floyd-warshall":
            _network().route(_ENDS, algorithm, monitor=monitor)


def _planner(key: str, sizes: tuple[int, ...], monitor: Monitor) -> None:
    planner = find_planner(key)
    network = _network("us-airports" if planner.needs == "air" else "helsinki")
    for size in sizes:
        problem = planner.build_problem(planner.samples.generate(network, size, 0), network, monitor)
        for method in planner.methods:
            with suppress(InputError, NoAnswerError):  # it refuses this size, or needs more time
                planner.solve(problem, method, _BRIEF, monitor)


# In the order in which they are likely to be needed.
STAGES = (
    Stage("routes", prepare_first_route),
    Stage("the other searches", _searches),
    Stage("deliveries", partial(_planner, "delivery", (12,))),
    Stage("tours", partial(_planner, "tours", (7, 60))),
    Stage("errands", partial(_planner, "errands", (4, 14))),
    Stage("flights", partial(_planner, "flights", (40,))),
    Stage("trips", partial(_planner, "trips", (5,))),
    Stage("crews", partial(_planner, "crew", (18,))),
)


def _receipt() -> str:
    """It changes with whatever would make the kernels compile again."""
    files = sorted(Path(__file__).resolve().parent.rglob("*.py"))
    facts = files[0], max(file.stat().st_mtime for file in files), version("numba"), sys.version
    return f"prepared-{zlib.crc32(repr(facts).encode()):08x}"


def is_prepared() -> bool:
    name = _receipt()
    return any(
        (each / name).exists() for each in (shared_cache_folder("kernels"), cache_folder("kernels")) if each
    )


def mark_prepared() -> None:
    with suppress(OSError):
        (cache_folder("kernels") / _receipt()).touch()
