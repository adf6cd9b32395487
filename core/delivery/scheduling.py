"""One van's day: its times, breaks, loads and cost, and the rules that it breaks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from routescope.core import wording
from routescope.core.delivery.plan import Break, Reload, Stop, Units, VanRoute
from routescope.core.delivery.problem import (
    BREAK,
    MEASURES,
    ON_TIME_S,
    RELOAD,
    Problem,
    Vehicle,
    Visit,
    Window,
)

_MOST_BREAKS = 48
_JUST_AFTER_S = 1e-3
_MEASURE_UNITS = ("", " kg", " m³")


class Step(NamedTuple):
    """An order, a reload or the end of the day, with the way there."""

    node: int  # 0 unless it is an order
    quantity: int
    driving: float
    breaks: int  # for which time is set aside on the way
    windows: tuple[Window, ...]
    service: float


class Timing(NamedTuple):
    steps: list[Step]
    departure: float
    starts: list[float]  # of each step
    lateness: list[float]
    length: float

    @property
    def duration(self) -> float:
        return self.starts[-1] - self.departure


class Fault(NamedTuple):
    """A broken rule. `change` is the least that would mend it, and `share` how large that is."""

    rule: str
    text: str
    change: str = ""
    share: float = math.inf


def timing(problem: Problem, van: int, visits: list[Visit]) -> Timing:
    """The van leaves when its day is shortest, without adding lateness.

    A later departure is absorbed by the waiting so far, and then uses up what is left of a stop's window.
    So it may be delayed by the least, over the stops, of those two together, and at most by all the waits.
    Where a window that has a later one is what holds it back, leaving just too late for it is tried too.
    """
    vehicle = problem.vehicles[van]
    steps, leaving, length = _steps(problem, vehicle, visits)
    best = shortest = least_late = math.inf
    while True:
        now, waited, late, final, passing = leaving, 0.0, 0.0, math.inf, math.inf
        for _, _, driving, breaks, windows, service in steps:
            arrival = now + (driving + breaks * vehicle.break_s)
            opens, closes = window = windows[0] if len(windows) == 1 else _window_at(windows, arrival)
            start = max(arrival, opens)
            waited, late = waited + (start - arrival), late + max(start - closes, 0.0)
            if window is windows[-1]:
                final = min(final, waited + max(closes - start, 0.0))
            else:
                passing = min(passing, waited + max(closes - start, 0.0))
            now = start + service
        if late > least_late + ON_TIME_S:
            break
        delay, least_late = min(final, passing, waited), min(late, least_late)
        if now - leaving - delay < shortest - ON_TIME_S:
            shortest, best = now - leaving - delay, leaving + delay
        if passing >= min(final, waited):
            break
        leaving += passing + _JUST_AFTER_S

    now, starts, lateness = best, [], []
    for node, _, driving, breaks, windows, service in steps:
        arrival = now + (driving + breaks * vehicle.break_s)
        opens, closes = windows[0] if len(windows) == 1 else _window_at(windows, arrival)
        starts.append(start := max(arrival, opens))
        lateness.append(start - closes if node and start - closes > ON_TIME_S else 0.0)
        now = start + service
    return Timing(steps, best, starts, lateness, length)


def _window_at(windows: tuple[Window, ...], arrival: float) -> Window:
    return next((each for each in windows if arrival <= each[1] + ON_TIME_S), windows[-1])


def _steps(problem: Problem, vehicle: Vehicle, visits: list[Visit]) -> tuple[list[Step], float, float]:
    """The steps, the earliest departure and the length."""
    calls, breaks = [], [0]
    for visit in visits:
        if visit == BREAK:
            breaks[-1] += 1
        else:
            calls.append(visit)
            breaks.append(0)
    nodes = [node for node, _ in calls]
    way = [vehicle.start, *(node or vehicle.start for node in nodes), vehicle.end]
    legs = problem.travel[way[:-1], way[1:]].tolist()
    parks = problem.parks[nodes]
    if problem.inputs.one_stop_per_address:
        parks[:-1] &= problem.site[nodes[:-1]] != problem.site[nodes[1:]]
    services = (problem.service[nodes] + parks * vehicle.service_s).tolist()
    steps, release = [Step(0, 0, legs[-1], breaks[-1], ((0.0, vehicle.closes),), 0.0)], 0.0
    for at, own_release in reversed(list(enumerate(problem.release[nodes].tolist()))):
        if node := nodes[at]:
            steps.append(Step(node, calls[at][1], legs[at], breaks[at], problem.windows[node], services[at]))
            release = max(release, own_release)
        else:
            steps.append(Step(0, 0, legs[at], breaks[at], ((release, math.inf),), vehicle.reload_s or 0.0))
            release = 0.0
    return steps[::-1], max(vehicle.opens, release), float(problem.length[way[:-1], way[1:]].sum())


def _break_limits(vehicle: Vehicle, day: Timing) -> list[float]:
    """Before each step, and after the last, the latest time to which the driver can work without a break.

    Any idle time between two stops can hold breaks, whether it was set aside or is spent waiting. Each puts
    the limit off by a stretch and a break, but never to more than a stretch after the next stop begins.
    """
    limits, left = [day.departure + vehicle.stretch_s], day.departure
    for step, start in zip(day.steps, day.starts, strict=True):
        room = (start - left - step.driving + ON_TIME_S) // vehicle.break_s
        put_off = min(limits[-1] + room * (vehicle.stretch_s + vehicle.break_s), start + vehicle.stretch_s)
        limits.append(put_off if room else limits[-1])
        left = start + step.service
    return limits


def _first_overworked(vehicle: Vehicle, day: Timing) -> int | None:
    """The first step that ends too long after a break."""
    if not vehicle.break_s:
        return None
    ends = zip(day.steps, day.starts, _break_limits(vehicle, day)[1:], strict=True)
    return next(
        (at for at, (step, start, limit) in enumerate(ends) if start + step.service > limit + ON_TIME_S), None
    )


def _breaks(vehicle: Vehicle, day: Timing) -> list[list[Break]]:
    """On the way to each step: only those that are needed, each as soon after a stop as the rule allows."""
    taken: list[list[Break]] = [[] for _ in day.steps]
    if not vehicle.break_s:
        return taken
    limits, works_until = _break_limits(vehicle, day), day.starts[-1]
    period = vehicle.stretch_s + vehicle.break_s
    for at in reversed(range(len(day.steps))):
        left = day.starts[at - 1] + day.steps[at - 1].service if at else day.departure
        room = int((day.starts[at] - left - day.steps[at].driving + ON_TIME_S) // vehicle.break_s)
        needed = math.ceil((works_until - limits[at] - ON_TIME_S) / period)
        for number in reversed(range(min(max(needed, day.steps[at].breaks), room))):
            works_until = max(works_until - period, left + number * vehicle.break_s)
            taken[at].insert(0, Break(works_until, works_until + vehicle.break_s))
    return taken


def with_breaks(problem: Problem, van: int, visits: list[Visit]) -> list[Visit]:
    """The visits with time for breaks set aside afresh: each as late as it can be without adding lateness."""
    vehicle, visits = problem.vehicles[van], [visit for visit in visits if visit != BREAK]
    for _ in range(_MOST_BREAKS if vehicle.break_s else 0):
        if (step := _first_overworked(vehicle, day := timing(problem, van, visits))) is None:
            break
        slots = [at for at, visit in enumerate([*visits, RELOAD]) if visit != BREAK][: step + 1]
        options = []
        for slot in reversed(slots):
            tried = timing(problem, van, option := [*visits[:slot], BREAK, *visits[slot:]])
            reach = _first_overworked(vehicle, tried)
            added = round(sum(tried.lateness) - sum(day.lateness), 4)
            options.append((reach is not None and reach <= step, added, reach is not None, -slot, option))
            if not any(options[-1][:3]):
                break
        visits = min(options)[-1]
    return visits


def tidy(visits: list[Visit]) -> list[Visit]:
    """Without the reloads of trips that serve nobody."""
    kept: list[Visit] = []
    is_empty, last = True, max((at for at, (node, _) in enumerate(visits) if node > 0), default=-1)
    for at, visit in enumerate(visits):
        if visit != RELOAD or not (is_empty or at > last):
            kept.append(visit)
            is_empty = is_empty if visit == BREAK else visit == RELOAD
    return kept


def _loads(problem: Problem, steps: list[Step]) -> tuple[tuple[float, ...], list[int]]:
    """The most that is ever on board, by measure, and the count on board after each step."""
    peaks, counts = [], []
    for measure in range(len(MEASURES) if problem.rules else 1):
        peak = total = 0.0
        changes: list[float] = []  # since the trip began
        for node, quantity, *_ in steps:
            if node:
                whole, delivery, pickup = problem.cargo[node]
                dropped = delivery[measure] * quantity / whole if quantity != whole else delivery[measure]
                total += dropped
                changes.append((changes[-1] if changes else 0.0) - dropped + pickup[measure])
                continue
            peak = max(peak, total + max([0.0, *changes]))
            counts += [round(total + each) for each in changes] + [0] if measure == 0 else []
            total, changes = 0.0, []
        peaks.append(peak)
    return (*peaks, 0.0, 0.0)[: len(MEASURES)], counts


def schedule(problem: Problem, van: int, visits: list[Visit]) -> tuple[VanRoute, list[Fault]]:
    """A van's day, and what is wrong with it."""
    vehicle, day = problem.vehicles[van], timing(problem, van, visits)
    (peaks, counts), breaks = _loads(problem, day.steps), _breaks(vehicle, day)
    stops: list[Stop] = []
    reloads: list[Reload] = []
    left = day.departure
    for step, start, lateness, own, count in zip(
        day.steps, day.starts, day.lateness, breaks, counts, strict=True
    ):
        arrival = left + step.driving
        for each in own:
            arrival += vehicle.break_s * (each.start_s <= arrival + ON_TIME_S)
        arrival, left = min(arrival, start), start + step.service
        if step.node:
            row = int(problem.rows[step.node])
            stops.append(Stop(row, int(step.quantity), arrival, start, left, lateness, len(reloads), count))
        elif step is not day.steps[-1]:
            reloads.append(Reload(arrival, start, left))
    cost = vehicle.fixed_cost + vehicle.per_metre * day.length + vehicle.per_second * day.duration
    cost += problem.late_cost * sum(1 + each / 60 for each in day.lateness if each)
    route = VanRoute(
        van,
        problem.inputs.van_name(van),
        int(problem.capacity[van]),
        day.departure,
        day.starts[-1],
        day.length,
        tuple(stops),
        breaks=tuple(each for own in breaks for each in own),
        reloads=tuple(reloads),
        cost=cost,
        peak_load=peaks,
    )
    return route, [*_load_faults(problem, route, day), *_time_faults(problem, route, day)]


def _load_faults(problem: Problem, route: VanRoute, day: Timing) -> Iterator[Fault]:
    vehicle, name = problem.vehicles[route.van], route.name
    for measure, peak, limit, unit in zip(
        MEASURES, route.peak_load, vehicle.limits, _MEASURE_UNITS, strict=True
    ):
        if peak > limit + ON_TIME_S:
            text = f"{name} would carry {amount(peak)}{unit}, and holds {amount(limit)}{unit}."
            yield Fault(
                measure, text, f"Give {name} room for {amount(peak - limit)}{unit} more.", 1 - limit / peak
            )
    if route.reloads and vehicle.reload_s is None:
        yield Fault("reload", f"{name} would make a second trip, and does not reload.")
    if len({(stop.order, stop.trip) for stop in route.stops}) < len(route.stops):
        yield Fault("twice", f"{name} would call twice for one order.")
    nodes = [step.node for step in day.steps if step.node]
    for node in nodes if not problem.allowed[vehicle.kind, nodes].all() else ():
        if not problem.allowed[vehicle.kind, node]:
            order = problem.inputs.orders[row := int(problem.rows[node])]
            why = f"must go with {order.van}" if order.van else f"needs {order.needs}" if order.needs else ""
            client = problem.clients[row].name
            yield Fault("needs", f"{name} cannot take {client}{why and ', which '}{why}.")


def _time_faults(problem: Problem, route: VanRoute, day: Timing) -> Iterator[Fault]:
    vehicle, name, units = problem.vehicles[route.van], route.name, Units(problem.by_distance)
    length = max(route.duration_s, 1.0)
    for stop in route.stops if problem.inputs.hard_windows else ():
        if stop.lateness_s:
            client, by = problem.clients[stop.order].name, units.rounded_up(stop.lateness_s)
            text = f"{name} would be late at {client} by {by}, and windows are hard."
            yield Fault(
                "window", text, f"Let the window of {client} close {by} later.", stop.lateness_s / length
            )
    if (over := route.return_s - vehicle.closes) > ON_TIME_S:
        back, closes = units.clock(route.return_s), units.clock(vehicle.closes)
        text = f"{name} would finish at {back}, and its shift ends at {closes}."
        yield Fault(
            "shift", text, f"Let the shift of {name} end {units.rounded_up(over)} later.", over / length
        )
    if (over := route.duration_s - vehicle.longest) > ON_TIME_S:
        works, most = units.duration(route.duration_s), units.duration(vehicle.longest)
        text = f"{name} would work {works}, and may work {most}."
        yield Fault("hours", text, f"Let {name} work {units.rounded_up(over)} longer.", over / length)
    if _first_overworked(vehicle, day) is not None:
        text = f"{name} would work for more than {wording.duration(vehicle.stretch_s)} without a break."
        yield Fault("break", text, f"Let the driver of {name} go longer without a break.", 1.0)


def amount(value: float) -> str:
    """A count, weight or volume."""
    return f"{value:,.3f}".rstrip("0").rstrip(".")
