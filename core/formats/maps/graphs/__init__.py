"""Readers of graphs that need not be streets."""
