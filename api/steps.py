"""Algorithms told step by step, and a check of your own. See docs/steps.md and docs/own-algorithm.md."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.steps import telling, writing
from routescope.core.steps.own.checking import Findings, check_algorithm
from routescope.core.steps.step import Unit
from routescope.core.steps.timeline import Timeline

__all__ = ["Explanation", "Findings", "check_algorithm", "explain"]


@dataclass(frozen=True)
class Explanation:
    """An algorithm's steps.

    Attributes:
        pseudocode: Its lines.
        steps: Each has `line` (from 0), `text`, `vertex` (an id, or None), `labels` (the numbers that it
            gave, by id), `side` (1 in a search from the goal) and `phase` (the one that it begins, or None).
        cost: Of the path, the tree or the tour; None where there is none.
        components: How many strong components Tarjan or Kosaraju has found, and otherwise None.
    """

    pseudocode: list[str]
    steps: list[dict[str, Any]]
    cost: float | None
    components: int | None
    _timeline: Timeline = field(repr=False, compare=False)

    def export(self, path: str | PathLike[str], every: str = "line") -> None:
        """Write slides (pdf, gif, or numbered svg or png) or the trace table (csv, md, tex), by the suffix.

        Args:
            path: The file.
            every: What gets a slide: each `"line"`, `"vertex"` or `"phase"`.

        Raises:
            InputError: The suffix or `every` is unknown, the slides are too many, or writing fails.
        """
        if every.upper() not in Unit.__members__:
            raise InputError(f"A slide is for every line, vertex or phase, and not '{every}'.")
        if Path(path).suffix.lower() in writing.TABLE_SUFFIXES:
            writing.write_trace_table(Path(path), self._timeline, Monitor())
            return
        from routescope.gui.application import ensure_application
        from routescope.gui.steps.slides import write_slides

        ensure_application()
        write_slides(Path(path), self._timeline, Unit[every.upper()], Monitor())


def explain(
    network: Network,
    algorithm: str = "dijkstra",
    start: str | int | None = None,
    goal: str | int | None = None,
    *,
    by: str = "length",
    estimate: str = "auto",
    factor: float = 1.0,
    monitor: Monitor | None = None,
) -> Explanation:
    """Tell a search, the components, a spanning tree or a tour of every vertex, step by step.

    A search that finds no route is told too, and has no `cost`.

    Args:
        network: The graph or the map.
        algorithm: A search, `"tarjan"`, `"kosaraju"`, `"prim"`, `"kruskal"`, or a method of tours.
        start: A place. Only searches need one.
        goal: A place. Dijkstra, breadth-first, depth-first, Bellman–Ford and Floyd–Warshall can do without.
        by: `"length"` or `"time"`.
        estimate: What steers A*, as in `Network.route`.
        factor: The estimate is multiplied by this.
        monitor: For progress and cancelling.

    Raises:
        InputError: The algorithm or a place is unknown, or there are too many steps to tell.
    """
    monitor, lesson = monitor or Monitor(), telling.find_lesson(algorithm)
    first, last = (None if place is None else str(place) for place in (start, goal))
    if lesson and lesson.family == "Deliveries":
        raise InputError(f"'{algorithm}' needs orders. Tell it in the window, or by `routescope explain`.")
    if lesson and lesson.family == "Tours":
        from routescope.core.tours.inputs import TourInputs, TourPlace
        from routescope.core.tours.measuring import build_problem

        how: dict[str, Any] = {"by": by, "profile": network.profile}
        inputs = TourInputs((TourPlace(first),) if first else (), every_vertex=True, **how)
        timeline = telling.tell_tour(build_problem(inputs, network, monitor), algorithm, monitor)
    else:
        timeline = telling.tell_on_map(network, algorithm, first, last, by, monitor, estimate, factor).whole(
            monitor
        )
    told = writing.summary(timeline)
    return Explanation(told["pseudocode"], told["steps"], told.get("cost"), told.get("components"), timeline)
