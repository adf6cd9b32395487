"""Points and lines with properties, as GIS programs write them. Maps and tables of places both use them."""

from routescope.core.formats.features.collection import Features
from routescope.core.formats.features.reading import FEATURE_SUFFIXES, is_feature_file, read_features

__all__ = ["FEATURE_SUFFIXES", "Features", "is_feature_file", "read_features"]
