"""What every step needs: prices, and changes to one route."""

import numpy as np

from routescope.core.compiled import inner
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import (
    AFTER,
    BEFORE,
    BUSY,
    DAY_PRICE,
    DRIVING,
    DUE,
    DURATION,
    LATENESS,
    LEAVE,
    LEG,
    LEVELLING,
    LOAD,
    LONG_DAY,
    READY,
    SERVICE,
    SLACK,
    START,
    TIMED,
    TINY,
    TOUCHED,
    TRIAL,
    VAN_SERVICE,
    WAITS,
    WORK,
    Model,
    State,
)


@inner
def penalty(price: float, amount: float) -> float:
    return price * amount if amount > TINY else 0.0  # a price may be infinite


@inner
def day_cost(duration: float, parameters: np.ndarray) -> float:
    long_day = parameters[LONG_DAY]
    if long_day > 0:
        base = duration * duration / (2 * long_day) if parameters[LEVELLING] else duration
        return parameters[DAY_PRICE] * (base + 4 * max(duration - long_day, 0.0))
    return parameters[DAY_PRICE] * duration


@inner
def refresh(model: Model, state: State, van: int) -> None:
    """Work out a changed route's times and totals."""
    stops, amounts, times, totals, orders = (
        state.stops,
        state.amounts,
        state.times,
        state.totals,
        model.orders,
    )
    travel, home, parameters = model.travel, state.home, state.parameters
    size, driver, timed = state.sizes[TRIAL, van], model.vans[van, VAN_SERVICE], parameters[TIMED] > 0
    stops[TRIAL, van, size + 1] = 0
    now, latest = orders[0, READY], np.inf
    load = lateness = busy = driving = 0.0
    times[van, 0, LEAVE], times[van, 0, BUSY], times[van, 0, BEFORE] = now, 0.0, latest
    for at in range(1, size + 2):
        order = stops[TRIAL, van, at]
        leg = times[van, at - 1, LEG] = travel[stops[TRIAL, van, at - 1], order]
        service = orders[order, SERVICE] + driver if order else 0.0
        load += amounts[TRIAL, van, at] if order else 0.0
        home[order] = van
        driving += leg
        busy += leg + service
        if timed:
            start = max(now + leg, orders[order, READY])
            lateness += max(start - orders[order, DUE], 0.0)
            times[van, at, AFTER] = max(start, orders[order, DUE]) - busy + service
            latest = min(latest, times[van, at, AFTER])
            times[van, at, WAITS], times[van, at, START] = start - now - leg, start
            now = start + service
            times[van, at, LEAVE], times[van, at, BUSY], times[van, at, BEFORE] = now, busy, latest
    slack, after, waits = np.inf, np.inf, 0.0
    for at in range(size + 1 if timed else 0, 0, -1):
        wait = times[van, at, WAITS]
        slack = min(slack, max(orders[stops[TRIAL, van, at], DUE] - times[van, at, START], 0.0))
        after = min(after, times[van, at, AFTER])
        times[van, at, SLACK], times[van, at, AFTER], times[van, at, WAITS] = slack, after, waits
        slack += wait
        waits += wait
    totals[van, LOAD], totals[van, LATENESS], totals[van, DRIVING] = load, lateness, driving
    totals[van, DURATION] = max(busy, now - latest) if timed else busy
    totals[van, TOUCHED] = 1
    parameters[WORK] += 25 + (4 if timed else 1) * size


@inner
def insert(model: Model, state: State, van: int, after: int, order: int, amount: float) -> None:
    stops, amounts = state.stops, state.amounts
    for at in range(state.sizes[TRIAL, van], after, -1):
        stops[TRIAL, van, at + 1], amounts[TRIAL, van, at + 1] = (
            stops[TRIAL, van, at],
            amounts[TRIAL, van, at],
        )
    stops[TRIAL, van, after + 1], amounts[TRIAL, van, after + 1] = order, amount
    state.sizes[TRIAL, van] += 1
    state.pieces[order] += 1
    refresh(model, state, van)


@inner
def drop_removed(model: Model, state: State, van: int) -> None:
    """Take out of a route the orders that are marked as having no pieces."""
    stops, amounts, pieces, kept = state.stops, state.amounts, state.pieces, 0
    for at in range(1, state.sizes[TRIAL, van] + 1):
        if pieces[stops[TRIAL, van, at]] > 0:
            kept += 1
            stops[TRIAL, van, kept], amounts[TRIAL, van, kept] = (
                stops[TRIAL, van, at],
                amounts[TRIAL, van, at],
            )
    if kept < state.sizes[TRIAL, van]:
        state.sizes[TRIAL, van] = kept
        refresh(model, state, van)


@inner
def position_of(state: State, order: int) -> int:
    stops, van, at = state.stops, state.home[order], 1
    while stops[TRIAL, van, at] != order:
        at += 1
    return at
