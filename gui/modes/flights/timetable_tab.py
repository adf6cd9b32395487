"""The tab with a lane for each aircraft of the timetable."""

from collections import defaultdict

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.core.flights.io.traffic import type_traffic
from routescope.core.flights.plan import Plan, Timetable
from routescope.core.time_zones import DAY_MIN, clock_text
from routescope.gui import theme
from routescope.gui.modes.flights.selection import Selection
from routescope.gui.modes.flights.view import View
from routescope.gui.widgets.basics import ElidedLabel, column, row
from routescope.gui.widgets.lazy_rows import LazyRows
from routescope.gui.widgets.timeline import Bar, Lane, Timeline


class TimetableTab(QWidget):
    """A bar's key is its flight."""

    selected = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self.timeline = Timeline(
            "Aircraft over the day", "Each aircraft's day shows here once the flights are timed."
        )
        self.timeline.tick_text = lambda seconds: clock_text(round(seconds / 60) % DAY_MIN)
        self.timeline.lane_selected.connect(self._on_lane)
        self.remark = ElidedLabel("small")
        self.setLayout(column(self.timeline, row(self.remark, margins=(10, 0, 8, 2)), spacing=1))

    def show_view(self, view: View | None) -> None:
        self._view, plan = view, view.plan if view else None
        if not (view and plan and (timetable := plan.timetable)):
            self.remark.setText("")
            self.timeline.show_lanes([])
            return
        types = type_traffic(plan)
        counts = ", ".join(f"{own.aircraft:,} {name}" for name, own in types.items())
        fleet = f"{len(timetable.aircraft):,} aircraft{counts and f': {counts}'}"
        self.remark.setText(
            f"{fleet} · The day repeats · Times as at {timetable.clock}; point at a flight for its own"
        )
        span = 60 * timetable.day_start, 60 * (timetable.day_start + DAY_MIN)
        self.timeline.show_lanes(_lanes(view, plan, timetable, list(types) or [""]), span)

    def show_selection(self, selection: Selection) -> None:
        view = self._view
        if view and view.plan and view.plan.timetable and (leg := selection.chosen_leg(view)):
            self.timeline.select(view.plan.timetable.flights[leg.flight].aircraft, leg.flight)
        else:
            self.timeline.select(-1 if selection.aircraft is None else selection.aircraft)

    def _on_lane(self, lane: int) -> None:
        view, flight = self._view, self.timeline.selected_key
        if view and view.plan and isinstance(flight, int):
            rotation = view.rotation_of[flight]
            self.selected.emit(Selection((), rotation, flight - view.plan.rotations[rotation].legs[0].flight))
        else:
            self.selected.emit(Selection(aircraft=lane if lane >= 0 else None))


def _lanes(view: View, plan: Plan, timetable: Timetable, types: list[str]) -> LazyRows[Lane]:
    """A flight that is in the air when the day ends goes on in the lane that its aircraft has next."""
    first, last, overnight = timetable.day_start, timetable.day_start + DAY_MIN, defaultdict(list)
    for flight, timed in enumerate(timetable.flights):
        if timed.start + timed.minutes > last:
            overnight[timetable.aircraft[timed.aircraft].tomorrow].append(flight)

    def bar(flight: int, shift: int, colour: str) -> Bar:
        leg, timed = plan.legs[flight], timetable.flights[flight]
        start, stop = max(timed.start + shift, first), min(timed.start + shift + timed.minutes, last)
        lines = (
            f"Flight {flight + 1} · {view.title(leg.origin)} → {view.title(leg.destination)}",
            f"{timed.times} local · {wording.duration(60 * timed.minutes)}",
            f"{leg.passengers:,} of {view.seats_on(leg):,} seats taken",
        )
        text = f"{leg.origin}–{leg.destination}"
        return Bar(60 * start, 60 * stop, colour, "solid", text, "\n".join(lines), flight, leg.destination)

    def lane(index: int) -> Lane:
        aircraft = timetable.aircraft[index]
        colour = theme.current().of_series(types.index(aircraft.type))
        bars = [bar(flight, -DAY_MIN, colour) for flight in overnight[index]]
        return Lane(aircraft.name, bars + [bar(flight, 0, colour) for flight in aircraft.flights], colour)

    return LazyRows(range(len(timetable.aircraft)), lane)
