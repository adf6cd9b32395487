"""Runs every method on the same problems, from the smallest to the largest."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from routescope.core.errors import CancelledError, InputError, NoAnswerError, RoutescopeError
from routescope.core.lab.jobs import IN_A_TOWN, JOBS, choose_network, find_experiment, misfit
from routescope.core.lab.results import Outcome, Results, Trial
from routescope.core.lab.route_experiment import sizes_on
from routescope.core.lab.setup import Setup
from routescope.core.lab.timing import Timing, time_run
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.searches.own_runs import AlgorithmError
from routescope.core.planning.methods import Effort

_CAPPED_SHARE, _CAPPED = 0.9, "It used all of its time limit."


def run_lab(
    job: str = "route",
    network: Network | None = None,
    *,
    methods: Iterable[str] = (),
    sizes: Iterable[int] = (),
    seeds: int = Setup.seeds,
    time_limit_s: float | None = None,
    give_up_s: float = Setup.give_up_s,
) -> list[Trial]:
    """Run a job's methods on generated problems: `seeds` of each size. See docs/lab.md.

    By default these are all the methods, the job's own sizes, and a bundled map or generated towns.
    """
    names = (methods,) if isinstance(methods, str) else tuple(methods)
    if not isinstance(network, Network | None):
        raise InputError(
            f"A Network is needed, as in Network(load_map(…)), and not a {type(network).__name__}."
        )
    if reason := misfit(job, network):
        raise InputError(f"{reason}, which the job '{job}' needs.")
    setup = Setup(job, names, tuple(sizes), seeds, time_limit_s, give_up_s)
    return list(conduct(setup, network, Monitor()).runs)


def conduct(setup: Setup, offered: Network | None, monitor: Monitor) -> Results:
    """The results so far are in `monitor.best`, and are returned if the work is cancelled."""
    network, note = choose_network(setup.job, offered, monitor)
    if network and setup.job == "route" and not setup.sizes:
        setup = replace(setup, sizes=sizes_on(network))
    setup = setup.completed()
    results = Results(setup, IN_A_TOWN)
    if network:
        problems = JOBS[setup.job].problems
        way = {"bike": ", by bike", "foot": ", on foot"}.get(network.profile, "")
        where = network.map.name + way + (", with closures" if network.conditions.closures else "")
        results = Results(
            setup, problems.format(map=where), (), note, network.map.credit * ("{map}" in problems)
        )
    with suppress(CancelledError), ThreadPoolExecutor(1, "lab") as worker:
        for run in _Runner(setup, network, worker, monitor).runs():
            monitor.best = results = replace(results, runs=(*results.runs, run))
    return results


class _Runner:
    def __init__(
        self, setup: Setup, network: Network | None, worker: ThreadPoolExecutor, monitor: Monitor
    ) -> None:
        self._setup, self._network, self._worker, self._monitor = setup, network, worker, monitor
        self._experiment = find_experiment(setup.job)
        self._most_s = (setup.time_limit_s or 0.0) + setup.give_up_s
        self._too_slow_at: dict[str, int] = {}

    def runs(self) -> Iterator[Trial]:
        setup = self._setup
        for number, (size, seed) in enumerate(product(setup.sizes, range(setup.seeds))):
            done, stage = number * len(setup.methods), f"{size:,} {self._experiment.size_label}, seed {seed}"
            self._monitor.report(f"Generating {stage}", done / setup.run_count)
            try:
                problem = self._experiment.generate(self._network, size, seed, self._monitor)
            except (InputError, NoAnswerError, MemoryError) as error:
                reason = str(error) if isinstance(error, RoutescopeError) else "There is not enough memory."
                yield from (Trial(method, size, seed, "skipped", reason=reason) for method in setup.methods)
                continue
            for index, method in enumerate(setup.methods, done):
                title = self._experiment.methods[method].title
                self._monitor.report(f"{title} on {stage}", index / setup.run_count)
                yield self._run(problem, method, size, seed)

    def _run(self, problem: Any, method: str, size: int, seed: int) -> Trial:
        experiment = self._experiment
        if (smaller := self._too_slow_at.get(method, size)) < size:
            reason = f"It had no answer in time for {smaller:,} {experiment.size_label}."
            return Trial(method, size, seed, "skipped", reason=reason)
        solve = partial(experiment.run, problem, method, Effort(seed, self._setup.time_limit_s))
        timing = time_run(solve, self._most_s, self._worker, self._monitor, experiment.on_one_core)
        outcome, answer = _outcome(timing), timing.answer
        quality = answer if isinstance(answer, float) else None
        if outcome == "out of time":
            if quality is None:
                self._too_slow_at[method] = size
            reason = f"It was stopped after {self._most_s:g} s."
            return Trial(method, size, seed, outcome, timing.seconds, quality, reason=reason)
        if outcome != "solved":
            return Trial(method, size, seed, outcome, reason=str(answer))
        steps = experiment.steps(problem, method)
        is_capped = timing.seconds >= _CAPPED_SHARE * (self._setup.time_limit_s or math.inf)
        return Trial(method, size, seed, outcome, timing.seconds, quality, steps, _CAPPED * is_capped)


def _outcome(timing: Timing) -> Outcome:
    if timing.was_stopped:
        return "out of time"
    if isinstance(timing.answer, float):
        return "solved"
    if isinstance(timing.answer, NoAnswerError):
        return "no answer"
    is_refusal = isinstance(timing.answer, InputError) and not isinstance(timing.answer, AlgorithmError)
    return "refused" if is_refusal else "failed"
