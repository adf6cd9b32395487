"""Draw a graph or paint a grid on the map."""
