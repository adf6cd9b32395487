"""Converts coordinates of any projection to degrees. pyproj is imported only when one is met."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.messages import Message, Remedy

DEGREES = "epsg:4326"
Convert = Callable[[np.ndarray], np.ndarray]
OTHER_CRS = Remedy("crs", advice=" Name the right one with {flag}, such as EPSG:3857.")


def is_degrees(crs: str) -> bool:
    """Whether this is one of the usual names of plain longitude and latitude."""
    return re.search(r"(?i)^(?:epsg:+)?4326$|crs:?84$|^wgs ?84$|^\+init=epsg:4326\b", crs.strip()) is not None


def parse_crs(crs: str) -> Any:
    """pyproj's system of this code, name, PROJ string or well-known text; None if it knows none."""
    import pyproj

    try:
        return pyproj.CRS.from_user_input(re.sub(r"(?i)^\+init=(epsg:\d+).*", r"\1", crs.strip()))
    except (pyproj.exceptions.CRSError, UnicodeError):
        return None


def is_on_globe(crs: str) -> bool:
    """Whether this is a known system, whose coordinates can be turned into degrees."""
    system = parse_crs(crs)
    return system is not None and (system.is_geographic or system.is_projected)


def describe(crs: str) -> str:
    """The system's name and unit, for people."""
    if is_degrees(crs):
        return "WGS 84, in degrees"
    system = parse_crs(crs)
    return (
        f"{system.name[:80]}, in {system.axis_info[0].unit_name}" if system and system.axis_info else crs[:60]
    )


def to_degrees(crs: str, sample: np.ndarray) -> Convert:
    """What turns rows of x and y (east, then north) into longitude and latitude.

    Raises `InputError` if the system is unknown, or a point of `sample` has no place on the globe in it.
    """
    if is_degrees(crs):
        return np.asarray
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(parse_crs(crs), DEGREES, always_xy=True)
    except pyproj.exceptions.ProjError:
        said = "the coordinate system '{crs}' is not known, or is not tied to the globe.{remedy}"
        raise InputError(Message("unknown-crs", said, OTHER_CRS, crs=crs[:60])) from None

    def convert(points: np.ndarray) -> np.ndarray:
        return np.column_stack(transformer.transform(*points.T))

    extremes = sample[[*sample.argmin(axis=0), *sample.argmax(axis=0)]] if len(sample) else sample
    placed = convert(extremes)
    # Far outside its zone a projection still gives numbers, but not ones that lead back.
    back = np.column_stack(transformer.transform(placed[:, 0], placed[:, 1], direction="INVERSE"))
    if not ((np.abs(placed) <= (180, 90)).all() and np.allclose(back, extremes, rtol=1e-4, atol=1)):
        said = "some coordinates lie outside {crs}. Is that their system?{remedy}"
        raise InputError(Message("outside-crs", said, OTHER_CRS, crs=crs[:60]))
    return convert
