"""The base maps of air networks, abstract graphs and grids."""
