"""Searches for a path."""
