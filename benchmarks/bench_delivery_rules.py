"""Deliveries: instances with rules.

The cost after 30 s with seed 0, and its gap to the best known. PR02 allows only some vehicles at each
client, PR11A has four depots, and both limit the day. C201R0.25 has reloads and release times, and X110-HD
a mixed fleet with costs. `auto` uses both cores. So does PyVRP, with its own reader and default settings:
the better of two seeds. Its reader bars a vehicle from a client by a huge distance, which is lowered here,
since its search otherwise never returns on PR02.
"""

from collections.abc import Iterator

from vrplib_race import race

from harness import Figure


def figures() -> Iterator[Figure]:
    return race(("PR02", "PR11A", "C201R0.25", "X110-HD"), target_gap=0.01, seconds=30)
