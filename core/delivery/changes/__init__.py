"""Changing a plan: what is kept of it, what is locked, and moves by hand."""
