"""Searches as a student would write them, and a fixture that takes them out of the table again."""

import heapq
from pathlib import Path

import pytest


def astar(search):
    """A* in plain Python."""
    costs, parents, done = {search.start: 0}, {search.start: None}, set()
    queue = [(0, search.start)]
    while queue:
        if (vertex := heapq.heappop(queue)[1]) in done:
            continue
        done.add(vertex)
        search.settle(vertex, parents[vertex])
        if vertex == search.goal:
            return reversed(list(_ancestors(vertex, parents)))
        for other, cost in search.neighbours(vertex):
            if costs[vertex] + cost < costs.get(other, float("inf")):
                costs[other], parents[other] = costs[vertex] + cost, vertex
                heapq.heappush(queue, (costs[other] + search.estimate(other), other))
    return None


def from_the_goal(search):
    costs, parents, queue = {search.goal: 0}, {search.goal: None}, [(0, search.goal)]
    while queue:
        so_far, vertex = heapq.heappop(queue)
        search.settle(vertex, parents[vertex], backward=True)
        if vertex == search.start:
            return list(_ancestors(vertex, parents))
        for other, cost in search.predecessors(vertex):
            if so_far + cost < costs.get(other, float("inf")):
                costs[other], parents[other] = so_far + cost, vertex
                heapq.heappush(queue, (so_far + cost, other))
    return None


def endless(search):
    while True:
        try:
            search.neighbours(search.start)
        except Exception:
            continue


def _ancestors(vertex, parents):
    while vertex is not None:
        yield vertex
        vertex = parents[vertex]


@pytest.fixture
def add_algorithm():
    import routescope

    before = dict(routescope.ALGORITHMS)
    yield routescope.add_algorithm
    routescope.ALGORITHMS.clear()
    routescope.ALGORITHMS.update(before)


@pytest.fixture
def script(tmp_path, add_algorithm):
    """A copy of the manual's Dijkstra that never relaxes an edge."""
    (path := tmp_path / "mine.py").write_text(
        (Path(__file__).parents[2] / "docs/examples/my_dijkstra.py").read_text()
    )
    return path


def mend(script):
    edit(script, "if v not in dist:", "if v not in dist or dist[u] + w < dist[v]:")


def edit(script, old, new):
    assert old in script.read_text()
    script.write_text(script.read_text().replace(old, new))
