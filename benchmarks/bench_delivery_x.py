"""Deliveries: the X instances.

The cost after 60 s with seed 0, and its gap to the best known. `auto` uses both cores. So does PyVRP,
with its own reader and default settings: the better of two seeds.
"""

from collections.abc import Iterator

from vrplib_race import race

from harness import Figure


def figures() -> Iterator[Figure]:
    return race(("X-n101-k25", "X-n200-k36", "X-n502-k39"), target_gap=0.01)
