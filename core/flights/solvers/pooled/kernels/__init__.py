"""The compiled search of `pooled`: simulated annealing over the flights on each arc and the passengers' ways.

What it lowers is the flight hours, plus a price on the passengers' hours, plus a penalty on those who have no
seat. The price frees seats today that let a flight go tomorrow. The penalty lets the search pass through
overfull plans, and rises until none is left.
"""
