"""Cuts an area out of an extract of OpenStreetMap that is too large to open whole."""
