"""Grids against NetworkX, mazes, and Moving AI's files."""

import math
import random
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

from routescope import ALGORITHMS, InputError, Network, graphs, load_map
from routescope.core.graph.grid import cell_text, parse_cell, stroke
from routescope.core.paths.searches.on_cells import route_on_cells

ROOM = "type octile\nheight 3\nwidth 4\nmap\n.@..\n.T.G\n....\n"


def twin_of(grid):
    cost = {
        (column, row): 1 if letter == "." else int(letter)
        for row, line in enumerate(grid.rows)
        for column, letter in enumerate(line)
        if letter != "@"
    }
    twin = nx.empty_graph(cost)
    for (x, y), dx, dy in product(cost, (-1, 0, 1), (-1, 0, 1)):
        is_move = (dx or dy) and (grid.diagonals or not (dx and dy))
        if is_move and {(x + dx, y + dy), (x + dx, y), (x, y + dy)} <= cost.keys():
            weight = math.hypot(dx, dy) * (cost[x, y] + cost[x + dx, y + dy]) / 2
            twin.add_edge((x, y), (x + dx, y + dy), weight=weight)
    return twin


@pytest.mark.parametrize("diagonals", [False, True])
def test_every_exact_search_agrees_with_networkx(diagonals):
    for seed in range(12):
        rng = random.Random(seed)
        map = graphs.grid(["".join(rng.choices("......@@39", k=9)) for _ in range(7)], diagonals)
        network, twin = Network(map), twin_of(map.grid)
        for _ in range(5):
            ends = rng.choices(sorted(twin), k=2)
            least = nx.shortest_path_length(twin, *ends, "weight") if nx.has_path(twin, *ends) else math.inf
            for name in (name for name, each in ALGORITHMS.items() if each.optimal):
                route = network.route_or_none([cell_text(cell) for cell in ends], name)
                assert (route.cost if route else math.inf) == pytest.approx(least), (seed, name)
            cost, path = route_on_cells(map.grid, *ends)
            assert cost == pytest.approx(least)
            if math.isfinite(least):
                assert nx.path_weight(
                    twin, [tuple(each) for each in path.tolist()], "weight"
                ) == pytest.approx(least)


@pytest.mark.parametrize("diagonals", [False, True])
@pytest.mark.parametrize("kind", ["backtracker", "prim"])
def test_astar_along_corridors_finds_what_the_queue_does(kind, diagonals):
    rng, grid = random.Random(1), graphs.maze(kind, 61, 61, 2).grid
    for letter in ".7":  # which make cycles
        grid = grid.painted([(rng.randrange(61), rng.randrange(61)) for _ in range(60)], letter)
    map = graphs.grid(grid.rows, diagonals)
    cells = map.node_ids(np.arange(len(map.ids)))
    network = Network(map).closing(*rng.sample(cells, 5))
    for _ in range(60):
        ends = rng.choices(cells, k=2)
        quick, plain = network.route_or_none(ends, "astar"), network.route_or_none(ends, "dijkstra")
        assert (quick is None) == (plain is None)
        if quick:
            assert quick.cost == pytest.approx(plain.cost) and [quick.nodes[0], quick.nodes[-1]] == ends
            # A* must settle the cells whose key is below the route's cost, and may settle those that tie.
            costs = network.costs_from(ends[0])
            apart = np.abs(np.array([parse_cell(cell) for cell in costs]) - parse_cell(ends[1]))
            keys = np.fromiter(costs.values(), float) + apart.sum(axis=1)
            keys -= diagonals * (2 - 2**0.5) * apart.min(axis=1)
            assert (keys < quick.cost - 1e-6).sum() <= quick.settled <= (keys < quick.cost + 1e-6).sum()


@pytest.mark.parametrize("kind", ["backtracker", "prim", "division"])
@pytest.mark.parametrize("size", [(21, 13), (10, 16), (2, 2), (1, 7)])
def test_a_maze_is_a_tree_through_all_its_rooms(kind, size):
    grid = graphs.maze(kind, *size, seed=3).grid
    assert nx.is_tree(twin := twin_of(grid))
    assert set(product(range(0, size[0], 2), range(0, size[1], 2))) <= set(twin)
    assert grid == graphs.maze(kind, *size, seed=3).grid


def test_a_large_grid_is_renumbered_and_keeps_its_cells():
    map = graphs.maze("random", 230, 170, seed=1)
    network, rng = Network(map), random.Random(1)
    for node in rng.sample(range(len(map.ids)), 5):
        cell = int(map.x[node]), int(map.y[node])
        assert map.find_node(cell_text(cell)) == node and map.grid.is_open(cell)
        costs = network.costs_from(cell_text(cell))
        farthest = max(costs, key=costs.get)
        assert costs[farthest] == pytest.approx(route_on_cells(map.grid, cell, parse_cell(farthest))[0])


def test_seeds_give_other_walls():
    for kind in ("backtracker", "prim", "division", "random"):
        assert graphs.maze(kind, seed=1).grid != graphs.maze(kind, seed=2).grid


def test_a_stroke_leaves_no_gap():
    for last in product(range(-6, 7, 3), repeat=2):
        cells = stroke((0, 0), last)
        assert nx.has_path(nx.grid_2d_graph(range(-6, 7), range(-6, 7)).subgraph(cells), (0, 0), last)
        assert len(cells) == abs(last[0]) + abs(last[1]) + 1


def test_a_wall_is_no_place():
    network = Network(graphs.grid([".@", ".."]))
    for place, cause in (("1,0", "is a wall"), ("2,0", "no cell of this grid")):
        with pytest.raises(InputError, match=cause):
            network.route(["0,0", place])


def test_a_moving_ai_map_is_read_and_written(tmp_path):
    (tmp_path / "room.map").write_text(ROOM)
    map = load_map(tmp_path / "room.map")
    route = Network(map).route(["0,0", "3,0"], "astar")
    assert route.cost == pytest.approx(5 + math.sqrt(2))  # it cuts no corner
    assert all(math.dist(*pair) < 1.5 for pair in pairwise(route.coordinates))
    graphs.write_graph(map, tmp_path / "again.map")
    assert load_map(tmp_path / "again.map").grid.rows == (".@..", ".@..", "....")
    with pytest.raises(InputError, match="costly ground"):
        graphs.write_graph(graphs.grid([".5"]), tmp_path / "costly.map")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (".T.G", ".T.", 6, "3 cells"),
        (".T.G", ".T?G", 6, "'?'"),
        ("height 3", "height 4", 7, "3 rows"),
        ("width 4", "width 4000", 3, "1,024"),
    ],
)
def test_a_broken_map_names_its_line(tmp_path, old, new, line, cause):
    (tmp_path / "room.map").write_text(ROOM.replace(old, new))
    with pytest.raises(InputError) as caught:
        load_map(tmp_path / "room.map")
    assert caught.value.line == line and cause in caught.value.cause
