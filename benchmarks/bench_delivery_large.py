"""Deliveries: instances of 1,000 clients.

Two instances with hard windows and one tour. The cost after 60 s with seed 0, and its gap to the best known.
`auto` uses both cores. So does PyVRP, with its own
reader and default settings: the better of two seeds.
"""

from collections.abc import Iterator

from vrplib_race import race

from harness import Figure


def figures() -> Iterator[Figure]:
    return race(("C1_10_1", "RC2_10_1", "pr1002"))
