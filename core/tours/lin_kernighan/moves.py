"""The kernels of Lin–Kernighan. A tour is an array of nodes, and every change is made of reversals.

A chain breaks the edge (t1, t2), and then again and again joins the loose end to a near node and breaks an
edge there, for as long as what was broken outweighs what was joined. It takes two such steps at a time, which
covers 2-opt, Or-opt and all other sequential 3-opt moves. It ends as soon as closing the tour gains anything.
"""

# The casts to np.int64 keep Numba from compiling a callee for each width of integer.
# mypy: disable-error-code="arg-type, assignment, return-value"

from typing import NamedTuple

import numpy as np

from routescope.core.compiled import allocation_free, inner, kernel
from routescope.core.planning.random_numbers import below
from routescope.core.tours.metric import Metric, distance

MAX_DEPTH = 12  # 3-opt moves in a chain
LOG_SIZE = 100_000
_WALK = 12  # steps between neighbours that lead from one cut of a kick to the next
_LOGGED, _FIRST, _QUEUED = range(3)


class Graph(NamedTuple):
    metric: Metric
    partner: np.ndarray  # the other end of each node's fixed edge, or -1
    penalties: np.ndarray  # of the 1-tree bound. They change no tour's rank, and make gains more telling
    nearest: np.ndarray  # (nodes, candidates)
    costs: np.ndarray  # to each candidate, with the penalties
    tolerance: float  # a smaller gain is rounding


class State(NamedTuple):
    tour: np.ndarray
    position: np.ndarray  # of each node
    log: np.ndarray  # the reversals that may have to be undone, as (first position, length)
    queue: np.ndarray  # a ring of the nodes from which a chain may gain
    is_queued: np.ndarray
    counts: np.ndarray  # by `_LOGGED`, `_FIRST` and `_QUEUED`
    chain: np.ndarray  # the nodes t3 to t6 of each move of the chain, after its t1 and t2
    random: np.ndarray

    @classmethod
    def of(cls, tour: np.ndarray, seed: int, wake_all: bool = False) -> "State":
        count = len(tour)
        position = np.empty(count, np.int32)
        position[tour] = np.arange(count)
        queue = tour.astype(np.int32), np.full(count, wake_all), np.array([0, 0, count * wake_all], np.int64)
        chain, random = np.zeros(4 * MAX_DEPTH + 2, np.int64), np.array([seed], np.int64)
        return cls(tour.astype(np.int32), position, np.empty((LOG_SIZE, 2), np.int32), *queue, chain, random)

    @property
    def is_settled(self) -> bool:
        return not self.counts[_QUEUED]


@inner
def _cost(graph: Graph, a: int, b: int) -> float:
    return distance(graph.metric, a, b) + graph.penalties[np.uint64(a)] + graph.penalties[np.uint64(b)]


@inner
def _beside(state: State, node: int, step: int) -> int:
    """The next node for a step of 1, and the one before for -1."""
    at = state.position[np.uint64(node)] + step
    return np.int64(
        state.tour[np.uint64(0 if at == len(state.tour) else len(state.tour) - 1 if at < 0 else at)]
    )


@inner
def _is_between(state: State, first: int, node: int, last: int, step: int) -> bool:
    low, at, high = state.position[first] * step, state.position[node] * step, state.position[last] * step
    return low <= at <= high if low <= high else at >= low or at <= high


@inner
def _reverse(state: State, first: int, length: int) -> None:
    tour, position, count = state.tour, state.position, len(state.tour)
    last, left = first + length - 1, length // 2
    while left:
        first, last = first % count, last % count
        run = min(left, count - first, last + 1)  # until one end wraps round
        for offset in range(run):
            low, high = np.uint64(first + offset), np.uint64(last - offset)
            a, b = tour[low], tour[high]
            tour[low], tour[high], position[np.uint32(b)], position[np.uint32(a)] = b, a, low, high
        first, last, left = first + run, last - run, left - run


@inner
def _swap(state: State, t1: int, t2: int, t4: int) -> None:
    """The 2-opt move that reverses the path from t2 to t4, so that t1 is joined to t4. Or else the rest."""
    count = len(state.tour)
    first, last = np.int64(state.position[t2]), np.int64(state.position[t4])
    if _beside(state, t1, np.int64(1)) != t2:
        first, last = last, first
    length = last - first + 1 + count * (last < first)
    if 2 * length > count:
        first, length = last + 1, count - length
    _reverse(state, first, length)
    logged = state.counts[_LOGGED]
    state.log[logged, 0], state.log[logged, 1], state.counts[_LOGGED] = first, length, logged + 1


@inner
def _undo(state: State, logged: int) -> None:
    for entry in range(state.counts[_LOGGED] - 1, logged - 1, -1):
        _reverse(state, np.int64(state.log[entry, 0]), np.int64(state.log[entry, 1]))
    state.counts[_LOGGED] = logged


@inner
def _wake(state: State, node: int) -> None:
    if not state.is_queued[node]:
        state.queue[(state.counts[_FIRST] + state.counts[_QUEUED]) % len(state.queue)] = node
        state.is_queued[node] = True
        state.counts[_QUEUED] += 1


@inner
def _was_joined(chain: np.ndarray, size: int, a: int, b: int) -> bool:
    for at in range(1, size - 1, 2):
        if (chain[at] == a and chain[at + 1] == b) or (chain[at] == b and chain[at + 1] == a):
            return True
    return False


@inner
def _choose(graph: Graph, state: State, size: int, gain: float) -> tuple[float, bool]:
    """Put into the chain the first move that gains when closed, or else the one that gains most while open.

    Returns that gain, which is 0 if there is no move, and whether it is closed.
    """
    chain, best = state.chain, 0.0
    t1, t2 = chain[0], chain[size - 1]
    step = np.int64(1 if _beside(state, t1, np.int64(1)) == t2 else -1)
    for near in range(graph.nearest.shape[1]):
        t3, g1 = np.int64(graph.nearest[t2, near]), gain - graph.costs[t2, near]
        if g1 <= 0 or t3 == t1 or t3 == _beside(state, t2, step):
            continue
        for splits in range(2):  # breaking the edge after t3 splits off a loop, which t5 must open again
            t4 = _beside(state, t3, step if splits else -step)
            if graph.partner[t3] == t4:
                continue
            g2 = g1 + _cost(graph, t3, t4)
            closed = 0.0 if splits else g2 - _cost(graph, t4, t1)
            if closed > graph.tolerance:
                chain[size], chain[size + 1], chain[size + 2], chain[size + 3] = t3, t4, t4, t4
                return closed, True
            for far in range(graph.nearest.shape[1]):
                t5, g3 = np.int64(graph.nearest[t4, far]), g2 - graph.costs[t4, far]
                if g3 <= 0 or t5 == t1 or t5 == _beside(state, t4, step) or t5 == _beside(state, t4, -step):
                    continue
                inside = _is_between(state, t2, t5, t3, step)
                for backward in range(2):
                    if (not inside or (backward and t5 == t2)) if splits else backward == inside:
                        continue
                    t6 = _beside(state, t5, -step if backward else step)
                    if graph.partner[t5] == t6:
                        continue
                    g4 = g3 + _cost(graph, t5, t6)
                    closed = g4 - _cost(graph, t6, t1)
                    if closed > graph.tolerance or (g4 > best and not _was_joined(chain, size, t5, t6)):
                        chain[size], chain[size + 1], chain[size + 2], chain[size + 3] = t3, t4, t5, t6
                        if closed > graph.tolerance:
                            return closed, True
                        best = g4
    return best, False


@inner
def _make(state: State, size: int) -> None:
    """Make the move that was chosen. In a 2-opt move, t5 and t6 are t4."""
    chain = state.chain
    t1, t2, t3, t4, t5, t6 = (
        chain[0],
        chain[size - 1],
        chain[size],
        chain[size + 1],
        chain[size + 2],
        chain[size + 3],
    )
    step = np.int64(1 if _beside(state, t1, np.int64(1)) == t2 else -1)
    if _beside(state, t3, step) != t4:
        _swap(state, t1, t2, t4)
        _swap(state, t1, t4, t6)
    elif _beside(state, t5, step) == t6:  # t1 [t2 … t5] [t6 … t3] t4: the two runs change places
        _swap(state, t1, t2, t3)
        _swap(state, t1, t3, t6)
        _swap(state, t3, t5, t2)
    else:  # t1 [t2 … t6] [t5 … t3] t4: each run turns round
        _swap(state, t1, t2, t6)
        _swap(state, t2, t5, t3)


@inner
def _improve_from(graph: Graph, state: State, t1: int) -> float:
    chain, logged = state.chain, state.counts[_LOGGED]
    for step in range(-1, 2, 2):
        chain[0], chain[1] = t1, _beside(state, t1, step)
        if graph.partner[t1] == chain[1]:
            continue
        gain = _cost(graph, t1, chain[1])
        for size in range(2, 4 * MAX_DEPTH, 4):
            gain, is_closed = _choose(graph, state, size, gain)
            if gain <= 0:
                break
            _make(state, size)
            if is_closed:
                for at in range(size + 4):
                    _wake(state, chain[at])
                return gain
        _undo(state, logged)
    return 0.0


@allocation_free
def descend(graph: Graph, state: State, most: int, keeps_log: bool) -> float:
    """Start chains from at most so many of the nodes in the queue. Returns the gain."""
    counts, gain = state.counts, 0.0
    while counts[_QUEUED] and most and counts[_LOGGED] < LOG_SIZE - 4 * MAX_DEPTH:
        node = np.int64(state.queue[counts[_FIRST]])
        counts[_FIRST], state.is_queued[node] = (counts[_FIRST] + 1) % len(state.queue), False
        counts[_QUEUED] -= 1
        gain += _improve_from(graph, state, node)
        counts[_LOGGED] *= keeps_log
        most -= 1
    return gain


@inner
def _double_bridge(graph: Graph, state: State) -> float:
    """Cut four edges that lie near each other, and turn A B C D into A D C B. Returns the gain."""
    cuts, forward = state.chain, np.int64(1)
    node = np.int64(below(state.random, 0, len(state.tour)))
    for made in range(4):
        for _ in range(_WALK):
            node = np.int64(graph.nearest[node, below(state.random, 0, graph.nearest.shape[1])])
        cut, at = (
            _beside(state, node, forward) if graph.partner[node] == _beside(state, node, forward) else node,
            made,
        )
        while at and state.position[cuts[at - 1]] >= state.position[cut]:
            if cuts[at - 1] == cut:
                return 0.0
            cuts[at], at = cuts[at - 1], at - 1
        cuts[at] = cut
    gain = 0.0
    for at in range(4):
        cuts[at + 4] = _beside(state, cuts[at], forward)
    for at in range(4):
        gain += _cost(graph, cuts[at], cuts[at + 4]) - _cost(graph, cuts[at], cuts[(at + 2) % 4 + 4])
        _wake(state, cuts[at])
        _wake(state, cuts[at + 4])
    _swap(state, cuts[0], cuts[4], cuts[3])
    _swap(state, cuts[0], cuts[3], cuts[6])
    _swap(state, cuts[3], cuts[2], cuts[5])
    _swap(state, cuts[2], cuts[1], cuts[4])
    return gain


@allocation_free
def kick(graph: Graph, state: State, kicks: int, forced: int, stop: np.ndarray) -> None:
    """Kick the tour and improve it again. A kick that loses is undone, but for the `forced` first."""
    for number in range(kicks):
        if stop[0]:
            return
        state.counts[_LOGGED] = 0
        gain = _double_bridge(graph, state)
        if number >= forced - 1:
            gain += descend(graph, state, np.int64(LOG_SIZE), np.bool_(number >= forced))
        if gain < -graph.tolerance and number >= forced:
            _undo(state, np.int64(0))


@kernel
def nearest_first(metric: Metric, partner: np.ndarray, nearest: np.ndarray, tour: np.ndarray) -> None:
    """Reorder `tour` by always going to the nearest free node. Far from any, it looks only so far ahead."""
    position = np.empty(len(tour), np.int64)
    for at in range(len(tour)):
        position[tour[at]] = at
    for at in range(1, len(tour)):
        here = np.int64(tour[at - 1])
        best = position[partner[here]] if partner[here] >= 0 else -1
        for near in range(nearest.shape[1]):
            if best < at:
                best = position[nearest[here, near]]
        if best < at:
            least = np.inf
            for slot in range(at, min(at + 20_000, len(tour))):
                length = distance(metric, here, np.int64(tour[slot]))
                if length < least:
                    least, best = length, slot
        tour[at], tour[best] = tour[best], tour[at]
        position[tour[at]], position[tour[best]] = at, best
