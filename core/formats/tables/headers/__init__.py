"""Finds a table's header, and which of its columns holds what."""

from routescope.core.formats.tables.headers.layout import Layout
from routescope.core.formats.tables.headers.matching import HEADER_SEARCH_ROWS, HeaderMatcher
from routescope.core.formats.tables.headers.names import ADDRESS_PARTS, PARTS, Slot

__all__ = ["ADDRESS_PARTS", "HEADER_SEARCH_ROWS", "PARTS", "HeaderMatcher", "Layout", "Slot"]
