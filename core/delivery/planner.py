"""The record of the delivery planner."""

from routescope.core.delivery.evaluator import evaluate_again, score
from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.io.exports import whole_report, write_whole_page
from routescope.core.delivery.io.generator import generate_day
from routescope.core.delivery.io.phone_page import PAGE_SUFFIX
from routescope.core.delivery.methods import METHODS
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.preparing import build_problem
from routescope.core.delivery.problem import Problem
from routescope.core.paths.network import Network
from routescope.core.planning.planner import Planner, Samples

# A VRPLIB instance needs no network.
PLANNER = Planner[Deliveries, Network | None, Problem, Plan](
    inputs_type=Deliveries,
    plan_type=Plan,
    needs="streets",
    build_problem=build_problem,
    methods=METHODS,
    evaluate=evaluate_again,
    cost=score,
    cost_label="vans, with lateness and then duration as the fraction",
    report=whole_report,
    samples=Samples("orders", (10, 20, 30), generate_day),
    writers={PAGE_SUFFIX: write_whole_page},
)
