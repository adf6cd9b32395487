"""The Flights mode: it joins the panel, the map and the tables, and keeps what is selected."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer

from routescope.core.crewing import crews_for, write_timetable
from routescope.core.errors import RoutescopeError
from routescope.core.flights.example import EXAMPLE, EXAMPLE_FLEET, EXAMPLE_MAP, WORLD_EXAMPLE, WORLD_MAP
from routescope.core.flights.inputs import DEMAND, FLEET, Airline, Demand
from routescope.core.flights.io.demand import generated_demand
from routescope.core.flights.io.weather import holds_metar
from routescope.core.flights.plan import Plan
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.reports.writing import TABLE_SUFFIXES
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.project.document import ModeState
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.modes.base import Export, Host
from routescope.gui.modes.flights import texts
from routescope.gui.modes.flights.panel import Inputs
from routescope.gui.modes.flights.playback import Playback
from routescope.gui.modes.flights.rotations_tab import RotationsTab
from routescope.gui.modes.flights.scene import drawing_of, most_passengers
from routescope.gui.modes.flights.selection import Selection
from routescope.gui.modes.flights.statistics_tab import StatisticsTab
from routescope.gui.modes.flights.timetable_tab import TimetableTab
from routescope.gui.modes.flights.trade_off_tab import TradeOffTab
from routescope.gui.modes.flights.view import View, make_view
from routescope.gui.modes.flights.without_closures import PlanWithoutClosures
from routescope.gui.modes.planning.mode import PlannerMode
from routescope.gui.shell.player import Animation
from routescope.gui.tables.choosers import choose_table
from routescope.gui.widgets.basics import button, row
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.result_table import ResultTable, Row

_LINK_PIXELS = 5


class FlightsMode(PlannerMode):
    key = "flights"
    convergence_title = "Flight hours"
    comparison_header = texts.COMPARISON_HEADER
    comparison_limit_s = None

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.selection = Selection()
        self._selected_in: Plan | None = None
        self._scenes: list[Drawing] = [Drawing()]
        self._unclosed = PlanWithoutClosures(host.jobs, self._show_comparisons)

        self.fields = Inputs(self.form, self.place_field("Hub", "None: between all airports"), self)
        self.rotations, self.statistics, self.trade_off = RotationsTab(), StatisticsTab(), TradeOffTab()
        self.airports = ResultTable("Airports", "Plan, to see each airport's flights and crews.")
        self.timetable, self.links = (
            TimetableTab(),
            ResultTable("Links", "Plan, to see what each link earns."),
        )
        self.unserved = ResultTable("Unserved passengers")
        self.demand, self.fleet = self.table("demand", DEMAND), self.table("fleet", FLEET)
        self.tabs |= {
            "Timetable": self.timetable,
            "Rotations": self.rotations,
            "Airports": self.airports,
            "Links": self.links,
            "Unserved": self.unserved,
            "Statistics": self.statistics,
            "Minimum load": self.trade_off,
            "Demand": self.demand,
            "Fleet": self.fleet,
        }
        self.lay_out(*self.fields.parts)
        self.crews_button = button("Plan the crews", self._plan_crews)
        self.crews_button.setToolTip("Hand the timetable to Crews, with the hub as their base.")
        self.crews_button.hide()
        self.footer.removeWidget(self.solve_button)
        self.footer.addLayout(row(self.solve_button, self.crews_button))
        self._all_tabs = dict(self.tabs)
        self._show_tabs(self.inputs)
        self._connect()

    def _connect(self) -> None:
        self.fields.fleet.edit.clicked.connect(self._edit_fleet)
        self.fields.fleet.open.clicked.connect(
            lambda: choose_table(self.panel, "fleet", self.fleet.import_file)
        )
        self.timetable.selected.connect(self._select_from_table)
        self.links.row_selected.connect(
            lambda row: self._select_from_table(Selection(self.view.links[-1 - row].ends if row >= 0 else ()))
        )
        self.fields.source.chosen.connect(self._choose_source)
        self.fields.reports_chosen.connect(self._use_reports)
        self.rotations.selected.connect(self._select_from_table)
        self.airports.row_selected.connect(self._on_airport_row)
        self.unserved.row_selected.connect(self._on_unserved_row)
        self.demand.row_selected.connect(self._on_demand_row)
        self.statistics.pin_changed.connect(self._on_pin)
        self.trade_off.chosen.connect(lambda least: self.edit_value("min_load", least, "The minimum load"))

    # Solving, off the GUI thread.

    @property
    def example_map(self) -> str:  # type: ignore[override]
        """The world has an example of its own."""
        return WORLD_MAP if self.host.session.document.map.source == WORLD_MAP else EXAMPLE_MAP

    def example(self, network: Network, monitor: Monitor) -> Airline:
        return WORLD_EXAMPLE if network.map.name == BUNDLED_MAPS[WORLD_MAP] else EXAMPLE

    def present(self, inputs: Airline, plan: Plan | None, network: Network, monitor: Monitor) -> View:
        return make_view(network.map, inputs, plan)

    def replans(self, inputs: Airline, method: str) -> bool:
        """A first plan comes at once, so it follows every edit and every storm. A blank mode waits."""
        return self.state.inputs is not None

    # Showing.

    def missing(self, inputs: Airline) -> str:
        return (
            "Add or import rows in the Demand tab, or choose generated demand." if inputs.demand == () else ""
        )

    def ready_hint(self) -> str:
        if self.state.inputs is None:
            return "Click an airport to make it the hub, import a table of demand, or load the example."
        return "Click an airport or a link for its rotations. Draw a storm to see what it costs."

    def show_inputs(self, inputs: Airline) -> None:
        self.fields.show_inputs(inputs)
        self.convergence.y_title = "Cost" if inputs.has_costs else self.convergence_title
        self._show_tabs(inputs)

    def _show_tabs(self, inputs: Airline) -> None:
        """Some are there only when the inputs call for them. A new timetable comes to the front."""
        wanted = {"Timetable": inputs.wants_timetable, "Links": inputs.has_fares, "Fleet": bool(inputs.fleet)}
        wanted["Minimum load"] = bool(inputs.min_load) or not inputs.wants_timetable  # they do not all fit
        before, drawer = self.tabs, self.host.stage.drawer
        self.tabs = {title: page for title, page in self._all_tabs.items() if wanted.get(title, True)}
        if self.is_active and list(before) != list(self.tabs):
            current = "Timetable" if "Timetable" in self.tabs.keys() - before.keys() else drawer.current
            drawer.show_tabs(self.key, self.tabs)
            if current:
                drawer.open(current if current in self.tabs else "Rotations")

    def figures(self, view: View) -> Figures | None:
        return texts.figures(view, view.plan, self._unclosed_plan) if view.plan else None

    def comparison_row(self, plan: Plan) -> Row:
        return texts.comparison_row(plan)

    def ranks_by_cost(self, inputs: Airline) -> bool:
        return not inputs.may_leave_passengers

    @property
    def _unclosed_plan(self) -> Plan | None:
        return self._unclosed.plan if self.view and self.view.plan is self.state.plan else None

    def show_view(self, view: View | None) -> None:
        plan = view.plan if view else None
        if plan is not self._selected_in or view is None:
            airports = self.selection.airports
            is_there = view is not None and all(code in view.nodes for code in airports)
            self.selection, self._selected_in = Selection(airports if is_there else ()), plan
        is_covered = plan is not None or self.is_solving
        self.set_backdrop(quiet=is_covered, bare=is_covered)
        self._unclosed.follow(self.state, self.network)
        self.airports.show_rows(
            texts.AIRPORTS_HEADER, texts.airport_rows(view, plan) if view and plan else ()
        )
        self.unserved.empty_text = "Every passenger is carried." if plan else "Plan, to see who is left."
        self.unserved.show_rows(
            texts.UNSERVED_HEADER, texts.unserved_rows(view, plan) if view and plan else ()
        )
        self.links.show_rows(*texts.link_table(view, plan) if view and plan else ((), ()))
        self.timetable.show_view(view)
        self.crews_button.setVisible(bool(plan and plan.timetable and plan.rotations))
        self.demand.set_row_notes(view.faults if view else {})
        self.statistics.show_plans(view, self._unclosed_plan)
        self.trade_off.show_view(view)
        if view and view.hub and view.airline.hub == self.inputs.hub:
            self.fields.hub.show_place(view.title(view.hub))
        self.select(self.selection)
        if plan and plan.notes:
            self.notice.tell("\n".join(plan.notes), "info")

    def fit(self, rows: Any = None, only_if_hidden: bool = False) -> None:
        if rows is None and self.view:
            rows = self.view.main_places()
        super().fit(rows, only_if_hidden)

    def _show_comparisons(self) -> None:
        self.statistics.show_plans(self.view, self._unclosed_plan)
        if self.view and self._unclosed_plan:
            self.card.show_figures(self.figures(self.view))

    def _on_pin(self) -> None:
        self._show_comparisons()
        self.select(self.selection)

    def complain(self, error: RoutescopeError) -> None:
        super().complain(error)
        if self.inputs.metar_file and getattr(error, "file", None):
            self.notice.tell(self.notice.text, "error", [("Use no reports", partial(self._use_reports, ""))])

    # The selection.

    def select(self, selection: Selection) -> None:
        self.selection, view = selection, self.view
        self.rotations.show_selection(view, selection)
        self.timetable.show_selection(selection)
        links = enumerate(reversed(view.links) if view and len(selection.airports) == 2 else ())
        self.links.select_row(next((row for row, link in links if link.ends == selection.airports), -1))
        codes = list(view.airports) if view and len(selection.airports) == 1 else []
        self.airports.select_row(
            codes.index(selection.airports[0]) if set(selection.airports) & set(codes) else -1
        )
        if view is None:
            return
        panes, self._scenes = len(self._scenes), self._draw_scenes(view)
        if panes != len(self._scenes):
            QTimer.singleShot(0, self, self.fit)  # once the panes have their new widths
        rotations = selection.shown_legs(view)
        playback = Playback(view, rotations) if rotations else None
        self.draw(*self._scenes)
        self.animate(
            Animation(playback.seconds, partial(self._show_moment, playback), playback.step)
            if playback
            else None
        )

    def _draw_scenes(self, view: View) -> list[Drawing]:
        compared = self.statistics.compared
        if not (compared and compared.map is view.map and self.statistics.on_map.isChecked()):
            return [drawing_of(view, self.selection, most_passengers([view]))]
        most = most_passengers([view, compared])
        return [
            replace(drawing_of(own, selection, most), caption=texts.caption(title, own))
            for title, own, selection in (
                ("This plan", view, self.selection),
                ("Pinned", compared, Selection(self.selection.airports)),
            )
        ]

    def _show_moment(self, playback: Playback, share: float) -> str:
        aircraft, caption = playback.at(share)
        self.timetable.timeline.set_now(playback.clock_s(share))
        self.draw(replace(self._scenes[0], vehicles=aircraft), *self._scenes[1:])
        return caption

    def _select_from_table(self, selection: Selection) -> None:
        self.select(selection)
        if view := self.view:
            stops = [code for leg in selection.chosen_legs(view) for code in (leg.origin, leg.destination)]
            self.fit([view.point(code) for code in stops or selection.airports], only_if_hidden=True)

    def _on_airport_row(self, row: int) -> None:
        self._select_from_table(Selection((list(self.view.airports)[row],) if row >= 0 else ()))

    def _on_unserved_row(self, row: int) -> None:
        if row >= 0:
            left = texts.ill_served(self.view.plan)[row]
            self._select_end(left.origin, left.destination)

    def _on_demand_row(self, row: int) -> None:
        if self.view and 0 <= row < len(self.inputs.demand or ()):
            wanted = self.inputs.demand[row]
            self._select_end(wanted.origin.upper(), wanted.destination.upper())

    def _select_end(self, *ends: str) -> None:
        """The quieter end of a pair tells more about it."""
        airports = self.view.airports
        if known := [code for code in ends if code in airports]:
            self._select_from_table(Selection((min(known, key=lambda code: airports[code].flights),)))

    # The mouse.

    def _airport_at(self, pick: Pick) -> str:
        if isinstance(pick.key, str):
            return pick.key
        return self.view.map.node_id(pick.node) if self._shows_map and pick.on_node else ""

    def _link_at(self, pick: Pick) -> int:
        segment = pick.nearest(self.view.course, _LINK_PIXELS) if self._shows_map and self.view.links else -1
        return int(self.view.link_of[segment]) if segment >= 0 else -1

    @property
    def _shows_map(self) -> bool:
        return self.view is not None and self.view.map is self.host.stage.map

    def clicked(self, pick: Pick) -> None:
        code, link = self._airport_at(pick), self._link_at(pick)
        if self.view is None or self.view.plan is None:
            if code and not self.is_solving:
                self._set_hub(code)
            return
        airports = (code,) if code else self.view.links[link].ends if link >= 0 else ()
        selection = Selection() if airports == self.selection.airports else Selection(airports)
        if selection.airports and len(own := selection.rotations(self.view)) == 1:
            selection = replace(selection, rotation=own[0])
        self.select(selection)
        if selection.airports and self.host.stage.drawer.current not in ("Airports", "Links"):
            self.show_tab("Rotations")

    def describe(self, pick: Pick) -> str:
        view = self.view
        if view is None or view.plan is None:
            return ""
        if code := self._airport_at(pick):
            return texts.airport_details(view, view.plan, code)
        return texts.link_details(view, view.links[link]) if (link := self._link_at(pick)) >= 0 else ""

    def menu(self, pick: Pick) -> list[Remedy]:
        if not (code := self._airport_at(pick)):
            return []
        if code == self.view.hub:
            return [("Fly without a hub", partial(self._set_hub, ""))]
        return [(f"Make {code} the hub", partial(self._set_hub, code))]

    # Edits.

    def dropped(self, path: Path) -> bool:
        if holds_metar(path):
            self._use_reports(str(path))
            return True
        return super().dropped(path)

    def _edit_fleet(self) -> None:
        """A new fleet begins with three types to change."""
        if not self.inputs.fleet:
            self.edit(replace(self.inputs, fleet=EXAMPLE_FLEET), "Use several types")
        self.show_tab("Fleet")

    def _plan_crews(self) -> None:
        """Crews keeps the rules and the cost that it has been given."""
        session, plan = self.host.session, self.view.plan
        state = session.document.modes.get("crew") or ModeState()

        def hand_over(crews: object) -> None:
            handed = ModeState(crews, effort=state.effort, uses_map=False)
            session.edit(session.document.with_mode("crew", handed), "Plan the crews")
            self.host.plan_in("crew")

        self.host.jobs.start(
            "flights crews", lambda _: crews_for(plan, state.inputs), hand_over, self.complain
        )

    def exports(self) -> list[Export]:
        exports, plan = super().exports(), self.view.plan if self.view else None
        if exports and plan and plan.timetable and plan.rotations:
            exports.append(Export("Timetable", TABLE_SUFFIXES, lambda path, _: write_timetable(path, plan)))
        return exports

    def _set_hub(self, code: str) -> None:
        self.edit(replace(self.inputs, hub=code), "Change the hub")

    def _use_reports(self, file: str) -> None:
        if file and file == self.inputs.metar_file:
            self.solve()  # the file may hold newer reports
        self.edit(replace(self.inputs, metar_file=file), "Read weather reports" if file else "Use no reports")
        self.fields.weather_fold.button.setChecked(True)

    def _choose_source(self, source: str) -> None:
        """A table begins with the generated rows, if they have been planned."""
        airline, view = self.inputs, self.view
        self.fields.show_inputs(airline)

        def take(rows: tuple[Demand, ...]) -> None:
            if self.inputs == airline:
                self.edit(replace(airline, demand=rows), "Use a table of demand")
                self.show_tab("Demand")

        if source == "generated":
            self.edit(replace(airline, demand=None), "Generate the demand")
        elif airline.demand is not None:
            self.show_tab("Demand")
        elif view and view.plan:
            self.host.jobs.start(
                "flights demand", lambda _: generated_demand(view.map, airline), take, self.complain
            )
        else:
            take(())
