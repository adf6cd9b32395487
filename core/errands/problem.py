"""Errands measured on a map: where the car can stand for each stop, and the distances between."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from routescope.core import wording
from routescope.core.errands.clock import Hours, departure_s, earlier_stops
from routescope.core.errands.inputs import Errands, Stop
from routescope.core.errands.io.car_parks import Terms, car_parks_of
from routescope.core.errands.io.naming import name_of
from routescope.core.errands.networks import CarParkSites, DriveWalkNetworks
from routescope.core.errands.walking import ROUNDING_M, WalkMeter
from routescope.core.errors import InputError, NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.paths.matrix import Matrix
from routescope.core.paths.routing import closed_reason, explain_failure
from routescope.core.places.snapping import SnappedPoint

START = 0  # the site that the car leaves from
MAX_CANDIDATES = 3_000
_MOST_REASONS = 10


class UnservedError(NoAnswerError):
    """`reasons` says, for each target that cannot be served, why.

    `enough_walk_m` is the least limit that puts a car park in range of them all, if any does.
    """

    def __init__(self, reasons: dict[int, str], enough_walk_m: float = math.inf) -> None:
        lines = list(reasons.values())
        if len(lines) > _MOST_REASONS:
            lines[_MOST_REASONS:] = [f"Nor can {len(lines) - _MOST_REASONS:,} more be served."]
        super().__init__("\n".join(lines))
        self.reasons = reasons
        self.enough_walk_m = enough_walk_m


class _NoCarParkError(NoAnswerError):
    def __init__(self, reason: str, nearest_m: float = math.inf) -> None:
        super().__init__(reason)
        self.nearest_m = nearest_m


@dataclass(frozen=True)
class Site:
    """Somewhere that the car stands: a car park, by its row, or the kerb."""

    spot: SnappedPoint
    car_park: int | None = None


@dataclass(frozen=True, eq=False)
class Target:
    """A stop or the destination. `walks_m` has the walk, one way, from each site that serves it."""

    name: str
    spot: SnappedPoint
    walks_m: dict[int, float]


@dataclass(frozen=True, eq=False)
class Problem:
    networks: DriveWalkNetworks
    errands: Errands
    terms: tuple[Terms, ...]  # for each car park
    lots: CarParkSites
    sites: tuple[Site, ...]
    targets: tuple[Target, ...]  # the stops, then the destination
    drives: Matrix  # between sites
    notes: tuple[str, ...]  # those that concern no one visit
    between_m: np.ndarray  # on foot from target to target; infinite where the walker goes by the car
    pairs: tuple[tuple[int, int], ...]  # of stops, of which the first must come before the second

    @property
    def stop_count(self) -> int:
        return len(self.targets) - 1

    def price_at(self, site: int) -> float:
        car_park = self.sites[site].car_park
        return 0.0 if car_park is None else self.terms[car_park].price

    @cached_property
    def depart_s(self) -> float:
        return departure_s(self.errands)

    @cached_property
    def hours(self) -> list[Hours]:
        """Of each target."""
        return [Hours.of(each.opens_s, each.closes_s, self.depart_s) for each in self.errands.targets]

    def hours_of(self, terms: Terms) -> Hours:
        return Hours.of(terms.opens_s, terms.closes_s, self.depart_s)

    @property
    def walk_s_per_m(self) -> float:
        return 3.6 / self.networks.walking.conditions.speeds.foot_kmh

    @cached_property
    def needs_schedule(self) -> bool:
        """Whether a stop's cost, or whether it can be made, depends on more than where the car stands."""
        used = [self.terms[site.car_park] for site in self.sites if site.car_park is not None]
        return bool(
            self.errands.walk_between
            or self.pairs
            or any(each.closes_s < math.inf for each in (*self.hours, *map(self.hours_of, used)))
            or any(each.price_per_hour or each.max_stay_s < math.inf for each in used)
        )


def build_problem(networks: DriveWalkNetworks, errands: Errands, monitor: Monitor) -> Problem:
    """Raises `InputError` for places that are not on the map, and `UnservedError` for those out of reach."""
    start, *spots = _locate_all(networks, errands)
    pairs = _pairs(errands)
    car_parks = car_parks_of(errands, networks.map)
    terms = tuple(Terms.of(each, row) for row, each in enumerate(car_parks))
    lots = networks.lots(tuple(each.place for each in car_parks), monitor)

    site_numbers: dict[Site, int] = {Site(start): START}
    targets, reasons, enough_walk_m = [], {}, 0.0
    for index, (stop, spot) in enumerate(zip(errands.targets, spots, strict=True)):
        monitor.report("Measuring the walks", index / len(spots))
        name = stop.name or name_of(networks.map, spot)
        try:
            walks = _serving_sites(networks, terms, lots, replace(stop, name=name), spot, errands.max_walk_m)
        except _NoCarParkError as error:
            reasons[index], enough_walk_m = str(error), max(enough_walk_m, error.nearest_m)
            continue
        numbered = {site_numbers.setdefault(site, len(site_numbers)): walk for site, walk in walks.items()}
        targets.append(Target(name, spot, numbered))
    if reasons:
        raise UnservedError(reasons, enough_walk_m)
    if len(site_numbers) > MAX_CANDIDATES:
        raise InputError(
            f"{len(site_numbers):,} car parks are within a walk of the stops, and the limit is "
            f"{MAX_CANDIDATES:,}. Shorten the longest walk."
        )
    sites = tuple(site_numbers)
    drives = networks.driving.matrix([site.spot for site in sites], monitor=monitor)
    notes = _notes(networks, errands, start, terms, lots)
    between_m = _walks_between(networks, errands, spots, monitor)
    return _within_reach(
        Problem(networks, errands, terms, lots, sites, tuple(targets), drives, notes, between_m, pairs)
    )


def _pairs(errands: Errands) -> tuple[tuple[int, int], ...]:
    pairs: list[tuple[int, int]] = []
    for row, stop in enumerate(errands.stops):
        try:
            pairs += [(earlier, row) for earlier in earlier_stops(errands.stops, row)]
        except InputError as error:
            raise InputError(f"Stop {row + 1}{f' ({stop.name})' * bool(stop.name)}: {error.cause}") from None
    return tuple(pairs)


def _walks_between(
    networks: DriveWalkNetworks, errands: Errands, spots: list[SnappedPoint], monitor: Monitor
) -> np.ndarray:
    """Two stops that share a car park are at most two longest walks apart."""
    metres = np.full((len(spots), len(spots)), np.inf)
    if errands.walk_between:
        goals = [spot if stop.park else None for stop, spot in zip(errands.targets, spots, strict=True)]
        meter = WalkMeter(networks.walking.conditions, goals, [0.0] * len(goals))
        for row, spot in enumerate(goals):
            monitor.check()
            if spot:
                metres[row] = meter.metres_from(spot, 2 * errands.max_walk_m + 2 * ROUNDING_M)
    return metres


def _locate_all(networks: DriveWalkNetworks, errands: Errands) -> list[SnappedPoint]:
    labels = ["The start", *(f"Stop {row + 1}" for row in range(len(errands.stops))), "The destination"]
    spots, faults = [], []
    for label, stop in zip(labels, (Stop(errands.start, park=False), *errands.targets), strict=True):
        try:
            if not str(stop.place).strip():
                raise InputError("no place is given.")
            spots.append(networks.locate(stop.place, stop.park))
        except InputError as error:
            faults.append(f"{label}{f' ({stop.name})' if stop.name else ''}: {error.cause}")
    if faults:
        raise InputError("\n".join(faults))
    return spots


def _serving_sites(
    networks: DriveWalkNetworks,
    terms: tuple[Terms, ...],
    lots: CarParkSites,
    stop: Stop,
    spot: SnappedPoint,
    limit_m: float,
) -> dict[Site, float]:
    if not stop.park:
        return {Site(spot): 0.0}
    if reason := closed_reason(networks.walking.conditions, spot):
        raise _NoCarParkError(f"Nobody can walk to {stop.name}: {reason}")
    metres = lots.walks.metres_from(spot, limit_m)
    serving = {
        Site(at, row): float(metres[row])
        for row in np.flatnonzero(np.isfinite(metres)).tolist()
        if (at := lots.by_car[row]) and not terms[row].full
    }
    if not serving:
        raise _why_none(terms, lots.walks.metres_from(spot), stop.name, limit_m)
    return serving


def _why_none(terms: tuple[Terms, ...], metres: np.ndarray, name: str, limit_m: float) -> _NoCarParkError:
    if not terms:
        return _NoCarParkError(
            f"{name} needs parking, and there are no car parks. Add some, or drive through."
        )
    full = np.array([each.full for each in terms])
    sentences = [f"No car park with a free place is within {wording.distance(limit_m)} of {name}."]
    open_metres = np.where(full, np.inf, metres)
    # Rounded up to the metre, so that this figure works as the limit.
    nearest_m = float(np.ceil(open_metres.min() - ROUNDING_M))
    if np.isfinite(nearest_m):
        sentences.append(
            f"The nearest, {terms[open_metres.argmin()].name}, is {nearest_m:,.0f} m away on foot."
        )
    elif not full.all():
        sentences.append("None can be reached from there on foot.")
    if near_but_full := [terms[row].name for row in np.flatnonzero(full & (metres <= limit_m))]:
        sentences.append(f"Full: {wording.listing(near_but_full, 3)}.")
    return _NoCarParkError(" ".join(sentences), nearest_m)


def _notes(
    networks: DriveWalkNetworks,
    errands: Errands,
    start: SnappedPoint,
    terms: tuple[Terms, ...],
    lots: CarParkSites,
) -> tuple[str, ...]:
    notes = [f"The start: {start.note}"] if start.note else []
    if lots.faults and any(stop.park for stop in errands.targets):
        names = wording.listing([terms[row].name for row in lots.faults], 3)
        notes.append(
            f"These car parks are on no open street of {networks.map.name}, and are not used: {names}."
        )
    return tuple(notes)


def _within_reach(problem: Problem) -> Problem:
    """Keep the sites that lie on some drive from the start to the destination."""
    connected = np.isfinite(problem.drives.length_m)
    *stops, destination = problem.targets
    ends = [site for site in destination.walks_m if connected[START, site]]
    if not ends:
        raise UnservedError({len(stops): _why_cut_off(problem, destination, START)})
    usable = connected[START] & connected[:, ends].any(axis=1)
    targets = [
        replace(target, walks_m={site: walk for site, walk in target.walks_m.items() if usable[site]})
        for target in problem.targets
    ]
    if cut_off := [index for index, target in enumerate(targets) if not target.walks_m]:
        raise UnservedError({index: _why_cut_off(problem, stops[index], ends[0]) for index in cut_off})
    return replace(problem, targets=tuple(targets))


def _why_cut_off(problem: Problem, target: Target, end: int) -> str:
    site = min(target.walks_m, key=target.walks_m.__getitem__)
    car_park = problem.sites[site].car_park
    name = target.name if car_park is None else problem.terms[car_park].name
    spots = [
        problem.sites[START].spot,
        replace(problem.sites[site].spot, title=name),
        problem.sites[end].spot,
    ]
    leg = int(np.isfinite(problem.drives.length_m[START, site]))
    reason = explain_failure(problem.networks.driving.conditions, spots, leg).reason
    where = target.name if car_park is None else f"any car park near {target.name}"
    return f"The car cannot {'go on from' if leg else 'get to'} {where}: {reason}"
