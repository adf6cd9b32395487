"""The arrays of the search, and the names of their columns."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

# Columns of `Model.orders` and `Model.vans`.
READY, DUE, SERVICE, QUANTITY, WORTH, MAY_SPLIT = range(6)
CAPACITY, DRIVER = range(2)
# Layers of `State.stops`, `amounts` and `sizes`.
TRIAL, ACCEPTED, BEST = range(3)
# Columns of `State.times`, for a van that leaves at opening. BUSY is the driving and serving so far, and
# SLACK the delay that adds no lateness. BEFORE and AFTER are the latest departures from the depot that the
# stops up to here, and from here on, allow. WAITS is the waiting still to come.
LEG, START, LEAVE, BUSY, SLACK, BEFORE, AFTER, WAITS = range(8)
# Columns of `State.totals`.
LOAD, LATENESS, DURATION, DRIVING, TOUCHED = range(5)
# Rows of `State.prices`, whose columns are the price, its least and its greatest.
OVERLOAD, LATE, MISSING = range(3)
# Slots of `State.parameters`. A day beyond LONG_DAY costs extra. While LEVELLING, uneven days do too.
HEAT, FOCUS, VAN_LIMIT, VAN_PRICE, DAY_PRICE, DRIVE_PRICE, LONG_DAY = range(7)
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
