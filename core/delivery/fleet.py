"""The vans as the solvers see them: their defaults, their rates, and the orders that each may take."""

import math
import re
from typing import NamedTuple

from routescope.core.delivery.inputs import DAY_S, Deliveries, Van, after_midnight
from routescope.core.delivery.problem import Vehicle
from routescope.core.delivery.sites import Sites
from routescope.core.formats.tables.vocabulary import fold

# Where a van gives no rate. A pair is for a van that holds nothing and for the largest of the fleet.
FIXED_COST, COST_PER_KM, COST_PER_HOUR = (10.0, 20.0), (0.15, 0.30), 25.0
# Where a van gives only half of its break rule.
_BREAK_MIN, _BREAK_AFTER_HOURS = 30.0, 4.5


class Equipment(NamedTuple):
    """What a van has, and its row if some order must go with it."""

    tags: frozenset[str]
    row: int | None

    def covers(self, needs: str) -> bool:
        return all(tag in self.tags or self.tags.issuperset(tag.split()) for tag in _tags(needs))


def _tags(text: str) -> list[str]:
    parts = re.split(r"[,;/|+&]", fold(text))
    return [" ".join(words) for part in parts if (words := part.strip(". ").split())]


def equipment_of(van: Van, row: int | None) -> Equipment:
    """A list without commas is also read word by word."""
    tags = _tags(van.has)
    return Equipment(frozenset([*tags, *(tags[0].split() if len(tags) == 1 else ())]), row)


def find_van(inputs: Deliveries, name: str) -> int | None:
    """The row of the van with this name, or else with this number, from 1."""
    wanted, vans = " ".join(name.casefold().split()), range(len(inputs.vans) or 1)
    named = (van for van in vans if " ".join(inputs.van_name(van).casefold().split()) == wanted)
    return next(named, next((van for van in vans if wanted in (str(van + 1), f"{van + 1}.0")), None))


def shift_of(inputs: Deliveries, van: Van) -> tuple[float, float]:
    """When the van may leave and must be back. A shift that ends before it starts ends on the next day."""
    opens = float(inputs.opening_s if van.shift_start_s is None else van.shift_start_s)
    closes = math.inf if van.shift_end_s is None else float(van.shift_end_s)
    if inputs.instance is None:
        closes += DAY_S * (closes <= opens)
        if after_midnight(opens, inputs.opening_s):
            return opens + DAY_S, closes + DAY_S
    elif inputs.instance.closing is not None and inputs.preset != "one-van":
        closes = min(closes, inputs.instance.closing)
    return opens, closes


def rates_of(inputs: Deliveries, van: Van, largest: int) -> tuple[float, float, float]:
    """The fixed cost, and the costs per kilometre and per hour. `largest` is the greatest capacity."""
    share = van.capacity / largest if largest else 1.0
    usual = [low + share * (high - low) for low, high in (FIXED_COST, COST_PER_KM)] + [COST_PER_HOUR]
    own = van.fixed_cost, van.cost_per_km, van.cost_per_hour
    pairs = zip(own, (0.0, 1000.0, 0.0) if inputs.instance else usual, strict=True)
    fixed, per_km, per_hour = (float(default if rate is None else rate) for rate, default in pairs)
    return fixed, per_km, per_hour


def late_cost_of(inputs: Deliveries) -> float:
    """By default a minute late costs as much as an hour of the dearest driver."""
    if inputs.late_cost is not None or inputs.instance:
        return float(inputs.late_cost or 0.0)
    return float(max((van.cost_per_hour or COST_PER_HOUR for van in inputs.vans), default=COST_PER_HOUR))


def vehicle_of(inputs: Deliveries, van: Van, sites: Sites, largest: int) -> Vehicle:
    start, end = map(sites.node, inputs.ends_of(van))
    hours = inputs.max_hours if van.max_hours is None else van.max_hours
    has_break = bool(van.break_after_hours if van.break_min is None else van.break_min)
    fixed, per_km, per_hour = rates_of(inputs, van, largest)
    weight, volume = (math.inf if each is None else float(each) for each in (van.weight, van.volume))
    opens, closes = shift_of(inputs, van)
    return Vehicle(
        start=start,
        end=end,
        opens=opens,
        closes=closes,
        longest=math.inf if hours is None else round(3600.0 * hours, 6),
        break_s=60.0 * (van.break_min or _BREAK_MIN) if has_break else 0.0,
        stretch_s=3600.0 * (van.break_after_hours or _BREAK_AFTER_HOURS) if has_break else math.inf,
        reload_s=None if van.reload_min is None else 60.0 * van.reload_min,
        service_s=60.0 * van.service_min,
        limits=(float(van.capacity), weight, volume),
        fixed_cost=fixed,
        per_metre=per_km / 1000,
        per_second=per_hour / 3600,
        kind=0,
    )
