"""A route's times: when the van leaves, how late it is, and where its driver rests."""

import math

import numpy as np

from routescope.core.compiled import inlined, inner
from routescope.core.delivery.solvers.working_day.kernels.layout import MOST_BREAKS, TINY, Record

_ROUNDING_S = 1e-6
_JUST_AFTER_S = 1e-3
_BREACH_WEIGHT = 1000.0  # of a second late or over, against one of duration, in choosing where to rest


@inlined
def window_at(windows: np.ndarray, order: int, count: int, arrival: float) -> int:
    """The first of an order's windows that has not closed, or else its last."""
    window = 0
    while window < count - 1 and arrival > windows[order, window, 1] + _ROUNDING_S:
        window += 1
    return window


@inner
def _schedule(route: np.ndarray, van: Record, windows: np.ndarray, is_hard: bool) -> None:
    """Fill in the stops' times, and find the departure that makes the day shortest without more lateness.

    Where a window that has a later one is what holds the van back, leaving just too late for it is tried too.
    """
    first, end = route[0], route[van.size + 1]
    leaving = first.start = first.leave = first.opens
    first.waited, first.delay_before = 0.0, np.inf
    van.duration, van.lateness, van.late_stops, least_late = np.inf, 0.0, 0, np.inf
    while True:
        is_earliest = least_late == np.inf
        now, waited, late, final, passing = leaving, 0.0, 0.0, np.inf, np.inf
        for at in range(1, van.size + 2):
            stop = route[at]
            arrival = now + (stop.leg + stop.rests * van.break_s)
            opens, closes, is_last = stop.opens, stop.closes, True
            if stop.windows > 1:
                window = window_at(windows, stop.order, stop.windows, arrival)
                opens, closes = windows[stop.order, window, 0], windows[stop.order, window, 1]
                is_last = window == stop.windows - 1
            start = max(arrival, opens)
            waited, late, now = (
                waited + (start - arrival),
                late + max(start - closes, 0.0),
                start + stop.service,
            )
            delay = waited + max(closes - start, 0.0)
            if is_last:
                final = min(final, delay)
            else:
                passing = min(passing, delay)
            if is_earliest:
                stop.start, stop.leave, stop.waited = start, now, waited
                stop.delay_before, stop.delay_after = min(final, passing), delay
                if is_last and start - closes > TINY and stop.order:
                    van.lateness += start - closes
                    van.late_stops += 1
        if late > least_late + _ROUNDING_S:
            break
        delay, least_late = min(final, passing, waited), min(late, least_late)
        if now - leaving - delay < van.duration - _ROUNDING_S:
            van.duration, van.departure = now - leaving - delay, leaving + delay
        if passing >= min(final, waited):
            break
        leaving += passing + _JUST_AFTER_S
    van.busy = end.start - first.start - end.waited
    van.guess = end.start - first.start - min(end.delay_before, end.waited)
    van.overtime = max(end.start - van.closes, 0.0) + max(van.duration - van.longest, 0.0)

    end.latest = max(van.closes, end.start) if is_hard else np.inf
    for at in range(van.size, -1, -1):
        stop, after = route[at], route[at + 1]
        bound, closes = after.latest - after.leg - after.rests * van.break_s - stop.service, stop.closes
        for window in range(stop.windows - 1, 0, -1):
            if windows[stop.order, window, 0] > bound:
                closes = windows[stop.order, window - 1, 1]
        stop.latest, stop.delay_after = (
            max(min(bound, closes), stop.start),
            min(stop.delay_after, after.delay_after),
        )


@inner
def _overworked(route: np.ndarray, van: Record, windows: np.ndarray) -> int:
    """The first stop that ends too long after a break, or 0. By how much is added to the overtime.

    Any idle time between two stops can hold breaks, whether it was set aside or is spent waiting.
    """
    left, limit = van.departure, van.departure + van.stretch_s
    for at in range(1, van.size + 2 if van.duration > van.stretch_s else 0):
        stop = route[at]
        arrival, opens = left + (stop.leg + stop.rests * van.break_s), stop.opens
        if stop.windows > 1:
            opens = windows[stop.order, window_at(windows, stop.order, stop.windows, arrival), 0]
        start = max(arrival, opens)
        idle = start - left - stop.leg + TINY
        if idle >= van.break_s:
            put_off = math.floor(idle / van.break_s) * (van.stretch_s + van.break_s)
            limit = min(limit + put_off, start + van.stretch_s)
        left = start + stop.service
        if left > limit + TINY:
            van.overtime += left - limit + van.break_s
            return at
    return 0


@inner
def _leg_for_break(route: np.ndarray, van: Record, overworked: int, is_first: bool) -> int:
    """The stop on whose way a break does least harm, by the same estimates as an insertion."""
    leaving, end, last, rest = route[0].start, route[van.size + 1], route[overworked], van.break_s
    best, least = overworked, np.inf
    for at in range(overworked, 0, -1):
        before, stop = route[at - 1], route[at]
        arrival = before.leave + stop.leg + (stop.rests + 1) * rest
        push = max(arrival - stop.start, 0.0)
        back = end.start + max(push - (end.waited - stop.waited), 0.0)
        delay = max(
            min(before.delay_before, stop.delay_after - rest, end.waited + back - end.start - rest), 0.0
        )
        resumes = stop.start + max(push, delay + rest - stop.waited)
        done = last.leave + max(push - (last.waited - stop.waited), delay + rest - last.waited, 0.0)
        if done > resumes + van.stretch_s and at < overworked:
            break
        further = math.ceil(max(back - resumes - van.stretch_s, 0.0) / (van.stretch_s + rest))
        further += is_first and before.leave - min(before.waited, delay) - leaving > van.stretch_s
        duration = back - leaving - delay
        breach = (
            max(arrival - stop.latest, 0.0) + max(back - van.closes, 0.0) + max(duration - van.longest, 0.0)
        )
        harm = _BREACH_WEIGHT * breach + duration + 2 * rest * further
        if harm < least - _JUST_AFTER_S:
            best, least = at, harm
    return best


@inner
def _harm(route: np.ndarray, van: Record, windows: np.ndarray, settings: Record) -> float:
    _schedule(route, van, windows, settings.is_hard)
    _overworked(route, van, windows)
    if settings.is_hard or settings.late_slot >= 0:
        return _BREACH_WEIGHT * (_BREACH_WEIGHT * van.overtime + van.lateness) + van.duration
    lateness = settings.late_fee * van.late_stops + settings.late_rate * van.lateness
    return _BREACH_WEIGHT**2 * van.overtime + lateness + van.per_second * van.duration


@inner
def _move_breaks(route: np.ndarray, van: Record, windows: np.ndarray, settings: Record) -> None:
    """Try each break on every other leg, and without it, for as long as that helps."""
    least, source = _harm(route, van, windows, settings), 1
    while source <= van.size + 1:
        source += 1
        for target in range(van.size + 2 if route[source - 1].rests else 0):
            route[source - 1].rests -= 1
            route[target].rests += 1  # the start has no leg, so there it is gone
            harm = _harm(route, van, windows, settings)
            if harm < least - _JUST_AFTER_S:
                least, source = harm, 1
                break
            route[source - 1].rests += 1
            route[target].rests -= 1
    _harm(route, van, windows, settings)


@inner
def time_route(route: np.ndarray, van: Record, windows: np.ndarray, settings: Record) -> None:
    """Schedule a route that has no breaks yet, and give it those that it needs."""
    breaks = 0
    while True:
        _schedule(route, van, windows, settings.is_hard)
        overworked = _overworked(route, van, windows)
        if overworked == 0 or breaks == MOST_BREAKS:
            break
        route[_leg_for_break(route, van, overworked, breaks == 0)].rests += 1
        breaks += 1
    settings.work += 8 * (van.size + 2) * (1 + 2 * breaks)
    if settings.is_thorough and 0 < breaks < 5:
        _move_breaks(route, van, windows, settings)
        settings.work += 6 * breaks * (van.size + 2) ** 2
