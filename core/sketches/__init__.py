"""Graphs and grids that are made in the window, and live in the project."""
