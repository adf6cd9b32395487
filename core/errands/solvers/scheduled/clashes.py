"""Why no order fits: a few stops that cannot all be made, though any fewer of them can."""

import math
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from routescope.core import wording
from routescope.core.errands.clock import clock_text, hours_text
from routescope.core.errands.problem import Problem
from routescope.core.errands.solvers.scheduled import exact
from routescope.core.errands.solvers.scheduled.kernels.rules import Rules
from routescope.core.errors import NoAnswerError

_GROUP = 8  # of many stops, so many that close at about the same time are tried together


class ClashError(NoAnswerError):
    """`stops` are the rows that clash."""

    def __init__(self, message: str, stops: Sequence[int]) -> None:
        super().__init__(message)
        self.stops = tuple(stops)


def check_pairs(problem: Problem) -> None:
    """Raises `ClashError` if the "after" rules run in a circle."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for first, second in problem.pairs:
        sorter.add(second, first)
    try:
        sorter.prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        names = " must come after ".join(problem.targets[each].name for each in circle[:2])
        names += "".join(f", which must come after {problem.targets[each].name}" for each in circle[2:])
        raise ClashError(f"No order fits: {names}.", circle[1:]) from None


def check_groups(problem: Problem, rules: Rules, stop: np.ndarray) -> None:
    """For stops that are too many to try together. Raises `ClashError` if a few of them clash."""
    if np.isfinite(np.r_[rules.hours[:, 1], rules.site_hours[:, 1], rules.max_stay_s]).any():
        for group in _groups(rules):
            if _clashes(problem, rules, group, stop):
                raise clash_among(problem, rules, group, stop)


def clash_among(problem: Problem, rules: Rules, stops: Sequence[int], stop: np.ndarray) -> ClashError:
    """Of stops that do not fit, leave out each in turn, and keep it out if the rest still do not."""
    for each in sorted(stops, key=lambda row: -rules.hours[row, 1]):
        if _clashes(problem, rules, rest := [row for row in stops if row != each], stop):
            stops = rest
    return ClashError(_told(problem, list(stops)), stops)


def _clashes(problem: Problem, rules: Rules, stops: Sequence[int], stop: np.ndarray) -> bool:
    outcome = (exact.in_order if problem.errands.keep_order else exact.in_any_order)(rules, stops, stop)
    return outcome.options is None and outcome.is_proven


def _groups(rules: Rules) -> Iterator[list[int]]:
    by_closing = np.argsort(rules.hours[:-1, 1], kind="stable").tolist()
    for first in range(0, len(by_closing), _GROUP // 2):
        yield sorted(by_closing[first : first + _GROUP])
    yield from map(sorted, rules.pairs.tolist())


def _told(problem: Problem, stops: list[int]) -> str:
    errands, described = problem.errands, []
    for row in stops:
        minutes = errands.stops[row].minutes
        facts = [hours_text(problem.hours[row]), wording.duration(60 * minutes) * bool(minutes)]
        facts += [f"after {problem.targets[a].name}" for a, b in problem.pairs if b == row and a in stops]
        described.append(problem.targets[row].name + f" ({', '.join(filter(None, facts))})" * any(facts))
    leaving = f" if you leave at {clock_text(problem.depart_s)}" * errands.has_clock
    if len(stops) < 2:
        said = f"{(described or ['The destination'])[0]} cannot be made{leaving}."
    else:
        names, each = f"{', '.join(described[:-1])} and {described[-1]}", "both" if len(stops) == 2 else "all"
        order = "in this order" if errands.keep_order else "in any order"
        said = f"{names} clash: they cannot {each} be made {order}{leaving}."
    sites = {site for row in stops or [-1] for site in problem.targets[row].walks_m}
    car_parks = (problem.sites[site].car_park for site in sorted(sites))
    terms = [problem.terms[each] for each in car_parks if each is not None]
    limited = [
        each.name for each in terms if min(each.max_stay_s, problem.hours_of(each).closes_s) < math.inf
    ]
    return said + f" The hours or the longest stay are limited at {wording.listing(limited, 3)}." * bool(
        limited
    )
