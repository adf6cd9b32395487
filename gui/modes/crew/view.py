"""All that the window shows of a timetable and its plan. It is made off the GUI thread."""

from collections import Counter
from dataclasses import dataclass, field

from routescope.core import wording
from routescope.core.airports import KnownAirport, find_airport
from routescope.core.crew.bounds import simple_bound
from routescope.core.crew.evaluator import evaluate_again, route_of
from routescope.core.crew.inputs import Crews, KeptPairing
from routescope.core.crew.io.texts import uncovered_text
from routescope.core.crew.kept import holding, keep
from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.crew.timetable import LegError, time_legs
from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.planning.planner import BrokenPlanError
from routescope.gui.modes.crew.courses import Courses, courses_of
from routescope.gui.modes.crew.playback import Playback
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
    worked_by: dict[int, int] = field(default_factory=dict)  # each leg's pairing; the first, if it has days
    traffic: Counter[str] = field(default_factory=Counter)  # the legs at each airport
    keepable: tuple[KeptPairing, ...] = ()  # each pairing, as it would be kept through an edit
    locks: set[int] = field(default_factory=set)  # the locked pairings
    duties: list[tuple[int, int]] = field(default_factory=list)  # each one's pairing, and its place in that
    free_bound: float = 0.0  # for plans without the kept pairings
    playback: Playback | None = None  # of all crews


class Problems:
    """Keeps the last problem, as a month's takes a second to build, and each better plan is shown with it."""

    def __init__(self) -> None:
        self._last: Problem | None = None

    def of(self, crews: Crews) -> Problem:
        if (problem := self._last) is None or problem.crews is not crews:
            self._last = problem = build_problem(crews)
        return problem


def make_view(crews: Crews, plan: Plan | None, problems: Problems) -> View:
    ends = tuple(leg.ends for leg in crews.legs)
    codes = sorted(set().union(*ends))
    airports = {code: airport for code in codes if (airport := find_airport(code))}
    backdrop = (
        backdrop_of("The timetable's airports", [(code, code) for code in airports]) or world_backdrop()
    )
    view = View(
        crews, backdrop, airports, courses_of(ends), traffic=Counter(code for pair in ends for code in pair)
    )
    if unknown := [code for code in codes if code not in airports]:
        view.notes.append(f"Planned, but not on the map, for want of a position: {wording.listing(unknown)}.")
    try:
        _add_plan(view, plan, problems)
    except BrokenPlanError as error:
        view.fault = InputError(f"{error} Plan again.")
    except LegError as error:
        view.fault, view.leg_notes = error, dict(error.faults)
    except InputError as error:
        view.fault = error
    return view


def _add_plan(view: View, plan: Plan | None, problems: Problems) -> None:
    if not (view.crews.legs and view.crews.bases):
        view.notes += time_legs(view.crews).notes if view.crews.legs else ()
        return
    view.problem = problem = problems.of(view.crews)
    held = holding(problem)
    view.notes += problem.notes + held.notes
    if plan is None:
        return
    view.plan = evaluate_again(problem, plan)
    pairings = view.plan.pairings
    view.leg_notes = {each.leg: uncovered_text(problem, each) for each in reversed(view.plan.uncovered)}
    locked = {route for place, route in held.routes.items() if view.crews.kept[place].locked}
    for index, pairing in enumerate(pairings):
        view.duties += [(index, place) for place in range(len(pairing.duties))]
        for each in pairing.legs:
            if not each.deadhead:
                view.worked_by.setdefault(each.leg, index)
        if locked and route_of(problem, pairing) in locked:
            view.locks.add(index)
    view.free_bound = min(simple_bound(problem, view.plan), view.plan.cost) if plan.kept else 0.0
    view.keepable = keep(problem, pairings, locked=False)
    view.playback = Playback(problem, view.plan, range(len(pairings)), view.courses)
