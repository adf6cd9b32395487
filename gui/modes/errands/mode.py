"""The Errands mode: it joins the panel, the map and the tables, and keeps what is selected."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from routescope.core.errands import editing
from routescope.core.errands.editing import DESTINATION, START, PlaceRef
from routescope.core.errands.example import EXAMPLE_MAP, example_errands
from routescope.core.errands.inputs import STOPS, CarPark, Errands, Stop, Weights
from routescope.core.errands.io.car_parks import car_parks_of
from routescope.core.errands.measuring import measurer_of
from routescope.core.errands.plan import Plan
from routescope.core.errands.problem import UnservedError
from routescope.core.errands.solvers.scheduled.clashes import ClashError
from routescope.core.errands.solvers.scheduled.exact import ALWAYS_STOPS
from routescope.core.errors import InputError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.modes.base import Host
from routescope.gui.modes.errands import texts
from routescope.gui.modes.errands.car_park_table import CarParkTable
from routescope.gui.modes.errands.scene import Held, Scene
from routescope.gui.modes.errands.selection import SelectionCard
from routescope.gui.modes.errands.times import Departure
from routescope.gui.modes.errands.view import Range, View, find_range, make_view
from routescope.gui.modes.errands.weights import WeightSliders
from routescope.gui.modes.planning.mode import PlannerMode
from routescope.gui.shell.player import Animation
from routescope.gui.widgets.basics import column, label, row, section
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.point_fields import PointFields
from routescope.gui.widgets.result_table import ResultTable, Row

_ADDED = {"park": "a stop", "drive": "a drive-through stop", "car park": "a car park"}
_MOST_WALK_M = 100_000
_RANGE_LANE = "errands range"


class ErrandsMode(PlannerMode):
    key = "errands"
    example_map = EXAMPLE_MAP
    convergence_title = "Weighted sum"
    comparison_header = texts.COMPARISON_HEADER
    comparison_limit_s = None  # every method ends by itself

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self._blank = Errands(walk_between=True)
        self.selected: PlaceRef | None = None
        self._held: Held | None = None
        self._range: tuple[object, Range | None] = None, None  # what it was asked for, and the answer
        self._scene: Scene | None = None

        self.ends = PointFields(self.place_field, "Add a stop by name")
        self.ends.show_titles(["", ""])
        self.adds = Segments(
            "A click adds", {"park": "Stop", "drive": "Drive-through", "car park": "Car park"}
        )
        self.adds.set_value("park")
        self.selection, self.weights, self.rules = SelectionCard(), WeightSliders(), self.form()
        self.rules.number("max_walk_m", "Longest walk from the car", 0, _MOST_WALK_M, "m", 1, 50)
        self.rules.check(
            "walk_between", "Walk from stop to stop", "Otherwise you return to the car after each."
        )
        self.rules.check("park_at_destination", "Park at the destination too")
        self.rules.check("keep_order", "Keep the stops in their order")
        self.departure = Departure()
        self.itinerary = ResultTable("Itinerary", "Click a start, a destination and some stops on the map.")
        self.stops = self.table("stops", STOPS)
        self.car_parks = CarParkTable(partial(host.jobs.start, "table errands car parks"))
        self.car_parks.editor.shown_map = self.stops.shown_map
        self.tabs |= {"Itinerary": self.itinerary, "Stops": self.stops, "Car parks": self.car_parks}
        adding = row(label("Add", "muted"), self.adds, spacing=8)
        adding.setStretch(1, 1)
        rules = column(self.rules, self.departure, spacing=5)
        self.lay_out(self.ends, adding, self.selection, section("What to save", self.weights), rules)
        self._connect()

    def _connect(self) -> None:
        self.ends.typed.connect(lambda index, place: self._put((START, DESTINATION)[index], place))
        self.ends.reversed.connect(self._reverse)
        self.ends.via_wanted.connect(self._type_a_stop)
        self.adds.chosen.connect(lambda _: self.refresh())
        self.weights.edited.connect(self._edit_weights)
        self.weights.released.connect(lambda: self.host.session.history.end_gesture())
        self.selection.parking_chosen.connect(lambda park: self._set_parking(self.selected, park))
        self.selection.times.edited.connect(self._edit_stop)
        self.selection.times.refused.connect(super().complain)
        self.departure.edited.connect(self.edit_value)
        self.selection.shifted.connect(self._shift)
        self.selection.removed.connect(lambda: self._remove(self.selected))
        self.selection.closed.connect(lambda: self.select(None))
        self.itinerary.row_selected.connect(lambda row: self._select_from_table(self._visited(row)))
        self.stops.row_selected.connect(lambda row: self._select_from_table(PlaceRef("stop", row)))
        self.car_parks.editor.row_selected.connect(
            lambda row: self._select_from_table(PlaceRef("car park", row))
        )
        self.car_parks.editor.edited.connect(self._edit_car_parks)
        self.car_parks.reset.connect(self._use_the_maps_car_parks)

    def delete_selected(self) -> None:
        self._remove(self.selected)

    # Solving, off the GUI thread.

    def example(self, network: Network, monitor: Monitor) -> Errands:
        return example_errands(network.map)

    def present(self, inputs: Errands, plan: Plan | None, network: Network, monitor: Monitor) -> View:
        return make_view(measurer_of(network), inputs, plan, monitor)

    def replans(self, inputs: Errands, method: str) -> bool:
        """Only a search that would use up a time limit waits to be asked."""
        is_short = inputs.keep_order or (method != "local-search" and len(inputs.stops) <= ALWAYS_STOPS)
        return is_short or self.state.effort.time_limit_s is None

    # Showing.

    def missing(self, inputs: Errands) -> str:
        if self.adds.value == "car park" and not (inputs.start and inputs.destination):
            return "Click the map to add a car park. Choose Stop to click the start and the destination."
        if not inputs.start:
            return "Click the map where the drive starts, or load the example."
        return "" if inputs.destination else "Click the map where the drive ends."

    def ready_hint(self) -> str:
        return f"Click the map to add {_ADDED[self.adds.value]}. Drag a marker to move it."

    def show_inputs(self, inputs: Errands) -> None:
        self.weights.show_weights(inputs.weights)
        self.departure.show_inputs(inputs)
        self.car_parks.show_rows(inputs.car_parks, self.view)

    def figures(self, view: View) -> Figures | None:
        return texts.figures(view, view.solution.plan) if view.solution else None

    def comparison_row(self, plan: Plan) -> Row:
        return texts.comparison_row(plan)

    def show_view(self, view: View | None) -> None:
        solution, places = (view.solution, view.places) if view else (None, {})
        self.itinerary.show_rows(*texts.itinerary(solution))
        ends = (START, self.inputs.start), (DESTINATION, self.inputs.destination)
        self.ends.show_titles([places[ref].where if ref in places else text for ref, text in ends])
        self.stops.set_place_titles({place.text: place.where for place in places.values()})
        self.stops.set_row_notes(view.faults_of("stop") if view else {})
        self.car_parks.show_rows(self.inputs.car_parks, view)
        self.set_backdrop(quiet=view is not None)
        self._show_selection()
        journey = solution.journey if solution else None
        self.animate(Animation(journey.seconds, self._show_moment, journey.step) if journey else None)
        if solution and (notes := texts.notes(solution)):
            self.notice.tell("\n".join(notes), "info")
        elif view:  # no solve tells of a wrong start while there is no destination
            self.notice.tell(
                "\n".join(f"The {end.kind}: {view.faults[end]}" for end, _ in ends if end in view.faults)
            )

    def _show_moment(self, share: float) -> str:
        basemap, solution = self.host.stage.canvas.basemap, self.view and self.view.solution
        moment = solution.journey.at(share, basemap.projection) if solution and basemap else None
        if self._scene:
            self.draw(self._scene.drawing(moment))
        return moment.caption if moment else solution.journey.last_caption if solution else ""

    def _draw_scene(self) -> None:
        self._scene = self.view and Scene(self.view, self._shown_selection, self._range[1], self._held)
        self._show_moment(self.host.stage.player.share if self.is_active else 1.0)

    def fit(self, rows: Any = None, only_if_hidden: bool = False) -> None:
        """By default the errands, and not every car park of the map."""
        super().fit(self._scene.extent if rows is None and self._scene else rows, only_if_hidden)

    def complain(self, error: RoutescopeError) -> None:
        view = self.view
        if isinstance(error, UnservedError):
            self.notice.tell(str(error), "error", self._remedies(error))
        elif isinstance(error, ClashError):
            self.notice.tell(str(error), "error")
            self._mark_clash(error.stops)
        elif view and view.errands == self.inputs and view.faults.keys() > {START, DESTINATION}:
            elsewhere = (
                f"The start, the destination and more of these errands are not on {view.networks.map.name}."
            )
            self.notice.tell(elsewhere, "info", [("Clear them", self.clear)])
        else:
            super().complain(error)

    def _mark_clash(self, rows: tuple[int, ...]) -> None:
        if self.view and self.view.errands == self.inputs:
            self.view.faults.update({PlaceRef("stop", row): self.notice.text for row in rows})
            self.stops.set_row_notes(self.view.faults_of("stop"))
            self._draw_scene()

    def _remedies(self, error: UnservedError) -> list[Remedy]:
        errands, remedies = self.inputs, list[Remedy]()
        if error.enough_walk_m <= _MOST_WALK_M:
            walk_m = 10 * math.ceil(error.enough_walk_m / 10)
            longer = replace(errands, max_walk_m=walk_m)
            remedies.append((f"Allow {walk_m:,} m", partial(self.edit, longer, "Allow a longer walk")))
        driven = errands
        for ref in (editing.target_ref(errands, target) for target in error.reasons):
            driven = editing.with_parking(driven, ref, False)
        if driven != errands:
            remedies.append(("Drive through", partial(self.edit, driven, "Drive through")))
        if self.view and any(lot.point is None for lot in self.view.lots):
            remedies.append(("Use the map's car parks", self._use_the_maps_car_parks))
        return remedies

    # The selection.

    def select(self, ref: PlaceRef | None) -> None:
        self.selected = ref
        self._show_selection()

    @property
    def _shown_selection(self) -> PlaceRef | None:
        """The view may be one edit behind, and an undo may have taken the place away."""
        view, ref = self.view, self.selected
        is_there = view and ref and editing.has(replace(view.errands, car_parks=view.car_parks), ref)
        return ref if is_there else None

    def _select_from_table(self, ref: PlaceRef | None) -> None:
        self.select(ref if ref and ref.row >= 0 else None)
        self.fit(
            [(each.x, each.y) for each in self.drawings[0].markers if each.key == ref], only_if_hidden=True
        )

    def _visited(self, row: int) -> PlaceRef | None:
        visits = self.view.solution.plan.visits if self.view and self.view.solution else ()
        return editing.target_ref(self.view.errands, visits[row].stop) if 0 <= row < len(visits) else None

    def _show_selection(self) -> None:
        ref = self._shown_selection
        self._follow_range(ref)
        self.selection.show_place(self.view, ref, self._range[1])
        rows = range(len(self.itinerary.rows)) if ref else ()
        self.itinerary.select_row(next((row for row in rows if self._visited(row) == ref), -1))
        for editor, kind in ((self.stops, "stop"), (self.car_parks.editor, "car park")):
            if not editor.model.has_new_row:
                editor.select_row(ref.row if ref and ref.kind == kind else -1)
        self._draw_scene()

    def _follow_range(self, ref: PlaceRef | None) -> None:
        view = self.view
        if ref is None or ref not in view.places or not editing.parks_at(view.errands, ref):
            self.host.jobs.drop(_RANGE_LANE)
            self._range = None, None
            return
        asked = ref, view.networks, view.car_parks, view.places[ref].spot, view.errands.max_walk_m

        def done(found: Range) -> None:
            self._range = asked, found
            self._show_selection()

        if asked != self._range[0]:
            self._range = asked, None
            self.host.jobs.start(_RANGE_LANE, partial(find_range, view, ref), done, self.complain)

    # Edits.

    def _ref_at(self, pick: Pick) -> PlaceRef | None:
        """On a diagram a pin stands beside its vertex, and both have its menu."""
        if isinstance(pick.key, PlaceRef):
            return pick.key
        places = self.view.places if self.view and self.view.networks.map.is_abstract and pick.on_node else {}
        return next((ref for ref, place in places.items() if place.spot.node == pick.node), None)

    def clicked(self, pick: Pick) -> None:
        if isinstance(pick.key, PlaceRef):
            self.select(None if pick.key == self.selected else pick.key)
        elif self.adds.value == "car park" or (self.inputs.start and self.inputs.destination):
            self._add(self.adds.value, pick)
        else:
            self._put_at(DESTINATION if self.inputs.start else START, pick)

    def dragged(self, key: Hashable, pick: Pick, finished: bool) -> None:
        if isinstance(key, PlaceRef):
            self._held, self.selected = None if finished else (key, pick.x, pick.y), key
            self._put_at(key, pick, "drag")
            self._draw_scene()

    def menu(self, pick: Pick) -> list[Remedy]:
        if (ref := self._ref_at(pick)) is None:
            return [
                ("Start here", partial(self._put_at, START, pick)),
                ("End here", partial(self._put_at, DESTINATION, pick)),
                *((f"Add {what} here", partial(self._add, kind, pick)) for kind, what in _ADDED.items()),
            ]
        entries: list[Remedy] = []
        if ref.kind == "car park":
            entries.append(("Edit this car park", partial(self._edit_in_table, ref)))
        elif ref != START and editing.has(self.inputs, ref):
            parks = editing.parks_at(self.inputs, ref)
            entries.append(
                ("Drive through" if parks else "Park and walk", partial(self._set_parking, ref, not parks))
            )
        return [*entries, (f"Remove this {ref.kind}", partial(self._remove, ref))]

    def dropped(self, path: Path) -> bool:
        (self.car_parks.editor if self.car_parks.isVisible() else self.stops).import_file(path)
        return True

    def _editable(self, kind: str) -> Errands:
        """Before a car park of the map's is changed, they all become the user's own."""
        if kind != "car park" or self.host.stage.map is None:
            return self.inputs
        return replace(self.inputs, car_parks=car_parks_of(self.inputs, self.host.stage.map))

    def _change(
        self,
        ref: PlaceRef | None,
        change: Callable[[Errands, PlaceRef], Errands],
        verb: str,
        gesture: str = "",
    ) -> None:
        if ref and (ref in (START, DESTINATION) or editing.has(self._editable(ref.kind), ref)):
            self.edit(change(self._editable(ref.kind), ref), f"{verb} the {ref.kind}", gesture)

    def _put(self, ref: PlaceRef, place: str, gesture: str = "") -> None:
        self._change(ref, partial(editing.moved, place=place), "Place", gesture)

    def _put_at(self, ref: PlaceRef, pick: Pick, gesture: str = "") -> None:
        if place := self.place_at(pick):
            self._put(ref, place, gesture)

    def _set_parking(self, ref: PlaceRef | None, park: bool) -> None:
        self._change(ref, partial(editing.with_parking, park=park), "Park at" if park else "Drive through")

    def _edit_stop(self, key: str, value: Any) -> None:
        if self.selected and self.selected.kind == "stop":
            self._change(
                self.selected, partial(editing.with_stop, **{key: value}), "Time", f"{key} {self.selected}"
            )

    def _remove(self, ref: PlaceRef | None) -> None:
        if ref:
            self.select(None)
            self._change(ref, editing.without, "Remove")

    def _shift(self, by: int) -> None:
        if (ref := self.selected) and editing.has(self.inputs, other := PlaceRef("stop", ref.row + by)):
            self.selected = other
            self._change(ref, lambda errands, _: editing.swapped(errands, ref.row, other.row), "Reorder")

    def _add(self, kind: str, pick: Pick) -> None:
        if (place := self.place_at(pick)) is None:
            return
        errands = self._editable(kind)
        try:
            if kind == "car park":
                rows = errands.car_parks or ()
                errands, self.selected = (
                    replace(errands, car_parks=(*rows, CarPark(place))),
                    PlaceRef("car park", len(rows)),
                )
            else:
                stops = (*errands.stops, Stop(place, park=kind == "park"))
                errands, self.selected = replace(errands, stops=stops), PlaceRef("stop", len(stops) - 1)
        except InputError as error:
            self.complain(error)
        else:
            self.edit(errands, f"Add {_ADDED[kind]}")

    def _reverse(self) -> None:
        errands = self.inputs
        self.select(None)
        self.edit(
            replace(errands, start=errands.destination, destination=errands.start, stops=errands.stops[::-1]),
            "Reverse the drive",
        )

    def _type_a_stop(self) -> None:
        self.show_tab("Stops")
        self.stops.add_row()

    def _edit_in_table(self, ref: PlaceRef) -> None:
        self.show_tab("Car parks")
        self.select(ref)
        self.car_parks.editor.setFocus()

    def _edit_car_parks(self, rows: tuple[CarPark, ...] | None, description: str) -> None:
        self.edit(replace(self.inputs, car_parks=rows), description)

    def _use_the_maps_car_parks(self) -> None:
        self._edit_car_parks(None, "Use the map's car parks")

    def _edit_weights(self, weights: Weights, by_slider: bool) -> None:
        self.edit(replace(self.inputs, weights=weights), "Change the weights", "weights" * by_slider)
