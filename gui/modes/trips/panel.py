"""The inputs of the Trips mode."""

from collections.abc import Callable

from routescope.core.trips.editing import places_of
from routescope.core.trips.inputs import MAX_CONNECTIONS, GeneratedFares, Traveller
from routescope.gui.modes.trips.city_list import CityList
from routescope.gui.modes.trips.dates import Dates
from routescope.gui.modes.trips.fares_source import FaresSource, Rates
from routescope.gui.modes.trips.view import Place, View
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import Part, boxed, column, label, row, section, tool_button
from routescope.gui.widgets.form import Form
from routescope.gui.widgets.place_field import PlaceField

_CONNECTIONS = dict(zip(range(MAX_CONNECTIONS + 1), ("Direct only", "Up to 1", "Up to 2"), strict=True))


class Inputs:
    """`bound_form` makes a form whose paths are those of the inputs."""

    def __init__(
        self, jobs: JobRunner, place_field: Callable[[str, str], PlaceField], bound_form: Callable[[], Form]
    ) -> None:
        self.fares, self.cities, self.dates = FaresSource(jobs), CityList(), Dates()
        self.home = place_field("Home", "Click an airport, or type a city")
        self.end, self.rates = place_field("End", "Home, or type a city"), Rates()
        self.end_button = tool_button("End somewhere else", self._want_end, "flag")
        self._end_row = boxed(row(label("End", "muted"), self.end, spacing=8))
        self._end_row.hide()
        self._wants_end = False
        self.adding = place_field("Add a city", "Add a city, or airports: JFK+LGA")
        self.rules, self.generated = bound_form(), Form()
        self.rules.choice("connections", "Connections", _CONNECTIONS, "Changes of plane between two cities.")
        self.rules.number(
            "min_connection_min",
            "Shortest connection",
            0,
            720,
            "min",
            step=15,
            tip="Also the shortest day trip.",
        )
        self.rules.number("max_layover_h", "Longest layover", 1, 48, "h")
        self.rules.check("full_days", "Count a day of stay as 24 hours", "Otherwise a day is a night.")
        self.rules.number("alpha", "GRASP α", 0, 1, "", 2, 0.05, tip="The share of the tickets to draw from.")
        self.rules.number("iterations", "GRASP iterations", 1, 1_000_000, step=50)
        self.generated.number("generated.seed", "Seed of the fares", 0, 2**31 - 1)
        self.generated.date("generated.first_day", "First day of the fares")
        self.generated.number("generated.days", "Days of fares", 2, GeneratedFares.MOST_DAYS, step=30)

    @property
    def parts(self) -> list[Part]:
        home = row(label("Home", "muted"), self.home, self.end_button, spacing=8)
        cities = column(home, self.cities, self.adding, self._end_row, spacing=5)
        return [column(self.fares, self.rates, spacing=6), cities, section("When", self.dates)]

    def _want_end(self) -> None:
        self._wants_end = True
        self._end_row.show()
        self.end.setFocus()

    def show(self, inputs: Traveller, view: View | None, choice: int, selected: int | None) -> None:
        """The view may be an edit behind the inputs."""
        typed = places_of(view.inputs) if view else {}
        places = {typed[row]: place for row, place in view.places.items() if row in typed} if view else {}
        legs = view.legs(choice) if view else {}
        numbers = {leg.place: number for number, (row, leg) in enumerate(legs.items(), 1) if row >= 0}
        supply = view.supply if view and view.inputs.fares_file == inputs.fares_file else None
        self.fares.show_source(inputs, supply)
        self.home.show_place(_title(places.get(inputs.home, Place(inputs.home))))
        self.end.show_place(_title(places.get(inputs.end, Place(inputs.end))))
        self._end_row.setVisible(self._wants_end or bool(inputs.end))
        self.rates.show_rates(supply.currencies if supply else (), dict(inputs.rates))
        self.cities.show_cities(inputs.visits, places, numbers, selected)
        self.dates.show_inputs(inputs, supply)
        has_day_trip = any(visit.days == 0 for visit in inputs.visits)
        self.rules.set_row_visible("min_connection_min", inputs.connections > 0 or has_day_trip)
        self.rules.set_row_visible("max_layover_h", inputs.connections > 0)
        self.generated.setVisible(inputs.generated is not None and not inputs.fares_file)
        if inputs.generated:
            self.generated.show_values(inputs)


def _title(place: Place) -> str:
    codes = "+".join(place.codes)
    return place.name if codes in ("", place.name) else f"{place.name} ({codes})"
