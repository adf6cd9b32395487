"""Notices a place that lies far from all the others, as a slip in a coordinate does."""

import numpy as np

from routescope.core import wording
from routescope.core.graph.geometry import Space, distance_m, wrapped

_TIMES_AS_FAR = 20
_LEAST_M = 25_000


def far_from_the_rest(lon: np.ndarray, lat: np.ndarray) -> dict[int, str]:
    """The index of each such point, and how far it lies from the middle of the others, in words."""
    if len(lon) < 3:
        return {}
    step = len(lon) // 1000 + 1  # a sample tells the middle and the spread
    if np.median(np.abs(lon[::step])) > 90:  # they may lie on both sides of the date line
        lon = wrapped(lon + 180)
    middle = np.median(lon[::step]), np.median(lat[::step])
    usual_m = np.quantile(distance_m(Space.GLOBE, lon[::step], lat[::step], *middle), 0.9, method="lower")
    limit_m = max(_TIMES_AS_FAR * float(usual_m), _LEAST_M)
    # No degree is longer than 112 km, so most points need no measuring.
    (suspects,) = np.nonzero((np.abs(lon - middle[0]) + np.abs(lat - middle[1])) * 112_000 > limit_m)
    apart_m = distance_m(Space.GLOBE, lon[suspects], lat[suspects], *middle)
    pairs = zip(suspects.tolist(), apart_m.tolist(), strict=True)
    return {index: wording.distance(metres) for index, metres in pairs if metres > limit_m}
