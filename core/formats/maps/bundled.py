"""The maps that come with Routescope, and the world's land."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import routescope.maps
from routescope.core.cache import digest, read_arrays
from routescope.core.formats.maps import stored_map
from routescope.core.graph.map import Map
from routescope.core.graph.scenery import Feature, Scenery

FOLDER = Path(routescope.maps.__file__).parent
BUNDLED_MAPS = {
    "helsinki": "Helsinki",
    "coquimbo": "Coquimbo",
    "us-airports": "US airports",
    "world-airports": "World airports",
}
DEFAULT_MAP = "helsinki"
WORLD_CREDIT = "Land: Natural Earth"

# The coast is drawn at 1:50 million, and a harbour town may lie just off it.
_COAST_TOLERANCE_DEGREES = 0.1
_SAMPLES = 100


def load_bundled(name: str) -> Map:
    """The map of a key of `BUNDLED_MAPS`. Its fingerprint covers all that is stored of it."""
    arrays = read_arrays(FOLDER / f"{name}.npz")
    return replace(stored_map.from_arrays(arrays), fingerprint=digest(*arrays.values()))


@cache
def world() -> Scenery:
    arrays = read_arrays(FOLDER / "world.npz")
    return Scenery(**arrays | {"points": arrays["points"].astype(np.float64)})


@cache
def _land() -> Any:
    import shapely

    scenery = world()
    outer_rings = scenery.shape_starts[:-1][scenery.features == Feature.LAND]
    rings = [
        scenery.points[scenery.ring_starts[ring] : scenery.ring_starts[ring + 1]] for ring in outer_rings
    ]
    return shapely.STRtree([shapely.Polygon(ring) for ring in rings])


def share_on_land(lon: np.ndarray, lat: np.ndarray) -> float:
    """Judged from an even sample. Antarctica, which has no streets, does not count."""
    import shapely

    if np.abs(lon).max() > 180 or np.abs(lat).max() > 90:
        return 0.0
    sample = slice(None, None, max(len(lon) // _SAMPLES, 1))
    lon, lat = lon[sample], lat[sample]
    hits = _land().query(shapely.points(lon, lat), "dwithin", _COAST_TOLERANCE_DEGREES)[0]
    return int(np.count_nonzero(lat[np.unique(hits)] > -60)) / len(lon)
