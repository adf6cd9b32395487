"""A plan's figures by name, for the command, the window and the exports."""

from collections import Counter
from typing import NamedTuple

from routescope.core import wording
from routescope.core.flights.io.traffic import type_traffic
from routescope.core.flights.plan import Plan, Untimed


class Statistic(NamedTuple):
    title: str
    value: float | None
    form: str  # how to format it

    @property
    def text(self) -> str:
        return "–" if self.value is None else self.form.format(self.value).replace("-", "−")


_WHOLE, _TENTHS, _HUNDREDTHS, _SHARE, _TIMES = "{:,.0f}", "{:,.1f}", "{:,.2f}", "{:.1%}", "{:.2f}×"


def statistics_of(plan: Plan) -> list[Statistic]:
    own = plan.statistics
    rows = (
        ("Seats, at most" if plan.has_fleet else "Seats", plan.seats, _WHOLE),
        ("Flight hours", plan.flight_hours, _TENTHS),
        ("Lower bound in hours", plan.bound, _TENTHS),
        ("Flight hours against the bound", plan.flight_hours / plan.bound if plan.bound else None, _TIMES),
        ("Passengers carried", plan.passengers, _WHOLE),
        ("Passengers on their own route", own.own_route_passengers, _WHOLE),
        ("Passengers as fill-in", own.fill_in_passengers, _WHOLE),
        ("Passengers unserved", own.unserved_passengers, _WHOLE),
        ("Passengers per flight hour", own.passengers_per_flight_hour, _TENTHS),
        ("Passengers per flight", own.passengers_per_flight, _TENTHS),
        ("Own route per flight", own.own_route_per_flight, _TENTHS),
        ("Fill-in per flight", own.fill_in_per_flight, _TENTHS),
        ("Load factor", own.load_factor, _SHARE),
        ("Load factor, first half", own.first_half_load_factor, _SHARE),
        ("Load factor, second half", own.second_half_load_factor, _SHARE),
        ("Flights", own.flights, _WHOLE),
        ("Rotations", own.rotations, _WHOLE),
        ("Rotations from the hub", own.hub_rotations, _WHOLE),
        *[("Crews", own.crews, _WHOLE)] * (plan.timetable is None),  # with one, Crews has the real answer
        ("Changes per passenger", own.changes_per_passenger, _HUNDREDTHS),
        ("Mean detour", own.mean_detour if plan.passengers else None, _TIMES),
        ("Longest detour", own.max_detour if plan.passengers else None, _TIMES),
    )
    timetable = plan.timetable
    further = (
        ("Cost", plan.operating_cost),
        ("Lower bound on the cost", plan.cost_bound),
        ("Revenue", plan.revenue),
        ("Margin", plan.margin),
        ("Aircraft", plan.aircraft),
        *((f"Aircraft of type {name}", each.aircraft) for name, each in type_traffic(plan).items()),
        ("Passengers who wait too long to connect", timetable.untimed_passengers if timetable else None),
    )
    return [Statistic(title, value, _WHOLE) for title, value in further if value is not None] + [
        Statistic(*row) for row in rows
    ]


def statistics_side_by_side(plans: list[Plan]) -> list[list[Statistic]]:
    """A row for each figure that any of the plans has."""
    known = [{each.title: each for each in statistics_of(plan)} for plan in plans]
    titles = dict.fromkeys(title for own in known for title in own)
    return [[own.get(title, Statistic(title, None, "")) for own in known] for title in titles]


def untimed_text(untimed: Untimed) -> str:
    wait = wording.duration(60 * untimed.wait_min)
    return f"their connection at {untimed.airport} cannot be timed: they wait {wait}"


def change_text(before: float | None, after: float | None) -> str:
    """The change as a share, where there is one."""
    if not before or after is None or min(before, after) < 0 or abs(after / before - 1) < 5e-4:
        return ""
    return f"{after / before - 1:+,.1%}".replace("-", "−")


def unserved_by_reason(plan: Plan) -> list[tuple[str, int]]:
    """The reason that leaves the most passengers comes first."""
    counts: Counter[str] = Counter()
    for each in plan.unserved:
        counts[each.reason] += each.count
    return counts.most_common()
