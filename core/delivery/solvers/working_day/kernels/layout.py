"""The records of the search. Costs are scaled so that a second of driving costs about 1."""

from typing import Any, NamedTuple

import numpy as np

Record = Any  # of one of the types below

TINY = 5e-7  # half of what the evaluator takes for rounding
FORBIDDEN = 1e15  # no plan that costs this much is accepted
STRICT = 1e23  # the price at which the least breach of a rule is forbidden
MOST_BREAKS = 48

RELOAD, REMOVED = 0, -1  # in place of an order
# How an order goes in: on the trip that passes, with a reload just before it, or with one just after it.
ON_THE_WAY, AFTER_RELOAD, BEFORE_RELOAD = range(3)
BARRED, ALLOWED, KEPT = range(3)  # `Search.access`; KEPT where the van had the order in the earlier plan
ACCEPTED, BEST = range(2)  # layers of `Search.saved`
OVERLOAD, OVERTIME, LATE, MISSING = range(4)  # `Search.prices`
# `rank`, after what is missing. Lateness has a slot on each side of the vans, and uses at most one.
MOVED, LATE_FIRST, VANS, LATE_AFTER, LONGEST, COST, LENGTH = range(7)


def _record(**names: str) -> np.dtype:
    """Fields by their type, with spaces between the names."""
    types = {"floats": "f8", "ints": "i8", "flags": "?", "measures": "3f8", "layers": "2i8", "ranks": "7f8"}
    return np.dtype([(name, types[kind]) for kind, own in names.items() for name in own.split()], align=True)


# Leaving an order out adds `size` and `tie_break` to `Search.missing`, at `slot` and the one after it.
# `pieces` counts the stops that serve it, and is -1 while it waits to be put back. `home` is the van of one.
ORDER = _record(
    floats="service release quantity size tie_break absences",
    ints="windows site slot home pieces seen",
    measures="delivery pickup",
    flags="parks may_split is_fixed",
)

# `busy` is driving, serving and breaks. `guess` is the duration as the estimates see it. `stays` counts the
# orders that it had in the earlier plan too. A locked van keeps its stops, and a closed one takes no others.
VAN = _record(
    floats="opens closes longest break_s stretch_s reload_s service_s fixed_cost per_metre per_second "
    "length departure duration busy guess lateness overtime overload",
    ints="base end kind size late_stops stays nearby",
    measures="limits",
    layers="sizes",
    flags="reloads is_locked is_closed is_touched is_ruined",
)

# A route holds its start, its orders and reloads, and its end. `leg`, `metres` and `rests` (breaks) are of
# the way to a stop. `trip` is the position at which its trip was loaded.
#
# The times are those of a van that leaves as early as it may. `waited` is all its waiting so far. Leaving
# later first uses up that waiting, and then what is left of the stop's window, so a stop allows a delay of
# the two together. `delay_before` is the least such delay up to a stop, and `delay_after` the least from it
# on. The shortest day leaves later by the least of all, or by all the waiting if that is less. An insertion
# lowers `delay_after` by the time that it takes. `latest` is the last arrival that adds no lateness.
#
# By measure, `ahead` is what the trip has still to deliver after a stop, and `collected` what it has taken
# on. `peak_before` and `peak_after` are the most on board on the trip up to there, and from there on.
STOP = _record(
    ints="place order rests trip windows",
    floats="leg metres leave latest start waited delay_before delay_after service opens closes amount",
    measures="ahead collected peak_before peak_after",
)
# For estimates, the way from another place and to it. Single precision keeps a row of these in the cache.
WAY = np.dtype([(name, "f4") for name in ("seconds_in", "seconds_out", "metres_in", "metres_out")])
SAVED = _record(ints="order rests", floats="amount")
OPTION = _record(floats="estimate amount", ints="van at way")
PENDING = _record(floats="key", ints="order")
# The last one is no part of a plan's rank: it adds up how long the missing orders have been left out.
SHORTFALL = _record(floats="weight trial accepted best")
# It rises while few of the recent steps keep the rule, and otherwise falls.
PRICE = _record(floats="value least most", ints="kept")

# `late_fee` and `late_rate` are money, for a stop and for a second. A day beyond `long_day` costs extra, and
# while `levels_days` uneven days do too. `shortlist` is how many estimates are tried for real.
SETTINGS = _record(
    floats="temperature work van_price metre_price move_price late_fee late_rate long_day blink leg van_sign",
    ints="van_limit used measures shortlist neighbours centres stamp steps late_slot",
    measures="overload_scale",
    ranks="rank trial_rank",
    flags=(
        "is_timed is_hard is_thorough levels_days has_pickups has_reloads "
        "shares_stops counts_absences may_split"
    ),
)


class Search(NamedTuple):
    travel: np.ndarray
    length: np.ndarray
    around: np.ndarray  # by a place and another
    windows: np.ndarray  # by order: when each opens and closes
    access: np.ndarray  # by order and van
    near: np.ndarray
    centres: np.ndarray  # the orders round which the plan is taken apart
    orders: np.ndarray
    vans: np.ndarray  # those of one kind are side by side
    routes: np.ndarray  # of the plan on trial, by van and position
    saved: np.ndarray
    options: np.ndarray
    pending: np.ndarray
    missing: np.ndarray
    prices: np.ndarray
    settings: np.ndarray  # one record
    seed: np.ndarray
