"""Held and Karp's lower bound on a tour, and the edges that good tours are likely to use.

A 1-tree is a spanning tree of all nodes but node 0, with two edges at node 0. Every tour is one, so the
cheapest 1-tree costs no more than the best tour. Adding a penalty p[v] to every edge at v adds 2 × sum(p) to
every tour alike, but changes the cheapest 1-tree. So its cost less 2 × sum(p) is a bound for any penalties,
and the ascent raises those of nodes with more than two edges, and lowers those of leaves.

An edge's alpha (Helsgaun) is how much dearer the cheapest 1-tree becomes if it must have that edge.
"""

# The casts to np.int64 keep Numba from compiling a callee for each width of integer.
# mypy: disable-error-code="arg-type, assignment"

from functools import cache
from typing import NamedTuple

import numpy as np

from routescope.core.compiled import inner, kernel
from routescope.core.graph.arcs import offsets_of
from routescope.core.paths.searches.heap import pop, push
from routescope.core.tours.cycle import Cycle
from routescope.core.tours.metric import FORBIDDEN, Kind, Metric, distance

MAX_NODES = 20_000  # it looks at every pair of nodes a few times
_FIXED = -1e30  # the weight of a fixed edge, so that every tree has it
_WIDTH = 12  # edges for each node in the sparse graph on which the ascent runs
_ASCENT_WORK = 3e6  # nodes times steps


class Bound(NamedTuple):
    length: float
    penalties: np.ndarray
    nearest: np.ndarray  # for each node the others, by alpha


class _Tree(NamedTuple):
    order: np.ndarray  # the nodes but 0, each after its parent
    parent: np.ndarray  # -1 for the root, node 1
    ends: np.ndarray  # the two neighbours of node 0


def lower_bound(cycle: Cycle, stop: np.ndarray) -> Bound | None:
    """For three places or more. None if there are too many, or if it is stopped before it has a bound."""
    count = cycle.metric.size
    if count > MAX_NODES:
        return None
    penalties, best = np.zeros(count), None
    tails = heads = np.zeros(0, np.int32)
    width = min(_WIDTH, count // 2 - 1 if cycle.metric.kind == Kind.SPLIT else count - 1 - bool(cycle.end))
    ascents = (0.2, 0.05, 0.01) if count < 2_000 else (0.1,)  # each one's first step, in mean edges
    for first_step in (*ascents, 0):
        tree, nearest = _empty_tree(count), np.zeros((count, width), np.int32)
        _span_all(cycle.metric, cycle.partner, penalties, tree, stop)
        _rank_by_alpha(cycle.metric, cycle.partner, penalties, tree, nearest, stop)
        if stop[0]:
            break
        length = _measure(cycle.metric, cycle.partner, penalties, tree, np.zeros(count))
        if best is None or length > best.length:
            best = Bound(length, penalties, nearest)
        if first_step:
            tails = np.r_[tails, np.repeat(np.arange(count), width), tree.order[1:], 0, 0]
            heads = np.r_[heads, nearest.ravel(), tree.parent[tree.order[1:]], tree.ends]
            penalties = _ascend(cycle, best.penalties, tails, heads, first_step * best.length / count, stop)
    return best


@cache
def warm_up() -> None:
    """Compile or load the kernels, so that a timed run does not."""
    lower_bound(Cycle.of(Metric.of_points(Kind.PLANE, np.eye(3))), np.zeros(1, bool))


def _empty_tree(count: int) -> _Tree:
    return _Tree(np.ones(count - 1, np.int32), np.full(count, -1, np.int32), np.zeros(2, np.int32))


def _ascend(
    cycle: Cycle, penalties: np.ndarray, tails: np.ndarray, heads: np.ndarray, step: float, stop: np.ndarray
) -> np.ndarray:
    """The best penalties met by subgradient steps, on these edges only. The step shrinks a hundredfold."""
    count = len(penalties)
    tails, heads = np.divmod(np.unique(np.r_[tails * count + heads, heads * count + tails]), count)
    costs = np.where(cycle.partner[tails] == heads, _FIXED, cycle.metric.between(tails, heads))
    offsets, tree = offsets_of(tails, count).astype(np.int64), _empty_tree(count)
    best, highest, direction = penalties, -np.inf, np.zeros(count)
    for share in np.geomspace(1, 0.01, int(min(_ASCENT_WORK / count, 100 + 4 * count, 600))):
        _span_sparse(offsets, heads, costs, penalties, tree)
        excess = np.zeros(count)
        if (length := _measure(cycle.metric, cycle.partner, penalties, tree, excess)) > highest:
            best, highest = penalties, length
        if stop[0] or not excess.any():
            break
        direction = 0.6 * excess + 0.4 * direction
        penalties = penalties + step * share * direction
    return best


@inner
def _weight(metric: Metric, partner: np.ndarray, penalties: np.ndarray, a: int, b: int) -> float:
    return _FIXED if partner[a] == b else distance(metric, a, b) + penalties[a] + penalties[b]


@kernel
def _measure(
    metric: Metric, partner: np.ndarray, penalties: np.ndarray, tree: _Tree, excess: np.ndarray
) -> float:
    """The bound that a 1-tree gives. `excess` gets each node's degree less two."""
    length = 0.0
    for edge in range(len(excess)):
        a = np.int64(edge if edge > 1 else 0)
        b = np.int64(tree.parent[edge] if edge > 1 else tree.ends[edge])
        length += 0.0 if partner[a] == b else distance(metric, a, b)
        excess[a] += 1
        excess[b] += 1
    for node in range(len(excess)):
        excess[node] -= 2
        length += penalties[node] * excess[node]
    return length


@kernel
def _span_all(
    metric: Metric, partner: np.ndarray, penalties: np.ndarray, tree: _Tree, stop: np.ndarray
) -> None:
    """The cheapest 1-tree, by Prim's algorithm on all edges. The tail of `order` is not yet joined."""
    order, count = tree.order, len(penalties)
    keys = np.empty(count)
    least = second = np.inf
    for node in range(1, count):
        order[node - 1], keys[node] = node, np.inf
        weight = _weight(metric, partner, penalties, np.int64(0), node)
        if weight < least:
            least, second, tree.ends[0], tree.ends[1] = weight, least, node, tree.ends[0]
        elif weight < second:
            second, tree.ends[1] = weight, node
    for joined in range(1, count - 1):
        if stop[0]:
            return
        newest, nearest, least = np.int64(order[joined - 1]), joined, np.inf
        for slot in range(joined, count - 1):
            node = np.int64(order[slot])
            weight = _weight(metric, partner, penalties, newest, node)
            if weight < keys[node]:
                keys[node], tree.parent[node] = weight, newest
            if keys[node] < least:
                least, nearest = keys[node], slot
        order[joined], order[nearest] = order[nearest], order[joined]


@kernel
def _span_sparse(
    offsets: np.ndarray, heads: np.ndarray, costs: np.ndarray, penalties: np.ndarray, tree: _Tree
) -> None:
    """The same on a sparse graph, with a heap. It leaves `order` as it is."""
    keys, items, best = np.empty(len(heads) + 2), np.empty(len(heads) + 2, np.int32), np.empty(len(penalties))
    for node in range(len(best)):
        best[node] = np.inf if node else -np.inf  # which marks the nodes that are done
    size = push(keys, items, np.int64(0), 0.0, 1)
    while size:
        node = items[0]
        size = pop(keys, items, size)
        if best[node] > -np.inf:
            best[node] = -np.inf
            for edge in range(offsets[node], offsets[node + 1]):
                head = heads[edge]
                weight = costs[edge] + penalties[node] + penalties[head]
                if weight < best[head]:
                    best[head], tree.parent[head] = weight, node
                    size = push(keys, items, size, weight, head)
    least = second = np.inf
    for edge in range(offsets[1]):
        weight = costs[edge] + penalties[heads[edge]]
        if weight < least:
            least, second, tree.ends[0], tree.ends[1] = weight, least, heads[edge], tree.ends[0]
        elif weight < second:
            second, tree.ends[1] = weight, heads[edge]


@kernel
def _rank_by_alpha(
    metric: Metric,
    partner: np.ndarray,
    penalties: np.ndarray,
    tree: _Tree,
    nearest: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Taking in an edge (a, b) drops the dearest on the tree's path from a to b, which is `dearest[b]`."""
    count, width = nearest.shape
    upward, dearest, marks, alphas = (
        np.empty(count),
        np.empty(count),
        np.empty(count, np.int64),
        np.empty(width),
    )
    for node in range(count):
        above, marks[node] = np.int64(tree.parent[node]), -1
        upward[node] = _weight(metric, partner, penalties, node, above) if above >= 0 else _FIXED
    at_zero = _weight(metric, partner, penalties, np.int64(0), np.int64(tree.ends[1]))
    for a in range(count):
        if stop[0]:
            return
        node, dearest[a], marks[a] = a, _FIXED, a
        while tree.parent[node] >= 0:
            above = np.int64(tree.parent[node])
            dearest[above], marks[above], node = max(dearest[node], upward[node]), a, above
        for rank in range(width):
            alphas[rank] = np.inf
        for slot in range(count):
            b = np.int64(tree.order[slot - 1] if slot else 0)
            if a == 0 or b == 0:
                dearest[b] = at_zero
            elif marks[b] != a:
                dearest[b] = max(dearest[tree.parent[b]], upward[b])
            weight = _weight(metric, partner, penalties, a, b)
            alpha = max(weight - dearest[b], 0.0) + 1e-6 * weight  # of equals, the shorter first
            if alpha < alphas[-1] and b != a and _FIXED < weight < FORBIDDEN / 2:
                rank = width - 1
                while rank and alphas[rank - 1] > alpha:
                    alphas[rank], nearest[a, rank] = alphas[rank - 1], nearest[a, rank - 1]
                    rank -= 1
                alphas[rank], nearest[a, rank] = alpha, b
