"""What a crew may be asked to do, and what its time costs."""

from dataclasses import dataclass, fields
from typing import NamedTuple, cast

from routescope.core.errors import InputError
from routescope.core.time_zones import DAY_MIN


class Setting(NamedTuple):
    title: str
    least: float
    most: float
    whole: bool = True
    optional: bool = False


SETTINGS = {
    "max_duty_min": Setting("Longest duty", 1, DAY_MIN),
    "max_flight_min": Setting("Most flight in a duty", 1, DAY_MIN),
    "max_landings": Setting("Most landings in a duty", 1, 12),
    "max_changes": Setting("Most changes of aircraft", 0, 11),
    "min_connection_min": Setting("Shortest connection", 0, DAY_MIN),
    "max_connection_min": Setting("Longest connection", 0, DAY_MIN),
    "min_rest_min": Setting("Shortest rest", 60, 7 * DAY_MIN),
    "max_rest_min": Setting("Longest rest", 60, 14 * DAY_MIN, optional=True),
    "max_duties": Setting("Most duties in a pairing", 1, 14, optional=True),
    "max_days": Setting("Most days in a pairing", 1, 14),
    "max_away_min": Setting("Longest time away", 1, 15 * DAY_MIN, optional=True),
    "briefing_base_min": Setting("Briefing at base", 0, 240),
    "briefing_away_min": Setting("Briefing away", 0, 240),
    "debriefing_min": Setting("Debriefing", 0, 240),
    "augmented_flight_min": Setting("Most flight, augmented crew", 1, DAY_MIN, optional=True),
    "augmented_duty_min": Setting("Longest duty, augmented crew", 1, DAY_MIN),
    "road_min": Setting("By road within a base", 0, 480, optional=True),
    "hourly_rate": Setting("Hourly rate", 0, 1e7, whole=False),
    "hotel": Setting("Hotel for a rest", 0, 1e7, whole=False),
    "meals": Setting("Meals for a rest", 0, 1e7, whole=False),
    "guarantee_min": Setting("Guarantee for a duty", 0, DAY_MIN),
    "away_share": Setting("Paid share of time away", 0, 1, whole=False),
    "deadhead_penalty": Setting("Penalty for a deadhead", 0, 1e7, whole=False, optional=True),
}


@dataclass(frozen=True)
class Rules:
    """Times are in minutes, and None is no limit. The defaults are the `brazil` rules."""

    max_duty_min: int = 660  # from briefing to debriefing
    max_flight_min: int = 570
    max_landings: int = 6
    max_changes: int = 2
    min_connection_min: int = 30
    max_connection_min: int = 240
    min_rest_min: int = 720  # from debriefing to briefing
    max_rest_min: int | None = None
    max_duties: int | None = None
    max_days: int = 6  # calendar days on which the legs may leave
    max_away_min: int | None = 6 * DAY_MIN
    briefing_base_min: int = 45
    briefing_away_min: int = 30
    debriefing_min: int = 30
    one_clock: bool = False  # take the times as they stand, whatever the airports' zones
    hourly_rate: float = 100.0
    hotel: float = 150.0
    meals: float = 60.0
    guarantee_min: int = 300
    away_share: float = 0.25
    deadhead_penalty: float | None = None  # in the cost's unit; None leaves it to the cost
    augmented_flight_min: int | None = None  # in a duty with a long flight; None allows no augmented crew
    augmented_duty_min: int = 840
    road_min: int | None = None  # between two airports of one base; None allows no such journey

    def __post_init__(self) -> None:
        for field in fields(self):
            if fault := setting_fault(field.name, getattr(self, field.name)):
                raise InputError(fault)
        if self.min_connection_min > self.max_connection_min:
            raise InputError("The shortest connection is longer than the longest.")
        if self.max_rest_min is not None and self.min_rest_min > self.max_rest_min:
            raise InputError("The shortest rest is longer than the longest.")
        if self.max_connection_min >= self.min_rest_min + self.around_rest_min:
            raise InputError("The longest connection must be shorter than the shortest rest.")

    @property
    def around_rest_min(self) -> int:
        """The part of a stop between duties that is not rest."""
        return self.debriefing_min + self.briefing_away_min

    @property
    def long_flight_min(self) -> int:
        """A longer flight does not fit every ordinary duty, and gets an augmented crew."""
        if self.augmented_flight_min is None:
            return DAY_MIN
        briefed = max(self.briefing_base_min, self.briefing_away_min) + self.debriefing_min
        return min(self.max_flight_min, self.max_duty_min - briefed)

    def duty_limits(self, augmented: bool) -> tuple[int, int]:
        """The most minutes of duty, and of flight. An augmented crew never has less than an ordinary one."""
        duty, flight = (self.augmented_duty_min, self.augmented_flight_min or 0) if augmented else (0, 0)
        return max(duty, self.max_duty_min), max(flight, self.max_flight_min)


def setting_fault(key: str, value: object) -> str | None:
    if key == "one_clock":
        return None if isinstance(value, bool) else f"one_clock must be true or false, not {value!r}."
    setting = SETTINGS[key]
    if value is None and setting.optional:
        return None
    is_number = isinstance(value, int) or (isinstance(value, float) and not setting.whole)
    if is_number and not isinstance(value, bool) and setting.least <= cast(float, value) <= setting.most:
        return None
    kind = "a whole number" if setting.whole else "a number"
    return f"{key} must be {kind} from {setting.least:,.0f} to {setting.most:,.0f}, not {value!r}."


RULES = {
    "brazil": Rules(),
    "thesis": Rules(
        max_duty_min=690,
        max_landings=5,
        max_changes=1,
        min_connection_min=25,
        max_connection_min=120,
        max_rest_min=2160,
        max_duties=4,
        max_days=4,
        max_away_min=None,
        briefing_base_min=0,
        briefing_away_min=0,
        debriefing_min=0,
        one_clock=True,
    ),
    "long-haul": Rules(augmented_flight_min=900, augmented_duty_min=1200),
}
