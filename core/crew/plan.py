"""Pairings that cover a timetable."""

from dataclasses import asdict, dataclass
from typing import Any

CROWDED_OUT = "crowded-out"  # some pairing could hold the leg, but not beside the others
TOO_LONG = "too-long"  # for any duty


@dataclass(frozen=True)
class Assignment:
    """A leg as one crew flies it."""

    leg: int  # its row, from 0
    day: int  # of its local departure: from the pairing's first day, its Monday, or the first date
    deadhead: bool


@dataclass(frozen=True)
class Duty:
    legs: tuple[Assignment, ...]
    start_min: int  # of the briefing, after the start of day 0 on the first base's clock
    end_min: int  # of the debriefing
    flight_min: int
    changes: int  # of aircraft
    augmented: bool = False  # it has a long flight, and so more crew and longer limits

    @property
    def duty_min(self) -> int:
        return self.end_min - self.start_min


@dataclass(frozen=True)
class Pairing:
    base: int  # its place among the bases, from 0
    duties: tuple[Duty, ...]
    cost: float  # with the penalties for its deadheads
    type: str = ""  # of aircraft, where the timetable has types

    @property
    def legs(self) -> tuple[Assignment, ...]:
        return tuple(leg for duty in self.duties for leg in duty.legs)

    @property
    def duty_min(self) -> int:
        return sum(duty.duty_min for duty in self.duties)

    @property
    def flight_min(self) -> int:
        return sum(duty.flight_min for duty in self.duties)

    @property
    def away_min(self) -> int:
        return self.duties[-1].end_min - self.duties[0].start_min

    @property
    def deadheads(self) -> int:
        return sum(leg.deadhead for leg in self.legs)


@dataclass(frozen=True)
class Uncovered:
    """A leg without a crew: its row from 0, and why, as a sentence and as a code."""

    leg: int
    reason: str
    code: str = ""  # `CROWDED_OUT`, or why no pairing can hold it
    day: int = 0  # where a row is flown on several


@dataclass(frozen=True)
class Plan:
    """No plan that covers as many legs costs less than `bound`."""

    pairings: tuple[Pairing, ...]
    uncovered: tuple[Uncovered, ...]
    base_hours: tuple[float, ...]
    cost: float
    bound: float | None = None
    optimal: bool = False
    relaxation: float | None = None  # the linear programme's value, once it is proven
    legal_pairings: int | None = None  # how many there are, if they were counted
    notes: tuple[str, ...] = ()
    kept: int = 0  # pairings that were given; the bound is for plans that have them

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better plan might still save."""
        if self.bound is None:
            return None
        return (self.cost - self.bound) / self.cost if self.cost else 0.0

    @property
    def deadheads(self) -> int:
        return sum(pairing.deadheads for pairing in self.pairings)

    def summary(self) -> dict[str, Any]:
        """What the command prints in JSON."""
        return {
            "cost": self.cost,
            "lower_bound": self.bound,
            "optimal": self.optimal,
            "gap": self.gap,
            "relaxation": self.relaxation,
            "legal_pairings": self.legal_pairings,
            "deadheads": self.deadheads,
            "base_hours": list(self.base_hours),
            "uncovered": [asdict(each) for each in self.uncovered],
            "pairings": [[asdict(leg) for leg in pairing.legs] for pairing in self.pairings],
            "types": [pairing.type for pairing in self.pairings],
            "augmented": [any(duty.augmented for duty in pairing.duties) for pairing in self.pairings],
            "kept": self.kept,
        }
