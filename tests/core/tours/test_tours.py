"""Tours against brute force, NetworkX and published optima."""

from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest

from routescope import InputError, Network, NoAnswerError
from routescope.core.tours.cycle import Cycle
from routescope.core.tours.metric import Metric
from routescope.core.tours.one_tree import lower_bound
from routescope.tours import METHODS, plan_tour
from support import plane_map


def write_matrix(path, matrix):
    rows = "\n".join(" ".join(map(str, row)) for row in matrix)
    header = (
        f"TYPE: ATSP\nDIMENSION: {len(matrix)}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    )
    path.write_text(f"{header}\nEDGE_WEIGHT_SECTION\n{rows}\nEOF\n")
    return path


def random_matrix(seed, size):
    """Symmetric or not, and with many ties or few."""
    matrix = np.random.default_rng(seed).integers(0, 4 if seed % 3 == 0 else 1000, (size, size))
    return matrix if seed % 2 else matrix + matrix.T


def length(matrix, order, closed):
    return sum(matrix[a, b] for a, b in pairwise([*order, *order[:closed]]))


@pytest.mark.parametrize("closed", [True, False])
def test_every_method_gives_a_tour_at_its_true_cost_above_a_true_bound(closed, tmp_path):
    for seed in range(8):
        matrix, size = random_matrix(seed, seed + 1), seed + 1
        path, last = write_matrix(tmp_path / f"{seed}.atsp", matrix), [size - 1] * (size > 1 and not closed)
        np.fill_diagonal(matrix, 0)
        best = min(length(matrix, [0, *p, *last], closed) for p in permutations(range(1, size - len(last))))
        for method in set(METHODS) - {"bitonic"}:
            plan = plan_tour(path, method=method, closed=closed)
            order = [int(each) - 1 for each in plan.order]
            assert sorted(order) == list(range(size)) and order[0] == 0 and order[size - len(last) :] == last
            assert plan.bound <= best <= plan.cost == length(matrix, order, closed)
            assert plan.cost == best or not plan.optimal
            assert plan.optimal or method not in ("auto", "held-karp", "brute-force")


@pytest.mark.parametrize("closed", [True, False])
def test_lin_kernighan_reaches_what_held_karp_proves(closed, tmp_path):
    for seed in range(6):
        path = write_matrix(tmp_path / f"{seed}.atsp", random_matrix(seed, 9 + seed))
        found, best = (plan_tour(path, method=each, closed=closed) for each in ("lin-kernighan", "held-karp"))
        assert found.bound <= found.cost == best.cost


def test_the_bound_is_at_least_the_plain_one_tree():
    points = np.random.default_rng(0).random((40, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    tree = nx.minimum_spanning_tree(nx.from_numpy_array(matrix[1:, 1:])).size("weight")
    bound = lower_bound(Cycle.of(Metric.of_matrix(matrix)), np.zeros(1, bool))
    assert bound.length > tree + np.sort(matrix[0])[1:3].sum()


@pytest.mark.parametrize("points", ["grid", "line", "one spot"])
def test_many_points_need_no_matrix_and_may_coincide(points, tmp_path):
    xy = {
        "grid": [(n % 36, n // 36) for n in range(36 * 30)],
        "line": [(n * 7 % 1080, 0) for n in range(1080)],
        "one spot": [(5, 5)] * 1080,
    }[points]
    (path := tmp_path / "points.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in xy))
    plan, best = plan_tour(path, time_limit_s=1), {"grid": 1080, "line": 2 * 1079, "one spot": 0}[points]
    assert len(set(plan.order)) == 1080 and (plan.bound or 0) - 1e-6 <= best <= plan.cost <= 1.25 * best


def test_on_a_graph_each_leg_is_a_shortest_path():
    rng = np.random.default_rng(1)
    edges = [(n, (n + 1) % 7) for n in range(7)] + [tuple(rng.choice(7, 2, replace=False)) for _ in range(6)]
    lengths = rng.integers(1, 50, len(edges)).tolist()
    twin = nx.MultiDiGraph([(a, b, {"weight": w}) for (a, b), w in zip(edges, lengths, strict=True)])
    matrix = nx.floyd_warshall_numpy(twin, range(7))
    network = Network(plane_map([(n, n % 2) for n in range(7)], edges, lengths))
    assert plan_tour(network).cost == min(length(matrix, [0, *p], True) for p in permutations(range(1, 7)))
    plan = plan_tour(network, [5, 1, 3, 2], closed=False)
    assert plan.cost == min(length(matrix, [5, *p, 2], False) for p in permutations([1, 3]))


def test_a_place_that_cannot_be_left_is_named_but_may_end_an_open_tour():
    network = Network(plane_map([(0, 0), (1, 0), (2, 0)], [(0, 1), (1, 0), (1, 2)]))
    with pytest.raises(NoAnswerError, match="no tour through 2"):
        plan_tour(network)
    assert plan_tour(network, [0, 1, 2], closed=False).cost == 2


def test_a_method_says_what_it_cannot_take(tmp_path):
    path = write_matrix(tmp_path / "big.atsp", random_matrix(1, 30))
    with pytest.raises(InputError, match="at most 11 stops"):
        plan_tour(path, method="brute-force")
    with pytest.raises(InputError, match="needs the position"):
        plan_tour(path, method="bitonic")
