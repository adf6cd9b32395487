"""The plan without closures, against which their cost is told."""

from collections.abc import Callable
from dataclasses import replace

from routescope.core.flights.inputs import WeatherLimits
from routescope.core.flights.plan import Plan
from routescope.core.flights.planner import PLANNER
from routescope.core.graph.closures import Closures
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.project.document import ModeState
from routescope.gui.shell.jobs import JobRunner

_LANE = "flights without closures"


class PlanWithoutClosures:
    """It is the plan that showed before the storm was drawn, or else one that is made in the background."""

    def __init__(self, jobs: JobRunner, arrived: Callable[[], object]) -> None:
        self._jobs, self._arrived = jobs, arrived
        self._question: object = None
        self._known: Plan | None = None
        self._applies = False

    @property
    def plan(self) -> Plan | None:
        """None while nothing is closed, and until it is known."""
        return self._known if self._applies else None

    def follow(self, state: ModeState, network: Network | None) -> None:
        self._applies = False
        if state.plan is None or state.inputs is None or network is None:
            self._jobs.drop(_LANE)
            return
        conditions = network.conditions
        airline = replace(state.inputs, metar_file="", weather_limits=WeatherLimits())
        closures = Closures(max_leg_hours=conditions.closures.max_leg_hours)
        question = airline, state.method, state.effort, network.map, conditions.speeds, closures
        self._applies = bool(state.plan.closed or conditions.closed.links.any())
        if question != self._question or not self._applies:
            self._jobs.drop(_LANE)
            self._question, self._known = question, None if self._applies else state.plan

        def work(monitor: Monitor) -> Plan:
            unclosed = Network(network.map, network.profile, closures, conditions.speeds)
            plan = PLANNER.plan(airline, unclosed, state.method, state.effort, monitor)
            monitor.check()  # a plan that was stopped early would be no fair measure
            return plan

        if self._known is None and not self._jobs.is_busy(_LANE):
            self._jobs.start(_LANE, work, self._receive, lambda _: None, "Planning without the closures")

    def _receive(self, plan: Plan) -> None:
        self._known = plan
        self._arrived()
