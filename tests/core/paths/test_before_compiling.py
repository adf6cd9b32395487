"""In the window's first seconds the searches run as plain Python, and must answer as their kernels do."""

from routescope import Network, graphs, load_map
from routescope.core import kernel_loading
from routescope.core.paths.searches.on_cells import route_on_cells

EARLY = (
    "dijkstra",
    "bidirectional-dijkstra",
    "astar",
    "bidirectional-astar",
    "bfs",
    "dfs",
    "best-first",
    "alt",
)


def answers():
    city, maze = Network(load_map("helsinki")), Network(graphs.maze("prim", 61, 61))
    romania, negative = (Network(graphs.example(name)) for name in ("romania", "negative-edge"))
    across = city.map.node_ids(
        (city.conditions.find_components("kosaraju").labels == 0).nonzero()[0][[0, -1]]
    )
    routes = [
        *(city.route(across, name, record=True) for name in ("dijkstra", "astar")),
        city.route(across),
        *(romania.route(["Arad", "Bucharest"], name, factor=1.5, record=True) for name in EARLY),
        negative.route(["S", "T"], "bellman-ford", record=True),
        maze.route(["0,0", "60,60"], "astar"),
    ]
    return (
        [(route.cost, route.settled, route.nodes, route.notes) for route in routes],
        romania.costs_from("Arad"),
        romania.info(),
        route_on_cells(maze.map.grid, (0, 0), (60, 60))[0],
    )


def test_plain_python_gives_the_same_answers(monkeypatch):
    def refuse(kernel):
        raise AssertionError(f"{kernel.__name__} was to be compiled")

    compiled = answers()
    monkeypatch.setattr(kernel_loading, "_is_warming", True)
    monkeypatch.setattr(
        kernel_loading.Kernel, "_dispatcher", property(refuse, lambda *_: None), raising=False
    )
    assert answers() == compiled
