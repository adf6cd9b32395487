"""Graphs in text that declares no format, and whose shape tells what it is: lists and matrices."""
