"""A timetable with its bases, rules and cost, checked and ready to solve."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routescope.core import wording
from routescope.core.crew.costs import COSTS, Cost, Totals
from routescope.core.crew.inputs import Crews
from routescope.core.crew.timetable import TimedLeg, Timetable, time_legs
from routescope.core.errors import InputError

_MAX_TASKS = 400_000


@dataclass(frozen=True, eq=False)
class Problem:
    crews: Crews
    timetable: Timetable
    base_at: dict[str, int]  # by airport
    notes: tuple[str, ...]

    @cached_property
    def types(self) -> list[str]:
        return list(dict.fromkeys(flight.type for flight in self.timetable.flights))

    @cached_property
    def tasks(self) -> tuple[TimedLeg, ...]:
        """What pairings are made of: the flights, then each again as a ride for crews of every other type.

        A pairing holds tasks of one type. So the methods need to know no more of types than that.
        """
        flights, place = self.timetable.flights, {type: place for place, type in enumerate(self.types)}
        rides = (
            flight._replace(type=self.types[(place[flight.type] + step) % len(place)])
            for step in range(1, len(place) if self.crews.deadheads else 0)
            for flight in flights
        )
        return (*flights, *rides)

    def task(self, flight: int, type: str) -> int:
        """The task of a crew of this type on a flight; failing that, the task of the flight's own crew."""
        own = self.timetable.flights[flight].type
        if type not in self.types or not self.crews.deadheads:
            return flight
        step = (self.types.index(type) - self.types.index(own)) % len(self.types)
        return flight + step * len(self.timetable.flights)

    def stations(self, tasks: Sequence[TimedLeg]) -> np.ndarray:
        """Where each task begins (row 0) and ends (row 1). A crew can go on where the numbers agree."""
        places = self.base_at if self.crews.rules.road_min is not None else {}
        ends = [(task.origin, task.type) for task in tasks] + [
            (task.destination, task.type) for task in tasks
        ]
        return numbered((places.get(code, code), type) for code, type in ends).reshape(2, -1)

    @property
    def cost(self) -> Cost:
        return COSTS[self.crews.cost]

    @property
    def penalty(self) -> float:
        return self.cost.penalty(self.crews.rules)

    @property
    def unit(self) -> float:
        """About what an ordinary pairing costs, so that tolerances mean the same in any currency."""
        if self.cost.per_flight:
            return 1.0
        return self.cost.of(Totals(600, 1000, 120, 240, 2000, 2, 1), self.crews.rules) or self.penalty or 1.0

    @property
    def uncovered_penalty(self) -> float:
        """What a leg without a crew counts for: more than any way to give it one."""
        return 10_000 * self.unit + 100 * self.penalty * self.crews.deadheads


def numbered(names: Iterable[Hashable]) -> np.ndarray:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)


def build_problem(crews: Crews) -> Problem:
    if not crews.legs:
        raise InputError("The timetable has no legs.")
    timetable = time_legs(crews)
    busiest = [code for code, _ in Counter(leg.origin for leg in timetable.flights).most_common()]
    advice = f"The busiest airports are {', '.join(busiest[:5])}."
    base_at: dict[str, int] = {}
    for index, base in enumerate(crews.bases):
        for code in base.codes:
            if base_at.setdefault(code, index) != index:
                raise InputError(f"{code} is in two bases. An airport can belong to one only.")
    idle = [base.name for base in crews.bases if not set(base.codes) & set(busiest)]
    if not crews.bases:
        raise InputError(f"Give at least one base. {advice}")
    if len(idle) == len(crews.bases):
        raise InputError(f"No leg leaves {wording.listing(idle)}. {advice}")
    if len({flight.type for flight in timetable.flights}) * len(timetable.flights) > _MAX_TASKS:
        raise InputError("There are too many types of aircraft for so many legs. Plan a few types at a time.")
    notes = [f"No leg leaves the base {name}." for name in idle]
    return Problem(crews, timetable, base_at, (*timetable.notes, *notes))
