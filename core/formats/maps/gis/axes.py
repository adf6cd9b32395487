"""Decide what two unlabelled columns of coordinates are."""

from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.bundled import share_on_land
from routescope.core.formats.maps.options import OR_PLANAR, Axes
from routescope.core.messages import Message, Remedy

_ON_LAND = 0.5


def fits_globe(lon: np.ndarray, lat: np.ndarray) -> bool:
    return bool(np.abs(lon).max(initial=0) <= 180 and np.abs(lat).max(initial=0) <= 90)


def looks_planar(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether the numbers cannot be degrees, or are all whole, as no street's degrees are."""
    whole = (first == np.round(first)).all() and (second == np.round(second)).all()
    return bool(whole) or not (fits_globe(first, second) or fits_globe(second, first))


def decide_axes(first: np.ndarray, second: np.ndarray, chosen: Axes, file: Path) -> tuple[Axes, list[str]]:
    """Return the axes, and a warning where the land did not decide them."""
    fits = {"latlon": fits_globe(second, first), "lonlat": fits_globe(first, second), "planar": True}
    if chosen != "auto":
        if not fits[chosen]:
            raise InputError(f"read as {chosen}, some coordinates are not on the globe.", file)
        return chosen, []
    if looks_planar(first, second):
        return "planar", []
    latlon, lonlat = share_on_land(second, first) >= _ON_LAND, share_on_land(first, second) >= _ON_LAND
    if latlon != lonlat:
        return "latlon" if latlon else "lonlat", []
    if not latlon and max(np.ptp(first), np.ptp(second)) > 2:
        said = "The coordinates lie on land in neither order, and were read as a plane.{remedy}"
        advice = " If they are degrees, choose their order ({flag} latlon or {flag} lonlat)."
        return "planar", [Message("assumed-axes", said, Remedy("axes", advice=advice))]
    where = "in both orders" if latlon else "in neither order"
    if not fits["latlon"]:
        return "lonlat", [f"The coordinates lie on land {where}; only longitude first fits the globe."]
    said = "The coordinates lie on land {where}, so latitude was taken to come first.{remedy}"
    advice = " If that is wrong, choose the axes ({flag} lonlat or {flag} planar)."
    return "latlon", [Message("assumed-axes", said, Remedy("axes", advice=advice), where=where)]


def decide_globe(x: np.ndarray, y: np.ndarray, chosen: Axes) -> tuple[bool, list[str]]:
    """Whether columns labelled only x and y are longitude and latitude, and a warning if that is in doubt."""
    if chosen == "planar" or not fits_globe(x, y):
        if chosen in ("latlon", "lonlat"):
            raise InputError(f"read as {chosen}, some coordinates are not on the globe.")
        return False, []
    if chosen != "auto":
        return True, []
    if looks_planar(x, y):
        return False, []
    if share_on_land(x, y) >= _ON_LAND:
        said = "x and y lie on land, and were read as longitude and latitude{remedy}."
        return True, [Message("assumed-axes", said, OR_PLANAR)]
    remedy = Remedy("axes", "lonlat", " If they are longitude and latitude, use {flag} lonlat.")
    return False, [Message("assumed-axes", "x and y were read as a plane.{remedy}", remedy)]
