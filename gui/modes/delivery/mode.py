"""The Deliveries mode: it joins the panel, the map and the tabs, and keeps what is selected."""

import threading
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from routescope.core import wording
from routescope.core.delivery.example import EXAMPLE_MAP, example_inputs
from routescope.core.delivery.inputs import Deliveries, Order
from routescope.core.delivery.io.columns import ORDERS, VANS
from routescope.core.delivery.io.generator import generate_day
from routescope.core.delivery.plan import Plan, Units
from routescope.core.delivery.problem import Problem
from routescope.core.delivery.sites import DEPOT
from routescope.core.errors import RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.dialogs.files import choose_file
from routescope.gui.modes.base import Export, Host
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.moves import Mover, van_under
from routescope.gui.modes.delivery.opening import DAY_SUFFIXES, OpenedDay, open_day
from routescope.gui.modes.delivery.panel import DayPanel, Recipe
from routescope.gui.modes.delivery.results import Results, TabledView, van_exports
from routescope.gui.modes.delivery.scene import Held, Scene
from routescope.gui.modes.delivery.selection import SelectionCard
from routescope.gui.modes.delivery.view import Day, Selection, View
from routescope.gui.modes.planning.mode import PlannerMode
from routescope.gui.shell.player import Animation
from routescope.gui.tables.choosers import READ_SUFFIXES
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.result_table import Row

_QUICK_ORDERS = 60  # up to here a plan follows every edit
_PLAYBACK_S = 24.0
_ROUTE_PIXELS = 5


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
        self._moved: tuple[Plan | None, str] = None, ""  # by hand, and what that did
        self._day: Day | None = None
        self._day_lock = threading.Lock()
        self._mover = Mover(host.jobs)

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
        self.selection.van_chosen.connect(lambda van: self._move(self.selected.order, van))
        self.selection.removed.connect(self.delete_selected)
        self.selection.closed.connect(lambda: self.select(Selection()))
        self.results.selected.connect(self._select_from_tab)
        self.results.schedule.moved.connect(self._move)
        self.orders.row_selected.connect(lambda row: self._select_from_tab(Selection(order=row)))
        self.vans.row_selected.connect(lambda row: self._select_from_tab(Selection(van=row)))

    # Solving, off the GUI thread.

    def _day_of(self, inputs: Deliveries, network: Network) -> Day:
        with self._day_lock:
            if self._day is None or self._day.network is not network or self._day.inputs != inputs:
                self._day = Day(network, inputs)
            return self._day

    def example(self, network: Network, monitor: Monitor) -> Deliveries:
        return example_inputs(network)

    def build_problem(self, inputs: Deliveries, network: Network, monitor: Monitor) -> Problem:
        return self._day_of(inputs, network).problem(monitor)

    def present(self, inputs: Deliveries, plan: Plan | None, network: Network, monitor: Monitor) -> View:
        return TabledView(self._day_of(inputs, network), plan, monitor)

    def ranks_by_cost(self, inputs: Deliveries) -> bool:
        return inputs.instance is not None

    def exports(self) -> list[Export]:
        whole = super().exports()
        return whole and [*whole, *van_exports(self.view, self.view.fitted(self.selected).van)]

    def replans(self, inputs: Deliveries, method: str) -> bool:
        return len(inputs.orders) <= _QUICK_ORDERS and self.state.effort.time_limit_s is None

    def uses_map(self, inputs: Deliveries) -> bool:
        return inputs.instance is None

    # Showing.

    def missing(self, inputs: Deliveries) -> str:
        if not inputs.depot:
            return "Click the map where the depot is, or load the example."
        return "" if inputs.orders else "Click the map to add an order, or open a table of them."

    def ready_hint(self) -> str:
        adding = "" if self.inputs.instance else "Click the map to add an order. "
        if self.state.plan is None:
            return f"{adding}Press Plan when the orders and the vans are in."
        where = "onto another van's route to give it to that van" if self._drags_to_vans else "to move it"
        return f"{adding}Drag an order {where}."

    def show_inputs(self, inputs: Deliveries) -> None:
        self.day_panel.show_inputs(inputs)
        self.convergence.y_title = "Cost" if inputs.instance else self.convergence_title

    def figures(self, view: View) -> Figures | None:
        note = self._moved[1] if view.plan is self._moved[0] else ""
        return replace(texts.figures(view.plan), note=note) if view.plan else None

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
        self._show_selection()
        self.animate(Animation(_PLAYBACK_S, self._show_moment, view.step) if view and view.routes else None)
        if view and view.depot_fault:
            self.notice.tell(view.depot_fault)
        elif view and view.plan and view.plan.notes:
            self.notice.tell("\n".join(view.plan.notes), "info")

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
            self._put(len(self.inputs.orders) if self.inputs.depot else DEPOT, pick)

    def menu(self, pick: Pick) -> list[Remedy]:
        view, row = self.view, self._scene.order_at(pick) if self._scene else None
        if row is not None and row != DEPOT:
            vans = texts.van_choices(view, row)[:12]
            giving: list[Remedy] = [
                (f"Give to {title}", partial(self._move, row, van)) for van, title in vans
            ]
            return [
                *giving,
                ("Edit this order", partial(self._edit_in_table, row)),
                ("Remove this order", partial(self._remove, row)),
            ]
        if self.inputs.instance:
            return []
        return [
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
        to_vans, last = key != DEPOT and self._drags_to_vans, self._held and self._held.van
        van = van_under(self.view, self._scene, pick, key) if to_vans else None
        self._held = None if finished else Held(key, pick.x, pick.y, van)
        self._draw_scene()
        if finished and not to_vans:
            self._put(key, pick)
        elif finished or van != last:
            self._mover.forget()
            self.card.show_figures(self.figures(self.view))
            if van is not None:
                self._move(key, van, is_trial=not finished)

    # Edits.

    def _move(self, order: int | None, van: int, is_trial: bool = False) -> None:
        view = self.view
        if order is None or view is None or view.plan is None:
            return

        def done(plan: Plan) -> None:
            note, name = texts.change(view.plan, plan), view.inputs.van_name(van)
            if view.inputs != self.inputs or view.day.network is not self.network:
                return
            if is_trial:
                self.card.show_figures(replace(texts.figures(plan), badge=f"If {name} takes it", note=note))
            else:
                self._moved = plan, note
                self.edit_plan(plan, "Give an order to another van")

        def refused(error: RoutescopeError) -> None:
            self.card.show_figures(replace(texts.figures(view.plan), badge="", note=str(error)))

        self._mover.work_out(view, order, van, done, refused if is_trial else self.complain)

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
            self.host.jobs.start(
                "open",
                lambda _: OpenedDay(generate_day(network, recipe.orders, recipe.seed, recipe.vans)),
                lambda day: self._take_day(day, "Generate a day"),
                self.complain,
                "Generating a day",
            )

    def _take_day(self, day: OpenedDay, description: str) -> None:
        session = self.host.session
        reference, map = day.two_way or (session.document.map, None)
        self.example_arrives()
        state = replace(self.state, inputs=day.inputs, plan=None)
        session.edit(session.document.on_map(reference).with_mode(self.key, state), description, map=map)
        self.refresh()  # even if it was open already
        if day.warnings:
            self.host.stage.notice.tell(" ".join(day.warnings), "info")
