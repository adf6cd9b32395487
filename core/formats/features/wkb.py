"""From geometries in well-known binary, or Shapely's, to `Features`."""

from collections import Counter

import numpy as np

from routescope.core.formats.features.collection import Features

_LINE = b"\x01\x02\0\0\0"  # little-endian, a LineString
_ONE_LINE = b"\x01\x05\0\0\0\x01\0\0\0" + _LINE  # a MultiLineString of one, as QGIS saves most lines
_POINT, _LINE_STRING, _FIRST_MULTI = 0, 1, 4


def from_wkb(shapes: np.ndarray, properties: dict[str, np.ndarray]) -> Features:
    """`shapes` holds bytes in two dimensions, or None."""
    if (found := _plain_lines(shapes)) is not None:
        nothing = np.zeros((0, 2)), np.zeros(0, np.int64)
        return Features(properties, *found, np.arange(len(shapes)), *nothing)
    import shapely

    return from_shapely(shapely.from_wkb(shapes, on_invalid="ignore"), properties)


def from_shapely(shapes: np.ndarray, properties: dict[str, np.ndarray]) -> Features:
    """`shapes` holds geometries, or None."""
    import shapely

    (features,) = np.nonzero(~shapely.is_missing(shapes) & ~shapely.is_empty(shapes))
    others, parts = Counter({"feature without geometry": len(shapes) - len(features)}), shapes[features]
    while (shapely.get_type_id(parts) >= _FIRST_MULTI).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        features = features[index]
    kinds = np.where(shapely.is_empty(parts), -1, shapely.get_type_id(parts))
    others["Polygon"] = int((kinds > _LINE_STRING).sum())
    lines, points = kinds == _LINE_STRING, kinds == _POINT
    return Features(
        properties,
        shapely.get_coordinates(parts[lines]),
        np.r_[0, np.cumsum(shapely.get_num_coordinates(parts[lines]), dtype=np.int64)],
        features[lines],
        shapely.get_coordinates(parts[points]),
        features[points],
        +others,
    )


def _plain_lines(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """The vertices and the lines' starts, if every shape is one line. Shapely takes five times as long."""
    listed = shapes.tolist()
    head = next((each for each in (_LINE, _ONE_LINE) if listed and (listed[0] or b"").startswith(each)), None)
    try:
        data, sizes = np.frombuffer(b"".join(listed), np.uint8), np.fromiter(map(len, listed), np.int64)
    except TypeError:
        return None
    if head is None or ((sizes - len(head) - 4) % 16).any():
        return None
    starts = np.cumsum(sizes) - sizes
    is_number = np.ones(len(data), bool)
    for offset in range(len(head) + 4):  # four bytes count the points
        if offset < len(head) and (data[starts + offset] != head[offset]).any():
            return None
        is_number[starts + offset] = False
    return data[is_number].view("<f8").reshape(-1, 2), np.r_[0, np.cumsum((sizes - len(head) - 4) // 16)]
