"""List every legal pairing, and solve set partitioning or covering over them all."""

import math

import numpy as np

from routescope.core.crew.problem import Problem
from routescope.core.crew.solvers.branch_and_price.column_generation import choose_among
from routescope.core.crew.solvers.branch_and_price.master import Master
from routescope.core.crew.solvers.covering import CoveringProblem
from routescope.core.crew.solvers.pricing.pricer import TOLERANCE
from routescope.core.crew.solvers.search import CrewSearch, size_refusal
from routescope.core.errors import InputError
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import check_time

MAX_PAIRINGS = 2_000_000
_MAX_CELLS = 60_000_000
_STEPS, _BRIEF_STEPS = 300_000_000, 30_000_000
_CHUNK = 100_000
_SIFTED = 300
_FIRST_CHOICE = 1_000


def refusal(problem: Problem) -> str:
    """Why the pairings cannot be listed, if a brief count shows that."""
    if too_large := size_refusal(problem):
        return too_large
    try:
        count_pairings(CoveringProblem(problem, range(len(problem.tasks)), Monitor()), _BRIEF_STEPS)
    except InputError as error:
        return error.cause
    return ""


def solve_enumerated(search: CrewSearch) -> None:
    covering, monitor = search.covering, search.monitor
    monitor.stage = "Counting the legal pairings"
    search.legal_pairings = count_pairings(covering)
    monitor.stage = f"Choosing among {search.legal_pairings:,} legal pairings"
    paths = list_pairings(covering, search.legal_pairings)
    search.relaxation, reduced = relax(covering, paths)
    choose(covering, paths, search.relaxation, reduced)


def count_pairings(covering: CoveringProblem, steps: int = _STEPS) -> int:
    """Count the legal pairings without storing them, and refuse more than will fit."""
    most = min(MAX_PAIRINGS, _MAX_CELLS // covering.network.most_legs)
    count, is_all = covering.pricer.count(most, steps)
    if not is_all and (count == most or steps == _STEPS):
        remedy = Remedy("method", "auto", " Use the method auto, which needs no list.")
        template = "There are too many legal pairings to list: the limit here is {most:,}.{remedy}"
        raise InputError(Message("too-many-pairings", template, remedy, most=most))
    return count


def list_pairings(covering: CoveringProblem, count: int) -> np.ndarray:
    # With room for one more, the search runs on through the dead ends that follow the last pairing.
    duals = covering.pricer.duals(np.zeros(covering.network.size))
    paths = covering.pricer.all_below(duals, math.inf, count + 1, 2 * _STEPS)
    assert paths is not None
    return paths


def relax(covering: CoveringProblem, paths: np.ndarray) -> tuple[float, np.ndarray]:
    """The linear relaxation and each pairing's reduced cost. HiGHS gets only the pairings that matter."""
    master, pricer = Master(covering), covering.pricer
    chunks = np.array_split(paths, len(paths) // _CHUNK + 1)
    costs, hours = [], []
    for chunk in chunks:
        check_time(covering.monitor)
        costs.append(pricer.costs(chunk))
        hours.append(pricer.hours[chunk].sum(axis=1))
    bases = covering.network.leaves_base[paths[:, 0]]
    all_costs, all_hours = np.concatenate(costs), np.concatenate(hours)
    while True:
        master.solve()
        duals = master.duals()
        earned = np.concatenate([duals.arcs[chunk].sum(axis=1) for chunk in chunks])
        reduced = all_costs - earned - duals.hours[bases] * all_hours
        negative = np.flatnonzero(reduced < -TOLERANCE)
        negative = negative[np.argsort(reduced[negative], kind="stable")]
        # The very best are much alike, so an even sample of the rest goes with them.
        taken = np.append(negative[:_SIFTED], negative[:: len(negative) // _SIFTED + 1])
        if not master.add(paths[taken]):
            covering.prove(master.value)
            return master.value, reduced


def choose(covering: CoveringProblem, paths: np.ndarray, relaxation: float, reduced: np.ndarray) -> None:
    """Solve over ever more of the pairings, by reduced cost, until the rest can be in no better plan."""
    order, size = np.argsort(reduced, kind="stable"), _FIRST_CHOICE
    while not covering.is_solved:
        size = min(size, int(np.count_nonzero(reduced < covering.value - relaxation)))
        if not choose_among(covering, paths[order[:size]]):
            return
        covering.prove(relaxation + reduced[order[size]] if size < len(order) else math.inf)
        size *= 4
