"""Makes a map of the nodes and streets that a reader has found, and checks it against common sense."""

from dataclasses import replace
from typing import Any

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.streets import BOTH, Streets
from routescope.core.formats.tables.values.outliers import far_from_the_rest
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import BACKWARD, FORWARD, PUSHED_BACKWARD, PUSHED_FORWARD, Links
from routescope.core.graph.pieces import Bends
from routescope.core.graph.roads import Roads
from routescope.core.messages import Message, Remedy

_MOST_ABSTRACT = 300


def are_plain(streets: Streets, points: np.ndarray | None, space: Space) -> bool:
    """Whether the lengths are the weights of an abstract graph, which have no unit and may be negative."""
    lengths = streets.links.length_m
    if streets.measure == "metres" or streets.are_roads:
        return False
    if points is None:
        return True
    if space is not Space.GLOBE:
        is_abstract = (lengths < 0).any() or (len(points) <= _MOST_ABSTRACT and not np.isnan(lengths).any())
        return streets.measure == "weight" or (bool(streets.measure) and bool(is_abstract))
    if streets.measure != "weight":
        return False
    return bool((lengths < 0).any()) or not 0.95 < _detour(streets.links, points) < 2.8


def build(
    name: str,
    ids: np.ndarray,
    points: np.ndarray | None,
    space: Space,
    streets: Streets,
    bends: Bends | None = None,
    is_plain: bool = False,
    pairing: bool = True,
    **more: Any,
) -> Map:
    """`points` are rows of x and y in `space`; without them the nodes are laid out. `more` goes to `Map`.

    With `pairing`, a street that is listed once for each direction becomes one two-way link. With `is_plain`,
    a missing weight is 1, and is not measured.
    """
    warnings = [*more.pop("warnings", ()), *streets.warnings]
    links, bends = _each_way(streets, bends, warnings)
    if not (len(links) or (is_plain and len(ids))):
        raise InputError("the map has no edges.")
    if pairing:
        links, bends = _paired(links, bends)
    missing = np.isnan(links.length_m)
    if is_counted := is_plain or points is None:
        links.length_m[missing] = 1.0
    if is_laid_out := points is None:
        from routescope.core.formats.maps.graphs.layout import lay_out

        warnings.append("The nodes have no coordinates, so their places in the drawing are made up.")
        typical = float(np.median(np.abs(links.length_m))) if len(links) else 1.0
        points = lay_out(len(ids), links.tails, links.heads, typical)
    assert points is not None
    if missing.any() and (is_counted or not missing.all()):
        said = (
            "A weight of 1 was given to {} that had none."
            if is_counted
            else "No length was given for {}, so it was measured."
        )
        warnings.append(said.format(wording.count(int(missing.sum()), "edge")))
    if streets.measure == "weight" and not is_plain:
        warnings.append("The edges' weights were read as lengths in metres.")
    if space is Space.GLOBE and not is_plain:
        warnings += _doubt_lengths(links, points, ids) if not missing.all() else []
        warnings += _doubt_places(points, ids) if streets.are_roads or len(ids) > _MOST_ABSTRACT else []
    draft = Map(
        name,
        space,
        ids,
        points[:, 0],
        points[:, 1],
        links,
        bends,
        street_names=streets.names,
        warnings=tuple(warnings),
        is_laid_out=is_laid_out,
        roads=Roads(streets.kinds),
        has_plain_weights=is_plain,
        is_weighted=not (is_counted and missing.all()),
        **more,
    )
    return assemble(draft)


def _each_way(streets: Streets, bends: Bends | None, warnings: list[str]) -> tuple[Links, Bends | None]:
    """A street whose way back has another length becomes two links, and a one-way link points its way."""
    links, back = streets.links, streets.back_length_m
    is_open = (links.access[:, 0] | links.access[:, 1] | links.access[:, 2]) > 0
    if not is_open.all():
        warnings.append(
            f"Left out {wording.count(int((~is_open).sum()), 'edge')}, as closed in both directions."
        )
    if back is not None or not is_open.all():
        rows, cars = np.flatnonzero(is_open), links.access[:, 0] & BOTH
        back = links.length_m if back is None else back
        twice = np.flatnonzero((cars == BOTH) & (back != links.length_m) & ~np.isnan(back))
        lengths = np.r_[np.where(cars == BACKWARD, back, links.length_m)[rows], back[twice]]
        links = replace(links.take(np.r_[rows, twice]), length_m=lengths)
        links.access[rows.searchsorted(twice)] &= ~np.uint8(BACKWARD)
        links.access[len(rows) :] &= ~np.uint8(FORWARD)
        bends = bends and bends.take(np.r_[rows, twice])
    if len(turned := np.flatnonzero(links.access[:, 0] & BOTH == BACKWARD)) and not streets.kinds:
        links.tails[turned], links.heads[turned] = links.heads[turned], links.tails[turned]
        links.access[turned], links.speed_kmh[turned] = (
            _mirrored(links.access[turned]),
            links.speed_kmh[turned, ::-1],
        )
        bends = bends and reversed_bends(bends, turned)
    return links, bends


def reversed_bends(bends: Bends, links: np.ndarray) -> Bends:
    """With the points of these links in the opposite order."""
    is_turned = np.zeros(len(bends.starts) - 1, bool)
    is_turned[links] = True
    sizes, rows = np.diff(bends.starts), np.arange(len(bends.points))
    mirror = np.repeat(bends.starts[:-1] + bends.starts[1:] - 1, sizes)
    return Bends(
        bends.points.take(np.where(np.repeat(is_turned, sizes), mirror - rows, rows), axis=0), bends.starts
    )


def _mirrored(access: np.ndarray) -> np.ndarray:
    ahead, back = FORWARD | PUSHED_FORWARD, BACKWARD | PUSHED_BACKWARD
    return (access & ahead) << 1 | (access & back) >> 1 | access & ~np.uint8(ahead | back)


def _paired(links: Links, bends: Bends | None) -> tuple[Links, Bends | None]:
    low, high = np.minimum(links.tails, links.heads), np.maximum(links.tails, links.heads)
    ends = low.astype(np.int64) << 32 | high
    ordered = np.sort(ends)
    if not len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        return links, bends
    rows = np.flatnonzero(
        (repeated[np.minimum(repeated.searchsorted(ends), len(repeated) - 1)] == ends) & (low != high)
    )
    own, points = links.take(rows), bends and bends.take(rows)
    is_up = own.tails < own.heads
    fraction, exponent = np.frexp(np.nan_to_num(own.length_m, nan=np.pi))
    speeds = np.nan_to_num(np.where(is_up[:, None], own.speed_kmh, own.speed_kmh[:, ::-1]))
    traits = [ends[rows], fraction.round(12), exponent, *speeds.T, own.name, own.road_class, own.kind]
    if points:
        owners = np.repeat(np.arange(len(rows)), np.diff(points.starts))
        traits += [np.bincount(owners, (each * 1e7).round(), len(rows)) for each in points.points.T]
    # Links that are alike come together, those of one direction first. The nth of each direction pair up.
    order = np.lexsort([is_up, *traits])
    starts = np.flatnonzero(np.r_[True, np.any([np.diff(each[order]) != 0 for each in traits], axis=0)])[
        : len(rows)
    ]
    sizes = np.diff(np.r_[starts, len(rows)])
    ups = np.add.reduceat(is_up[order].astype(int), starts) if len(rows) else sizes
    rank = np.arange(len(rows)) - np.repeat(starts, sizes)
    firsts = np.flatnonzero(rank < np.repeat(np.minimum(ups, sizes - ups), sizes))
    one, other = rows[order[firsts]], rows[order[firsts + np.repeat(sizes - ups, sizes)[firsts]]]
    kept, dropped = np.minimum(one, other), np.maximum(one, other)
    links.access[kept] |= _mirrored(links.access[dropped])
    rest = np.delete(np.arange(len(links)), dropped)
    return links.take(rest), bends and bends.take(rest)


def _straight_m(links: Links, points: np.ndarray) -> np.ndarray:
    return distance_m(Space.GLOBE, *points[links.tails].T, *points[links.heads].T)


def _detour(links: Links, points: np.ndarray) -> float:
    """How many times as long as the straight line an edge usually is."""
    straight_m = _straight_m(links, points)
    known = (links.length_m > 0) & (straight_m > 0)
    return float(np.median(links.length_m[known] / straight_m[known])) if known.any() else 1.0


def _doubt_lengths(links: Links, points: np.ndarray, ids: np.ndarray) -> list[str]:
    remedy = Remedy("column", advice=", or give {flag} {key}=HEADER")
    if not 0.7 < (detour := _detour(links, points)) < 2.8:
        said = "The lengths were read as metres, though {doubt}. If they are {unit}, call them {key}{remedy}."
        sizes = {
            ("kilometres", "length_km"): 1 / 1000,
            ("miles", "length_mi"): 1 / 1609,
            ("feet", "length_ft"): 3.28,
        }
        unit, key = min(sizes, key=lambda each: abs(np.log(detour / sizes[each])))
        doubt = (
            f"the nodes lie {1 / detour:,.3g} times as far apart"
            if detour < 1
            else f"they are {detour:,.3g} times the straight line"
        )
        if 0.5 < detour / sizes[unit, key] < 3:
            return [Message("odd-lengths", said, remedy, doubt=doubt, unit=unit, key=key)]
        said = "The lengths seem to be in another unit, as {doubt}. Name it in the header{remedy}."
        return [Message("odd-lengths", said, remedy, doubt=doubt, key="length_km")]
    if len(short := np.flatnonzero(links.length_m + 50 < _straight_m(links, points) / 2)):
        examples = wording.listing([f"{ids[links.tails[at]]} → {ids[links.heads[at]]}" for at in short[:3]])
        return [
            f"Shorter than half the straight line: {wording.count(len(short), 'edge')}, such as {examples}."
        ]
    return []


def _doubt_places(points: np.ndarray, ids: np.ndarray) -> list[str]:
    far = far_from_the_rest(points[:, 0], points[:, 1])
    named = [f"{ids[node]} ({distance})" for node, distance in far.items()]
    return [f"Some nodes lie far from all the others: {wording.listing(named, 3)}."] if far else []
