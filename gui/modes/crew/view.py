"""All that the window shows of a timetable and its plan. It is made off the GUI thread."""

from dataclasses import dataclass, field

from routescope.core import wording
from routescope.core.airports import KnownAirport, find_airport
from routescope.core.crew.evaluator import evaluate_again
from routescope.core.crew.inputs import Crews
from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.crew.timetable import LegError, time_legs
from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.planning.planner import BrokenPlanError
from routescope.gui.modes.crew.courses import Courses, courses_of
from routescope.gui.modes.planning.airport_backdrop import backdrop_of, world_backdrop


@dataclass
class View:
    crews: Crews
    backdrop: Map
    airports: dict[str, KnownAirport]
    courses: Courses
    problem: Problem | None = None
    plan: Plan | None = None  # only with a problem
    fault: InputError | None = None  # why there is no problem, or why a saved plan does not show
    notes: list[str] = field(default_factory=list)
    leg_notes: dict[int, str] = field(default_factory=dict)  # why a leg cannot be flown, or has no crew
    worked_by: dict[int, int] = field(default_factory=dict)  # each leg's pairing


def make_view(crews: Crews, plan: Plan | None) -> View:
    ends = tuple(leg.ends for leg in crews.legs)
    codes = sorted(set().union(*ends))
    airports = {code: airport for code in codes if (airport := find_airport(code))}
    backdrop = backdrop_of("Timetable", [(code, code) for code in airports]) or world_backdrop()
    view = View(crews, backdrop, airports, courses_of(ends))
    if unknown := [code for code in codes if code not in airports]:
        view.notes.append(f"Planned, but not on the map, for want of a position: {wording.listing(unknown)}.")
    try:
        _add_plan(view, plan)
    except BrokenPlanError as error:
        view.fault = InputError(f"{error} Plan again.")
    except LegError as error:
        view.fault, view.leg_notes = error, dict(error.faults)
    except InputError as error:
        view.fault = error
    return view


def _add_plan(view: View, plan: Plan | None) -> None:
    if not (view.crews.legs and view.crews.bases):
        view.notes += time_legs(view.crews).notes if view.crews.legs else ()
        return
    view.problem = build_problem(view.crews)
    view.notes += view.problem.notes
    if plan is not None:
        view.plan = evaluate_again(view.problem, plan)
        view.leg_notes = {each.leg: each.reason for each in view.plan.uncovered}
        view.worked_by = {
            each.leg: index
            for index, pairing in enumerate(view.plan.pairings)
            for each in pairing.legs
            if not each.deadhead
        }
