"""The Trips mode: it joins the panel, the map and the tabs, and keeps which trip and city are selected."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from routescope.core import wording
from routescope.core.errors import InputError, NoAnswerError, RoutescopeError
from routescope.core.formats.tables import TableOptions
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.trips import editing
from routescope.core.trips.editing import END, HOME
from routescope.core.trips.example import EXAMPLE_MAP, WORLD_MAP, example_inputs
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import VISITS, Traveller
from routescope.core.trips.io.calendar_file import CALENDAR_SUFFIX, write_calendar
from routescope.core.trips.io.report import trip_report
from routescope.core.trips.plan import Plan, money
from routescope.core.trips.problem import DayKindError, TripProblem
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.exports.writing import write_result
from routescope.gui.modes.base import Host
from routescope.gui.modes.planning.mode import PlannerMode
from routescope.gui.modes.trips import texts
from routescope.gui.modes.trips.panel import Inputs
from routescope.gui.modes.trips.playback import Playback
from routescope.gui.modes.trips.pricing import Pricing
from routescope.gui.modes.trips.results import Results
from routescope.gui.modes.trips.scene import City, Scene
from routescope.gui.modes.trips.seeds import SeedTrials
from routescope.gui.modes.trips.view import View, make_view
from routescope.gui.shell.player import Animation
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.result_table import Row

_REPLANS_UP_TO = 10  # cities
_RELABEL_MS = 120
Change = Callable[[Traveller], Traveller]


class TripsMode(PlannerMode):
    key = "trips"
    export_suffixes = (".csv", CALENDAR_SUFFIX, ".xlsx", ".pdf", ".geojson", ".gpx")
    convergence_title = "Price"
    comparison_header = texts.COMPARISON_HEADER

    _assumed = Signal(str)  # by an export, on its worker

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.choice = 0  # which of the plan's trips shows
        self.selected: int | None = None  # the row of a city
        self._scene: Scene | None = None
        self._scale = 0.0  # for which the scene's labels were laid out
        self._playback: Playback | None = None
        self._trips: object = None  # of the plan that shows
        self._wants_world = False
        self._relabel = QTimer(self, singleShot=True, interval=_RELABEL_MS)

        self.fields = Inputs(host.jobs, self.place_field, self.form)
        self.results, self.pricing = Results(self), Pricing(host.jobs, self)
        self.cities, self.seeds = self.table("visits", VISITS), SeedTrials(self._try_seeds, host.jobs)
        self.tabs |= {
            "Calendar": self.results.calendar,
            "Itinerary": self.results.itinerary,
            "Cheapest trips": self.results.trips,
            "Price by day": self.pricing.chart,
            "Cities": self.cities,
        }
        self.lay_out(*self.fields.parts, options=(self.fields.rules, self.fields.generated))
        self.tabs["Over seeds"] = self.seeds
        self._connect()

    def _connect(self) -> None:
        fields, canvas = self.fields, self.host.stage.canvas
        fields.fares.opened.connect(self._take_fares)
        fields.fares.generation_wanted.connect(
            partial(self._change, editing.on_generated_fares, "Generate fares")
        )
        fields.fares.failed.connect(self.complain)
        fields.home.chosen.connect(self._set_home)
        fields.end.chosen.connect(self._set_end)
        fields.rates.edited.connect(self._set_rate)
        fields.fares.world_wanted.connect(self.load_world_example)
        fields.adding.chosen.connect(self._add_typed)
        fields.cities.chosen.connect(lambda row: self._choose(self.choice, row))
        fields.cities.days_changed.connect(self._set_days)
        fields.cities.removed.connect(self._remove)
        fields.cities.all_wanted.connect(partial(self.show_tab, "Cities"))
        fields.dates.edited.connect(self.edit_value)
        fields.generated.edited.connect(self.edit_value)
        self.cities.row_selected.connect(lambda row: self._choose(self.choice, row if row >= 0 else None))
        self.results.chosen.connect(self._choose)
        self.pricing.priced.connect(self._take_prices)
        self.pricing.chart.day_chosen.connect(self._leave_on)
        self._assumed.connect(self._tell_assumption)
        self._relabel.timeout.connect(self._follow_zoom)
        canvas.view_changed.connect(self._relabel.start)

    def delete_selected(self) -> None:
        self._remove(self.selected)

    @property
    def example_map(self) -> str:  # type: ignore[override]
        is_open = self.host.session.document.map.source == WORLD_MAP
        return WORLD_MAP if self._wants_world or is_open else EXAMPLE_MAP

    def load_world_example(self) -> None:
        self._wants_world = True
        self.load_example()
        self._wants_world = False

    # Off the GUI thread.

    def example(self, network: Network, monitor: Monitor) -> Traveller:
        return example_inputs(network.map)

    def present(self, inputs: Traveller, plan: Plan | None, network: Network, monitor: Monitor) -> View:
        return make_view(inputs, plan, network.map, monitor)

    def write_plan(
        self, path: Path, inputs: Traveller, plan: Plan, network: Network, monitor: Monitor
    ) -> object:
        choice = min(self.choice, len(plan.trips) - 1)
        if path.suffix.lower() != CALENDAR_SUFFIX:
            return write_result(path, trip_report(plan, choice))
        if assumed := write_calendar(path, plan, choice):
            self._assumed.emit(" ".join(assumed))
        return None

    def comparison_row(self, plan: Plan) -> Row:
        return texts.comparison_row(plan)

    # Following the document.

    def uses_map(self, inputs: Traveller) -> bool:
        return inputs.generated is not None and not inputs.fares_file

    def replans(self, inputs: Traveller, method: str) -> bool:
        return method == "auto" and len(inputs.visits) <= _REPLANS_UP_TO

    def missing(self, inputs: Traveller) -> str:
        if not (inputs.fares_file or inputs.generated):
            is_air = self.network is not None and self.network.map.is_air
            return f"Open a file of fares, {'click your home airport, ' * is_air}or load the example."
        if not inputs.home:
            return "Click the airport of your home."
        return "" if inputs.visits else "Click the airports of the cities to see."

    def ready_hint(self) -> str:
        return "Click an airport to add its city. Right-click a city to pin or remove it."

    def refresh(self) -> None:
        super().refresh()
        inputs, state = self.inputs, self.state
        self.pricing.follow(state.plan, self._builder)
        self.seeds.keep_only(
            (inputs, state.effort, self.uses_map(inputs) and self.host.session.document.basis)
        )
        self.seeds.button.setEnabled(self.solve_button.isEnabled())

    @property
    def _builder(self) -> Callable[[Monitor], TripProblem] | None:
        return partial(self.build_problem, self.inputs, self.network) if self.network else None

    def _try_seeds(self) -> None:
        if build := self._builder:
            effort = self.state.effort
            self.seeds.run(
                build, replace(effort, time_limit_s=effort.time_limit_s or self.comparison_limit_s)
            )

    def _take_prices(self, plan: Plan) -> None:
        session = self.host.session
        session.amend(session.document.with_mode(self.key, replace(self.state, plan=plan)))

    # Showing.

    def show_inputs(self, inputs: Traveller) -> None:
        if self.selected not in editing.places_of(inputs):
            self.selected = None
        self.fields.show(inputs, self.view, self.choice, self.selected)

    def figures(self, view: View) -> Figures | None:
        return texts.figures(view.plan, self.choice) if view.plan else None

    def show_view(self, view: View | None) -> None:
        trips = view and view.plan and view.plan.trips
        is_new, self._trips = trips is None or trips is not self._trips, trips
        if view:
            self.set_backdrop(view.backdrop, bool(view.inputs.visits), not view.airports, view.spots)
        else:
            self.set_backdrop()
        if is_new:
            self.choice = 0
        self._show_trip(is_new)
        if view:
            self.cities.set_row_notes({row: each.fault for row, each in view.places.items() if each.fault})
            self._tell_of(view)

    def _show_trip(self, is_new: bool) -> None:
        plan = self.view and self.view.plan
        self.results.show_view(self.view, self.choice)
        if is_new:
            self._playback = playback = plan and Playback(plan.trips[self.choice], plan.dated)
        self._show_selection()
        if is_new:
            self.animate(Animation(playback.seconds, self._show_moment, playback.step) if playback else None)

    def _show_selection(self) -> None:
        self.fields.show(self.inputs, self.view, self.choice, self.selected)
        self.results.select(self.selected)
        if not self.cities.model.has_new_row:
            self.cities.select_row(-1 if self.selected is None else max(self.selected, -1))
        self._draw_scene()

    def _draw_scene(self) -> None:
        self._scale = self.host.stage.canvas.target.scale
        self._scene = self.view and Scene(self.view, self.choice, self.selected, self._scale)
        self._show_moment(self.host.stage.player.share if self.is_active else 1.0)

    def _follow_zoom(self) -> None:
        if self.is_active and self.host.stage.canvas.target.scale != self._scale:
            self._draw_scene()

    def _show_moment(self, share: float) -> str:
        plan = self.view and self.view.plan
        moment = self._playback.at(share) if plan and self._playback else None
        self.draw(self._scene.drawing(moment) if self._scene else Drawing())
        self.results.calendar.set_now(60 * moment.minute if moment else None)
        if moment or not plan:
            return moment.caption if moment else ""
        trip = plan.trips[self.choice]
        return f"{trip.legs[-1].city if trip.start else 'Home'}, for {money(trip.total, plan.currency)}"

    def _tell_of(self, view: View) -> None:
        notes = [*map(plain_text, view.warnings), *(view.plan.notes if view.plan else ())]
        if view.not_drawn:
            notes.append(f"Not drawn, for lack of a known position: {wording.listing(view.not_drawn, 12)}.")
        if view.fault:
            self.notice.tell(plain_text(view.fault), "error", [("Open fares…", self.fields.fares.choose)])
        elif faults := [place.fault for place in view.places.values() if place.fault]:
            self.notice.tell("\n".join(faults[:3]))
        elif notes:
            self.notice.tell("\n".join(notes), "warning" if view.warnings else "info")
        elif not (view.airports or view.supply):
            remedies = [("Open fares…", self.fields.fares.choose), ("Load example", self.load_example)]
            self.notice.tell(
                "A trip needs fares: a file of yours, or generated ones on an air map.", "info", remedies
            )

    def _tell_assumption(self, text: str) -> None:
        self.notice.tell(f"{text} Set the date of day 0 for another.", "info")

    def complain(self, error: RoutescopeError) -> None:
        if isinstance(error, InputError) and error.file and self.view and self.view.fault:
            return  # it is told already, with its remedy
        super().complain(error)
        if isinstance(error, NoAnswerError | DayKindError):
            remedies = [
                (title, partial(self.edit, looser, title))
                for title, looser in editing.loosenings(self.inputs)
            ]
            self.notice.tell(self.notice.text, "error", remedies)

    def _choose(self, choice: int, row: int | None) -> None:
        """From a table or the panel, so the map must bring it into view."""
        is_other, self.choice, self.selected = choice != self.choice, choice, row
        if is_other:
            self._show_trip(True)
            self.card.show_figures(self.figures(self.view))
        else:
            self._show_selection()
        if self._scene and row is not None:
            self.fit(self._scene.extent_of(row), only_if_hidden=True)

    # The mouse.

    def _airport_at(self, pick: Pick) -> str | None:
        map, view = self.host.stage.map, self.view
        code = map.node_id(pick.node) if map and map.is_air and pick.on_node else None
        return code if view and code in view.airports else None

    def _city_at(self, pick: Pick) -> int | None:
        """Its marker, its airport, or the arc that leads to it."""
        if isinstance(pick.key, City):
            return pick.key.row
        if code := self._airport_at(pick):
            return self.view.row_of(code)
        return self._scene.leg_at(pick) if self._scene else None

    def describe(self, pick: Pick) -> str:
        if code := self._airport_at(pick):
            airport = self.view.airports[code]
            offer = "Click to add it to the trip" if self.inputs.home else "Click to make it home"
            lines = [f"{code} {airport.name}", airport.city, offer * (self.view.row_of(code) is None)]
            return "\n".join(filter(None, lines))
        row = self._scene.leg_at(pick) if self._scene else None
        return self._scene.leg_tip(row) if self._scene and row is not None else ""

    def clicked(self, pick: Pick) -> None:
        row, code = self._city_at(pick), self._airport_at(pick)
        if row is not None or code is None:
            self.selected = None if row == self.selected else row
            self._show_selection()
        elif not self.inputs.home:
            self._set_home(code)
        elif pick.shift and self.selected is not None:
            self._add_airport(self.selected, code)
        else:
            self._add(code)

    def menu(self, pick: Pick) -> list[Remedy]:
        row, code, places = self._city_at(pick), self._airport_at(pick), self.view.places if self.view else {}
        if row is not None and row in places and row in editing.places_of(self.inputs):
            pins = [
                (title, partial(self.edit, pinned, title)) for title, pinned in editing.pins(self.inputs, row)
            ]
            return [*pins, (f"Remove {places[row].name}", partial(self._remove, row))]
        if code is None:
            return []
        entries: list[Remedy] = [
            (f"Visit {code}", partial(self._add, code)),
            (f"Make {code} home", partial(self._set_home, code)),
            (f"End the trip at {code}", partial(self._set_end, code)),
        ]
        if (near := self.view.city_near(code)) is not None:
            entries.append(
                (f"Use {code} for {places[near].name} too", partial(self._add_airport, near, code))
            )
        return entries

    def dropped(self, path: Path) -> bool:
        if self.cities.isVisible():
            self.cities.import_file(path)
        else:
            self.fields.fares.open(path, TableOptions())
        return True

    # Edits.

    def _change(self, change: Change, description: str, gesture: str = "") -> None:
        """On an air map, a trip that has no fares gets generated ones."""
        inputs = self.inputs
        if not inputs.fares_file and self.network and self.network.map.is_air:
            inputs = editing.on_generated_fares(inputs)
        self._edit_or_refuse(partial(change, inputs), description, gesture)

    def _take_fares(self, fares: Fares, file: str, options: TableOptions) -> None:
        inputs = self.inputs
        if fares.home:
            self.solve_next()
        self._edit_or_refuse(partial(editing.on_fares, inputs, fares, file, options), "Open fares")
        if self.inputs == inputs:  # the same file again, which may have changed
            self.solve()

    def _set_home(self, place: str) -> None:
        self._change(lambda inputs: replace(inputs, home=place), "Choose the home")

    def _set_end(self, place: str) -> None:
        self._change(lambda inputs: replace(inputs, end=place), "Choose the end")

    def _set_rate(self, currency: str, rate: float | None) -> None:
        self._change(partial(editing.with_rate, currency=currency, rate=rate), "Change a rate", currency)

    def _add(self, place: str) -> None:
        self.selected = len(self.inputs.visits)
        self._change(partial(editing.with_city, place=place), "Add a city")

    def _add_typed(self, place: str) -> None:
        self.fields.adding.clear()
        if place:
            self._add(place)

    def _add_airport(self, row: int, code: str) -> None:
        self._change(partial(editing.with_airport, row=row, code=code), "Add an airport")

    def _set_days(self, row: int, days: int) -> None:
        self._change(partial(editing.with_days, row=row, days=days), "Change the days", f"days {row}")

    def _remove(self, row: int | None) -> None:
        if row is not None:
            self.selected = None
            what = {HOME: "the home", END: "the end"}.get(row, "a city")
            self._change(partial(editing.without, row=row), f"Remove {what}")

    def _leave_on(self, day: str) -> None:
        self.solve_next()
        self._change(
            lambda inputs: replace(inputs, leave_from=day, leave_until=day), "Choose the day to leave"
        )
