"""The loop: ruin, recreate, accept or go back, and adjust the prices."""

import math

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import (
    ACCEPTED,
    BEST,
    CAPACITY,
    DAY_PRICE,
    DRIVE_PRICE,
    DRIVING,
    DURATION,
    FOCUS,
    HARD,
    LATE,
    LATENESS,
    LEFT_OUT,
    LOAD,
    LONG_DAY,
    MAY_SPLIT,
    MISSING,
    OVERLOAD,
    PUNCTUAL,
    RANK_SIZE,
    TEMPERATURE,
    TIMED,
    TINY,
    TOUCHED,
    TRIAL,
    VAN_PRICE,
    WORK,
    Model,
    State,
    int64,
)
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.recreating import recreate
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.routes import (
    day_cost,
    penalty,
    refresh,
)
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.ruining import (
    add_unserved,
    pick_centre,
    ruin,
    swap_tails,
)
from routescope.core.planning.random_numbers import uniform

_TAIL_SWAPS = 0.1
_FOCUS = 0.3
_PRICE_PERIOD = 100
_PRICE_STEP = 1.1
_FEASIBLE_SHARE = 0.3


@inner
def _cost(model: Model, state: State) -> tuple[float, float]:
    """The trial's price and its overload. Its rank is left in `trial_rank`."""
    totals, parameters, prices, rank, sizes = (
        state.totals,
        state.parameters,
        state.prices,
        state.trial_rank,
        state.sizes,
    )
    days = overload = lateness = duration = driving = longest = used = 0.0
    for van in range(len(totals)):
        if sizes[TRIAL, van]:
            used += 1
            overload += max(totals[van, LOAD] - model.vans[van, CAPACITY], 0.0)
            lateness += totals[van, LATENESS]
            duration += totals[van, DURATION]
            driving += totals[van, DRIVING]
            longest = max(longest, totals[van, DURATION])
            days += day_cost(totals[van, DURATION], parameters)
    by_days = parameters[DAY_PRICE] > 0
    rank[0], rank[1], rank[2] = parameters[LEFT_OUT], lateness * parameters[PUNCTUAL], used * by_days
    rank[3], rank[4], rank[5], rank[6] = (
        lateness,
        longest * (parameters[LONG_DAY] > 0),
        duration * by_days,
        driving,
    )
    penalties = penalty(prices[OVERLOAD, 0], overload) + penalty(prices[LATE, 0], lateness)
    penalties += penalty(prices[MISSING, 0], parameters[LEFT_OUT])
    return days + parameters[DRIVE_PRICE] * driving + parameters[VAN_PRICE] * used + penalties, overload


@inner
def _copy(state: State, van: int, source: int, target: int) -> None:
    stops, amounts = state.stops, state.amounts
    state.sizes[target, van] = state.sizes[source, van]
    for at in range(1, state.sizes[source, van] + 1):
        stops[target, van, at], amounts[target, van, at] = stops[source, van, at], amounts[source, van, at]


@inner
def _accept_or_undo(model: Model, state: State, accept: bool, overload: float) -> None:
    """Keep the trial, also as the best plan if it is that, or go back to the plan before it."""
    stops, totals, pieces, rank, trial = state.stops, state.totals, state.pieces, state.rank, state.trial_rank
    for van in range(len(totals)):
        if totals[van, TOUCHED] and accept:
            _copy(state, van, int64(TRIAL), int64(ACCEPTED))
        elif totals[van, TOUCHED]:
            for at in range(1, state.sizes[TRIAL, van] + 1):
                pieces[stops[TRIAL, van, at]] -= 1
            _copy(state, van, int64(ACCEPTED), int64(TRIAL))
            for at in range(1, state.sizes[TRIAL, van] + 1):
                pieces[stops[TRIAL, van, at]] += 1
            refresh(model, state, van)
        totals[van, TOUCHED] = 0
    if not accept or overload > 0 or trial[3] * state.parameters[HARD] > TINY:
        return
    slot = 0
    while slot < RANK_SIZE and abs(trial[slot] - rank[slot]) <= 10 * TINY:
        slot += 1
    if slot < RANK_SIZE and trial[slot] < rank[slot]:
        for slot in range(RANK_SIZE):
            rank[slot] = trial[slot]
        for van in range(len(totals)):
            _copy(state, van, int64(TRIAL), int64(BEST))


@allocation_free
def anneal(model: Model, state: State, work: float, fresh: bool, fill: bool, feasible: np.ndarray) -> None:
    """Search for an amount of work. `fresh` takes in routes that were just written; `fill` completes them.

    `feasible` counts the recent steps without overload, lateness and missing orders, and then all of them.
    """
    parameters, prices, seed, size = state.parameters, state.prices, state.seed, len(state.pieces) - 1
    for van in range(len(model.vans) if fresh else 0):
        refresh(model, state, van)
    if fill:
        # In order of time, each van gets a short stretch of the day. Otherwise large orders go first.
        sort_draw = 0.7 if parameters[TIMED] and parameters[VAN_PRICE] else 0.0
        recreate(model, state, add_unserved(model, state, int64(0), size), sort_draw, np.inf)
    current, overload = _cost(model, state)
    _accept_or_undo(model, state, size > 0, overload)
    lateness, left_out, until, may_cut = (
        state.trial_rank[3],
        parameters[LEFT_OUT],
        parameters[WORK] + work,
        True,
    )
    served = used = 0
    for order in range(1, size + 1):
        may_cut &= model.orders[order, MAY_SPLIT] == 0 and state.pieces[order] < 2
        served += state.pieces[order]
    for van in range(len(model.vans)):
        used += state.sizes[TRIAL, van] > 0
    while parameters[WORK] < until:
        focus = _FOCUS if overload > 0 or lateness > state.rank[3] + TINY else 0.0
        centre = pick_centre(model, state, uniform(seed, 0) < max(focus, parameters[FOCUS]))
        if state.pieces[centre] and uniform(seed, 0) < _TAIL_SWAPS:
            swap_tails(model, state, centre, may_cut)
        count = ruin(model, state, centre, max(served / max(used, 1), 1.0))
        if left_out > TINY:
            count = add_unserved(model, state, count, int64(3))
        threshold = current - parameters[TEMPERATURE] * math.log(uniform(seed, 0))
        accept = recreate(model, state, count, uniform(seed, 0), threshold - _cost(model, state)[0])
        cost, trial_overload = _cost(model, state)
        accept = accept and cost <= threshold
        if accept:
            current, overload, lateness, left_out = (
                cost,
                trial_overload,
                state.trial_rank[3],
                parameters[LEFT_OUT],
            )
        parameters[LEFT_OUT] = left_out
        _accept_or_undo(model, state, accept, trial_overload)
        parameters[WORK] += 200 + 4 * len(model.vans)
        feasible[OVERLOAD] += overload == 0
        feasible[LATE] += lateness <= state.rank[3] + TINY
        feasible[MISSING] += left_out <= state.rank[0] + TINY
        feasible[-1] += 1
        if feasible[-1] == min(_PRICE_PERIOD, 10 + size // 3):
            for kind in range(3):
                step = _PRICE_STEP if feasible[kind] < _FEASIBLE_SHARE * feasible[-1] else 1 / _PRICE_STEP
                prices[kind, 0] = min(max(prices[kind, 0] * step, prices[kind, 1]), prices[kind, 2])
                feasible[kind] = 0
            feasible[-1] = 0
            current = _cost(model, state)[0]
