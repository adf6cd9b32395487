"""The baseline: every pair gets its own aircraft, out and back, and spare seats are filled on the way."""

from dataclasses import replace

import numpy as np

from routescope.core.compiled import inlined, kernel
from routescope.core.flights.airways import Paths, QuickestJourneys
from routescope.core.flights.plan import Plan, TradeOff
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import LOAD_STEPS, LOAD_TOLERANCE, Groups, Schedule, rotation_loads
from routescope.core.flights.solvers.finishing import finished_plan
from routescope.core.flights.solvers.timing import search as timing
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort


def solve_direct(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    """It makes one plan, in one pass, so a time limit cuts short only the search for a timetable."""
    schedule = direct_schedule(problem, monitor)
    if problem.airline.wants_timetable:
        timing.warm_up()
    monitor.start_clock("Checking the plan", effort.time_limit_s)
    schedule, chart = _drop_thin_rotations(problem, schedule)
    plan = replace(finished_plan(problem, schedule, effort.seed, monitor), trade_off=chart)
    monitor.offer(plan, plan.cost, plan.cost_bound or plan.bound)
    return plan


def direct_schedule(problem: Problem, monitor: Monitor) -> Schedule:
    airways, pairs, outs = problem.airways, problem.pairs, problem.quickest.paths
    # Most ways back are another pair's way out. The others are added after those.
    backs = pairs.rows_of(pairs.destinations, pairs.origins)
    lacking = np.flatnonzero(backs < 0)
    more = QuickestJourneys(airways, pairs.destinations[lacking], pairs.origins[lacking], monitor).paths
    backs[lacking] = len(backs) + np.arange(len(lacking))
    ways = Paths.of(np.r_[outs.lengths, more.lengths], np.r_[outs.steps, more.steps])
    trips = np.column_stack([np.arange(len(backs)), np.arange(len(backs)), backs])
    to_hub = pairs.destinations == problem.hub
    trips[to_hub, 1:] = trips[to_hub, :0:-1]
    fleet, way_hours = problem.fleet, np.append(airways.hours[ways.steps], 0)
    longest = np.maximum.reduceat(way_hours, ways.offsets[:-1])[trips[:, 1:]].max(axis=1)
    costs = -(-pairs.counts[:, None] // fleet.seats) * fleet.rates
    types = np.where(fleet.reaches(longest), costs, np.inf).argmin(axis=1)
    monitor.report("Boarding the passengers")
    # A journey either ends its pair's waiting or fills a flight.
    room = len(backs) + -(-pairs.counts // fleet.seats[types]) @ ways.lengths[trips[:, 1:]].sum(axis=1)
    flown, journeys = np.zeros((room, 4), np.int64), np.zeros((room + 1, 5), np.int64)
    _fly(
        trips[np.argsort(-problem.quickest.hours, kind="stable")], *ways, airways.ends, airways.hours,
        pairs.origins << 32 | pairs.destinations, pairs.counts.copy(), fleet.seats[types], flown, journeys,
    )  # fmt: skip
    own_pairs, counts, firsts, legs, whole = journeys[journeys[:, 1] > 0].T
    flights = np.repeat(firsts - (np.cumsum(legs) - legs), legs) + np.arange(legs.sum())
    numbers, arcs, _, flown_for = flown[flown[:, 0] > 0].T
    rotations = Paths.of(np.bincount(numbers)[1:], arcs)
    groups = Groups(own_pairs, counts, Paths.of(legs, flights))
    return Schedule(rotations, groups, legs == whole, types[flown_for[rotations.offsets[:-1]]])


@kernel
def _fly(
    trips: np.ndarray,
    offsets: np.ndarray,
    steps: np.ndarray,
    ends: np.ndarray,
    hours: np.ndarray,
    keys: np.ndarray,
    waiting: np.ndarray,
    seats: np.ndarray,
    flown: np.ndarray,
    journeys: np.ndarray,
) -> None:
    """Fly each trip (pair, way out, way back) until its pair has left. The longest ride boards first.

    Fills `flown` with (rotation from 1, arc, passengers, the trip's pair), and `journeys` with (pair, count,
    first flight, its legs, the way's legs). `seats` are those of each pair's aircraft.
    """
    rotations = flights = boarded = 0
    for trip in range(len(trips)):
        while waiting[trips[trip, 0]]:
            rotations += 1
            for way in trips[trip, 1:]:
                arcs = steps[offsets[way] : offsets[way + 1]]
                for leg, arc in enumerate(arcs):
                    flown[flights + leg, 0], flown[flights + leg, 1] = rotations, arc
                    flown[flights + leg, 3] = trips[trip, 0]
                aboard = flown[flights:, 2]
                for _, on, off, pair in _rides(arcs, ends, hours, keys, waiting):
                    count = waiting[pair]
                    for leg in range(on, off):
                        count = min(count, seats[trips[trip, 0]] - aboard[leg])
                    for leg in range(on, off):
                        aboard[leg] += count
                    waiting[pair] -= count
                    for column, value in enumerate((pair, count, flights + on, off - on, len(arcs))):
                        journeys[boarded, column] = value
                    boarded += count > 0
                flights += len(arcs)


@inlined
def _rides(
    arcs: np.ndarray, ends: np.ndarray, hours: np.ndarray, keys: np.ndarray, waiting: np.ndarray
) -> list[tuple[float, int, int, int]]:
    """Who waits between two stops of a way, as (hours, stop on, stop off, pair), the longest ride first."""
    rides = [(0.0, 0, 0, 0)]
    for on in range(len(arcs)):
        taken = 0.0
        for off in range(on + 1, len(arcs) + 1):
            taken += hours[arcs[off - 1]]
            key = ends[0, arcs[on]] << 32 | ends[1, arcs[off - 1]]
            pair = min(np.searchsorted(keys, key), len(keys) - 1)
            if keys[pair] == key and waiting[pair]:
                at = len(rides)
                while at > 1 and rides[at - 1][0] < taken:
                    at -= 1
                rides.insert(at, (taken, on, off, pair))
    return rides[1:]


def _drop_thin_rotations(problem: Problem, schedule: Schedule) -> tuple[Schedule, tuple[TradeOff, ...]]:
    """Nobody changes aircraft here, so a dropped rotation takes just its own passengers with it."""
    (rotations, journeys, _, types), airline, hours = schedule, problem.airline, problem.airways.hours
    loads = rotation_loads(rotations, schedule.aboard, hours, problem.fleet.seats[types])
    flight_loads = loads[rotations.owners] + LOAD_TOLERANCE
    journey_loads = flight_loads[journeys.paths.steps[journeys.paths.offsets[:-1]]]
    chart = tuple(
        TradeOff(
            least,
            int(journeys.counts[journey_loads >= least].sum()),
            float(hours[rotations.steps[flight_loads >= least]].sum()),
        )
        for least in sorted({*LOAD_STEPS, airline.min_load})
    )
    return schedule.keeping(loads + LOAD_TOLERANCE >= airline.min_load), chart
