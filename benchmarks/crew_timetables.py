"""The thesis's timetables as problems, and HiGHS given all of a problem's pairings at once."""

import time
from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from harness import data
from routescope.core.crew.problem import build_problem
from routescope.core.crew.solvers import enumeration
from routescope.core.crew.solvers.covering import CoveringProblem
from routescope.core.monitor import Monitor
from routescope.crew import Base, Crews, Plan, plan_crews, read_rules, read_timetable

_BASES = {"738_48": "GRU+CGH GIG+SDU", "733_92": "GRU+CGH GIG+SDU POA"}


class Solved(NamedTuple):
    plan: Plan
    monitor: Monitor
    seconds: float

    def first_at(self, cost: float) -> float:
        """When there was first a plan this cheap."""
        times = (each.seconds for each in self.monitor.history if each.cost is not None and each.cost <= cost)
        return next(times, np.inf)


def timetable(name: str, cost: str, rules: str = "thesis") -> Crews:
    """Under the thesis's rules, the idle ratio goes with several bases and no deadheads."""
    legs = read_timetable(data("timetables", f"{name}.txt"), date_order="dmy")
    is_idle = cost == "idle-ratio"
    bases = tuple(map(Base, _BASES.get(name if is_idle else "", "GRU+CGH").split()))
    crews = Crews(legs, bases, read_rules(rules), cost, deadheads=not is_idle or rules != "thesis")
    is_short = (name, rules) == ("cgh_sdu_62", "thesis")
    return replace(crews, rules=replace(crews.rules, max_days=2, max_duties=2)) if is_short else crews


def solve(crews: Crews, limit_s: float, method: str = "auto") -> Solved:
    monitor = Monitor()
    plan = plan_crews(crews, method, time_limit_s=limit_s, monitor=monitor)
    return Solved(plan, monitor, monitor.elapsed_s)


def all_pairings(crews: Crews) -> tuple[CoveringProblem, np.ndarray]:
    covering = CoveringProblem(build_problem(crews), range(len(crews.legs)), Monitor())
    return covering, enumeration.list_pairings(covering, enumeration.count_pairings(covering))


def highs_given_all(crews: Crews, limit_s: float) -> str:
    """Set partitioning with HiGHS's own settings. Listing the pairings is not timed."""
    covering, paths = all_pairings(crews)
    network, highs = covering.network, highspy.Highs()
    for option, value in (
        ("output_flag", False),
        ("threads", 1),
        ("time_limit", limit_s),
        ("mip_rel_gap", 0.0),
    ):
        highs.setOptionValue(option, value)
    present, ones, nothing = paths != network.padding, np.ones(len(paths)), np.zeros(0, np.int32)
    rows, sizes = network.head[paths[present]].astype(np.int32), present.sum(axis=1)
    highs.addRows(network.size, ones[: network.size], ones[: network.size], 0, nothing, nothing, np.zeros(0))
    starts = (np.cumsum(sizes) - sizes).astype(np.int32)
    highs.addCols(
        len(paths), covering.pricer.costs(paths), 0 * ones, ones, len(rows), starts, rows, np.ones(len(rows))
    )
    highs.changeColsIntegrality(len(paths), np.arange(len(paths), dtype=np.int32), ones.astype(np.uint8))
    began = time.perf_counter()
    highs.run()
    taken = time.perf_counter() - began
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return f"{highs.getObjectiveValue():.4f}, proven in {taken:.1f} s"
    found = f"{highs.getObjectiveValue():.4f}" if highs.getSolution().value_valid else "No plan"
    return f"{found} after {taken:.0f} s"
