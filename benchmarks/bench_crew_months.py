"""Crews for a month.

`auto` with seed 0 on two cores, under `us-pay`, on the months of Kasirzadeh, Saddoune and Soumis, with rules
inferred from their pairings. Times run from the first greedy plan; a search that stops gaining ends early.
The peer is their published pairings, which minimised another cost, priced under `us-pay`. The last timetable
is generated: the largest month again and again, cut at 20,000 legs. Memory is the whole process's peak.
"""

import datetime as dt
import resource
import sys
from collections.abc import Iterator
from dataclasses import replace

from crew_timetables import solve

from harness import Figure, data
from routescope.crew import Base, Crews, Leg, read_rules, read_timetable

_MONTHS = (
    (1013, 120, 1_910, "2,195"),
    (1855, 120, 3_050, "3,337, for 1,853 legs"),
    (5613, 300, 9_630, "9,630"),
)
_MOST_LEGS, _MOST_GB, _LEAST_COVERED = 20_000, 4, 0.995


def month(legs: int) -> Crews:
    folder, bases = data("timetables", "gerad"), tuple(Base(f"BASE{number}") for number in (1, 2, 3))
    rules = read_rules(folder / "rules.toml")
    return Crews(read_timetable(folder / f"month-{legs}.csv"), bases, rules, "us-pay", dated=True)


def repeated(crews: Crews, size: int) -> Crews:
    def later(leg: Leg, days: int) -> Leg:
        times = (
            dt.datetime.fromisoformat(each) + dt.timedelta(days) for each in (leg.departure, leg.arrival)
        )
        departure, arrival = (each.isoformat(timespec="minutes") for each in times)
        return replace(leg, departure=departure, arrival=arrival)

    legs = [later(leg, 31 * turn) for turn in range(size // len(crews.legs) + 1) for leg in crews.legs]
    return replace(crews, legs=tuple(sorted(legs, key=lambda leg: leg.departure)[:size]))


def _figure(crews: Crews, limit_s: float, goal: float | None = None, published: str = "") -> Figure:
    run = solve(crews, limit_s)
    plan, covered = run.plan, 1 - len(run.plan.uncovered) / len(crews.legs)
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**30 if sys.platform == "darwin" else 2**20
    )
    ours = f"{plan.cost:,.1f} in {run.seconds:.0f} s, bound {plan.bound:,.1f} (gap {plan.gap:.1%}); "
    ours += f"{covered:.2%} covered; {peak_gb:.1f} GB"
    if goal is None:
        return Figure(f"{len(crews.legs):,} legs, generated", ours)
    return Figure(
        f"{len(crews.legs):,} legs",
        f"{ours}; within the target after {run.first_at(goal):.1f} s",
        f"Published: {published}",
        f"At most {goal:,} in {limit_s} s and {_MOST_GB} GB, with {_LEAST_COVERED:.1%} covered",
        plan.cost <= goal and covered >= _LEAST_COVERED and peak_gb <= _MOST_GB,
    )


def figures() -> Iterator[Figure]:
    for legs, *terms in _MONTHS:
        yield _figure(month(legs), *terms)
    yield _figure(repeated(month(5613), _MOST_LEGS), 60)
