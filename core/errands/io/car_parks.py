"""The car parks of a map, and what is assumed about those that say little."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from routescope.core.errands.inputs import MAX_PLACES, CarPark, Errands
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

    @classmethod
    def of(cls, car_park: CarPark, row: int) -> "Terms":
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
        )

    @property
    def full(self) -> bool:
        return self.free == 0

    @property
    def price(self) -> float:
        return self.base_price + self.surge * (1.0 if self.full else 1 - self.free / self.capacity)

    @property
    def price_is_assumed(self) -> bool:
        return "base_price" in self.assumed or (self.surge > 0 and bool(self.assumed))


def map_car_parks(map: Map) -> tuple[CarPark, ...]:
    """The map's public car parks. It can say that one is free of charge, but never what one costs."""
    if CarPark not in map.derived:
        public = [each for each in map.car_parks if each.public]
        names = [
            each.name or _after_street(street_near(map, each.x, each.y), row)
            for row, each in enumerate(public)
        ]
        map.derived[CarPark] = tuple(
            CarPark(
                coordinates_text(map, each.x, each.y),
                name,
                each.capacity if 0 <= (each.capacity or 0) <= MAX_PLACES else None,
                base_price=0.0 if each.fee is False else None,
                surge=0.0 if each.fee is False else None,
            )
            for each, name in zip(public, _told_apart(names), strict=True)
        )
    return map.derived[CarPark]


def _after_street(street: str, row: int) -> str:
    return f"{street} car park" if street else f"Car park {row + 1}"


def _told_apart(names: list[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for name in names:
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def car_parks_of(errands: Errands, map: Map) -> tuple[CarPark, ...]:
    return map_car_parks(map) if errands.car_parks is None else errands.car_parks
