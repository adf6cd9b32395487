"""Turns a file's coordinates into a map's: degrees where they can be had, else a plane."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.gis.axes import decide_globe, fits_globe
from routescope.core.formats.maps.options import Axes
from routescope.core.graph.geometry import Space
from routescope.core.messages import Message, Remedy

DEGREES = "epsg:4326"
_EQUATOR_M, _FLATTENING = 6_378_137.0, 1 / 298.257223563
_WEB_MERCATOR = (3857, 3785, 900913, 102100)
# Ranges of EPSG codes for UTM on WGS 84, ETRS89, NAD83 and SIRGAS 2000: first code, last, first zone, south.
_UTM_CODES = (
    (32601, 32660, 1, False),
    (32701, 32760, 1, True),
    (25828, 25838, 28, False),
    (26901, 26923, 1, False),
    (31977, 31985, 17, True),
)


@dataclass(frozen=True)
class Frame:
    """The space of a map, and how its file's points get there."""

    space: Space
    convert: Callable[[np.ndarray], np.ndarray] = np.asarray
    warnings: tuple[str, ...] = ()


def choose_frame(points: np.ndarray, crs: str, axes: Axes) -> Frame:
    """`points` are rows of x and y, and `crs` is what the file says of them, if anything."""
    name = crs.strip().lower()
    if axes == "planar" or name in (Space.PLANE, Space.SCREEN):
        return Frame(Space.SCREEN if name == Space.SCREEN else Space.PLANE)
    if inverse := _inverse_projection(name):
        with np.errstate(all="ignore"):
            if not fits_globe(*inverse(points).T):
                raise InputError(f"some coordinates lie outside {crs[:60]}. Is that their system?")
        return Frame(Space.GLOBE, inverse)
    x, y = points.T[::-1] if axes == "latlon" else points.T
    in_degrees = re.search(r"crs:?84|longlat|latlong|^geogc|^wgs ?84$", name) or 4000 <= _code(name) < 5000
    if name and not in_degrees and axes == "auto":
        note = f"The coordinates are in {crs[:60]}, and were read as a plane whose unit is a metre."
        return Frame(Space.PLANE, warnings=(note,))
    if in_degrees and axes == "auto" and not fits_globe(x, y):
        turned = Remedy("axes", "latlon", " If latitude comes first, use {flag} latlon.")
        remedy = turned if fits_globe(y, x) else Remedy("axes", "planar", " Use {flag} planar.")
        raise InputError(Message("off-the-globe", "some coordinates are not on the globe.{remedy}", remedy))
    on_globe, warnings = decide_globe(x, y, "lonlat" if in_degrees else axes)
    convert = np.fliplr if axes == "latlon" else np.asarray
    return Frame(Space.GLOBE if on_globe else Space.PLANE, convert, tuple(warnings))


def _code(name: str) -> int:
    """The EPSG code. In well-known text, that of the whole system comes last."""
    codes = re.findall(r"""(?:epsg|esri)(?:[:/][\d.]*[:/]|[:",\s]+)(\d{4,6})\b""", name)
    return int(codes[-1]) if codes and (not name.startswith("projc") or int(codes[-1]) >= 5000) else 0


def _inverse_projection(name: str) -> Callable[[np.ndarray], np.ndarray] | None:
    code = _code(name)
    if code in _WEB_MERCATOR:
        return _from_web_mercator
    zones = [(zone + code - first, south) for first, last, zone, south in _UTM_CODES if first <= code <= last]
    if (found := re.search(r"proj=utm.*zone=(\d\d?)\b", name)) and re.search("wgs84|grs80", name):
        zones.append((int(found[1]), "+south" in name))
    return (lambda points: _from_utm(points, *zones[0])) if zones else None


def _from_web_mercator(points: np.ndarray) -> np.ndarray:
    x, y = points.T / _EQUATOR_M
    return np.degrees(np.column_stack([x, np.arctan(np.sinh(y))]))


def _from_utm(points: np.ndarray, zone: int, south: bool) -> np.ndarray:
    """Krüger's series to the third order, which is good to a millimetre."""
    n = _FLATTENING / (2 - _FLATTENING)
    radius = 0.9996 * _EQUATOR_M / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
    betas = (n / 2 - 2 * n**2 / 3 + 37 * n**3 / 96, n**2 / 48 + n**3 / 15, 17 * n**3 / 480)
    deltas = (2 * n - 2 * n**2 / 3 - 2 * n**3, 7 * n**2 / 3 - 8 * n**3 / 5, 56 * n**3 / 15)
    grid = (points[:, 1] - 10_000_000 * south + 1j * (points[:, 0] - 500_000)) / radius
    sphere = grid - sum(beta * np.sin(2 * order * grid) for order, beta in enumerate(betas, 1))
    conformal = np.arcsin(np.sin(sphere.real) / np.cosh(sphere.imag))
    lat = conformal + sum(delta * np.sin(2 * order * conformal) for order, delta in enumerate(deltas, 1))
    lon = 6 * zone - 183 + np.degrees(np.arctan2(np.sinh(sphere.imag), np.cos(sphere.real)))
    return np.column_stack([(lon + 180) % 360 - 180, np.degrees(lat)])
