"""What is legal in a plan, but not what a dispatcher would want, and the change that would settle it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from routescope.core import wording
from routescope.core.delivery.changes.keeping import afresh, is_repair
from routescope.core.delivery.inputs import Deliveries, Van
from routescope.core.delivery.plan import Concern, Plan, Stop, Units, clock
from routescope.core.delivery.problem import Problem
from routescope.core.delivery.reasons import explained
from routescope.core.messages import Message, Remedy

_LONG_DAY_S, _USUAL_HOURS = 10 * 3600, 9.0
_LONG_WAIT_S = 2 * 3600
_LATE_S = 60  # in all; less is no reason for another van


class Advice(NamedTuple):
    """`title` is for a button, and `option` for a command."""

    title: str
    option: Remedy | None
    change: Callable[[Deliveries], Deliveries]

    def apply(self, inputs: Deliveries) -> Deliveries:
        """The changed inputs, to be planned afresh."""
        return afresh(self.change(inputs))


def _setting(title: str, key: str, value: str | float | bool) -> Advice:
    words = "" if value is True else " {value}"
    option = Remedy(key, str(value).removesuffix(".0"), " Try {flag}" + words + ".")
    return Advice(title, option, lambda inputs: replace(inputs, **{key: value}))  # type: ignore[arg-type]


def _with_another_van(inputs: Deliveries) -> Deliveries:
    vans = inputs.vans or (Van(sum(order.quantity + order.collect for order in inputs.orders)),)
    return replace(inputs, vans=(*vans, replace(max(vans, key=lambda van: van.capacity), name="")))


REMEDIES = {
    "cost": _setting("Plan for the least cost", "priority", "cost"),
    "on-time": _setting("Put being on time first", "priority", "on-time"),
    "max-hours": _setting(f"Limit days to {_USUAL_HOURS:.0f} hours", "max_hours", _USUAL_HOURS),
    "all-vans": _setting("Use all vans", "use_all_vans", True),
    "fleet": _setting("Use the whole fleet", "preset", "fleet"),
    "add-van": Advice("Add a van", None, _with_another_van),
    "afresh": Advice("Plan afresh", None, lambda inputs: inputs),
}


def advised(problem: Problem, plan: Plan) -> Plan:
    """The plan with its warnings, and with the reasons for the orders that it leaves out."""
    return replace(
        explained(problem, plan), warnings=() if plan.abstract else tuple(_concerns(problem, plan))
    )


def as_message(concern: Concern) -> Message:
    """With the option that would settle it."""
    option = REMEDIES[concern.remedy].option
    return Message(
        concern.code, "{text}{remedy}", option, text=concern.text, value=option.value if option else ""
    )


def _concerns(problem: Problem, plan: Plan) -> Iterator[Concern]:
    inputs, idle = problem.inputs, len(problem.inputs.vans) - len(plan.runs)
    first = "afresh" if is_repair(inputs) else "fleet" if idle > 0 and inputs.preset != "fleet" else ""
    spread = "add-van" if idle <= 0 or inputs.use_all_vans else "all-vans"

    unbounded = [route for route in plan.runs if problem.vehicles[route.van].longest > 24 * 3600]
    if long_days := [route for route in unbounded if route.duration_s > _LONG_DAY_S]:
        route = max(long_days, key=lambda each: each.duration_s)
        text = f"{route.name} works {wording.duration(route.duration_s)}"
        more = f", and {wording.count(len(long_days) - 1, 'other van')} over {_LONG_DAY_S // 3600} h"
        remedy = "add-van" if idle <= 0 else "fleet" if inputs.preset != "fleet" else "max-hours"
        yield Concern("long-day", f"{text}{more * (len(long_days) > 1)}.", remedy)

    waits = (
        (route.wait_at(call), route, call)
        for route in plan.runs
        for call in route.calls
        if call.start_s - call.arrival_s > _LONG_WAIT_S
    )
    if (longest := max(waits, key=lambda each: each[0], default=None)) and longest[0] > _LONG_WAIT_S:
        _, route, call = longest
        what = plan.clients[call.order].name if isinstance(call, Stop) else "orders to be ready"
        text = f"{route.name} waits from {clock(call.arrival_s)} to {clock(call.start_s)} for {what}."
        yield Concern(
            "long-wait", text, first or ("cost" if inputs.priority != "cost" and idle > 0 else spread)
        )

    if idle > 0 and (late := _avoidably_late(problem, plan)):
        stands = "a van stands" if idle == 1 else f"{idle:,} vans stand"
        by = Units(False).lateness(sum(stop.lateness_s for stop in late))
        text = (
            f"{wording.count(len(late), 'stop')} {'is' if len(late) == 1 else 'are'} "
            f"late, by {by}, while {stands} idle."
        )
        yield Concern("late-and-idle", text, first or ("on-time" if inputs.priority != "on-time" else spread))


def _avoidably_late(problem: Problem, plan: Plan) -> list[Stop]:
    """The late stops, if an idle van would reach one of them sooner."""
    late = [stop for route in plan.runs for stop in route.stops if stop.lateness_s]
    used = {route.van for route in plan.runs}
    idle = {each.kind: each for van, each in enumerate(problem.vehicles) if van not in used}.values()
    for stop in late if plan.lateness_s >= _LATE_S else ():
        node = problem.node_of[stop.order]
        for van in (each for each in idle if problem.allowed[each.kind, node]):
            if max(van.opens, problem.release[node]) + problem.travel[van.start, node] < stop.start_s - 1:
                return late
    return []
