"""Deliveries: lateness beside OR-Tools.

The book vans5, with 500 orders, for 60 s. OR-Tools gets the same matrix and the same 29 vans, with soft
upper bounds on the windows and guided local search, on one core. It minimises lateness and then driving,
not duration, and our evaluator times its routes. Its result turns on its first solution, so two are route.
The bound is the lateness that remains if a van drives straight to every client at opening: where OR-Tools
reaches it, no plan can halve its lateness.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from bench_delivery_books import problem_of

from harness import Figure
from routescope.core.delivery.evaluator import evaluate
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.planner import PLANNER
from routescope.core.delivery.problem import Problem
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.planning.workers import side_by_side

SECONDS = 60
STRATEGIES = ("PARALLEL_CHEAPEST_INSERTION", "LOCAL_CHEAPEST_COST_INSERTION")


def or_tools(problem: Problem, vans: list[int], strategy: str) -> Plan:
    """In a process of its own, as its native libraries clash with those of HiGHS."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "day.npz"
        orders = {key: getattr(problem, key) for key in ("travel", "quantity", "ready", "due")}
        np.savez(path, capacity=problem.capacity[vans], service=problem.van_service[vans], **orders)
        command = [sys.executable, str(Path(__file__).with_name("ortools_vans.py")), str(path), str(SECONDS)]
        command.append(strategy)
        lines = subprocess.run(command, capture_output=True, check=True, text=True).stdout.splitlines()
    routes = (problem.whole([int(word) for word in line.split()]) for line in lines)
    return evaluate(problem, dict(zip(vans, routes, strict=True)))


def figures() -> Iterator[Figure]:
    problem = problem_of("vans5")
    ours = PLANNER.solve(problem, "auto", Effort(0, SECONDS), Monitor())
    peers = side_by_side(partial(or_tools, problem, [route.van for route in ours.runs]), STRATEGIES)
    bound = (problem.ready[0] + problem.travel[0] - problem.due).clip(0).sum()
    late = f"{ours.lateness_s:,.0f} s late (bound: {bound:,.0f} s)"
    for strategy, peer in zip(STRATEGIES, peers, strict=True):
        can_halve = peer.lateness_s / 2 >= bound
        yield Figure(
            f"Beside {strategy.lower().replace('_', ' ')}",
            f"{late}, duration {ours.duration_s:,.0f} s",
            f"{peer.lateness_s:,.0f} s late, duration {peer.duration_s:,.0f} s",
            "at most half" if can_halve else "half would be below the bound",
            ours.lateness_s <= peer.lateness_s / 2 if can_halve else None,
        )
