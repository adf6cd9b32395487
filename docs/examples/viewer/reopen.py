"""A program with a menu closes its window, changes the graph, and opens another."""

import networkx as nx

import routescope

graph = nx.Graph([(1, 2)])
with routescope.Viewer(graph, size=(400, 300)) as viewer:
    viewer.set_vertex(2, colour="red")

graph.remove_node(2)
graph.add_node(3)
viewer = routescope.Viewer(graph, size=(500, 300))
viewer.set_vertex(1, colour="cyan", size=60)
viewer.set_vertex(3, colour="#ff8000", size=60)
