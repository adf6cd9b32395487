"""Reads the lines of a GIS file as streets, joined wherever they share a vertex."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from routescope.core.airports import nearest_airport
from routescope.core.errors import InputError
from routescope.core.formats.features import Features, read_features
from routescope.core.formats.features.crs import DEGREES
from routescope.core.formats.features.reading import SIDECARS, format_of, limit_bytes, sidecars_of
from routescope.core.formats.maps.builder import build
from routescope.core.formats.maps.bundled import share_on_land
from routescope.core.formats.maps.fields import Fields, explaining, match_properties
from routescope.core.formats.maps.gis import gaps, osm_tags
from routescope.core.formats.maps.gis.axes import fits_globe
from routescope.core.formats.maps.gis.frames import Frame, choose_frame, plane
from routescope.core.formats.maps.gis.topology import Topology, trace
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.schemas import EDGES, NODE_PROPERTIES
from routescope.core.formats.maps.streets import Streets, read_streets, refuse_negative
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.parts import Landmark
from routescope.core.graph.pieces import ranges
from routescope.core.graph.provenance import Provenance
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor

__all__ = ["find_files", "limit_bytes", "map_of_lines", "read_lines"]
_IN_MILES = ("US", "GB", "PR", "GU", "VI")


def find_files(path: Path, options: MapOptions) -> list[Path]:
    """A Shapefile is several files, and any of them opens it."""
    if path.suffix.lower() in SIDECARS:
        path = path.with_suffix(".SHP" if path.suffix.isupper() else ".shp")
    return [path, *sidecars_of(path)]


def read_lines(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    features = read_features(files[0], "lines", options.layer, monitor)
    form = (format_of(files[0]) or "").replace("archive", "An archive")
    name = features.layer if len(features.layers) > 1 and options.layer else ""
    return map_of_lines(name or files[0].stem, form, features, options, monitor)


def map_of_lines(name: str, form: str, features: Features, options: MapOptions, monitor: Monitor) -> Map:
    """Raises `InputError` if there is no line, or a property cannot be used."""
    if not len(features.line_features):
        raise InputError("the file has no LineString or MultiLineString to make streets of.")
    monitor.report("Reading the properties")
    size = max(int(features.line_features.max()) + 1, *map(len, features.properties.values()), 0)
    fields = match_properties(osm_tags.unpack_tags(features.properties, options), size, EDGES, options)

    def provenance() -> Provenance:
        return Provenance(
            form, (), fields.uses(EDGES), layer=features.layer, layers=features.layers, is_lines=True
        )

    with explaining(provenance):
        frame = _frame(features, options)
        streets, is_road = _streets(fields, features, frame)
        monitor.report("Joining the lines")
        kept = np.flatnonzero(is_road[features.line_features])
        topology = _trace(features, kept, frame)
        warnings = [*features.warnings, *frame.warnings]
        topology, misses = gaps.mend(topology, frame.space, options.join_m, warnings, monitor)
        owners = features.line_features[kept][topology.lines]
        streets = _along(topology, streets, owners, frame.space)
        ids = _own_ids(fields, topology, owners, is_wanted=form != "GeoJSON")
        landmarks = _landmarks(features, frame, options)
        features.others["line without length"] = len(kept) - int(
            np.count_nonzero(np.diff(topology.line_starts))
        )
        warnings[:0] = replace(features, others=+features.others).left_out("a line or a named point")
        monitor.report("Building the map")
        return build(
            name,
            ids,
            topology.points,
            frame.space,
            streets,
            topology.bends,
            warnings=warnings,
            landmarks=landmarks,
            credit=features.credit
            or ("© OpenStreetMap contributors" if {"@id", "osm_id", "osmid"} & {*fields.columns} else ""),
            provenance=replace(
                provenance(), crs=frame.title, gaps=misses, has_metres=streets.measure == "metres"
            ),
        )


def _frame(features: Features, options: MapOptions) -> Frame:
    """GeoJSON's standard says degrees, longitude first, and so do most files that name no system."""
    vertices, axes = features.vertices, options.axes
    if options.crs or (features.crs and (features.crs != "plane" or axes == "auto")):
        return choose_frame(vertices, features.crs, options)
    first, second = vertices.T
    if axes == "auto" and not fits_globe(first, second) and not fits_globe(second, first):
        return plane()
    frame = choose_frame(vertices, DEGREES, options)
    if axes == "auto" and not share_on_land(first, second) and share_on_land(second, first) > 0.5:
        remedy = Remedy("axes", "latlon", " If that is meant, use {flag} latlon.")
        note = Message("at-sea", "The lines lie at sea, but on land with latitude first.{remedy}", remedy)
        return replace(frame, warnings=(note,))
    return frame


def _streets(fields: Fields, features: Features, frame: Frame) -> tuple[Streets, np.ndarray]:
    """Those of the features, and which features are roads."""
    fields.drop("geometry")
    if "length" not in fields.units:  # it is as often in degrees or feet as in metres
        fields.drop("length")
    notes = _speeds_in_miles(fields, features, frame)
    streets = read_streets(fields, directed=False, has_positions=True, costs_count=False)
    refuse_negative(fields, streets.links.length_m)
    streets.warnings += notes
    return streets, osm_tags.apply_rules(fields, streets)


def _speeds_in_miles(fields: Fields, features: Features, frame: Frame) -> list[str]:
    """A city's own data gives speeds as its signs do. OpenStreetMap's `maxspeed` is in km/h everywhere."""
    keys = [key for key in ("maxspeed", "speed") if key in fields and key not in fields.units]
    keys = [
        key
        for key in keys
        if not fields.headers[key].lower().startswith("maxspeed") and fields.is_numeric(fields.headers[key])
    ]
    if not keys or frame.space is not Space.GLOBE:
        return []
    lon, lat = frame.convert(features.vertices[:1])[0].tolist()
    if not (lon < 2 and lat > 17 and (airport := nearest_airport(lon, lat)) and airport.country in _IN_MILES):
        return []
    fields.units |= dict.fromkeys(keys, "mph")
    remedy = Remedy("column", advice=" (or give {flag} '{key}_kmh={header}')")
    said = "{header} was read in mph, as the signs are there{remedy}."
    return [Message("assumed-unit", said, remedy, header=fields.headers[key], key=key) for key in keys]


def _trace(features: Features, kept: np.ndarray, frame: Frame) -> Topology:
    vertices, starts = features.vertices, features.line_starts
    if len(kept) < len(features.line_features):
        vertices = vertices.take(ranges(starts[kept], starts[kept + 1]), axis=0)
        starts = np.r_[0, np.cumsum(np.diff(starts)[kept])]
    if not len(vertices):
        raise InputError("none of the lines is a road.")
    topology = trace(frame.convert(vertices), starts, frame.space)
    if not len(topology.firsts):
        raise InputError("none of the lines has any length.")
    return topology


def _along(topology: Topology, streets: Streets, owners: np.ndarray, space: Space) -> Streets:
    """A street for each link. A feature's own length is shared among its links."""
    streets = streets.take(owners)
    streets.links.tails[:], streets.links.heads[:] = topology.tails, topology.heads
    if streets.measure and (np.diff(owners) == 0).any():
        along_m = np.r_[0, np.cumsum(distance_m(space, *topology.vertices[:-1].T, *topology.vertices[1:].T))]
        measured = along_m[topology.lasts] - along_m[topology.firsts]
        shares = measured / np.maximum(np.bincount(owners, measured), 1e-300)[owners]
        streets.links.length_m[:] *= shares
        if streets.back_length_m is not None:
            streets.back_length_m *= shares
    return streets


def _own_ids(fields: Fields, topology: Topology, owners: np.ndarray, is_wanted: bool) -> np.ndarray:
    """The numbers that the features give their ends, if these agree with where they meet. Else 1, 2, 3…"""
    counted = np.arange(1, len(topology.node_vertices) + 1)
    if "tail" in fields and "head" in fields and (is_wanted or "tail" in fields.chosen):
        with suppress(TypeError, ValueError, OverflowError), np.errstate(invalid="ignore"):
            changes = np.diff(owners) != 0
            firsts, lasts = np.r_[True, changes], np.r_[changes, True]
            nodes = np.r_[topology.tails[firsts], topology.heads[lasts]]
            given = np.r_[fields["tail"][owners[firsts]], fields["head"][owners[lasts]]].astype(np.int64)
            ids = counted + given.max()
            ids[nodes] = given
            if (ids[nodes] == given).all() and given.min() >= 0 and np.diff(np.sort(ids)).all():
                return ids
    fields.chosen -= {"tail", "head"}
    fields.drop("tail", "head")
    return counted


def _landmarks(features: Features, frame: Frame, options: MapOptions) -> tuple[Landmark, ...]:
    """Named points can be searched for. The rest are counted among the shapes that were left out."""
    if not len(features.points):
        return ()
    properties = {header: values[features.point_features] for header, values in features.properties.items()}
    names, codes = match_properties(properties, len(features.points), NODE_PROPERTIES, options).words(
        "node_name"
    )
    rows = zip(codes.tolist(), frame.convert(features.points).tolist(), strict=True)
    found = tuple(Landmark(names[code], "place", x, y) for code, (x, y) in rows if names[code])
    features.others["Point"] = len(features.points) - len(found)
    return found
