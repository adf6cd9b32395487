"""Errands as the API, the command, the window and the lab see them."""

from routescope.core.errands.evaluator import check_plan
from routescope.core.errands.inputs import Errands
from routescope.core.errands.io.generator import generate_errands
from routescope.core.errands.io.report import errands_report
from routescope.core.errands.measuring import measurer_of
from routescope.core.errands.methods import METHODS
from routescope.core.errands.plan import Plan
from routescope.core.errands.problem import Problem
from routescope.core.paths.network import Network
from routescope.core.planning.planner import Planner, Samples

PLANNER: Planner[Errands, Network, Problem, Plan] = Planner(
    inputs_type=Errands,
    plan_type=Plan,
    needs="streets",
    build_problem=lambda errands, network, monitor: measurer_of(network).problem(errands, monitor),
    methods=METHODS,
    evaluate=check_plan,
    cost=lambda problem, plan: plan.cost,
    cost_label="Weighted cost",
    report=errands_report,
    samples=Samples(
        "stops",
        (2, 4, 6, 8, 10),
        lambda network, stops, seed: generate_errands(measurer_of(network).networks, stops, seed),
    ),
)
