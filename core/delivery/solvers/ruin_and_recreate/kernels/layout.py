"""The arrays of the search, and the names of their columns."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

# Columns of `Model.orders` and `Model.vans`.
READY, DUE, SERVICE, QUANTITY, WORTH, MAY_SPLIT = range(6)
CAPACITY, VAN_SERVICE = range(2)
# Layers of `State.stops`, `amounts` and `sizes`.
TRIAL, ACCEPTED, BEST = range(3)
# Columns of `State.times`, for a van that leaves at opening. They sum up the segments before and after each
# position, so that an insertion is priced without driving the route again.
#
# A van that leaves at D instead starts stop i at max(START[i], D + b[i]), where b[i] is the driving and
# serving before that start: either some wait absorbs the delay, or the van never waits. (BUSY is b plus the
# stop's own service.) That adds no lateness while D + b[i] <= max(START[i], DUE[i]). So each stop allows a
# latest departure, max(START[i], DUE[i]) - b[i]. BEFORE is the least of those up to a position, and AFTER
# the least from it on. With L the least of all, the shortest day is max(BUSY at the end, return - L).
#
# An insertion leaves BEFORE alone, and lowers AFTER by its detour and service. It also pushes the next start
# back. Each wait that follows takes its length off the push, so the return moves by max(push - WAITS, 0),
# where WAITS is the waiting after that next stop. SLACK[i] = min(max(DUE[i] - START[i], 0), wait[i + 1] +
# SLACK[i + 1]) is the push that adds no lateness. Only a greater one is followed from stop to stop.
LEG, START, LEAVE, BUSY, SLACK, BEFORE, AFTER, WAITS = range(8)
# Columns of `State.totals`.
LOAD, LATENESS, DURATION, DRIVING, TOUCHED = range(5)
# Rows of `State.prices`, whose columns are the price, its least and its greatest.
OVERLOAD, LATE, MISSING = range(3)
# Slots of `State.parameters`. A day beyond LONG_DAY costs extra. While LEVELLING, uneven days do too.
TEMPERATURE, FOCUS, VAN_LIMIT, VAN_PRICE, DAY_PRICE, DRIVE_PRICE, LONG_DAY = range(7)
TIMED, PUNCTUAL, HARD, WORK, LEFT_OUT, LEVELLING = range(7, 13)
# Slots of `State.rank`: missing, lateness where it comes first, vans, lateness, longest day, cost, driving.
RANK_SIZE = 7

TINY = 1e-6

# Numba compiles a function again for each literal and each width of integer. This makes them one type.
int64 = cast(Callable[[int], int], np.int64)


class Model(NamedTuple):
    travel: np.ndarray
    travel_in: np.ndarray  # transposed, so that both ways to an order are read along a row
    orders: np.ndarray
    vans: np.ndarray  # the largest first
    near: np.ndarray


class State(NamedTuple):
    """A route holds the depot, its stops, and the depot again."""

    stops: np.ndarray
    amounts: np.ndarray
    sizes: np.ndarray
    times: np.ndarray
    totals: np.ndarray
    home: np.ndarray  # a van that calls at each order
    pieces: np.ndarray  # how many do
    pending: np.ndarray
    keys: np.ndarray
    prices: np.ndarray
    parameters: np.ndarray
    rank: np.ndarray
    trial_rank: np.ndarray
    seed: np.ndarray
