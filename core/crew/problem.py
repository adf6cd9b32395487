"""A timetable with its bases, rules and cost, checked and ready to solve."""

from collections import Counter
from dataclasses import dataclass

from routescope.core import wording
from routescope.core.crew.costs import COSTS, Cost, Totals
from routescope.core.crew.inputs import Crews
from routescope.core.crew.timetable import Timetable, time_legs
from routescope.core.errors import InputError


@dataclass(frozen=True)
class Problem:
    crews: Crews
    timetable: Timetable
    base_at: dict[str, int]  # by airport
    notes: tuple[str, ...]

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


def build_problem(crews: Crews) -> Problem:
    if not crews.legs:
        raise InputError("The timetable has no legs.")
    timetable = time_legs(crews)
    busiest = [code for code, _ in Counter(leg.origin for leg in timetable.legs).most_common()]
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
    notes = [f"No leg leaves the base {name}." for name in idle]
    return Problem(crews, timetable, base_at, (*timetable.notes, *notes))
