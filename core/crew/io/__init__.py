"""Readers, reports and generators."""
