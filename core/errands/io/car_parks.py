"""The car parks of a map, and what is assumed about those that say little."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from routescope.core.errands.inputs import MAX_PLACES, CarPark, Errands
from routescope.core.errands.io.parking_tags import with_tags
from routescope.core.graph.map import Map
from routescope.core.places.snapping import coordinates_text, street_near

ASSUMED_CAPACITY = 50
ASSUMED_BASE_PRICE = 2.0
ASSUMED_SURGE = 1.0


@dataclass(frozen=True)
class Terms:
    """A car park with every value filled in. `assumed` names the fields that it did not give."""

    name: str
    capacity: int
    free: int
    base_price: float
    surge: float
    assumed: tuple[str, ...]
    price_per_hour: float = 0.0
    max_stay_s: float = math.inf
    opens_s: int | None = None
    closes_s: int | None = None
    note: str = ""

    @classmethod
    def of(cls, car_park: CarPark, row: int) -> "Terms":
        if car_park.price_per_hour is not None:  # that is the whole tariff, unless more is given
            car_park = replace(car_park, base_price=car_park.base_price or 0.0, surge=car_park.surge or 0.0)
        capacity, free = car_park.capacity, car_park.free
        base_price, surge = car_park.base_price, car_park.surge
        if capacity is None:
            capacity = max(ASSUMED_CAPACITY, free or 0)
        if surge is None:
            surge = ASSUMED_SURGE if base_price is None else 0.0
        return cls(
            car_park.name or f"Car park {row + 1}",
            capacity,
            (capacity + 1) // 2 if free is None else free,
            ASSUMED_BASE_PRICE if base_price is None else base_price,
            surge,
            tuple(
                key for key in ("capacity", "free", "base_price", "surge") if getattr(car_park, key) is None
            ),
            car_park.price_per_hour or 0.0,
            math.inf if car_park.max_stay_min is None else 60 * car_park.max_stay_min,
            car_park.opens_s,
            car_park.closes_s,
            car_park.note,
        )

    @property
    def full(self) -> bool:
        return self.free == 0

    @property
    def price(self) -> float:
        """To drive in, however long the stay."""
        return self.base_price + self.surge * (1.0 if self.full else 1 - self.free / self.capacity)

    def price_of(self, stay_s: float) -> float:
        return self.price + self.price_per_hour * stay_s / 3600

    @property
    def price_is_assumed(self) -> bool:
        return "base_price" in self.assumed or (self.surge > 0 and bool(self.assumed))


def map_car_parks(map: Map, with_clock: bool = False) -> tuple[CarPark, ...]:
    """The map's public car parks. Their tariffs, longest stays and hours count only `with_clock`."""
    if CarPark not in map.derived:
        public = [each for each in map.car_parks if each.public]
        names = [
            each.name or _after_street(street_near(map, each.x, each.y), row)
            for row, each in enumerate(public)
        ]
        plain = tuple(
            CarPark(
                coordinates_text(map, each.x, each.y),
                name,
                each.capacity if 0 <= (each.capacity or 0) <= MAX_PLACES else None,
                base_price=0.0 if each.fee is False else None,
                surge=0.0 if each.fee is False else None,
            )
            for each, name in zip(public, _told_apart(names), strict=True)
        )
        map.derived[CarPark] = plain, tuple(with_tags(*pair) for pair in zip(plain, public, strict=True))
    return map.derived[CarPark][with_clock]


def _after_street(street: str, row: int) -> str:
    return f"{street} car park" if street else f"Car park {row + 1}"


def _told_apart(names: list[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for name in names:
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def car_parks_of(errands: Errands, map: Map) -> tuple[CarPark, ...]:
    return map_car_parks(map, errands.has_clock) if errands.car_parks is None else errands.car_parks
