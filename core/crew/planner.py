"""The record of the job Crews. It needs no map, so it ignores its setting."""

from routescope.core.crew.evaluator import evaluate_again
from routescope.core.crew.inputs import Crews
from routescope.core.crew.io.generator import generate_crews
from routescope.core.crew.io.report import crew_report
from routescope.core.crew.methods import METHODS
from routescope.core.crew.plan import CROWDED_OUT, Plan
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.planning.planner import Planner, Samples


def _cost(problem: Problem, plan: Plan) -> float:
    """A leg that could have had a crew outweighs any saving. One that no pairing can hold does not count."""
    return plan.cost + problem.uncovered_penalty * sum(each.code == CROWDED_OUT for each in plan.uncovered)


PLANNER: Planner[Crews, object, Problem, Plan] = Planner(
    inputs_type=Crews,
    plan_type=Plan,
    needs="any",
    build_problem=lambda crews, _, monitor: build_problem(crews),
    methods=METHODS,
    evaluate=evaluate_again,
    cost=_cost,
    cost_label="Cost",
    report=lambda crews, plan, _, monitor: crew_report(build_problem(crews), plan),
    samples=Samples("legs", (6, 10, 14, 18), lambda _, legs, seed: generate_crews(legs, seed)),
)
