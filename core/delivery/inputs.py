"""All that the user enters for a day of deliveries."""

import math
import re
import zlib
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar

from routescope.core.errors import InputError
from routescope.core.formats.tables.problems import CellError
from routescope.core.formats.tables.values.times import DAY_S, parse_time, split_span

MAX_ORDERS = 4_999  # with the depot, the largest matrix
MAX_VANS = 10_000
MAX_QUANTITY = 1_000_000_000
MAX_MINUTES = 24 * 60
MAX_HOURS = 1_000
MAX_RATE = 1_000_000_000
ANYWHERE = "anywhere"  # as a van's end
_ANYWHERE_WORDS = (ANYWHERE, "any", "open", "qualquer", "qualquer lugar", "cualquiera")
_NIGHT_S = 12 * 3600

PRIORITIES = {"vans": "Fewest vans", "on-time": "On time", "balanced": "Even days", "cost": "Least cost"}
PRESETS = {"one-van": "One van, no times", "one-van-timed": "One van, with times", "fleet": "Whole fleet"}


def _check(value: float | None, what: str, most: float = math.inf, *, whole: bool = False) -> None:
    if value is None:
        return
    if not (isinstance(value, int | float) or hasattr(value, "__index__")) or not 0 <= value < math.inf:
        raise InputError(f"{what} must be a number, 0 or more, not {value!r}.")
    if value > most:
        raise InputError(f"{what} must be at most {most:,}, not {value:,}.")
    if whole and value != int(value):
        raise InputError(f"{what} must be a whole number, not {value}.")


def after_midnight(clock_s: float, opening_s: float) -> bool:
    """Whether a time lies so long before the opening that it means the next day."""
    return opening_s - clock_s > _NIGHT_S


@lru_cache(4096)
def parse_windows(text: str) -> tuple[tuple[float, float], ...]:
    """`14:00-16:00; 18:00-19:00` in seconds. Raises `CellError` for anything else."""
    windows = []
    for part in filter(str.strip, re.split(r"[;,]", text)):
        opens, closes = [parse_time(end).seconds for end in split_span(part) or ()] or (None, None)
        if opens is None or closes is None:
            raise CellError("a window is written as 14:00-16:00.")
        windows.append((opens, closes))
    return tuple(windows)


def _unwrapped(opens: float | None, closes: float | None) -> float | None:
    """The close of a window, which is on the next day if the window runs past midnight."""
    runs_over = opens is not None and closes is not None and opens - closes >= _NIGHT_S
    return closes + DAY_S if closes is not None and runs_over else closes


@dataclass(frozen=True)
class Order:
    """What a client wants, where and when. Clock times are seconds after midnight.

    `from_s` and `until_s` are the order's own window. Each takes the place of the wished time's tolerance
    on its side. Without `early_min` and `late_min`, the day's tolerances apply. `more_windows` is text,
    such as `14:00-16:00; 18:00-19:00`.

    `service_min` takes the place of the van's minutes per delivery. `weight` (kg) and `volume` (m³) are of
    the whole order. `collect` is a count to take back; with a quantity of 0, the weight and the volume are
    its own. When not all orders fit, a higher `priority` goes first. `needs` lists what its van must have,
    and `van` names the only van that may take it. It cannot be loaded before `ready_s`. Raises `InputError`
    for a value out of range.
    """

    place: str
    quantity: int
    name: str = ""
    wished_s: float | None = None
    early_min: float | None = None
    late_min: float | None = None
    from_s: float | None = None
    until_s: float | None = None
    id: str = ""  # tells apart the orders of clients who share a name
    more_windows: str = ""
    service_min: float | None = None
    weight: float = 0.0
    volume: float = 0.0
    collect: int = 0
    priority: float = 0.0
    needs: str = ""
    van: str = ""
    ready_s: float | None = None
    # For the driver and the exports:
    phone: str = ""
    notes: str = ""
    address: str = ""  # where `place` is coordinates
    extra: tuple[tuple[str, str], ...] = ()  # the table's other columns, as header and text

    def __post_init__(self) -> None:
        _check(self.quantity, f"The quantity of {self.title}", MAX_QUANTITY, whole=True)
        for clock in (self.wished_s, self.from_s, self.until_s, self.ready_s):
            _check(clock, f"A time of {self.title}")
        for minutes in (self.early_min, self.late_min):
            _check(minutes, f"A tolerance of {self.title}", MAX_MINUTES)
        _check(self.service_min, f"The minutes of {self.title}", MAX_MINUTES)
        _check(self.collect, f"What {self.title} gives back", MAX_QUANTITY, whole=True)
        for value, what in ((self.weight, "weight"), (self.volume, "volume"), (self.priority, "priority")):
            _check(value, f"The {what} of {self.title}", MAX_QUANTITY)

    @property
    def title(self) -> str:
        return self.name or (f"Order {self.id}" if self.id else f"Order at {self.place}")

    def window(self, early_min: float, late_min: float) -> tuple[float | None, float | None]:
        """When service may start, and after when it is late. None where there is no limit."""
        ready, due = self.from_s, self.until_s
        if self.wished_s is not None and ready is None:
            ready = max(self.wished_s - 60 * (early_min if self.early_min is None else self.early_min), 0)
        if self.wished_s is not None and due is None:
            due = self.wished_s + 60 * (late_min if self.late_min is None else self.late_min)
        return ready, due

    def times(
        self, early_min: float, late_min: float, hours: tuple[float, float] | None
    ) -> tuple[float | None, list[tuple[float | None, float | None]]]:
        """The wished time, and all windows in order and apart, on a day that may run past midnight.

        `hours` are the first opening and the last closing of the vans. Without them, times are as they stand.
        """
        if hours is None or (self.wished_s, self.from_s, self.until_s, self.more_windows) == (
            None,
            None,
            None,
            "",
        ):
            return self.wished_s, [self.window(early_min, late_min)]

        def days(opens: float | None, closes: float | None) -> int:
            first, last = closes if opens is None else opens, opens if closes is None else closes
            if first is None or last is None or last >= hours[0]:
                return 0
            return DAY_S * (after_midnight(last, hours[0]) or first + DAY_S <= hours[1] < math.inf)

        opens, wished, closes = _own_times(self)
        shift = days(wished if opens is None else opens, wished if closes is None else closes)
        opens, wished, closes = (None if each is None else each + shift for each in (opens, wished, closes))
        moved = (
            self
            if (wished, closes) == (self.wished_s, self.until_s) and not shift
            else replace(self, from_s=opens, wished_s=wished, until_s=closes)
        )
        own = moved.window(early_min, late_min)
        if not self.more_windows:
            return wished, [own]
        spans = [] if own == (None, None) else [(own[0] or 0.0, math.inf if own[1] is None else own[1])]
        for first, last in parse_windows(self.more_windows):
            last = _unwrapped(first, last) or last
            spans.append((first + days(first, last), last + days(first, last)))
        merged: list[tuple[float, float]] = []
        for first, last in sorted(spans):
            if merged and first <= merged[-1][1]:
                first, last = merged[-1][0], max(merged.pop()[1], last)
            merged.append((first, last))
        return wished, [(first, min(last, first + DAY_S)) for first, last in merged] or [own]


def _own_times(order: Order) -> tuple[float | None, float | None, float | None]:
    """From, wished and until, where a window that runs past midnight puts the later ones on the next day."""
    closes, wished = _unwrapped(order.from_s, order.until_s), order.wished_s
    return order.from_s, wished if closes == order.until_s else _unwrapped(order.from_s, wished), closes


def order_fault(order: Order) -> tuple[str, str] | None:
    """Times that contradict each other, as the field to blame and the cause."""
    opens, wished, closes = _own_times(order)
    try:
        if any((_unwrapped(*span) or 0) < span[0] for span in parse_windows(order.more_windows)):
            return "more_windows", "a window ends before it begins."
    except CellError as error:
        return "more_windows", str(error)
    if opens is not None and closes is not None and closes < opens:
        return "until_s", "the window ends before it begins."
    if wished is not None and not (opens or 0) <= wished <= (math.inf if closes is None else closes):
        return "wished_s", "the wished time is outside the order's own window."
    return None


@dataclass(frozen=True)
class Van:
    """A van, and the minutes that its driver takes for each delivery. None is no limit, or the usual rate.

    It loads at `start` and finishes at `end`, which are places: by default the depot, and its start. `end`
    may be `anywhere`. The shift is in seconds after midnight, and `max_hours` counts from its departure. Its
    driver never works more than `break_after_hours` without a break of `break_min`. `weight` (kg) and
    `volume` (m³) limit its load beside `capacity`. `has` lists what orders may need. With `reload_min` it
    may come back to load again. Raises `InputError` for a value out of range.
    """

    capacity: int
    service_min: float = 0.0
    name: str = ""
    start: str = ""
    end: str = ""
    shift_start_s: float | None = None
    shift_end_s: float | None = None
    max_hours: float | None = None
    break_min: float | None = None
    break_after_hours: float | None = None
    weight: float | None = None
    volume: float | None = None
    has: str = ""
    reload_min: float | None = None
    fixed_cost: float | None = None
    cost_per_km: float | None = None
    cost_per_hour: float | None = None

    def __post_init__(self) -> None:
        _check(self.capacity, "A van's capacity", MAX_QUANTITY, whole=True)
        _check(self.service_min, "A van's minutes per delivery", MAX_MINUTES)
        for what, most, *values in (
            ("shift", math.inf, self.shift_start_s, self.shift_end_s),
            ("hours", MAX_HOURS, self.max_hours, self.break_after_hours),
            ("minutes", MAX_MINUTES, self.break_min, self.reload_min),
            ("weight or volume", MAX_QUANTITY, self.weight, self.volume),
            ("cost", MAX_RATE, self.fixed_cost, self.cost_per_km, self.cost_per_hour),
        ):
            for value in values:
                _check(value, f"A van's {what}", most)

    @property
    def has_rates(self) -> bool:
        return (self.fixed_cost, self.cost_per_km, self.cost_per_hour) != (None, None, None)


@dataclass(frozen=True)
class KeptRoute:
    """What a new plan keeps of a van's earlier route.

    `visits` are rows of orders, each with its quantity. Without a `lock` they change as little as they can.
    With the lock `order` they stay, in that order, and others may join them; with `route`, none may.
    """

    RELOAD: ClassVar[int] = -1  # in place of a row
    BREAK: ClassVar[int] = -2

    van: int | None  # its row now, if it is still there
    name: str
    visits: tuple[tuple[int, int], ...] = ()
    lock: str = ""
    pinned: tuple[int, ...] = ()  # the orders that are locked to this van
    is_changed: bool = False  # whether the van or one of its orders has been edited since

    @property
    def orders(self) -> list[int]:
        return list(dict.fromkeys(row for row, _ in self.visits if row >= 0))


@dataclass(frozen=True)
class Instance:
    """What a VRPLIB file adds to its orders and vans. Its places are the numbers of its nodes, from 1."""

    name: str
    points: tuple[tuple[float, float], ...]
    rounding: str = "nearest"  # of distances: "nearest", "tenths", "up", "down", "thousandths" or "exact"
    weights: tuple[tuple[float, ...], ...] = ()  # the distances, where the file lists them
    service: tuple[float, ...] = ()  # by node
    closing: float | None = None  # when the vans must be back
    best_known: float | None = None
    checksum: int = 0  # of the day that the best known cost is for


@dataclass(frozen=True)
class Deliveries:
    """A day's orders, the fleet and the rules. Without vans, one van that holds everything is used.

    `opening_s` is seconds after midnight. `margin_min` closes every window so much sooner. `max_hours` is for
    the vans that give none. `late_cost` is the price of being late at a stop, and again of each minute; by
    default it is the dearest van's cost per hour. `kept` comes from `keep_plan`. Raises `InputError` for a
    value out of range.
    """

    depot: str = ""
    orders: tuple[Order, ...] = ()
    vans: tuple[Van, ...] = ()
    opening_s: float = 7 * 3600
    early_min: float = 5.0
    late_min: float = 5.0
    radius_m: float | None = None
    priority: str = "vans"
    preset: str = "fleet"
    split: bool = True
    hard_windows: bool = False
    second_pass: bool = True  # of the methods `knapsack` and `greedy`
    instance: Instance | None = None
    one_stop_per_address: bool = False
    margin_min: float = 0.0
    most_customers: bool = False
    use_all_vans: bool = False
    max_hours: float | None = None
    late_cost: float | None = None
    kept: tuple[KeptRoute, ...] = ()

    def __post_init__(self) -> None:
        _check(self.opening_s, "The opening time")
        _check(self.early_min, "The early tolerance", MAX_MINUTES)
        _check(self.late_min, "The late tolerance", MAX_MINUTES)
        _check(self.radius_m, "The delivery radius")
        _check(self.margin_min, "The margin", MAX_MINUTES)
        _check(self.max_hours, "The longest day", MAX_HOURS)
        _check(self.late_cost, "The cost of lateness", MAX_RATE)
        for value, choices, what in (
            (self.priority, PRIORITIES, "priority"),
            (self.preset, PRESETS, "preset"),
        ):
            if value not in choices:
                raise InputError(f"There is no {what} '{value}'. Choose from {', '.join(choices)}.")
        for table, most, what in ((self.orders, MAX_ORDERS, "orders"), (self.vans, MAX_VANS, "vans")):
            if len(table) > most:
                raise InputError(f"There are {len(table):,} {what}, and the limit is {most:,}.")
        for order in self.orders:
            if fault := order_fault(order):
                raise InputError(f"{order.title}: {fault[1]}")

    @property
    def home(self) -> str:
        """The depot, which may be left out where every van has its own start."""
        starts = [str(van.start).strip() for van in self.vans]
        return str(self.depot).strip() or (starts[0] if starts and all(starts) else "")

    def ends_of(self, van: Van) -> tuple[str, str]:
        """The places where a van starts and ends."""
        start, end = str(van.start).strip() or self.home, str(van.end).strip()
        return start, ANYWHERE if end.casefold() in _ANYWHERE_WORDS else end or start

    def van_name(self, van: int) -> str:
        return (self.vans[van].name if self.vans else "") or f"Van {van + 1}"

    @property
    def checksum(self) -> int:
        """Changes with anything but names, the priority and the methods' own settings."""
        numbers = [self.opening_s, self.split, self.hard_windows]
        numbers += [each for van in self.vans for each in (van.capacity, van.service_min)]
        for order in self.orders:
            window = order.window(self.early_min, self.late_min)
            numbers += [order.quantity, *(-1 if end is None else end for end in window)]
        words = [self.preset, self.depot, *(order.place for order in self.orders), *map(float, numbers)]
        # What is at its default adds nothing, so that a checksum outlasts new fields.
        further = [(van, 3, None) for van in self.vans] + [(order, 9, -4) for order in self.orders]
        for at, (row, first, last) in enumerate(further):
            own = [float(each) if isinstance(each, int) else each for each in vars(row).values()][first:last]
            words += [f"{at}{own}"] * (own != list(vars(_BLANK[type(row)]).values())[first:last])
        words += [f"{self.margin_min}{self.max_hours}"] * bool(self.margin_min or self.max_hours is not None)
        return zlib.crc32(ascii(words).encode())


_BLANK = {Van: Van(0), Order: Order("", 0)}
