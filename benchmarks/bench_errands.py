"""Errands.

Generated stops and car parks on Porto's streets, with equal weights and walks of up to 500 m. A whole solve
finds the places, measures the walks and drives, and proves the optimum; the map's hierarchy is ready. A
slider move runs what the window's workers run, from the inputs to the view; in the window, at 1280×720 under
Xvfb, it is timed until the new plan and its itinerary are painted. The saving is the mean over 100 seeded
cases of 10 stops with 10 car parks each, against the two steps with the best order (Held–Karp). The peer on
100 stops is OR-Tools' guided local search, with one node for each stop and car park, on the same costs and
for the same time. "Every rule" adds walks between stops, generated minutes, hours for half of the stops, one
"after", prices by the hour, and a longest stay at a third of the car parks.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from harness import Figure, data, seconds
from routescope import Network, load_map
from routescope.core.errands.evaluator import evaluate
from routescope.core.errands.inputs import Errands, Weights
from routescope.core.errands.io.generator import generate_errands, with_times
from routescope.core.errands.measuring import measurer_of
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errands.plan import Plan
from routescope.core.errands.planner import PLANNER
from routescope.core.errands.problem import START, Problem, build_problem
from routescope.core.errands.solvers.costs import Costs
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.errands import plan_errands
from routescope.gui.application import ensure_application
from routescope.gui.modes.errands.mode import ErrandsMode
from routescope.gui.modes.errands.view import make_view
from routescope.gui.shell.launch import SWITCH_INTERVAL_S
from routescope.gui.shell.window import Window
from screen import virtual_screen

DISTRICT_M = 1500.0
PEER_SECONDS = 5


def generated(
    networks: DriveWalkNetworks, stops: int, seed: int, candidates: int, radius_m: float = math.inf
) -> Problem:
    return build_problem(networks, generate_errands(networks, stops, seed, candidates, radius_m), Monitor())


def solve(problem: Problem, method: str = "auto", limit_s: float | None = None) -> Plan:
    return PLANNER.solve(problem, method, Effort(0, limit_s), Monitor())


def whole_solves(networks: DriveWalkNetworks, stops: int) -> tuple[list[float], bool]:
    times, proven = [], True
    for seed in range(20):
        errands, began = generate_errands(networks, stops, seed, 10), time.perf_counter()
        proven &= plan_errands(networks.driving, errands).optimal
        times.append(time.perf_counter() - began)
    return times, proven


def slider_move(network: Network, errands: Errands, drive: float) -> None:
    """What `ErrandsMode` runs on its workers: build, solve and present."""
    moved = replace(errands, weights=Weights(drive, (1 - drive) * 0.7, (1 - drive) * 0.3))
    make_view(measurer_of(network), moved, PLANNER.plan(moved, network, "auto", Effort()), Monitor())


def until(condition: Callable[[], object]) -> None:
    while not condition():
        QApplication.processEvents()
        time.sleep(0.001)
    QApplication.sync()


def window_slider_moves(cases: list[Errands]) -> list[float]:
    ensure_application(on_screen=True)
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    window, times = Window(), []
    window.resize(1280, 720)
    window.show()
    window.open(data("streets", "porto"))
    window.set_mode("errands")
    until(lambda: not window.jobs.is_busy())
    mode = window.mode
    assert isinstance(mode, ErrandsMode)

    def move(percent: int) -> None:
        mode.weights.sliders[0].setValue(percent)
        until(lambda: mode.view.solution and mode.view.errands == mode.inputs)

    for errands in cases:
        mode.solve_next()
        mode.edit(errands, "Generate errands")
        for percent in range(0, 101, 10):
            until(lambda: not window.jobs.is_busy() and not window.stage.canvas.is_gliding)
            times.append(seconds(partial(move, percent)))
    window.close_without_asking()
    return times


def timings(times: list[float]) -> str:
    return f"median {statistics.median(times) * 1000:.0f} ms, slowest {max(times) * 1000:.0f} ms"


def or_tools_cost(problem: Problem) -> float:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    costs = Costs.of(problem)
    sites, walks = [START, *costs.sites], np.r_[0, costs.walks]
    owners = [-1, *np.repeat(np.arange(costs.stop_count + 1), np.diff(costs.offsets)).tolist()]
    manager = pywrapcp.RoutingIndexManager(len(sites), 1, [0], [len(sites) - 1])
    model = pywrapcp.RoutingModel(manager)
    arcs = np.rint((costs.moves[np.ix_(sites, sites)] + walks) * 1e5).astype(int)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(arcs.tolist()))
    for stop in range(costs.stop_count):
        nodes = range(costs.offsets[stop] + 1, costs.offsets[stop + 1] + 1)
        model.AddDisjunction([manager.NodeToIndex(node) for node in nodes], 10**9)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.seconds = PEER_SECONDS
    answer, index, calls = model.SolveWithParameters(search), model.Start(0), []
    while not model.IsEnd(index):
        index = answer.Value(model.NextVar(index))
        node = manager.IndexToNode(index)
        calls.append((owners[node], int(sites[node])))
    return evaluate(problem, calls).cost


def every_rule(networks: DriveWalkNetworks) -> Iterator[Figure]:
    def case(stops: int, seed: int, candidates: int) -> Errands:
        return with_times(generate_errands(networks, stops, seed, candidates, DISTRICT_M), seed)

    network, cases = networks.driving, [case(10, seed, 10) for seed in range(20)]
    plan_errands(network, case(3, 0, 2), "local-search")
    plans: list[Plan] = []
    times = [seconds(lambda each=each: plans.append(plan_errands(network, each))) for each in cases]  # type: ignore[misc]
    what = "Every rule, 10 × 10 within 1.5 km of a point, proven optimal, 20 cases"
    yield Figure(what, timings(times), target="proven", met=all(plan.optimal for plan in plans))
    times = window_slider_moves(cases[:5])
    yield Figure("A slider move in the window, with every rule", timings(times))
    gaps = [
        plan_errands(network, a, "local-search").cost / b.cost - 1 for a, b in zip(cases, plans, strict=True)
    ]
    hits = sum(gap < 1e-9 for gap in gaps)
    yield Figure("Local search on the same cases", f"{hits} optimal, mean gap {statistics.mean(gaps):.2%}")


def figures() -> Iterator[Figure]:
    networks = DriveWalkNetworks(Network(load_map(data("streets", "porto"))))
    slider_move(networks.driving, generate_errands(networks, 3, 0, 2), 0.5)

    times, proven = whole_solves(networks, 10)
    what = "10 stops × 10 car parks, proven optimal, 20 cases"
    yield Figure(what, timings(times), target="1 s", met=proven and max(times) <= 1)
    times, proven = whole_solves(networks, 12)
    yield Figure("The same with 12 stops", timings(times), target="proven", met=proven)

    problems = [generated(networks, 10, seed, 10) for seed in range(100)]
    times = []
    for each in problems[:5]:
        slider_move(networks.driving, each.errands, 0.5)  # the plan that shows before the slider moves
        times += [
            seconds(partial(slider_move, networks.driving, each.errands, step / 10)) for step in range(11)
        ]
    yield Figure("A slider move, 10 × 10, 55 moves", timings(times), target="100 ms", met=max(times) <= 0.1)

    with virtual_screen():
        times = window_slider_moves([each.errands for each in problems[:5]])
        yield Figure("The same in the window", timings(times), target="100 ms", met=max(times) <= 0.1)
        yield from every_rule(networks)

    district = [generated(networks, 10, seed, 10, DISTRICT_M) for seed in range(100)]
    for where, cases in (("all over the city", problems), ("within 1.5 km of a point", district)):
        savings = [1 - solve(each).cost / solve(each, "held-karp").cost for each in cases]
        text = f"mean {statistics.mean(savings):.1%}, from {min(savings):.1%} to {max(savings):.1%}"
        yield Figure(f"Saving over the two steps, stops {where}", text)

    cases = [generated(networks, 15, seed, 6) for seed in range(20)]
    gaps = [solve(each, "local-search").cost / solve(each).cost - 1 for each in cases]
    hits = sum(gap < 1e-9 for gap in gaps)
    yield Figure(
        "Local search, 15 stops × 6, 20 cases", f"{hits} optimal, mean gap {statistics.mean(gaps):.2%}"
    )

    cases = [generated(networks, 100, seed, 5) for seed in range(3)]
    ours = statistics.mean(solve(each, limit_s=PEER_SECONDS).cost for each in cases)
    peer = statistics.mean(map(or_tools_cost, cases))
    classic = statistics.mean(solve(each, "two-opt").cost for each in cases)
    yield Figure(
        f"Mean cost of 100 stops × 5 after {PEER_SECONDS} s, 3 cases",
        f"{ours:.2f}",
        f"OR-Tools {peer:.2f}; two steps with 2-opt {classic:.2f}",
    )
