"""Every method of every planner stops when it is told to, and whatever it offers can be kept.

Stopping is judged by the processor time that is used afterwards, which a busy machine does not inflate.
"""

import json
import re
import threading
import time
from contextlib import suppress
from functools import cache

import pytest
from numba.core import event

from routescope import Network, load_map
from routescope.core.encoding import dumps
from routescope.core.errors import CancelledError, InputError, NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planners import PLANNERS, find_planner
from routescope.core.planning.methods import Effort
from routescope.core.project.document import Document, ModeState, Project
from routescope.core.project.storage import read_project, write_project

# Each method gets the first size that it takes. The largest keep the searching methods busy for long.
SIZES = {
    "errands": (40, 12, 8),
    "delivery": (150, 20, 8),
    "flights": (1500,),
    "crew": (120, 18),
    "trips": (12, 5),
    "tours": (120, 20, 11),
}
LIMIT_S, MOST_WORK_S = 0.1, 1.5
METHODS = [(key, name) for key in PLANNERS for name in find_planner(key).methods]


class Watcher(Monitor):
    """Keeps what is offered, and cancels at a stage, or at the first plan."""

    def __init__(self, cancel_at=None):
        super().__init__()
        self.cancel_at, self.moments, self.plans = cancel_at, {}, []
        self.told_at = time.process_time()

    def _reach(self, moment):
        self.moments[moment] = None
        if moment == self.cancel_at:
            self.cancel()

    def cancel(self):
        if not self.cancelled:
            self.told_at = time.process_time()
            super().cancel()

    def start_clock(self, stage, time_limit_s):
        super().start_clock(stage, time_limit_s)
        if self.cancel_at:  # a stage that comes only once the time is up is not waited for
            threading.Timer(2 * LIMIT_S, self.cancel).start()

    def report(self, stage, fraction=None):
        super().report(stage, fraction)
        self._reach(re.sub(r"[\d,.]+", "", stage))

    def offer(self, plan, cost, bound=None):
        super().offer(plan, cost, bound)
        if plan is not None:
            self.plans.append(plan)
            self._reach("a plan")
        if bound is not None:
            self._reach("a bound")


@cache
def sample(key, size):
    planner = find_planner(key)
    network = Network(load_map("us-airports" if planner.needs == "air" else "helsinki"))
    inputs = planner.samples.generate(network, size, 0)
    return inputs, planner.build_problem(inputs, network, Monitor())


def run(method, problem, limit_s, cancel_at=None):
    """The watcher, and the work since it gave the order. A run that had to compile is made again."""
    threads, watcher = set(threading.enumerate()), Watcher(cancel_at)
    with event.install_recorder("numba:compiler_lock") as compiling:
        try:
            watcher.plans.append(method.run(problem, Effort(0, limit_s), watcher))
        except (CancelledError, NoAnswerError):
            assert not watcher.plans, "it had a plan, and did not return it"
        for thread in set(threading.enumerate()) - threads:
            thread.cancel() if isinstance(thread, threading.Timer) else thread.join(60)
    work_s = time.process_time() - watcher.told_at
    return run(method, problem, limit_s, cancel_at) if compiling.buffer else (watcher, work_s)


@pytest.mark.parametrize(("key", "name"), METHODS)
def test_it_stops_at_every_stage_and_its_plans_can_be_kept(key, name, tmp_path):
    planner, path = find_planner(key), tmp_path / "plan.routescope"
    method = planner.methods[name]
    for size in SIZES[key]:
        inputs, problem = sample(key, size)
        with suppress(InputError):
            limited, work_s = run(method, problem, LIMIT_S)
            break
    assert work_s < 2 * LIMIT_S + MOST_WORK_S, "it overran its time limit"
    plans = limited.plans
    for moment in limited.moments:
        with suppress(InputError):  # with more time, it may find that the problem is too large
            watcher, work_s = run(method, problem, 10 * MOST_WORK_S, moment)
            assert not watcher.cancelled or work_s < MOST_WORK_S, f"it went on after Cancel at '{moment}'"
            plans += watcher.plans

    for plan in {id(each): each for each in plans}.values():
        assert json.loads(dumps(plan))
        assert planner.cost(problem, planner.evaluate(problem, plan)) == pytest.approx(
            planner.cost(problem, plan)
        )
        assert not write_project(path, Project(Document(modes={key: ModeState(inputs, name, plan=plan)})))
        state = read_project(path).document.modes[key]
        assert (state.inputs, state.plan) == (inputs, plan)
