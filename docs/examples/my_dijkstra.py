import heapq

import routescope


def my_dijkstra(search):
    """Dijkstra's algorithm, with a mistake to find."""
    dist, parent = {search.start: 0}, {search.start: None}
    queue = [(0, search.start)]
    while queue:
        _, u = heapq.heappop(queue)
        search.settle(u, parent[u])
        if u == search.goal:
            return path_to(u, parent)
        for v, w in search.neighbours(u):
            if v not in dist:
                dist[v], parent[v] = dist[u] + w, u
                search.label(v, dist[v], parent=u)
                heapq.heappush(queue, (dist[v], v))
            else:
                search.say(f"{search.name(v)} has a label.", v)
    return None


def path_to(v, parent):
    return [] if v is None else [*path_to(parent[v], parent), v]


routescope.add_algorithm("mine", my_dijkstra, title="My Dijkstra", optimal=True)
