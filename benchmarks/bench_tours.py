"""Tours.

TSPLIB's instances, with the kernels compiled. A small one's time is that of `plan_tour`, with reading and the
lower bound. A large one's time and peak memory are those of the whole command `routescope tour`, whose time
limit is 2 s below the target. The peer is LKH through elkai, with one run, on one core, since it has no way
to use two. It takes no time limit, so on the large instances it is ended at the target's time.
"""

import json
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harness import Figure, data
from routescope.core.formats.tables import TableOptions
from routescope.core.tours.io.points import read_points
from routescope.tours import plan_tour

SMALL = {
    **{"ulysses16.tsp": 6859, "gr17.tsp": 2085, "br17.atsp": 39, "bays29.tsp": 2020, "ftv33.atsp": 1286},
    **{
        "att48.tsp": 10628,
        "berlin52.tsp": 7542,
        "brazil58.tsp": 25395,
        "gr96.tsp": 55209,
        "si175.tsp": 21407,
    },
}
LARGE = (  # the file, the optimum, the gap that is allowed, and the seconds
    (("vrplib", "pr1002.vrp"), 259_045, 0.003, 10),
    (("tsplib", "pcb3038.tsp"), 137_694, 0.005, 15),
    (("tsplib", "usa13509.tsp"), 19_982_859, 0.01, 60),
)
MOST_MB = 500


def lkh(path: Path) -> tuple[float, float]:
    """The length of its tour, and its seconds once it has its input."""
    import elkai

    metric = read_points(str(path), TableOptions()).metric
    if metric.size > 200:
        problem = elkai.Coordinates2D(
            {str(at): (x, y) for at, (x, y, _) in enumerate(metric.points.tolist())}
        )
    else:
        problem = elkai.DistanceMatrix(metric.full_matrix().astype(int).tolist())
    began = time.perf_counter()
    order = np.array(problem.solve_tsp(runs=1), int)
    return float(metric.between(order[:-1], order[1:]).sum()), time.perf_counter() - began


def lkh_within(path: Path, optimum: int, limit_s: float) -> str:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(lkh, [data("tsplib", "gr17.tsp")])  # the child's start is not counted
        try:
            length, seconds = pool.apply_async(lkh, [path]).get(limit_s)
        except multiprocessing.TimeoutError:
            return f"no tour in {limit_s:g} s"
    return f"{length / optimum - 1:+.2%} in {seconds:.1f} s"


def by_command(path: Path, limit_s: float) -> tuple[float, float, float]:
    """The length, the seconds and the peak megabytes."""
    command = [sys.executable, "-m", "routescope", "tour", str(path), "--json", "--time-limit", str(limit_s)]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout
        cost = json.load(child.stdout)["cost"]
        usage = os.wait4(child.pid, 0)[2]
    return cost, time.perf_counter() - began, usage.ru_maxrss / 1024


def figures() -> Iterator[Figure]:
    for name in ("gr17.tsp", "bays29.tsp"):
        plan_tour(data("tsplib", name))
    for name, optimum in SMALL.items():
        began = time.perf_counter()
        plan = plan_tour(path := data("tsplib", name))
        seconds, (length, peer_s) = time.perf_counter() - began, lkh(path)
        ours = f"{plan.cost:,.0f}{', proven,' * plan.optimal} in {seconds:.2f} s"
        peer, met = f"{length:,.0f} in {peer_s:.2f} s", plan.cost == optimum and seconds <= 2
        yield Figure(path.stem, ours, peer, f"{optimum:,} in 2 s", met)
    for parts, optimum, allowed, limit_s in LARGE:
        cost, seconds, megabytes = by_command(path := data(*parts), limit_s - 2)
        gap, is_largest = cost / optimum - 1, optimum == LARGE[-1][1]
        ours = f"{gap:+.2%} in {seconds:.1f} s and {megabytes:.0f} MB"
        target = f"{allowed:.1%} in {limit_s} s" + f" and {MOST_MB} MB" * is_largest
        met = gap <= allowed and seconds <= limit_s and megabytes <= MOST_MB
        yield Figure(path.stem, ours, lkh_within(path, optimum, limit_s), target, met)
