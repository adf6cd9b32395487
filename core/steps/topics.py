"""What a mode of the window offers to the panel: some algorithms, and the way to the steps of each."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import RouteInputs
from routescope.core.paths.network import Network
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.paths.trace import Trace

if TYPE_CHECKING:
    from routescope.core.steps.timeline import Timeline

_MOST_OPENED = 40  # vertices, up to which the panel opens by itself
_HELD_KARP_PLACES = 9


@dataclass(frozen=True, eq=False)
class Topic:
    """The algorithms are slow to import, so they wait until `tell` is called, off the GUI thread."""

    families: tuple[str, ...]
    algorithm: str  # the one that the mode has chosen
    tell: Callable[[str, Monitor], "Timeline"]
    choices: Container[str]  # those that the mode can take up; the panel tells the others beside it
    subject: Any = field(repr=False)  # equal for two topics that ask the same
    trace: Trace | None = None  # of the mode's own search
    is_small: bool = False  # the panel opens by itself, once there is a search


def route_topic(network: Network, inputs: RouteInputs, trace: Trace | None) -> Topic:
    """`trace` is that of the search, whether it has found a route or not."""
    is_route, map = inputs.question == "route", network.map
    by = "time" if inputs.question == "reach" else inputs.by
    algorithm = inputs.algorithm if is_route else "bellman-ford" if map.has_negative_weights else "dijkstra"

    def tell(name: str, monitor: Monitor) -> "Timeline":
        from routescope.core.steps import telling

        lesson, legs = telling.find_lesson(name), trace.legs if trace is not None else ()
        start, goal = inputs.points[0].place, inputs.points[-1].place if is_route else None
        if lesson and lesson.family != "Searches":
            return telling.tell_on_map(
                network, name, start if lesson.family == "Trees" else None, None, by, monitor
            )
        if not start or (is_route and not goal):
            raise InputError(
                f"Click the {'goal' if start else 'start'} of the search. "
                "Components and trees need none: choose them in the menu above."
            )
        if not (is_route or name in telling.WITHOUT_GOAL):
            raise InputError("This search needs a goal. Choose the question “A to B”.")
        if not legs and lesson is None:  # to run it once more would surprise its author
            raise InputError("There is no search to tell.")
        if not legs:
            return telling.tell_on_map(
                network, name, start, goal, by, monitor, inputs.estimate, inputs.factor
            )
        timeline = telling.tell_search(network, name, by, legs[0][0], monitor, legs[0][1])
        if len(legs) > 1:
            timeline.subject.notes.append("The steps are those of the first leg.")
        return timeline

    is_small = map.is_abstract and not map.grid and len(map.ids) <= _MOST_OPENED
    families, choices = ("Searches", "Components", "Trees", "Your own"), ALGORITHMS if is_route else ()
    return Topic(families, algorithm, tell, choices, (network, replace(inputs, compared=())), trace, is_small)


def planner_topic(
    job: str, inputs: Any, method: str, network: Network, build: Callable[[Monitor], Any]
) -> Topic | None:
    """For tours and deliveries. `build` makes the planner's problem."""

    def tell(name: str, monitor: Monitor) -> "Timeline":
        from routescope.core.steps import telling

        problem = build(monitor)
        if job == "delivery":
            return telling.tell_deliveries(problem, name, None if inputs.instance else network, monitor)
        if name == "auto":
            name = "held-karp" if len(problem.ids) <= _HELD_KARP_PLACES else "lin-kernighan"
        return telling.tell_tour(problem, name, monitor)

    if job == "delivery":
        seeds = "savings", "knapsack"
        return Topic(("Deliveries",), method if method in seeds else seeds[0], tell, (), (network, inputs))
    if job == "tours":
        from routescope.core.tours.methods import METHODS

        return Topic(("Tours",), method, tell, METHODS, (network, inputs))
    return None
