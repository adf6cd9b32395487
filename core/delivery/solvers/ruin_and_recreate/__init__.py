"""Simulated annealing that takes a plan apart near one order and rebuilds it."""
