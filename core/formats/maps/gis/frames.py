"""Turns a file's coordinates into a map's: degrees where they can be had, else a plane."""

from dataclasses import dataclass

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.features.crs import Convert, describe, is_degrees, is_on_globe, to_degrees
from routescope.core.formats.maps.gis.axes import decide_globe, fits_globe
from routescope.core.formats.maps.options import MapOptions
from routescope.core.graph.geometry import Space
from routescope.core.messages import Message, Remedy

NAME_THE_CRS = Remedy(
    "crs", advice=" If they are projected, name their system with {flag}, such as EPSG:3857."
)
_MOST_DRAWN = 100_000  # projected coordinates are greater, and a drawing's are not


@dataclass(frozen=True)
class Frame:
    """The space of a map, and how its file's points get there."""

    space: Space
    convert: Convert = np.asarray
    warnings: tuple[str, ...] = ()
    title: str = ""  # the coordinate system, in words


def choose_frame(points: np.ndarray, crs: str, options: MapOptions) -> Frame:
    """`points` are rows of x and y, and `crs` is what the file says of them, if anything.

    Raises `InputError` if they do not fit their system, or the user has named one that is not known.
    """
    crs, axes = options.crs or crs, options.axes
    name = crs.strip().lower()
    if axes == "planar" or name in (Space.PLANE, Space.SCREEN):
        return Frame(Space.SCREEN if name == Space.SCREEN else Space.PLANE, title="a plane")
    turn: Convert = np.fliplr if axes == "latlon" else np.asarray
    if name and not is_degrees(crs):
        if options.crs or is_on_globe(crs):
            convert = to_degrees(crs, turn(points))
            return Frame(Space.GLOBE, lambda given: convert(turn(given)), title=describe(crs))
        if axes == "auto":
            said = (
                "The system '{crs}' is not known, so the coordinates were read as a plane in metres.{remedy}"
            )
            return Frame(
                Space.PLANE,
                warnings=(Message("unknown-crs", said, NAME_THE_CRS, crs=crs[:60]),),
                title="a plane",
            )
    x, y = turn(points).T
    if name and axes == "auto" and not fits_globe(x, y):
        turned = Remedy("axes", "latlon", " If latitude comes first, use {flag} latlon.")
        remedy = turned if fits_globe(y, x) else Remedy("crs", advice=" Name their system with {flag}.")
        raise InputError(Message("off-the-globe", "some coordinates are not on the globe.{remedy}", remedy))
    on_globe, warnings = decide_globe(x, y, "lonlat" if name else axes)
    if on_globe:
        return Frame(Space.GLOBE, turn, tuple(warnings), "WGS 84, in degrees")
    return plane(tuple(warnings), says_so=np.abs(points).max(initial=0) > _MOST_DRAWN)


def plane(warnings: tuple[str, ...] = (), says_so: bool = True) -> Frame:
    """The frame of coordinates that name no system, and cannot be degrees."""
    said = "The coordinates cannot be degrees, and were read as a plane whose unit is a metre.{remedy}"
    return Frame(
        Space.PLANE,
        warnings=warnings + (Message("no-crs", said, NAME_THE_CRS),) * bool(says_so),
        title="a plane",
    )
