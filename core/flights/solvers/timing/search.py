"""Time a schedule's flights: for few aircraft, for passengers' connections, and for crews."""

import datetime as dt
from functools import cache
from typing import NamedTuple

import numpy as np

from routescope.core.flights.airways import Paths
from routescope.core.flights.clocks import STEP_MIN, Clocks, clocks_of, in_curfew
from routescope.core.flights.inputs import Timing
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Schedule, Times, connections, next_steps
from routescope.core.flights.solvers.timing import annealing as at
from routescope.core.flights.solvers.timing.annealing import DAY, State
from routescope.core.flights.solvers.timing.chaining import chain
from routescope.core.flights.solvers.timing.crew_tours import CrewLimits, crew_tours
from routescope.core.monitor import Monitor
from routescope.core.time_zones import DAY_MIN

_ROUNDS = 100
_MOVES_A_FLIGHT, _LEAST_MOVES, _MOST_MOVES = 2_000, 50_000, 20_000_000
_TEMPERATURE = 1.2, 0.02  # in aircraft, at first and at last
# A connection that cannot be made counts as so many aircraft, and so many more for a full load of passengers.
_MISSED, _MISSED_LOAD = 0.4, 10.0
_WAITING = 0.03  # of that, for the longest wait that is allowed
_PULL = 0.4  # at the quietest stations
_QUICK_MOVES = 50_000  # are made even when the time is up


class Timed(NamedTuple):
    times: Times
    aircraft: np.ndarray  # that each type needs
    crewless: list[int]  # the flights that are in no tour short enough for a crew


def time_flights(problem: Problem, schedule: Schedule, seed: int, monitor: Monitor) -> Timed:
    monitor.stage = "Timing the flights"
    timing, arcs = problem.airline.timing, schedule.rotations.steps
    date, types = timing.date or dt.date.today().isoformat(), len(problem.fleet.names)
    if not len(arcs):
        return Timed(Times(arcs, arcs, (), date), np.zeros(types), [])
    tails, heads = problem.airways.ends[:, arcs].tolist()
    bases, tours = crew_tours(tails, heads, np.ceil(60 * problem.airways.hours[arcs]).tolist(), problem.hub)
    codes = tuple(problem.codes[base] for base in bases)
    clocks = clocks_of(problem, arcs, date, codes[0])
    state = _state(problem, schedule, clocks, tours, np.random.default_rng(seed))
    at.begin(state)
    _anneal(state, monitor, 0.4 if problem.airline.has_counts else 0.7)

    flights = state.flights
    leaves = flights[:, at.TIME]
    ready = leaves + flights[:, at.BLOCK] + state.rules[at.TURNAROUND]
    following = chain(
        flights[:, at.ENDS : at.ENDS + 2].T, leaves, ready % DAY, flights[:, at.NEIGHBOURS].tolist()
    )
    nights = -((leaves[following] - ready) // DAY)
    departures = (leaves + flights[:, at.AHEAD]) % DAY * STEP_MIN
    legs = Paths(state.legs_from, state.legs).lists()
    overdue = {tuple(legs[tour]) for tour in np.flatnonzero(state.overdue[:, 0])}
    crewless = set().union(*overdue).difference(*(tour for tour in tours if tour not in overdue))
    needed = np.bincount(schedule.flight_types, nights, types)
    return Timed(Times(departures, following, codes, date), needed, sorted(crewless))


def _anneal(state: State, monitor: Monitor, time_share: float) -> None:
    """Each round makes all its moves if the time allows it, and then the seed alone decides the times."""
    size, began, made = len(state.flights), monitor.elapsed_s, 0
    moves = int(np.clip(_MOVES_A_FLIGHT * size, _LEAST_MOVES, _MOST_MOVES)) // _ROUNDS
    spare_s = min((1 - time_share) * monitor.remaining_s, 1e9)
    for done in range(_ROUNDS):
        own = moves
        if done:
            pace = made / max(monitor.elapsed_s - began, 1e-6)
            own = int(
                np.clip(
                    pace * (monitor.remaining_s - spare_s) / (_ROUNDS - done), _QUICK_MOVES // _ROUNDS, moves
                )
            )
        at.anneal(state, _TEMPERATURE[0] * (_TEMPERATURE[1] / _TEMPERATURE[0]) ** (done / (_ROUNDS - 1)), own)
        made += own


def _state(
    problem: Problem,
    schedule: Schedule,
    clocks: Clocks,
    tours: list[tuple[int, ...]],
    rng: np.random.Generator,
) -> State:
    timing, rotations, size = problem.airline.timing, schedule.rotations, len(schedule.rotations.steps)
    keys = problem.airways.ends[:, rotations.steps] * len(problem.fleet.names) + schedule.flight_types
    ends = np.unique(keys, return_inverse=True)[1].reshape(2, -1)
    onward, blocks = next_steps(rotations), clocks.minutes // STEP_MIN
    columns = [
        rng.integers(DAY, size=size),
        blocks,
        *ends,
        clocks.ahead[0] // STEP_MIN,
        onward,
        np.argsort(onward),
    ]
    columns += [
        rotations.lengths[rotations.owners],
        np.arange(size) - rotations.offsets[rotations.owners],
        0 * onward,
    ]
    stations = np.zeros((ends.max() + 1, at.TOUCHED + 1))
    stations[:, at.PULL] = _PULL / np.sqrt(np.bincount(ends[0]))
    events = _grouped(np.r_[2 * ends[1], 2 * ends[0] + 1], 2 * len(stations))

    landings, leavings, passengers = connections(schedule.journeys, size)
    links = _grouped(np.r_[landings, leavings], size)
    weights = _MISSED + _MISSED_LOAD * passengers / problem.fleet.seats[schedule.flight_types].mean()
    rows = links.steps % max(len(landings), 1)

    limits = CrewLimits()
    # Most tours are short enough however badly they are timed.
    longest_stop = (limits.rest + clocks.minutes) / DAY_MIN + 1
    legs = Paths.from_lists(tour for tour in tours if longest_stop[list(tour[:-1])].sum() > limits.days - 1.5)
    touring = _grouped(legs.steps, size)
    own = -(-np.array([timing.turnaround_min, timing.min_connection_min]) // STEP_MIN)
    crews = limits._replace(duty_legs=limits.duty_legs * STEP_MIN, days=limits.days * STEP_MIN)
    return State(
        np.column_stack(columns),
        _waits(timing, clocks),
        np.zeros((len(stations), DAY), np.int16),
        stations,
        events.offsets,
        events.steps % size,
        links.offsets,
        np.column_stack([landings[rows], leavings[rows]]),
        weights[rows],
        _gap_costs(timing),
        touring.offsets,
        legs.owners[touring.steps],
        legs.offsets,
        legs.steps,
        np.zeros((len(legs.lengths), 3), np.int64),
        np.r_[own, np.array(crews) // STEP_MIN].astype(np.int64),
        np.array([rng.integers(2**62), 0, 0]),
        np.zeros((at.MOST_MOVED, 2), np.int64),
    )


def _grouped(owners: np.ndarray, size: int) -> Paths:
    """For each of `size` owners, its positions in `owners`."""
    return Paths.of(np.bincount(owners, minlength=size), np.argsort(owners, kind="stable"))


def _waits(timing: Timing, clocks: Clocks) -> np.ndarray:
    shifts, which = np.unique(
        [clocks.ahead[0], clocks.ahead[1] + clocks.minutes], axis=1, return_inverse=True
    )
    times = np.arange(2 * DAY)
    is_shut = in_curfew(timing, shifts[:, :, None] + times * STEP_MIN).any(axis=0)
    onwards = np.minimum.accumulate(np.where(is_shut, 2 * DAY, times)[:, ::-1], axis=1)[:, ::-1] - times
    backwards = times - np.maximum.accumulate(np.where(is_shut, 0, times), axis=1)
    return np.ascontiguousarray(np.array([onwards[:, :DAY], backwards[:, DAY:]], np.int16)[:, which.ravel()])


def _gap_costs(timing: Timing) -> np.ndarray:
    """A connection that cannot be made costs less the nearer it is to one that can, to guide the search."""
    least, most = timing.min_connection_min, timing.max_connection_min
    beyond = (np.arange(DAY) * STEP_MIN - least) % DAY_MIN
    off = np.minimum(least + beyond - most, DAY_MIN - beyond)
    return np.where(least + beyond <= most, _WAITING * beyond / (most - least), 0.75 + off / DAY_MIN)


@cache
def warm_up() -> None:
    """Compile the search, or load it, before the clock starts."""
    one, two, real = np.zeros(3, np.int64), np.zeros((0, 2), np.int64), np.zeros(0)
    tables = (
        two,
        np.zeros((0, 0, 0), np.int16),
        np.zeros((0, 0), np.int16),
        np.zeros((0, 0)),
        one,
        one,
        one,
        two,
    )
    state = State(*tables, real, real, one, one, one, one, two, one, one, two)
    at.begin(state)
    at.anneal(state, 1.0, 0)
