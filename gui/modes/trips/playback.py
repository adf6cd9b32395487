"""A trip in time. True to life it would be nearly all stays, so each leg and each stay has its beat."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from typing import NamedTuple

from routescope.core.trips.io.report import stay_text
from routescope.core.trips.moments import DAY, day_text, minute_of, spoken
from routescope.core.trips.plan import Trip, money

_FLIGHT_S, _STAY_S = 1.3, 0.7
_MOST_SECONDS = 75.0


class Moment(NamedTuple):
    leg: int
    flown: float  # the share of that leg; 1 during the stay that follows it
    minute: float
    caption: str


class Playback:
    def __init__(self, trip: Trip, dated: bool) -> None:
        self._legs, self._dated = trip.legs, dated
        self._minutes = [minute_of(text) for leg in trip.legs for text in (leg.departure, leg.arrival)]
        beats = ([_FLIGHT_S, _STAY_S] * len(trip.legs))[:-1]
        self._begins = [each / sum(beats) for each in accumulate(beats[:-1], initial=0.0)] + [1.0]
        self._paid = list(accumulate(price for leg in trip.legs for price in (leg.price, leg.lodging)))
        self.seconds = min(sum(beats), _MOST_SECONDS)

    def step(self, share: float, direction: int) -> float:
        """To the next or the last landing."""
        landings = [0.0, *self._begins[1::2]]
        if direction < 0:
            return landings[max(bisect_left(landings, share - 1e-9) - 1, 0)]
        return landings[min(bisect_right(landings, share + 1e-9), len(landings) - 1)]

    def at(self, share: float) -> Moment | None:
        """None once it is over."""
        if share >= 1:
            return None
        beat = bisect_right(self._begins, share) - 1
        (begin, end), (first, last) = self._begins[beat : beat + 2], self._minutes[beat : beat + 2]
        done, (index, is_stay) = (share - begin) / (end - begin), divmod(beat, 2)
        leg, minute = self._legs[index], first + done * (last - first)
        doing = f"{leg.city}, {stay_text(leg)}" if is_stay else f"To {leg.city}"
        day = spoken(day_text(int(minute // DAY), self._dated))
        caption = f"{day[0].upper()}{day[1:]} · {doing} · {money(self._paid[beat])} so far"
        return Moment(index, 1.0 if is_stay else done, minute, caption)
