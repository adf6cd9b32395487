"""OpenStreetMap extracts: PBF, and XML that may be gzipped or bzipped."""

from routescope.core.formats.maps.osm.reading import read_osm

__all__ = ["read_osm"]
