"""Deliveries: the order books.

Every method gets the same time on a book, with seed 0 and the priority `vans`. A cell gives the quantity
delivered, the vans, the lateness and the duration, which count in that order. The peer is the best of the
other eight methods. The fewest vans are the bound from capacity. The last row times the whole command in a
new process: start-up, reading, the matrix and 3 s of search, with the kernels and the map's hierarchy
cached.
"""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from harness import Figure, data
from routescope import Network, load_map
from routescope.core.delivery.evaluator import rank
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.planner import PLANNER
from routescope.core.delivery.problem import Problem
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.delivery import read_order_book

# The map, the seconds, and the fewest vans where the fleet is large enough.
BOOKS = {
    "bakeryGrid3": ("grid-16x16", 2, None),
    "bakeryEspinho1": ("espinho", 2, None),
    "bakeryEspinho2": ("espinho", 2, None),
    "bakeryPenafiel1": ("penafiel", 2, 3),
    "bakeryPorto1": ("porto", 2, None),
    "bakeryPorto2": ("porto", 2, None),
    "vans3": ("espinho", 2, 3),
    "vans5": ("espinho", 10, 29),
    "vans7": ("espinho", 10, 120),
}


def problem_of(name: str) -> Problem:
    book = read_order_book(data("bakery", f"{name}.txt"))
    network = Network(load_map(data("streets", BOOKS[name][0]), two_way=book.two_way))
    return PLANNER.build_problem(book.inputs, network, Monitor())


def cell(plan: Plan) -> str:
    return f"{plan.delivered:,} · {len(plan.runs)} · {plan.lateness_s:,.0f} s · {plan.duration_s:,.0f} s"


def compare(name: str) -> Figure:
    problem, (_, limit, fewest) = problem_of(name), BOOKS[name]
    plans = {name: PLANNER.solve(problem, name, Effort(0, limit), Monitor()) for name in PLANNER.methods}
    ours = plans.pop("auto")
    rival = min(plans, key=lambda method: rank(problem, plans[method]))
    # The last part of a rank is the length, which only breaks ties.
    target, met = "no worse", rank(problem, ours)[:-1] <= rank(problem, plans[rival])[:-1]
    if fewest:
        target, met = f"{target}, {fewest} vans", met and len(ours.runs) == fewest
    if name == "vans3":
        target, met = f"{target}, no lateness", met and not ours.lateness_s
    return Figure(f"{name}, {limit} s", cell(ours), f"{rival}: {cell(plans[rival])}", target, met)


def whole_command() -> Figure:
    command = [Path(sys.executable).with_name("routescope"), "deliver", data("streets", "espinho")]
    command += ["--orders", data("bakery", "vans7.txt"), "--time-limit", "3", "--json"]
    began = time.perf_counter()
    plan = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    took = time.perf_counter() - began
    result = f"{took:.1f} s, {len(plan['vans'])} vans, {plan['lateness_s']:,.0f} s late"
    return Figure(
        "vans7, the whole command", result, "", "a legal plan in 10 s", took <= 10 and not plan["unserved"]
    )


def figures() -> Iterator[Figure]:
    yield from map(compare, BOOKS)
    yield whole_command()
