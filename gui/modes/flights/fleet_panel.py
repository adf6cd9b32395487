"""The fold of the panel for a fleet and a timetable."""

from collections.abc import Callable

from routescope.core import wording
from routescope.core.flights.inputs import Airline
from routescope.gui.widgets.basics import row, tool_button
from routescope.gui.widgets.form import Fold, Form


class FleetPanel:
    def __init__(self, form: Callable[[], Form]) -> None:
        self.edit = tool_button("Use several types", None, "plane", "link")
        self.open = tool_button("Import a fleet…", None, "folder-open", "link")
        self.choices, self.timing = form(), form()
        tip = "Passengers are left where flying them would cost more than they pay."
        self.choices.check("drop_losses", "Leave out what loses money", tip)
        self.choices.check("timed", "Make a timetable", "Give every flight a time of day and an aircraft.")
        tip = "An aircraft's least time on the ground."
        self.timing.number("timing.turnaround_min", "Turnaround", 5, 600, "min", step=5, tip=tip)
        tip = "For a passenger who changes flights."
        self.timing.number("timing.min_connection_min", "Shortest connection", 0, 600, "min", step=5, tip=tip)
        self.timing.number(
            "timing.max_connection_min", "Longest connection", 5, 1440, "min", step=30, tip=tip
        )
        tip = "Nothing takes off or lands in the curfew, by local time. Two equal times mean none."
        self.timing.clock("timing.curfew_start_s", "Curfew from", tip)
        self.timing.clock("timing.curfew_end_s", "Curfew until", tip)
        self.timing.date("timing.date", "Time zones of", "Today", "Summer time shifts the clocks.")
        self.fold = Fold("Fleet and timetable", row(self.edit, self.open, None), self.choices, self.timing)

    def show_inputs(self, airline: Airline) -> None:
        title = (
            f"Edit the {wording.count(len(airline.fleet), 'type')}" if airline.fleet else "Use several types"
        )
        self.edit.setText(title)
        self.edit.setAccessibleName(title)
        self.choices.set_row_visible(
            "drop_losses", airline.drop_losses or (airline.has_costs and airline.has_fares)
        )
        self.choices.set_row_visible("timed", not airline.fleet)
        self.timing.setVisible(airline.wants_timetable)
