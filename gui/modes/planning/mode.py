"""What the five planners share: methods, solving with a live best plan, comparison, tables and export."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QTimer

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planners import find_planner
from routescope.core.planning.comparison import Outcome
from routescope.core.planning.methods import Effort
from routescope.core.planning.planner import Planner
from routescope.core.project.document import ModeState
from routescope.core.steps.topics import planner_topic
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.exports.writing import write_result
from routescope.gui.icons import icon
from routescope.gui.modes.base import Export, Host
from routescope.gui.modes.bound import BoundMode
from routescope.gui.modes.catalogue import MODES
from routescope.gui.modes.planning.comparison import MethodComparison
from routescope.gui.modes.planning.controls import MethodControls
from routescope.gui.modes.planning.convergence import Convergence
from routescope.gui.modes.planning.presenter import Presenter, Subject
from routescope.gui.modes.planning.solver import Attempt, Question, Solver
from routescope.gui.widgets.basics import Part, button, native_keys, row
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.result_table import Row

_LINGER_MS = 350  # how long the last plan stays on the map while the next is found


class PlannerMode(BoundMode):
    """A planner builds its widgets, calls `lay_out`, and fills in the hooks.

    `build_problem`, `present` and `write_plan` run off the GUI thread, and must not touch widgets.
    """

    planner: ClassVar[Planner[Any, Any, Any, Any]]  # found by the mode's key
    export_suffixes: ClassVar[Sequence[str]] = (
        ".xlsx",
        ".csv",
        ".pdf",
        ".geojson",
        ".gpx",
    )  # and its writers'
    convergence_title: ClassVar[str] = ""  # the cost that `monitor.offer` reports; empty for no chart
    comparison_header: ClassVar[Sequence[str]] = ()  # the columns of `comparison_row`
    comparison_limit_s: ClassVar[float | None] = 5.0  # for each method, unless the user sets a time limit

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.planner = planner = find_planner(cls.key)
        cls.inputs_type, cls.plan_type, cls.needs = planner.inputs_type, planner.plan_type, planner.needs

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.view: Any = None  # the last that `present` made
        self._solver = Solver(host.jobs, f"solve {self.key}", self._on_progress, self._on_end)
        self._presenter = Presenter(host.jobs, f"present {self.key}", self.present, self._show, self._failed)
        self._wants_solving = False
        self._refusals: tuple[Any, Network | None, Mapping[str, str]] = None, None, {}  # of the last problem
        self._linger = QTimer(self, singleShot=True, interval=_LINGER_MS)
        self._linger.timeout.connect(self._show_present)

        self.controls = MethodControls(methods := self.planner.methods)
        self.controls.edited.connect(self._edit_method)
        self.solve_button = button("Plan", self.run, "play", primary=True)
        self.solve_button.setToolTip(native_keys("Ctrl+Enter"))
        self.comparison = MethodComparison(methods, self.comparison_header, host.jobs, f"compare {self.key}")
        self.comparison.button.clicked.connect(self.compare)
        self.comparison.adopted.connect(self._adopt)
        self.convergence = Convergence(self.convergence_title, host.jobs, f"scrub {self.key}")
        self.convergence.scrubbed.connect(self._show_present)

    # For a planner to fill in.

    def missing(self, inputs: Any) -> str:
        """What the user must still enter before there can be a plan, as a hint; else nothing."""
        raise NotImplementedError

    def build_problem(self, inputs: Any, network: Network, monitor: Monitor) -> Any:
        """What the methods solve. A mode may keep parts of it from one edit to the next."""
        return self.planner.build_problem(inputs, network, monitor)

    def present(self, inputs: Any, plan: Any, network: Network, monitor: Monitor) -> Any:
        """All that takes time to show: places, courses, rows. `plan` is None when there is none yet."""
        raise NotImplementedError

    def show_view(self, view: Any) -> None:
        """Draw, animate and fill the result tabs from what `present` made. With None, empty them."""
        raise NotImplementedError

    def figures(self, view: Any) -> Figures | None:
        """The result card, for a view that has a plan."""
        raise NotImplementedError

    def comparison_row(self, plan: Any) -> Row:
        raise NotImplementedError

    def ranks_by_cost(self, inputs: Any) -> bool:
        """Where one number ranks plans, the comparison shows how far each is above the best."""
        return True

    def write_plan(self, path: Path, inputs: Any, plan: Any, network: Network, monitor: Monitor) -> object:
        """A list that it returns is shown as warnings."""
        if writer := self.planner.writers.get(path.suffix.lower()):
            writer(path, inputs, plan, network, monitor)
            return None
        return write_result(path, self.planner.report(inputs, plan, network, monitor), monitor)

    def replans(self, inputs: Any, method: str) -> bool:
        """Whether solving is so quick that it should follow every edit."""
        return False

    def uses_map(self, inputs: Any) -> bool:
        """Whether the plan depends on the document's map and closures."""
        return True

    def ready_hint(self) -> str:
        """The hint once nothing is missing."""
        return "Press Plan."

    # For a planner to build with.

    def lay_out(self, *parts: Part, options: Sequence[Part] = ()) -> None:
        """Call it last, after filling `tabs`. The `options` are folded away with the seed."""
        self.controls.add_options(options)
        for part in (*parts, self.controls):
            self.body.addLayout(row(part))
        self.footer.addWidget(self.solve_button)
        self.tabs["Compare methods"] = self.comparison
        if self.convergence_title:
            self.tabs["Convergence"] = self.convergence

    def edit_plan(self, plan: Any, description: str) -> None:
        """The user has changed the plan by hand, and the evaluator has passed it."""
        self._take_plan(description, plan=plan)

    def solve_next(self) -> None:
        """After the edit that follows, plan and bring the plan into view."""
        self._wants_solving = self._wants_fitting = True

    # Following the document.

    @property
    def is_solving(self) -> bool:
        return self._solver.running is not None

    @property
    def _is_seen_solving(self) -> bool:
        """A solve that follows an edit at once passes unnoticed, so that nothing flickers in a drag."""
        return self.is_solving and not self._linger.isActive()

    @property
    def _question(self) -> Question:
        state, basis = self.state, self.host.session.document.basis
        return Question(
            self.inputs, state.method, state.effort, basis if self.uses_map(self.inputs) else None
        )

    @property
    def awaits_backdrop(self) -> bool:
        return not (self.uses_map(self.inputs) or self._shows_present)

    def example_arrives(self) -> None:
        self.solve_next()

    def refresh(self) -> None:
        question, network, plan = self._question, self.network, self.state.plan
        replans = self.is_active and plan is None and self.replans(question.inputs, question.method)
        running = self._solver.running
        if running and running.question != question and not (replans and running.network is network):
            self._solver.abandon()
        self.comparison.follow(question, plan)
        if self._view_misleads:
            self._presenter.clear()
        if not self.is_active:
            return
        self._show_state(network)
        if network is None:
            if self.view is not None and not self._linger.isActive():
                self._linger.start()
        elif self._refuses(network):
            return
        elif self._wants_solving or (replans and not self._solver.has_taken_on(question)):
            self.solve()
        elif not (self.is_solving and self._linger.isActive()):
            self._show_present()

    @property
    def _view_misleads(self) -> bool:
        """An old view may stay for the moment that the next takes, unless much has changed."""
        subject = self._presenter.ordered
        if subject is None:
            return False
        if self.uses_map(self.inputs) and subject.network.map is not self.host.session.map:
            return True
        return not (self.is_active or self.is_solving) and subject.plan is not self.state.plan

    def _show_state(self, network: Network | None) -> None:
        self._show_bound()
        inputs, built_on, refusals = self._refusals
        self.controls.show_state(
            self.state, refusals if built_on is network and inputs == self.inputs else {}
        )
        obstacle = self.missing(self.inputs) or (self._refusal(network) if network else "")
        self.solve_button.setEnabled(not obstacle)
        self.comparison.set_ready(not obstacle)
        self._show_button()
        self.set_hint(obstacle or self.ready_hint())

    def _show_button(self) -> None:
        title = "Plan" if self._presenter.plan is None else "Plan again"
        self.solve_button.setText("Stop and keep the best" if self._is_seen_solving else title)
        self.solve_button.setIcon(icon("square" if self._is_seen_solving else "play", "#ffffff"))

    def _refusal(self, network: Network) -> str:
        if (
            self.needs == "any"
            or network.map.is_air == (self.needs == "air")
            or not self.uses_map(self.inputs)
        ):
            return ""
        kind = "an air map" if self.needs == "air" else "a street map"
        return f"{MODES[self.key].title} are planned on {kind}, and {network.map.name} is not one."

    def _refuses(self, network: Network) -> bool:
        if refusal := self._refusal(network):
            name = self.example_map or ("us-airports" if self.needs == "air" else "helsinki")
            remedies: list[Remedy] = [
                ("Load example", self.load_example),
                (f"Open {BUNDLED_MAPS[name]}", partial(self.host.open_map, name)),
            ]
            self._wants_solving = False
            self._solver.abandon()
            self._presenter.clear()
            self.notice.tell(refusal, "info", remedies)
        return bool(refusal)

    def _edit_method(self, method: str, effort: Effort, description: str) -> None:
        state = self.state
        if (method, effort) != (state.method, state.effort):
            self._wants_solving = method != state.method and (state.plan is not None or self.is_solving)
            # A plan that took long is not thrown away for a new seed or time limit.
            keeps = method == state.method and not self.replans(self.inputs, method)
            changed = replace(state, method=method, effort=effort, plan=state.plan if keeps else None)
            self.edit_state(changed, description, description if method == state.method else "")

    # Solving.

    def run(self) -> None:
        if self.is_solving:
            self._solver.stop()
        else:
            self.solve()

    def solve(self) -> None:
        question, network = self._question, self.network
        self._wants_solving = network is None
        if network is None or self._refuses(network):
            return
        if self.missing(question.inputs):
            self._solver.abandon()
            self._show_present()
            return

        def work(monitor: Monitor) -> Any:
            problem = self._build(question.inputs, network, monitor)
            return self.planner.solve(problem, question.method, question.effort, monitor)

        # In a drag, the plan for the last position is still worth seeing.
        is_quick = self.replans(question.inputs, question.method)
        patient = is_quick and self._linger.isActive()
        self._solver.start(question, network, work, patient)
        if not is_quick or self.view is None:
            self._show_present()
        elif not patient:
            self._linger.start()

    def _build(self, inputs: Any, network: Network, monitor: Monitor) -> Any:
        problem = self.build_problem(inputs, network, monitor)
        reasons = {key: plain_text(each.refusal(problem)) for key, each in self.planner.methods.items()}
        self._refusals = inputs, network, {key: reason for key, reason in reasons.items() if reason}
        return problem

    def _on_progress(self, attempt: Attempt) -> None:
        if self.is_active and not self._linger.isActive():
            self.convergence.show_progress(attempt.monitor.history, attempt.monitor.elapsed_s)
            if attempt.monitor.best is not None and not self._presenter.is_busy:
                self._show_present()

    def _on_end(self, attempt: Attempt) -> None:
        session, question, plan = self.host.session, attempt.question, attempt.plan
        if attempt.is_overtaken:
            if plan is not None and self._linger.isActive():
                self._linger.start()
                self._presenter.present(Subject(question.inputs, plan, attempt.network))
            return
        if plan is not None:
            self.convergence.remember(plan, attempt.monitor.history, attempt.monitor.elapsed_s)
            state = self._state_with(plan=plan)
            if self.state.plan is None:
                session.amend(session.document.with_mode(self.key, state))
                session.history.share_plan(self.key)
            else:  # the old plan may be better, or made by hand
                self.edit_state(state, "Plan again")
        self._show_present(anew=plan is None or self._presenter.plan is plan)

    def compare(self) -> None:
        question, network = self._question, self.network
        if network is not None:
            limit_s = question.effort.time_limit_s or self.comparison_limit_s
            build, ranks = partial(self._build, question.inputs, network), self.ranks_by_cost(question.inputs)

            def judge(problem: Any, plan: Any) -> tuple[Row, float | None]:
                return self.comparison_row(plan), self.planner.cost(problem, plan) if ranks else None

            self.comparison.run(question, replace(question.effort, time_limit_s=limit_s), build, judge)

    def _adopt(self, outcome: Outcome[Any]) -> None:
        self.convergence.remember(outcome.plan, outcome.history, outcome.seconds)
        self._take_plan("Choose a method", method=outcome.method, plan=outcome.plan)

    def _take_plan(self, description: str, **changes: Any) -> None:
        self._solver.abandon()
        self.edit_state(self._state_with(**changes), description)
        self._show_present()

    def _state_with(self, **changes: Any) -> ModeState:
        return replace(
            self.state, inputs=self.inputs, uses_map=self.uses_map(self.inputs), out_of_date="", **changes
        )

    # Showing.

    def _show_present(self, anew: bool = False) -> None:
        """Show the inputs as they are now, with their plan or the best so far."""
        network, running = self.network, self._solver.running
        self._linger.stop()
        self._solver.lose_patience()
        if network is None:
            self._presenter.clear()
        elif self.is_active and not self._refusal(network):
            self._show_state(network)
            plan = running.monitor.best if running else self.state.plan
            if plan is None or not running:
                self.convergence.show_plan(plan)
            earlier = None if running else self.convergence.earlier_plan
            self._presenter.present(Subject(self.inputs, plan if earlier is None else earlier, network), anew)

    def _show(self, view: Any) -> None:
        self.view, plan = view, self._presenter.plan
        self.notice.dismiss()
        if view is None:
            self.animate(None)
            self.draw(Drawing())
        self.show_view(view)
        figures = None if plan is None else self.figures(view)
        if figures and self._is_seen_solving:
            figures = replace(figures, badge="The best so far")
        elif figures and plan is self.convergence.earlier_plan:
            figures = replace(figures, badge="An earlier plan")
        if self._out_of_date:
            figures = figures and replace(figures, badge="")
            self.notice.tell(
                f"This plan is out of date. {self._out_of_date}", "warning", [("Plan again", self.solve)]
            )
        self.card.show_figures(figures)
        self._show_button()
        self._offer_steps()
        if error := self._solver.failure_of(self._question):
            if isinstance(error, CancelledError):
                self.notice.tell("Stopped before there was a plan.", "info")
            self.complain(error)
        if self._wants_fitting and self._shows_present and len(self.drawings[0].extent()):
            self._wants_fitting = plan is None and self.is_solving
            self.fit()

    def _offer_steps(self) -> None:
        inputs, network, topic = self.inputs, self.network, None
        if network is not None and not self.missing(inputs):
            build = partial(self.planner.build_problem, inputs, network)
            topic = planner_topic(self.key, inputs, self.state.method, network, build)
        self.offer_steps(topic)

    def choose_algorithm(self, name: str) -> None:
        self._edit_method(name, self.state.effort, "Choose a method")

    def _failed(self, error: RoutescopeError) -> None:
        if not self._out_of_date:  # which says it better
            self.complain(error)

    @property
    def _out_of_date(self) -> str:
        return "" if self.is_solving or self.state.plan is None else self.state.out_of_date

    @property
    def _shows_present(self) -> bool:
        shown = self._presenter.shown
        return bool(
            self.is_active and shown and shown.network is self.network and shown.inputs == self.inputs
        )

    def exports(self) -> list[Export]:
        inputs, plan, network = (
            self.inputs,
            self._presenter.plan if self._shows_present else None,
            self.network,
        )
        if self._out_of_date:  # there may be no view of it
            plan = self.state.plan
        if plan is None or network is None:
            return []
        suffixes = list(dict.fromkeys([*self.export_suffixes, *self.planner.writers]))
        return [
            Export(
                "Plan", suffixes, lambda path, monitor: self.write_plan(path, inputs, plan, network, monitor)
            )
        ]
