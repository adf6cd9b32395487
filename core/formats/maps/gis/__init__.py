"""Readers of geographic lines, and their coordinates."""
