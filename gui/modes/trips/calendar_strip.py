"""The cheapest trips side by side on a calendar."""

from itertools import pairwise

from routescope.core.trips.moments import DAY, day_text, minute_of, spoken
from routescope.core.trips.plan import money
from routescope.gui import theme
from routescope.gui.modes.trips import texts
from routescope.gui.modes.trips.view import View
from routescope.gui.widgets.timeline import Bar, Lane, Timeline

_DAY_S = 60 * DAY


class CalendarStrip(Timeline):
    """A lane for each trip. A bar's key is its trip, and the row of its city."""

    def __init__(self) -> None:
        super().__init__("Calendar", "Plan a trip, and its days and stays show here.")
        self.least_tick_s = _DAY_S

    def show_view(self, view: View | None) -> None:
        if view is None or view.plan is None:
            self.show_lanes([])
            return
        dated = view.plan.dated
        self.tick_text = lambda seconds: spoken(day_text(int(seconds // _DAY_S), dated))
        self.show_lanes(
            [
                Lane(f"Trip {choice + 1}, for {money(trip.total)}", _bars(view, choice))
                for choice, trip in enumerate(view.plan.trips)
            ]
        )


def _bars(view: View, choice: int) -> list[Bar]:
    legs, stays = view.legs(choice), []
    for (row, leg), (_, onward) in pairwise(legs.items()):
        span, tip = _span(leg.arrival, onward.departure), texts.stay_tip(leg, onward)
        stays.append(Bar(*span, texts.city_colour(row), "solid", leg.city, tip, (choice, row), leg.codes[-1]))
    flights = [
        Bar(*_span(leg.departure, leg.arrival), theme.current().route, "thin", tip=texts.leg_tip(number, leg))
        for number, leg in enumerate(legs.values(), 1)
    ]
    return [*flights, *stays]


def _span(start: str, stop: str) -> tuple[float, float]:
    """By the local clocks, a flight to the west may land before it leaves."""
    return 60 * minute_of(start), 60 * max(minute_of(start), minute_of(stop))
