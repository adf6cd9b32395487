"""Generated daily timetables, for the lab and the tests."""

import itertools

import numpy as np

from routescope.core.crew.inputs import Base, Crews, Leg
from routescope.core.time_zones import DAY_MIN

HUB = "GRU"
# All in the hub's time zone, with their minutes of flight from it.
_SPOKES = {"GIG": 60, "CWB": 60, "CNF": 75, "FLN": 75, "VIX": 85, "POA": 100, "BSB": 105, "SSA": 140}
_LEGS_A_DAY = 6


def generate_crews(legs: int, seed: int) -> Crews:
    """Aircraft that shuttle between a hub and its spokes. An odd number of legs is rounded up."""
    rng, rows = np.random.default_rng(seed), list[Leg]()
    spokes = list(_SPOKES)[: 2 + legs // 8]
    for aircraft in range(1, -(-legs // _LEGS_A_DAY) + 1):
        clock, spoke = 5 * int(rng.integers(66, 110)), str(rng.choice(spokes))
        sleeps_away = bool(rng.integers(2))
        turns = min(_LEGS_A_DAY, legs - len(rows) + 1) // 2
        stops = [code for _ in range(turns - sleeps_away) for code in (HUB, str(rng.choice(spokes)))] + [HUB]
        stops = [spoke, *stops, spoke] if sleeps_away else stops
        for origin, destination in itertools.pairwise(stops):
            lands = clock + _SPOKES[destination if origin == HUB else origin]
            times = (f"{each % DAY_MIN // 60:02d}:{each % 60:02d}" for each in (clock, lands))
            rows.append(
                Leg(origin, destination, next(times), next(times), str(1001 + len(rows)), str(aircraft))
            )
            clock = lands + 5 * int(rng.integers(6, 16))
    return Crews(tuple(rows), (Base(HUB),))
