"""The panel's inputs: the demand, the aircraft and the weather reports."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from routescope.core import wording
from routescope.core.flights.inputs import MAX_DETOUR, MAX_PAIRS, MAX_SEATS, MIN_SEATS, Airline
from routescope.gui.dialogs.files import choose_file
from routescope.gui.modes.flights.fleet_panel import FleetPanel
from routescope.gui.widgets.basics import ElidedLabel, Part, label, row, tool_button
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.form import Fold, Form
from routescope.gui.widgets.place_field import PlaceField

METAR_SUFFIXES = (".txt", ".metar")
_MOST_HOURS = 48


class Inputs(QObject):
    """`parts` and `options` are for `lay_out`."""

    reports_chosen = Signal(str)  # a file, or nothing

    def __init__(self, form: Callable[[], Form], hub: PlaceField, parent: QObject) -> None:
        super().__init__(parent)
        self.source = Segments("Demand", {"generated": "Generated", "table": "Table"})
        self.airline, self.gravity, self.limits = form(), form(), form()
        self.hub = self.airline.place("hub", "Hub", hub)
        self._fill_airline(self.airline)
        self.gravity.number("gravity.pairs", "Pairs of airports", 2, MAX_PAIRS, step=100, tip="At most.")
        self.gravity.number("gravity.mean_passengers", "Mean passengers of a pair", 1, 10_000, step=10)
        self.gravity.number("gravity.seed", "Seed of the demand", 0, 2**31 - 1)
        self.gravity.number(
            "gravity.fare_per_km", "Fare for a kilometre", 0, 1e6, "", 3, 0.01, none="No fares"
        )
        self.fleet = FleetPanel(form)
        self.gravity_fold = Fold("Generated demand", self.gravity)
        self.file = ElidedLabel("small")
        self.choose = tool_button("Read METAR reports…", self._choose, "folder-open", "link")
        self.forget = tool_button("Use no reports", lambda: self.reports_chosen.emit(""), "x")
        self._fill_limits(self.limits)
        reports = row(self.choose, self.file, self.forget)
        reports.setStretch(1, 1)
        self.weather_fold = Fold("Weather reports", reports, self.limits)
        demand = row(label("Demand"), self.source, spacing=8)
        self.source.setFixedWidth(hub.minimumWidth())
        self.parts: list[Part] = [demand, self.airline, self.gravity_fold, self.fleet.fold, self.weather_fold]

    @staticmethod
    def _fill_airline(form: Form) -> None:
        form.number("seats", "Seats", MIN_SEATS, MAX_SEATS, step=10)
        longer = "A longer link is not flown."
        form.number("fuel_hours", "Fuel", 0.5, _MOST_HOURS, "h", 2, tip=longer)
        form.number("shift_hours", "Crew's shift", 0.5, _MOST_HOURS, "h", 2, tip=longer)
        detour = "Times a passenger's quickest journey."
        form.number("max_detour", "Longest detour", 1, MAX_DETOUR, "×", 2, 0.1, tip=detour)
        dropped = "Emptier rotations are dropped, for the most passengers per flight hour."
        load = form.number("min_load", "Minimum load", 0, 100, "%", step=5, per_unit=0.01, tip=dropped)
        load.setSpecialValueText("Carry all")

    @staticmethod
    def _fill_limits(form: Form) -> None:
        form.number("weather_limits.wind_kt", "Close in wind above", 0, 300, "kt", 1, 5)
        form.number("weather_limits.gust_kt", "Close in gusts above", 0, 300, "kt", 1, 5)
        form.number("weather_limits.visibility_m", "Close in visibility below", 0, 20_000, "m", 1, 50)
        form.number("weather_limits.ceiling_ft", "Close under a ceiling below", 0, 20_000, "ft", 1, 100)
        form.check("weather_limits.close_in_thunderstorms", "Close in a thunderstorm")

    def show_inputs(self, airline: Airline) -> None:
        self.source.set_value("generated" if airline.demand is None else "table")
        rows = "" if airline.demand is None else f" ({wording.count(len(airline.demand), 'row')})"
        self.source.set_tips({"generated": "By a gravity model.", "table": f"In the Demand tab{rows}."})
        self.gravity_fold.setVisible(airline.demand is None)
        self.hub.show_place(airline.hub)
        self.fleet.show_inputs(airline)
        self.airline.set_row_visible("seats", not airline.fleet)
        has_ranges = bool(airline.fleet) and all(own.fuel_hours or own.range_km for own in airline.fleet)
        self.airline.set_row_visible("fuel_hours", not has_ranges)
        self.file.setText(Path(airline.metar_file).name)
        self.forget.setVisible(bool(airline.metar_file))

    def _choose(self) -> None:
        if path := choose_file(self.choose, "Read METAR reports", "METAR reports", METAR_SUFFIXES):
            self.reports_chosen.emit(str(path))
