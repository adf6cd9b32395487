"""The shortest tour through places. See docs/tours.md."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from routescope._tables import table_options
from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort
from routescope.core.tours.inputs import TourInputs, TourPlace
from routescope.core.tours.methods import METHODS
from routescope.core.tours.plan import Plan
from routescope.core.tours.planner import PLANNER

__all__ = ["METHODS", "Plan", "plan_tour"]


def plan_tour(
    source: Network | str | PathLike[str],
    places: Iterable[str | int] | None = None,
    method: str = "auto",
    *,
    closed: bool = True,
    by: str = "length",
    seed: int = 0,
    time_limit_s: float | None = None,
    monitor: Monitor | None = None,
    **options: Any,
) -> Plan:
    """Find the best order in which to visit places. The plan's `unit` says what its `cost` is in.

    Args:
        source: A network, on which each leg is a best route; or a TSPLIB file or a table of points.
        places: On a network, those to visit, from the start. By default every vertex.
        method: A key of `METHODS`.
        closed: Return to the first place. Otherwise the tour ends at the last.
        by: On a network, `"length"` or `"time"`.
        seed: The same seed gives the same tour, unless the time runs out.
        time_limit_s: Seconds of solving, after which the best tour so far is returned.
        monitor: To follow or cancel the work from another thread.
        options: What a table leaves open, such as `encoding`, `decimal`, `sheet` or `columns`.

    Raises:
        InputError: The file cannot be read, a place is not on the map, or the method refuses so many.
        NoAnswerError: A place cannot be reached, or cannot be left. It says why.
        CancelledError: It was cancelled before there was a tour.
    """
    effort = Effort(seed, time_limit_s)
    if isinstance(source, Network):
        rows = tuple(TourPlace(str(place)) for place in places or ())
        inputs = TourInputs(rows, places is None, closed=closed, by=by, profile=source.profile)  # type: ignore[arg-type]
        return PLANNER.plan(inputs, source, method, effort, monitor)
    if places is not None or by != "length":
        raise InputError("A file's points are all visited, by length. `places` and `by` need a network.")
    inputs = TourInputs(file=str(source), table_options=table_options(**options), closed=closed)
    return PLANNER.plan(inputs, None, method, effort, monitor)
