"""How the exact search and the annealing take turns."""

from functools import partial

import numpy as np

from routescope.core.errands.evaluator import Calls, evaluate
from routescope.core.errands.plan import Plan
from routescope.core.errands.problem import Problem
from routescope.core.errands.solvers.costs import WARM_UP, Costs
from routescope.core.errands.solvers.local_search import first_calls, neighbours_of
from routescope.core.errands.solvers.scheduled import exact
from routescope.core.errands.solvers.scheduled.clashes import check_groups, check_pairs, clash_among
from routescope.core.errands.solvers.scheduled.kernels.annealing import anneal
from routescope.core.errands.solvers.scheduled.kernels.rules import Rules
from routescope.core.errands.solvers.scheduled.local_search import ScheduledSearch
from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort


def solve(problem: Problem, effort: Effort, monitor: Monitor, proves: bool) -> tuple[Calls, bool]:
    """The calls, and whether they are proven best. Raises `NoAnswerError`, with the stops that clash."""
    check_pairs(problem)
    monitor.report("Preparing the search")
    rules, every, keeps = Rules.of(problem), range(problem.stop_count), problem.errands.keep_order
    proves = keeps or not every or (proves and exact.is_within_reach(rules))
    is_quick = keeps or (proves and exact.is_instant(rules))
    exact.in_order(rules, (), np.zeros(1, bool))  # which compiles it before the clock starts
    if not is_quick:
        _warm_up_annealing(rules)
    monitor.start_clock("Choosing the order and the car parks", effort.time_limit_s)
    with alarm(monitor) as stop:
        if not is_quick:
            check_groups(problem, rules, stop)
        calls = None if is_quick else _anneal(problem, rules, effort, monitor, stop, thorough=not proves)
        outcome = exact.Outcome(None, False)
        if proves:
            outcome = (exact.in_order if keeps else exact.in_any_order)(rules, every, stop)
        if outcome.options is not None:
            return rules.calls(outcome.options), True
        if is_quick and not (keeps or outcome.is_proven or monitor.cancelled):
            calls = _anneal(problem, rules, effort, monitor, stop, thorough=True)
        if calls:
            return calls, False
        if outcome.is_proven:
            monitor.report("Looking for the stops that clash")
            raise clash_among(problem, rules, every, stop)
    monitor.check()
    raise NoAnswerError("No order was found that keeps all the rules, though one may exist. Allow more time.")


def parked_anew(problem: Problem, calls: Calls, monitor: Monitor) -> Calls:
    """The same order, with the best car parks that keep the rules. Raises `NoAnswerError` if none do."""
    rules = Rules.of(problem)
    with alarm(monitor) as stop:
        options = exact.in_order(rules, [target for target, _ in calls[:-1]], stop).options
    monitor.check()
    if options is None:
        raise NoAnswerError("This method's order was not found to fit the times. Try the method auto.")
    return rules.calls(options)


def _anneal(
    problem: Problem, rules: Rules, effort: Effort, monitor: Monitor, stop: np.ndarray, thorough: bool
) -> Calls | None:
    costs = Costs.of(problem)
    # Where nothing closes this keeps the order, which is a short one.
    *start, last = first_calls(costs, stop)
    start.sort(key=lambda call: rules.hours[call[0], 1])
    incumbent: Incumbent[Calls, Plan] = Incumbent(monitor, partial(evaluate, problem))
    search = ScheduledSearch(rules, [*start, last], neighbours_of(costs), effort.seed, incumbent)
    search.run(monitor, stop, thorough)
    return search.calls


def _warm_up_annealing(rules: Rules) -> None:
    first_calls(WARM_UP, np.zeros(1, bool))
    anneal(
        rules, np.zeros((1, 1), np.int64), np.zeros((5, 1), np.int64), 0.0, 1.0, 1.0, 0, np.zeros(1, np.int64)
    )
