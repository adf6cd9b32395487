"""The Tour question. It stands under the Route tab, and is a planner like the others."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject

from routescope.core import wording
from routescope.core.formats.instances.tsplib import is_tsplib
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import RouteInputs
from routescope.core.paths.network import Network
from routescope.core.project.document import ModeState
from routescope.core.tours.inputs import MAX_PLACES, PLACES, TourInputs, TourPlace
from routescope.core.tours.io.report import path_of
from routescope.core.tours.plan import Plan
from routescope.core.tours.planner import random_places
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.dialogs.files import choose_file
from routescope.gui.modes.base import Host
from routescope.gui.modes.catalogue import ROUTE_QUESTIONS
from routescope.gui.modes.planning.mode import PlannerMode
from routescope.gui.modes.tours.view import Scene, View, make_view
from routescope.gui.shell.player import Animation
from routescope.gui.tables.choosers import READ_SUFFIXES
from routescope.gui.widgets.basics import ElidedLabel, boxed, row, section
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_SOURCES = {"places": "Places", "vertices": "Every vertex", "file": "A file…"}
_HEADER = ("", "Place", "Leg", "So far")
_REPLANS_UP_TO = 100  # places
_EXAMPLE_PLACES = 14


class ToursMode(PlannerMode):
    key = "tours"
    convergence_title = "Length"
    comparison_header = ("Length", "Above the lower bound", "")

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.selected: int | None = None  # a row of the places
        self._held: tuple[int, float, float] | None = None
        self._scene: Scene | None = None

        self.question, self.source = Segments("Question", ROUTE_QUESTIONS), Segments("Through", _SOURCES)
        self.source.set_tips({"file": "Bare points without a map: a TSPLIB file, or a table of coordinates"})
        self.adding, self.detail = (
            self.place_field("Add a place", "Add a place by name"),
            ElidedLabel("small"),
        )
        self.shape = Segments("Ends", {"closed": "Round trip", "open": "First to last"})
        self.by = Segments("Minimise", {"length": "Shortest", "time": "Fastest"})
        self.travel = Segments("Travel", {"car": "Car", "bike": "Bike", "foot": "Foot"})
        self._how = boxed(row(self.by, self.travel, spacing=8))
        self.order = ResultTable("Order of the tour", "Click some places on the map.")
        self.places = self.table("places", PLACES)
        self.tabs |= {"Order": self.order, "Places": self.places}
        self.lay_out(
            self.question, section("Through", self.source, self.adding, self.detail), self.shape, self._how
        )

        self.question.chosen.connect(self._ask_another)
        self.source.chosen.connect(self._choose_source)
        self.adding.chosen.connect(self._add_typed)
        self.shape.chosen.connect(lambda key: self.edit_value("closed", key == "closed", "the ends"))
        self.by.chosen.connect(lambda key: self.edit_value("by", key, "what to minimise"))
        self.travel.chosen.connect(lambda key: self.edit_value("profile", key, "the way of travelling"))
        self.order.row_selected.connect(self._on_order_row)
        self.places.row_selected.connect(lambda at: self._select(at if at >= 0 else None, bring=True))

    @property
    def profile(self) -> str:
        map = self.host.session.map
        return "car" if map and map.is_air else self.inputs.profile

    def example(self, network: Network, monitor: Monitor) -> TourInputs:
        return replace(random_places(network, _EXAMPLE_PLACES, 1), profile=self.inputs.profile)

    def present(self, inputs: TourInputs, plan: Plan | None, network: Network, monitor: Monitor) -> View:
        return make_view(inputs, plan, network, monitor)

    def uses_map(self, inputs: TourInputs) -> bool:
        return not inputs.file

    def replans(self, inputs: TourInputs, method: str) -> bool:
        map = self.host.session.map
        count = len(map.ids) if inputs.every_vertex and map else len(inputs.places)
        return not inputs.file and count <= _REPLANS_UP_TO and self.state.effort.time_limit_s is None

    def missing(self, inputs: TourInputs) -> str:
        if inputs.file or inputs.every_vertex or len(inputs.places) > 1:
            return ""
        return (
            "Click the places to visit."
            if inputs.places
            else "Click where the tour starts, or load the example."
        )

    def ready_hint(self) -> str:
        if self.inputs.file:
            return "Choose a method, or open Compare methods to see them all."
        if self.inputs.every_vertex:
            return "Click a vertex to start there."
        return "Click the map to add a place. Drag one to move it, or right-click it."

    # Showing.

    def refresh(self) -> None:
        super().refresh()
        inputs, map = self.inputs, self.host.session.map
        self.question.set_value(self.key)
        self.source.set_value("file" if inputs.file else "vertices" if inputs.every_vertex else "places")
        self.shape.set_value("closed" if inputs.closed else "open")
        self.by.set_value(inputs.by)
        self.travel.set_value(inputs.profile)
        self.adding.setVisible(self.source.value == "places")
        self._how.setVisible(bool(map and not (inputs.file or map.is_unitless)))
        self.travel.setVisible(bool(map and not map.is_air))
        too_many = map is not None and len(map.ids) > MAX_PLACES
        tip = f"For maps of up to {MAX_PLACES:,} vertices" if too_many else "Every vertex of the map"
        self.source.set_tips({"vertices": tip}, ["vertices"] * too_many)

    def figures(self, view: View) -> Figures | None:
        if (plan := view.plan) is None:
            return None
        headline = plan.spell(plan.cost) if plan.unit else f"Length {plan.spell(plan.cost)}"
        facts = [("Places", f"{len(plan.rows):,}")]
        if plan.optimal and not plan.best_known:
            return Figures(headline, facts, f"Proven: no tour is {plan.better}")
        return Figures(headline, facts, note=plan.verdict)

    def comparison_row(self, plan: Plan) -> Row:
        excess = plan.cost / plan.bound - 1 if plan.bound else None
        above = Cell("") if excess is None else Cell(f"+{excess:.1%}", excess, tip=plan.verdict)
        return (
            Cell(plan.spell(plan.cost), plan.cost),
            above,
            Cell("Proven best" * plan.optimal, role="good"),
        )

    def show_view(self, view: View | None) -> None:
        plan, file = view and view.plan, Path(self.inputs.file).name
        self.order.show_rows(_HEADER, view.rows if view else ())
        self.places.set_row_notes(view.faults if view else {})
        if view and not (file or view.inputs.every_vertex):
            self.places.set_place_titles(
                {
                    each.place: name
                    for each, name in zip(view.inputs.places, view.names, strict=True)
                    if not each.name
                }
            )
        self.detail.setText(f"{file}: {wording.count(len(view.names), 'point')}" if file and view else file)
        self.detail.setVisible(bool(file))
        self.set_backdrop(
            view.backdrop if view else None, quiet=bool(plan), bare=bool(view and view.backdrop)
        )
        self._select(self.selected if view and (self.selected or 0) < len(view.names) else None)
        self.animate(Animation(min(2 + len(plan.rows) / 4, 12), self._show_share) if plan else None)
        if plan and plan.notes:
            self.notice.tell("\n".join(plan.notes[:3]), "info")
        elif view and view.faults and not view.plan:
            self.notice.tell(next(iter(view.faults.values())), "error", [("Clear the places", self.clear)])

    def _show_share(self, share: float) -> str:
        self.draw(self._scene.drawing(share) if self._scene else Drawing())
        return ""

    def _select(self, at: int | None, bring: bool = False) -> None:
        view = self.view
        self.selected, self._scene = at, view and Scene(view, at, self._held)
        rows = view.plan.rows if view and view.plan else ()
        self.order.select_row(rows.index(at) if at in rows else -1)
        if not self.places.model.has_new_row:
            self.places.select_row(at if at is not None and self.source.value == "places" else -1)
        self._show_share(self.host.stage.player.share if self.is_active else 1.0)
        if bring and view and at is not None and at < len(view.xy) and at not in view.faults:
            self.fit(np.array([view.xy[at]]), only_if_hidden=True)

    def _on_order_row(self, at: int) -> None:
        self._select(
            path_of(self.view.plan)[at] if at >= 0 and self.view and self.view.plan else None, bring=True
        )

    # Edits.

    def _ask_another(self, question: str) -> None:
        if question != self.key:
            session = self.host.session
            state = session.document.modes.get("route") or ModeState()
            inputs = state.inputs or RouteInputs()
            if inputs.question != question:
                asked = replace(state, inputs=replace(inputs, question=question), plan=None)
                session.edit(session.document.with_mode("route", asked), "Choose the question")
            self.host.set_mode("route")

    def _choose_source(self, source: str) -> None:
        if source != "file":
            self.solve_next()
            self.edit(replace(self.inputs, file="", every_vertex=source == "vertices"), "Choose the places")
        elif path := choose_file(
            self.panel, "Open points", "Points", (".tsp", ".atsp", ".gz", *READ_SUFFIXES)
        ):
            self.open_points(path)
        self.refresh()

    def open_points(self, path: Path) -> None:
        self.selected = None
        self.solve_next()
        self.edit(replace(self.inputs, file=str(path.resolve()), every_vertex=False), "Open points")

    def dropped(self, path: Path) -> bool:
        if is_tsplib(path) or self.inputs.file:
            self.open_points(path)
            return True
        return super().dropped(path)

    def _set_places(self, places: list[TourPlace], description: str, gesture: str = "") -> None:
        self.edit(replace(self.inputs, places=tuple(places)), description, gesture)

    def _add_typed(self, place: str) -> None:
        self.adding.clear()
        if place:
            self._add(place)

    def _add(self, place: str) -> None:
        """An open tour keeps its end. A place that is there already is selected."""
        places = list(self.inputs.places)
        if place in (known := [each.place for each in places]):
            self._select(known.index(place))
            return
        places.insert(len(places) - (len(places) > 1 and not self.inputs.closed), TourPlace(place))
        self._set_places(places, "Add a place")

    def _make_end(self, place: TourPlace, is_last: bool) -> None:
        inputs = self.inputs
        others = [each for each in inputs.places if each != place]
        if is_last and not others and self.view and self.view.plan:
            others = [TourPlace(self.view.plan.order[0])]
        self.selected = None
        if is_last:
            self.edit(replace(inputs, places=(*others, place), closed=False), "Choose the end")
        else:
            self._set_places([place, *others[inputs.every_vertex :]], "Choose the start")

    def _remove(self, at: int | None) -> None:
        if at is not None and self.source.value == "places":
            self.selected = None
            self._set_places(
                [each for own, each in enumerate(self.inputs.places) if own != at], "Remove a place"
            )

    def delete_selected(self) -> None:
        self._remove(self.selected)

    def clicked(self, pick: Pick) -> None:
        if isinstance(pick.key, int) or self.inputs.file:
            self._select(pick.key if isinstance(pick.key, int) and pick.key != self.selected else None)
        elif self.inputs.every_vertex:
            if pick.on_node and (place := self.place_at(pick)):
                self._make_end(TourPlace(place), is_last=False)
        elif place := self.place_at(pick):
            self._add(place)

    def dragged(self, key: Hashable, pick: Pick, finished: bool) -> None:
        if isinstance(key, int) and key < len(places := list(self.inputs.places)):
            self._held = None if finished else (key, pick.x, pick.y)
            if place := self.place_at(pick):
                places[key] = replace(places[key], place=place)
                self._set_places(places, "Move a place", "drag")
            self._select(key)

    def menu(self, pick: Pick) -> list[Remedy]:
        at, places = pick.key, self.inputs.places
        is_own = self.source.value == "places" and isinstance(at, int) and at < len(places)
        if self.inputs.file or (self.inputs.every_vertex and not pick.on_node):
            return []

        def end_here(is_last: bool) -> None:
            if isinstance(at, int) and is_own:
                self._make_end(places[at], is_last)
            elif place := self.place_at(pick):
                self._make_end(TourPlace(place), is_last)

        entries: list[Remedy] = [
            ("Start here", partial(end_here, False)),
            ("End here", partial(end_here, True)),
        ]
        return (
            [*entries, ("Remove this place", partial(self._remove, at))]
            if isinstance(at, int) and is_own
            else entries
        )
