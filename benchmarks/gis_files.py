"""Large generated files: a city's streets as a GeoPackage, and a country as OpenStreetMap's PBF."""

from pathlib import Path

import numpy as np
import pyogrio
import shapely

from routescope.core.formats.maps.cutting import wire
from routescope.core.formats.maps.cutting.blocks import DENSE, WAYS, file_header, framed

COUNTRY = 37.0, -9.5, 42.0, -6.2
_BLOCK, _WAY_NODES, _RUN = 8_000, 10, 400
_STRINGS = b"".join(wire.field(1, each) for each in (b"", b"highway", b"residential", b"barrier", b"gate"))


def write_streets(path: Path, count: int, crs: str) -> None:
    """A shaken grid in which every line has two bends, and a tenth of the lines are missing."""
    chance, side = np.random.default_rng(1), int((count / 1.8) ** 0.5) + 3
    corners = (np.mgrid[:side, :side].transpose(1, 2, 0) + chance.uniform(-0.2, 0.2, (side, side, 2))) * 100
    starts = np.concatenate([corners[:-1].reshape(-1, 2), corners[:, :-1].reshape(-1, 2)])
    ends = np.concatenate([corners[1:].reshape(-1, 2), corners[:, 1:].reshape(-1, 2)])
    rows = np.sort(chance.choice(len(starts), count, replace=False))
    lines = np.linspace(starts[rows], ends[rows], 4, axis=1)
    lines[:, 1:3] += chance.uniform(-3, 3, (count, 2, 2))
    lines = (
        lines / (83_000, 111_000) + (-8.6, 41.1)
        if crs == "EPSG:4326"
        else lines + np.array([530_000, 4_550_000])
    )
    columns = {
        "name": np.array([f"Street {row // 25}" for row in rows], object),
        "highway": chance.choice(np.array(["residential", "service", "primary", "footway"], object), count),
        "oneway": chance.choice(np.array(["yes", "no", None], object), count),
        "maxspeed": chance.choice([30, 50, 70], count),
    }
    shapes = shapely.to_wkb(shapely.linestrings(lines))
    pyogrio.raw.write(
        path, shapes, list(columns.values()), list(columns), geometry_type="LineString", crs=crs
    )


def write_country(path: Path, nodes: int) -> None:
    """Ids reach 12 billion, and each run of 400 lies somewhere else, as in a real extract."""
    chance, spacing = np.random.default_rng(1), 12_000_000_000 // nodes * _RUN
    south, west, north, east = (round(side * 1e7) for side in COUNTRY)

    def ids(numbers: np.ndarray) -> np.ndarray:
        return numbers // _RUN * spacing + numbers % _RUN + 1

    def block(group: bytes) -> bytes:
        return framed(b"OSMData", wire.field(1, _STRINGS) + wire.field(2, group))

    with path.open("wb") as file:
        file.write(file_header(*COUNTRY))
        for first in range(0, nodes, _BLOCK):
            origins = chance.integers((south, west), (north, east), (_BLOCK // _RUN, 1, 2))
            places = (
                origins + chance.integers(-3000, 3000, (_BLOCK // _RUN, _RUN, 2)).cumsum(axis=1)
            ).reshape(-1, 2)
            columns = zip((1, 8, 9), (ids(np.arange(first, first + _BLOCK)), *places.T), strict=True)
            dense = b"".join(
                wire.field(number, wire.packed(each, are_steps=True)) for number, each in columns
            )
            file.write(
                block(wire.field(DENSE, dense + wire.field(10, (b"\3\4" + bytes(40)) * (_BLOCK // 40))))
            )
        rest = wire.field(2, b"\1") + wire.field(3, b"\2") + bytes([8 << 3 | 2, 4 + _WAY_NODES])
        for first in range(0, nodes // _WAY_NODES, _BLOCK):
            ways = np.arange(first, min(first + _BLOCK, nodes // _WAY_NODES))
            parts = (
                bytes([WAYS << 3 | 2, 10 + len(rest) + _WAY_NODES, 1 << 3]),
                _padded(ways + 1),
                rest,
                _padded(2 * ids(ways * _WAY_NODES)),
                b"\2" * (_WAY_NODES - 1),
            )
            rows = [
                np.tile(np.frombuffer(each, np.uint8), (len(ways), 1)) if isinstance(each, bytes) else each
                for each in parts
            ]
            file.write(block(np.hstack(rows).tobytes()))


def _padded(numbers: np.ndarray) -> np.ndarray:
    """Each as a varint of five bytes."""
    return ((numbers[:, None] >> np.arange(0, 35, 7)) & 127 | np.array([128] * 4 + [0])).astype(np.uint8)
