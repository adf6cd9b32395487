"""Reads Shapefile, GeoPackage, FlatGeobuf, KML and GPX through pyogrio, which is GDAL."""

import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.features.collection import Features, Wanted, check_count
from routescope.core.formats.features.wkb import from_wkb
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor

_AT_ONCE = 50_000  # pyogrio holds the interpreter lock, and so the window, while it reads
_STREETS = re.compile(r"(?i)road|street|edge|way(?!point)|link|cent(?:er|re)line|network|^lines$")
_NOT_STREETS = re.compile(r"(?i)rail|water|river|power|bound|contour")
# What the drivers add to every feature, which says nothing of a place or a street.
_OF_THE_DRIVER = {
    "KML": re.compile(
        r"id|timestamp|begin|end|altitudeMode|tessellate|extrude|visibility|drawOrder|icon|snippet"
    ),
    "GPX": re.compile(r"(?!(?:name|cmt|desc|ogr_.*)$).*"),
}


class _Layer(NamedTuple):
    name: str
    file: Path
    number: int
    form: str
    geometry: str  # "Unknown" where it may hold anything


def read_layers(files: dict[Path, str], wanted: Wanted, chosen: str, monitor: Monitor) -> Features:
    """`files` has the format of each. A KML file's folders are read together, unless one is `chosen`."""
    with _reading() as complaints:
        found = [
            _Layer(str(name), file, number, form, str(geometry))
            for file, form in files.items()
            for number, (name, geometry) in enumerate(pyogrio.list_layers(file))
            if geometry is not None
        ]
        kinds = ("Unknown", "Collection", *(("Line", "Curve") if wanted == "lines" else ("Point",)))
        fitting = [each for each in found if any(kind in each.geometry for kind in kinds)]
        infos = {
            each: pyogrio.read_info(each.file, each.number, force_feature_count=True) for each in fitting
        }
        sizes = {each: info["features"] for each, info in infos.items() if info["features"] > 0}
        if not sizes:
            held = wording.listing([f"{each.name} ({each.geometry})" for each in found if each not in infos])
            raise InputError(f"the file has no {wanted}." + f" Its layers are {held}." * bool(held))
        layers, notes = _choose(sizes, wanted, chosen)
        check_count(sum(map(sizes.__getitem__, layers)), max(len(infos[each]["fields"]) for each in layers))
        parts = [part for each in layers for part in _read(each, sizes[each], monitor)]
    features = from_wkb(np.concatenate([shapes for _, shapes in parts]), _joined(parts))
    features.crs, features.layers = infos[layers[0]]["crs"] or "", tuple(each.name for each in sizes)
    features.layer = layers[0].name if len(layers) == 1 else ""
    if layers[0].form == "Shapefile" and not len(infos[layers[0]]["fields"]):
        notes.append("No .dbf file lies beside the Shapefile, so its features have no properties.")
    features.warnings = (*notes, *complaints)
    return features


def _choose(sizes: dict[_Layer, int], wanted: Wanted, chosen: str) -> tuple[list[_Layer], list[str]]:
    if chosen:
        named = [each for each in sizes if each.name.casefold() == chosen.strip().casefold()]
        numbered = [each for number, each in enumerate(sizes, 1) if str(number) == chosen]
        if not (named or numbered):
            names = wording.listing([each.name for each in sizes], 20)
            said = "there is no layer '{layer}' with {wanted}. There are {names}."
            raise InputError(Message("no-layer", said, layer=chosen, wanted=wanted, names=names))
        return (named or numbered)[:1], []
    if all(each.form == "KML" for each in sizes):
        return list(sizes), []

    def merit(layer: _Layer) -> tuple[bool, bool, int]:
        is_street = bool(_STREETS.search(layer.name)) and not _NOT_STREETS.search(layer.name)
        is_named = is_street if wanted == "lines" else layer.name == "waypoints"
        return is_named, layer.geometry != "Unknown", sizes[layer]

    best = max(sizes, key=merit)
    others = wording.listing([each.name for each in sizes if each != best and each.name != "track_points"])
    remedy = Remedy("layer" if wanted == "lines" else "sheet")
    said = "The layer {layer} was read, and not {others}{remedy}."
    return [best], [Message("other-layers", said, remedy, layer=best.name, others=others)] if others else []


def _read(layer: _Layer, size: int, monitor: Monitor) -> Iterator[tuple[dict[str, np.ndarray], np.ndarray]]:
    """Runs of features, as their properties and their well-known binary."""
    step = size if layer.form in _OF_THE_DRIVER else _AT_ONCE  # XML would be parsed again for each run
    for start in range(0, size, step):
        monitor.report(f"Reading {layer.name}", start / size)
        about, _, shapes, values = pyogrio.raw.read(
            layer.file,
            layer.number,
            force_2d=True,
            datetime_as_string=True,
            skip_features=start,
            max_features=step,
        )
        if (
            len(shapes) < min(step, size - start) and layer.form != "Shapefile"
        ):  # which may mark rows as deleted
            raise InputError(
                f"the file is cut short: it promises {size:,} features, and has {start + len(shapes):,}."
            )
        properties = dict(zip(map(str, about["fields"]), values, strict=True))
        if added := _OF_THE_DRIVER.get(layer.form):
            properties = {
                name.removeprefix("ogr_"): cells
                for name, cells in properties.items()
                if not added.fullmatch(name) and any(cell not in (None, "") for cell in cells.tolist())
            }
        yield properties, shapes


def _joined(parts: list[tuple[dict[str, np.ndarray], np.ndarray]]) -> dict[str, np.ndarray]:
    names = dict.fromkeys(name for properties, _ in parts for name in properties)
    return {
        name: np.concatenate(
            [own[name] if name in own else np.full(len(shapes), None) for own, shapes in parts]
        )
        for name in names
    }


@contextmanager
def _reading() -> Iterator[list[str]]:
    """Turns GDAL's errors into ours, and afterwards holds what it complained of."""
    complaints: list[str] = []
    errors: Any = pyogrio.errors
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield complaints
    except (
        errors.DataSourceError,
        errors.DataLayerError,
        errors.CRSError,
        ValueError,
        RuntimeError,
    ) as error:
        # GDAL names a fault's line, and a missing index, only in words.
        said, line = " ".join(str(error).split()), re.search(r"(?i)\bline (\d+)", str(error))
        if ".shx" in said:
            raise InputError(
                "a Shapefile needs its .shx and .dbf files beside it, or with it in a zip."
            ) from None
        said = re.sub(r"'?(?:\w:)?[/\\]\S+[/\\]", "", said).partition("; It might")[0][:200].rstrip(".")
        raise InputError(f"the file is damaged or cut short ({said}).", line=line and int(line[1])) from None
    found = Counter(str(each.message)[:200].rstrip(".") for each in caught if each.category is RuntimeWarning)
    complaints += [f"GDAL noticed: {each}." for each in list(found)[:3]]
