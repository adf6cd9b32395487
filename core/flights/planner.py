"""The record of the job Flights."""

from routescope.core.flights.evaluator import evaluate_again
from routescope.core.flights.inputs import Airline, Gravity
from routescope.core.flights.io.report import flights_report
from routescope.core.flights.methods import METHODS
from routescope.core.flights.plan import Plan
from routescope.core.flights.problem import Problem, build_problem
from routescope.core.paths.network import Network
from routescope.core.planning.planner import Planner, Samples


def _sample(network: Network, pairs: int, seed: int) -> Airline:
    return Airline(gravity=Gravity(pairs=max(pairs, 2), seed=seed))


PLANNER: Planner[Airline, Network, Problem, Plan] = Planner(
    inputs_type=Airline,
    plan_type=Plan,
    needs="air",
    build_problem=lambda airline, network, monitor: build_problem(network, airline, monitor),
    methods=METHODS,
    evaluate=evaluate_again,
    cost=lambda problem, plan: plan.cost,
    cost_label="Flight hours",
    report=lambda airline, plan, network, monitor: flights_report(network.map, plan),
    samples=Samples("pairs", (20, 40, 80, 160), _sample),
)
