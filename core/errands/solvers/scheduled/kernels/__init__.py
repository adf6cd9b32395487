"""Kernels that call each other."""
