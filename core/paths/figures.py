"""A route's figures, for people and for exports. On an abstract graph there is a cost and nothing else."""

from routescope.core import wording
from routescope.core.graph.map import Map
from routescope.core.paths.route import Route


def figure_keys(map: Map) -> tuple[str, ...]:
    return ("cost",) if map.is_unitless else ("length_m", "duration_s")


def figures(map: Map, length_m: float, duration_s: float) -> tuple[float, ...]:
    """What an export says of a route or of a part of one, under `figure_keys`."""
    return (tidy_cost(length_m),) if map.is_unitless else (round(length_m, 1), round(duration_s, 1))


def cost_text(map: Map, by: str, cost: float) -> str:
    return map.weight_text(cost) if by == "length" else wording.duration(cost)


def work_text(route: Route) -> str:
    """What the search did. Bellman–Ford settles nothing, and comes back to a vertex whenever it improves."""
    if route.algorithm == "bellman-ford":
        return f"made {wording.count(route.settled, 'visit')} to vertices"
    return f"settled {wording.count(route.settled, 'vertex', 'vertices')}"


def tidy_cost(cost: float) -> float:
    return float(f"{round(cost, 12):.13g}")
