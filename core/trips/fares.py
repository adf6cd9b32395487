"""Fares as columns, so that a million of them are quick to hold and to search."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from routescope.core import wording
from routescope.core.airports import KnownAirport, find_airport
from routescope.core.trips.moments import DAY, day_text, moment_text


@dataclass(frozen=True, eq=False, repr=False)
class Fares:
    """Times are minutes on the clock of their own airport. Less its offset, a time is in UTC."""

    source: str  # for people
    codes: tuple[str, ...]
    origin: np.ndarray  # indices of `codes`
    destination: np.ndarray
    departure: np.ndarray
    arrival: np.ndarray
    cents: np.ndarray
    departure_timed: np.ndarray  # False where only the day is known
    arrival_timed: np.ndarray
    departure_offset: np.ndarray
    arrival_offset: np.ndarray
    dated: bool = True  # False where days are numbered from 0
    home: str = ""  # a challenge file names one
    generated: bool = False
    mapped: tuple[KnownAirport, ...] = ()  # airports as the map of generated fares has them
    warnings: tuple[str, ...] = ()
    services: np.ndarray | None = None  # for each fare, its airline, flight, link and mode
    currency: np.ndarray | None = None  # for each fare, its name in capitals, or ""
    currencies: tuple[tuple[str, int], ...] = ()  # each with the line of its first fare, the commonest first
    quoted_cents: np.ndarray | None = None  # in each fare's own currency, once `cents` are converted

    def __len__(self) -> int:
        return len(self.cents)

    def __repr__(self) -> str:
        return f"<Fares {self.source!r}: {self.description}>"

    @cached_property
    def airports(self) -> tuple[KnownAirport | None, ...]:
        """For each code, its airport if that is known."""
        mapped = {airport.code: airport for airport in self.mapped}
        return tuple(mapped.get(code) or find_airport(code) for code in self.codes)

    @cached_property
    def days(self) -> range:
        """From the first departure to the last."""
        if not len(self):
            return range(0)
        return range(int(self.departure.min()) // DAY, int(self.departure.max()) // DAY + 1)

    @property
    def description(self) -> str:
        return f"{wording.count(len(self), 'fare')} between {wording.count(len(self.codes), 'airport')}"

    def day_text(self, day: int) -> str:
        return day_text(day, self.dated)

    def departure_text(self, fare: int) -> str:
        return moment_text(int(self.departure[fare]), self.departure_timed[fare], self.dated)

    def arrival_text(self, fare: int) -> str:
        return moment_text(int(self.arrival[fare]), self.arrival_timed[fare], self.dated)

    @cached_property
    def links(self) -> list[tuple[str, str]]:
        """The pairs of codes that have a fare."""
        origins, destinations = np.divmod(
            np.unique(self.origin * len(self.codes) + self.destination), len(self.codes)
        )
        return [
            (self.codes[a], self.codes[b])
            for a, b in zip(origins.tolist(), destinations.tolist(), strict=True)
        ]

    def only(self, rows: np.ndarray) -> "Fares":
        columns = {each.name: getattr(self, each.name) for each in fields(self)}
        return replace(
            self, **{name: column[rows] for name, column in columns.items() if isinstance(column, np.ndarray)}
        )

    def starting_on(self, day: int) -> "Fares":
        """Numbered days as dates."""
        return replace(
            self, departure=self.departure + day * DAY, arrival=self.arrival + day * DAY, dated=True
        )


def without_loops(fares: Fares) -> Fares:
    loops = fares.origin == fares.destination
    if not loops.any():
        return fares
    warning = f"Left out, for ending at the airport of departure: {wording.count(int(loops.sum()), 'fare')}."
    return replace(fares.only(~loops), warnings=(*fares.warnings, warning))
