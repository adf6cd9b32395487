"""The Deliveries mode: it joins the panel, the map and the tabs, and keeps what is selected."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from routescope.core import wording
from routescope.core.delivery.advice import REMEDIES
from routescope.core.delivery.changes.keeping import afresh, carried_over, is_repair, routes_kept
from routescope.core.delivery.example import EXAMPLE_MAP, example_inputs
from routescope.core.delivery.inputs import Deliveries, Order
from routescope.core.delivery.io.columns import ORDERS, VANS
from routescope.core.delivery.plan import Plan, Units
from routescope.core.delivery.problem import KEPT_RULE, Problem
from routescope.core.delivery.sites import DEPOT
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.project.document import ModeState
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.dialogs.files import choose_file
from routescope.gui.modes.base import Export, Host
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.changes import HandEdits
from routescope.gui.modes.delivery.concerns import Concerns
from routescope.gui.modes.delivery.moves import target_under
from routescope.gui.modes.delivery.opening import (
    DAY_SUFFIXES,
    FIRST_PRIORITY,
    OpenedDay,
    generated_day,
    open_day,
    open_working_day,
)
from routescope.gui.modes.delivery.panel import DayPanel, Recipe
from routescope.gui.modes.delivery.results import Results, TabledView, van_exports
from routescope.gui.modes.delivery.scene import Held, Scene
from routescope.gui.modes.delivery.selection import SelectionCard
from routescope.gui.modes.delivery.view import Day, Selection, Target, View
from routescope.gui.modes.planning.mode import PlannerMode
from routescope.gui.shell.player import Animation
from routescope.gui.tables.choosers import READ_SUFFIXES
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.result_table import Row

_QUICK_ORDERS = 60  # up to here a plan follows every edit
_PLAYBACK_S = 24.0
_ROUTE_PIXELS = 5
_REPAIRING_METHOD = "auto"


class DeliveryMode(PlannerMode):
    key = "delivery"
    example_map = EXAMPLE_MAP
    convergence_title = "Duration + lateness (min)"
    comparison_header = texts.COMPARISON_HEADER
    comparison_limit_s = 3.0

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.selected = Selection()
        self._scene: Scene | None = None
        self._held: Held | None = None
        self._blank = Deliveries(priority=FIRST_PRIORITY)
        self._example: Deliveries | None = None  # while the day is that, the other example is offered
        self._day: Day | None = None
        self._day_lock = threading.Lock()
        self.hand, self.concerns = HandEdits(self), Concerns()
        self.card.layout().addWidget(self.concerns)  # type: ignore[union-attr]

        self.day_panel = DayPanel(self.place_field("Depot"), self.form)
        self.selection, self.results, self.tuning = SelectionCard(), Results(self), self.form()
        self.tuning.check(
            "second_pass",
            "Second pass of Knapsack and Greedy",
            "Split what is left, and move the worst-placed clients to the last van.",
        )
        self.orders, self.vans = self.table("orders", ORDERS), self.table("vans", VANS)
        self.tabs |= {**self.results.tabs, "Orders": self.orders, "Vans": self.vans}
        self.lay_out(self.selection, self.day_panel, options=[self.tuning])
        self._connect()

    def _connect(self) -> None:
        self.day_panel.edited.connect(self.edit_value)
        self.day_panel.file_wanted.connect(self._choose_file)
        self.day_panel.day_wanted.connect(self._generate)
        self.day_panel.drags.chosen.connect(lambda _: self.refresh())
        self.day_panel.example_wanted.connect(self.load_working_day)
        self.concerns.remedy_chosen.connect(self._take_advice)
        self.selection.van_chosen.connect(lambda van: self.hand.move(self.selected.order or 0, Target(van)))
        self.selection.lock_toggled.connect(lambda is_locked: self.hand.lock(self.selected, is_locked))
        self.selection.sequence_freed.connect(
            lambda: self.hand.lock(Selection(self.view.fitted(self.selected).van), False)
        )
        self.selection.removed.connect(self.delete_selected)
        self.selection.closed.connect(lambda: self.select(Selection()))
        self.results.selected.connect(self._select_from_tab)
        self.results.schedule.dragged.connect(self.hand.drag)
        self.orders.row_selected.connect(lambda row: self._select_from_tab(Selection(order=row)))
        self.vans.row_selected.connect(lambda row: self._select_from_tab(Selection(van=row)))

    # Solving, off the GUI thread.

    def _day_of(self, inputs: Deliveries, network: Network) -> Day:
        with self._day_lock:
            if self._day is None or self._day.network is not network or self._day.inputs != inputs:
                self._day = Day(network, inputs, self._day)
            return self._day

    def example(self, network: Network, monitor: Monitor) -> Deliveries:
        self._example = example_inputs(network)
        return self._example

    def build_problem(self, inputs: Deliveries, network: Network, monitor: Monitor) -> Problem:
        return self._day_of(inputs, network).problem(monitor)

    def _build(self, inputs: Deliveries, network: Network, monitor: Monitor) -> Problem:
        """Choosing another method plans afresh, so a repair alone is no reason to strike it out."""
        problem = super()._build(inputs, network, monitor)
        if problem.rules == (KEPT_RULE,) and not problem.locks:
            self._refusals = inputs, network, {}
        return problem

    def present(self, inputs: Deliveries, plan: Plan | None, network: Network, monitor: Monitor) -> View:
        return TabledView(self._day_of(inputs, network), plan, monitor)

    def ranks_by_cost(self, inputs: Deliveries) -> bool:
        return inputs.instance is not None

    def exports(self) -> list[Export]:
        whole = super().exports()
        return whole and [*whole, *van_exports(self.view, self.view.fitted(self.selected).van)]

    def replans(self, inputs: Deliveries, method: str) -> bool:
        is_small = len(inputs.orders) <= _QUICK_ORDERS and self.state.effort.time_limit_s is None
        return is_small or is_repair(inputs)

    def uses_map(self, inputs: Deliveries) -> bool:
        return inputs.instance is None

    # Showing.

    def missing(self, inputs: Deliveries) -> str:
        if not inputs.home:
            return "Click the map where the depot is, or load the example."
        return "" if inputs.orders else "Click the map to add an order, or open a table of them."

    def ready_hint(self) -> str:
        adding = "" if self.inputs.instance else "Click the map to add an order. "
        if self.state.plan is None:
            return f"{adding}Press Plan when the orders and the vans are in."
        where = (
            "onto another van's route, or onto another stop of its own"
            if self._drags_to_vans
            else "to move it"
        )
        return f"{adding}Drag an order {where}."

    def show_inputs(self, inputs: Deliveries) -> None:
        self.day_panel.show_inputs(inputs)
        self.day_panel.second_example.setVisible(not inputs.orders or inputs == self._example)
        is_priced = inputs.instance or inputs.priority == "cost"
        self.convergence.y_title = "Cost" if is_priced else self.convergence_title

    def figures(self, view: View) -> Figures | None:
        if view.plan is None:
            return None
        return replace(
            texts.figures(view.plan), note=self.hand.note_on(view.plan) or texts.repair_note(view, view.plan)
        )

    def comparison_row(self, plan: Plan) -> Row:
        return texts.comparison_row(plan)

    def show_view(self, view: TabledView | None) -> None:
        inputs, titles = view.inputs if view else self.inputs, view.titles if view else {}
        self.set_backdrop(view.day.map if view and inputs.instance else None, quiet=bool(view and view.plan))
        self.day_panel.depot.show_place(titles.get(DEPOT, inputs.depot))
        self.orders.set_place_titles(
            {order.place: titles[row] for row, order in enumerate(inputs.orders) if row in titles}
        )
        self.orders.set_row_notes(
            {row: texts.sentence(why) for row, why in view.reasons.items()} if view else {}
        )
        self.results.show_view(view)
        self.concerns.show_concerns(view.plan.warnings if view and view.plan else ())
        self._show_moved_tab(bool(view and view.plan and view.plan.moved))
        self._show_selection()
        self.animate(Animation(_PLAYBACK_S, self._show_moment, view.step) if view and view.routes else None)
        if view and view.depot_fault:
            self.notice.tell(view.depot_fault)
        elif view and view.plan and view.plan.notes:
            self.notice.tell("\n".join(view.plan.notes), "info")

    def _show_moved_tab(self, is_shown: bool) -> None:
        if is_shown != ("Moved" in self.tabs):
            others = {title: tab for title, tab in self.tabs.items() if title != "Moved"}
            self.tabs = others | {"Moved": self.results.moved} if is_shown else others
            if self.is_active:
                drawer = self.host.stage.drawer
                if drawer.current == "Moved":
                    drawer.bar.setCurrentIndex(0)
                drawer.show_tabs(self.key, self.tabs)

    def _show_button(self) -> None:
        super()._show_button()
        if is_repair(self.inputs) and not self._is_seen_solving:
            self.solve_button.setText("Plan afresh")

    def _show_moment(self, share: float) -> str:
        view, scene = self.view, self._scene
        clock_s = view.clock_at(share) if view and view.routes and share < 1 else None
        self.results.schedule.timeline.set_now(clock_s)
        if scene:
            self.draw(scene.drawing(clock_s, self._held))
        if not (scene and view.plan):
            return ""
        if clock_s is None:
            return f"{Units(view.plan.abstract).clock(view.hours[1])} · every van is back"
        done = f"{scene.served_by(clock_s):,} of {wording.count(len(view.calls), 'stop')}"
        return f"{Units(view.plan.abstract).clock(clock_s)} · {done}"

    def _draw_scene(self) -> None:
        self._show_moment(self.host.stage.player.share if self.is_active else 1.0)

    def fit(self, rows: Any = None, only_if_hidden: bool = False) -> None:
        """The radius is left out, as it may be far larger than the map."""
        super().fit(self.view.extent if rows is None and self.view else rows, only_if_hidden)

    def describe(self, pick: Pick) -> str:
        if self._scene is None:
            return ""
        if (row := self._scene.order_at(pick)) not in (None, DEPOT):
            return texts.order_tip(self.view, row)
        drawn = self._scene.route_at(pick, _ROUTE_PIXELS)
        return "\n".join([drawn.route.name, *texts.van_lines(self.view.plan, drawn)]) if drawn else ""

    # The selection.

    def select(self, selection: Selection) -> None:
        self.selected = selection
        self._show_selection()

    def _select_from_tab(self, selection: Selection) -> None:
        self.select(selection)
        if self.view:
            self.fit(self.view.extent_of(self.view.fitted(selection)), only_if_hidden=True)

    def _show_selection(self) -> None:
        shown = self.view.fitted(self.selected) if self.view else Selection()
        self._scene = self.view and Scene(self.view, shown)
        self.selection.show_selection(self.view, shown)
        self.results.select(shown)
        for editor, row in ((self.orders, shown.order), (self.vans, shown.van)):
            if not editor.model.has_new_row:
                editor.select_row(-1 if row is None else row)
        self._draw_scene()

    # The map.

    def clicked(self, pick: Pick) -> None:
        scene = self._scene
        if scene and (row := scene.order_at(pick)) is not None:
            self.select(Selection() if row in (DEPOT, self.selected.order) else Selection(order=row))
        elif scene and (drawn := scene.route_at(pick, _ROUTE_PIXELS)):
            self.select(Selection(drawn.route.van))
        elif self.selection.isVisible() or self.inputs.instance:
            self.select(Selection())
        else:
            self._put(len(self.inputs.orders) if self.inputs.home else DEPOT, pick)

    def menu(self, pick: Pick) -> list[Remedy]:
        view, row = self.view, self._scene.order_at(pick) if self._scene else None
        if row is not None and row != DEPOT:
            vans = texts.van_choices(view, row)[:12]
            giving: list[Remedy] = [
                (f"Give to {title}", partial(self.hand.move, row, Target(van))) for van, title in vans
            ]
            return [
                *giving,
                *self.hand.lock_entries(view, Selection(order=row)),
                ("Edit this order", partial(self._edit_in_table, row)),
                ("Remove this order", partial(self._remove, row)),
            ]
        drawn = self._scene.route_at(pick, _ROUTE_PIXELS) if self._scene else None
        locking = self.hand.lock_entries(view, Selection(drawn.route.van)) if drawn else []
        if self.inputs.instance:
            return locking
        return [
            *locking,
            ("Add an order here", partial(self._put, len(self.inputs.orders), pick)),
            ("Put the depot here", partial(self._put, DEPOT, pick)),
        ]

    @property
    def _drags_to_vans(self) -> bool:
        has_choice = len(self.inputs.vans) > 1 and self.inputs.preset == "fleet"
        wanted = has_choice and self.day_panel.drags.value == "van" and bool(self.view and self.view.plan)
        return wanted or self.inputs.instance is not None

    def dragged(self, key: Hashable, pick: Pick, finished: bool) -> None:
        if not isinstance(key, int) or self._scene is None:
            return
        to_vans = key != DEPOT and self._drags_to_vans
        target = target_under(self.view, self._scene, pick, key) if key != DEPOT else None
        # With one van, an order is dragged to a new place unless it is dropped on another stop.
        if not to_vans and (self.day_panel.drags.value != "van" or (target and target.position is None)):
            target = None
        self._held = None if finished else Held(key, pick.x, pick.y, target)
        self._draw_scene()
        self.hand.drag(key, target, finished)
        if finished and not (to_vans or target):
            self._put(key, pick)

    # Edits.

    @property
    def current_view(self) -> View | None:
        """Unless it shows the inputs as they were before an edit."""
        view = self.view
        return view if view and view.inputs == self.inputs and view.day.network is self.network else None

    def edit(self, inputs: Deliveries, description: str, gesture: str = "") -> None:
        """An edit of the orders or the vans repairs the plan."""
        if inputs != self.inputs:
            super().edit(carried_over(self.inputs, self.state.plan, inputs), description, gesture)

    def edit_state(self, state: ModeState, description: str, gesture: str = "") -> None:
        if state.inputs and state.method != _REPAIRING_METHOD and is_repair(state.inputs):
            state = replace(state, inputs=afresh(state.inputs))
        super().edit_state(state, description, gesture)

    def take(self, inputs: Deliveries, plan: Plan, description: str) -> None:
        """A plan that was changed by hand, with the inputs that lock the change."""
        self._solver.abandon()
        method = _REPAIRING_METHOD if inputs.kept else self.state.method
        self.edit_state(replace(self._state_with(plan=plan), inputs=inputs, method=method), description)

    def run(self) -> None:
        if is_repair(self.inputs) and not self._is_seen_solving:
            self._take_advice("afresh")
        else:
            super().run()

    def compare(self) -> None:
        """Methods are compared on a new plan, not on a repair."""
        if is_repair(self.inputs):
            state, session = self.state, self.host.session
            state = replace(
                state, inputs=afresh(self.inputs), plan=state.plan and replace(state.plan, moved=())
            )
            session.amend(session.document.with_mode(self.key, state))
        super().compare()

    def _take_advice(self, key: str) -> None:
        advice, inputs = REMEDIES[key], self.inputs
        if self.state.plan:  # a locked route is kept as it is now
            inputs = replace(inputs, kept=routes_kept(inputs, self.state.plan))
        self._wants_solving = True
        self.edit_state(
            replace(self.state, inputs=advice.apply(inputs), method=_REPAIRING_METHOD, plan=None),
            advice.title,
        )

    def _put(self, row: int, pick: Pick) -> None:
        """The depot, an order, or with the row after the last a new order."""
        if (place := self.place_at(pick)) is None:
            return
        inputs, orders = self.inputs, self.inputs.orders
        if row == DEPOT:
            self.edit(replace(inputs, depot=place), "Place the depot")
            return
        order = replace(orders[row], place=place) if row < len(orders) else Order(place, 1)
        self.edit_value("orders", (*orders[:row], order, *orders[row + 1 :]), "The orders", f"order {place}")

    def delete_selected(self) -> None:
        if self.selected.order is not None:
            self._remove(self.selected.order)
        elif (van := self.selected.van) is not None and len(vans := self.inputs.vans) > 1:
            self.select(Selection())
            self.edit(replace(self.inputs, vans=(*vans[:van], *vans[van + 1 :])), "Take a van away")

    def _remove(self, row: int) -> None:
        orders = tuple(order for own, order in enumerate(self.inputs.orders) if own != row)
        self.select(Selection())
        self.edit(replace(self.inputs, orders=orders), "Remove an order")

    def _edit_in_table(self, row: int) -> None:
        self.show_tab("Orders")
        self.select(Selection(order=row))
        self.orders.setFocus()

    # Whole days.

    def example_arrives(self) -> None:
        self.selected = Selection()
        super().example_arrives()

    def load_working_day(self) -> None:
        """The second example, which has shifts, breaks and reloads."""
        self._open(open_working_day, "Load the example", "Loading the example")

    def _choose_file(self) -> None:
        if path := choose_file(self.panel, "Open orders", "Orders", (*READ_SUFFIXES, *DAY_SUFFIXES)):
            self.dropped(path)

    def dropped(self, path: Path) -> bool:
        session = self.host.session

        def done(day: OpenedDay | None) -> None:
            if day:
                self._take_day(day, f"Open {path.name}")
            else:
                (self.vans if self.vans.isVisible() else self.orders).import_file(path)

        work = partial(open_day, path, session.document.map, session.map)
        self.host.jobs.start("open", work, done, self.complain, f"Reading {path.name}")
        return True

    def _generate(self, recipe: Recipe) -> None:
        if network := self.network:
            self._open(lambda _: generated_day(network, recipe), "Generate a day", "Generating a day")

    def _open(self, work: Callable[[Monitor], OpenedDay], description: str, title: str) -> None:
        self.host.jobs.start("open", work, lambda day: self._take_day(day, description), self.complain, title)

    def _take_day(self, day: OpenedDay, description: str) -> None:
        session = self.host.session
        reference, map = day.map or (session.document.map, None)
        self.example_arrives()
        state = replace(self.state, inputs=day.inputs, plan=None)
        session.edit(session.document.on_map(reference).with_mode(self.key, state), description, map=map)
        self.refresh()  # even if it was open already
        if day.warnings:
            self.host.stage.notice.tell(" ".join(day.warnings), "info")
