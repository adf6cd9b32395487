"""The classic way: first each stop's car park, on its own, and then the order."""

import numpy as np

from routescope.core.errands.evaluator import Calls
from routescope.core.errands.problem import START, Problem, Target
from routescope.core.monitor import Monitor
from routescope.core.tours.orderings import Ordering
from routescope.core.tours.tour import Tour


def two_step_calls(problem: Problem, ordering: Ordering, monitor: Monitor) -> tuple[Calls, str]:
    """With a note, if the ordering ran out of time."""
    *stops, destination = problem.targets
    end = _pick_site(problem, destination, np.zeros(len(problem.sites)))
    sites = [START, *(_pick_site(problem, stop, problem.drives.length_m[:, end]) for stop in stops), end]
    x = np.array([problem.sites[site].spot.x for site in sites])
    tour = Tour(problem.drives.length_m[np.ix_(sites, sites)], len(sites) - 1, x)
    order, note = (tour.stops, "") if problem.errands.keep_order else ordering.order_in_time(tour, monitor)
    return [(place - 1, sites[place]) for place in tour.places(order)[1:]], note


def _pick_site(problem: Problem, target: Target, to_destination_m: np.ndarray) -> int:
    """By the weighted price, walk and drive on to the destination; of equals, the nearest on foot."""
    weights = problem.errands.weights

    def score(site: int) -> tuple[bool, float, float]:
        walk_m, drive_m = 2 * target.walks_m[site], to_destination_m[site]
        if np.isinf(drive_m):
            return True, 0.0, walk_m
        distances = (weights.drive * drive_m + weights.walk * walk_m) / 1000
        return False, distances + weights.price * problem.price_at(site), walk_m

    return min(target.walks_m, key=score)
