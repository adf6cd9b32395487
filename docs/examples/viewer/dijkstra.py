"""Dijkstra's algorithm, a frame for each step."""

import heapq
import math

import networkx as nx

import routescope

graph = nx.DiGraph()
graph.add_weighted_edges_from([(0, 1, 7), (0, 2, 2), (2, 1, 3), (1, 3, 2), (2, 4, 8), (3, 4, 1), (3, 5, 4)])
graph.add_weighted_edges_from([(4, 5, 6), (6, 2, 1)])
positions = dict(enumerate([(0, 0), (2, 1.5), (2, -1.5), (4, 1.5), (4, -1.5), (6, 0), (0, -2.2)]))
viewer = routescope.Viewer(graph, positions=positions, size=(800, 600))

distances, paths, queue = {0: 0}, {0: [0]}, [(0, 0)]
while queue:
    distance, vertex = heapq.heappop(queue)
    if distance > distances[vertex]:
        continue
    viewer.set_vertex(vertex, colour="lime")
    viewer.frame(f"{vertex} is settled, at {distance}.")
    for neighbour, edge in graph[vertex].items():
        if distance + edge["weight"] < distances.get(neighbour, math.inf):
            distances[neighbour], paths[neighbour] = distance + edge["weight"], [*paths[vertex], neighbour]
            heapq.heappush(queue, (distances[neighbour], neighbour))
            viewer.set_vertex(neighbour, colour="yellow")
            viewer.frame(f"The way to {neighbour} through {vertex} costs {distances[neighbour]}.")

viewer.set_path(paths[5], colour="blue")
viewer.frame(f"From 0 to 5 costs {distances[5]}.")
