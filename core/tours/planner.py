"""Tours as the API, the command, the window and the lab see them."""

import numpy as np

from routescope.core.errors import InputError
from routescope.core.paths.network import Network
from routescope.core.planning.planner import Planner, Samples
from routescope.core.tours.inputs import TourInputs, TourPlace
from routescope.core.tours.io.report import TOUR_SUFFIX, tour_report, write_tour
from routescope.core.tours.measuring import build_problem
from routescope.core.tours.methods import METHODS
from routescope.core.tours.plan import Plan, check_plan
from routescope.core.tours.problem import TourProblem


def random_places(network: Network | None, count: int, seed: int) -> TourInputs:
    """So many vertices of the map's largest strong component, or all that it has."""
    assert network
    nodes = np.flatnonzero(network.conditions.components.labels == 0)
    if not len(nodes):
        raise InputError(f"The map {network.map.name} has no open vertex.")
    chosen = np.random.default_rng(seed).choice(nodes, min(count, len(nodes)), replace=False)
    return TourInputs(tuple(map(TourPlace, network.map.node_ids(chosen))))


PLANNER: Planner[TourInputs, Network | None, TourProblem, Plan] = Planner(
    inputs_type=TourInputs,
    plan_type=Plan,
    needs="any",
    build_problem=build_problem,
    methods=METHODS,
    evaluate=check_plan,
    cost=lambda problem, plan: plan.cost,
    cost_label="Length of the tour",
    report=tour_report,
    samples=Samples("places", (6, 8, 10, 12), random_places),
    writers={TOUR_SUFFIX: write_tour},
)
