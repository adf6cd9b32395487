"""A map coloured by strong component, with an icon on each of the five largest: components.py MAP ICON"""

import sys

import networkx as nx

import routescope

map = routescope.load_map(sys.argv[1])
viewer = routescope.Viewer(map, size=(800, 600))
found = sorted(nx.strongly_connected_components(routescope.to_networkx(map)), key=len, reverse=True)
for members, colour in zip(found, ["blue", "#ff8000", "lime", "cyan", "red"], strict=False):
    for vertex in members:
        viewer.set_vertex(vertex, colour=colour, size=2)
    viewer.set_vertex(min(members), size=24, icon=sys.argv[2])
print(f"{len(found)} components, the largest of {len(found[0])} nodes")
