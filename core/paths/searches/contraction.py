"""Prepare a contraction hierarchy: remove states one by one, keeping distances with shortcuts."""

from typing import Any, NamedTuple

import numpy as np

from routescope.core.compiled import allocation_free, inlined, inner
from routescope.core.graph.arcs import Arcs
from routescope.core.monitor import CANCELLED, FRACTION, Monitor
from routescope.core.paths.searches.heap import pop, push

# Columns of the table of edges. An original edge has its arc in FIRST and -1 in SECOND; a shortcut has
# the two edges that it joins. Each edge is in two linked lists: out of its tail and into its head.
TAIL, HEAD, NEXT_OUT, NEXT_IN, FIRST, SECOND, HOPS = range(7)
OUT, IN = 0, 1


class Budgets(NamedTuple):
    """A witness search that gives up early costs a needless shortcut, never a wrong distance."""

    edges_to_rate: int
    edges_to_contract: int
    pairs_worth_rating: int


_USUAL = Budgets(150, 2_500, 400)
# Where each junction is several states, witnesses are longer, and needless shortcuts soon breed more.
_WITH_TURNS = Budgets(500, 50_000, 10_000)
_CHAIN_ROUNDS = 6
_FEW_STATES = 1_000  # so small a graph is contracted by the textbook alone

# Numba compiles a callee anew for each literal and each width of integer. These casts leave one version.
_whole: Any = np.int64
_flag: Any = np.bool_


class Overlay(NamedTuple):
    """The graph that remains, and the scratch space of witness searches."""

    edges: np.ndarray
    weights: np.ndarray  # (edges, 2): the cost, and the other metric carried along
    size: np.ndarray  # one cell: the number of edges
    lists: np.ndarray  # (states, 2): the first edge out and in
    costs: np.ndarray
    last_steps: np.ndarray  # of a target, its cheapest edge from another state; of other states, -1
    touched: np.ndarray
    keys: np.ndarray
    items: np.ndarray
    budgets: Budgets


@inner
def _link(overlay: Overlay, tail: int, head: int, cost: float, other: float, first: int, second: int) -> None:
    """Add an edge, or improve the one between the same states."""
    edges, lists = overlay.edges, overlay.lists
    edge = lists[tail, OUT]
    while edge >= 0 and edges[edge, HEAD] != head:
        edge = edges[edge, NEXT_OUT]
    if edge < 0:
        edge = overlay.size[0]
        overlay.size[0] += 1
        edges[edge, TAIL], edges[edge, HEAD] = tail, head
        edges[edge, NEXT_OUT], edges[edge, NEXT_IN] = lists[tail, OUT], lists[head, IN]
        lists[tail, OUT] = lists[head, IN] = edge
    elif overlay.weights[edge, 0] <= cost:
        return
    overlay.weights[edge, 0], overlay.weights[edge, 1] = cost, other
    edges[edge, FIRST], edges[edge, SECOND] = first, second
    edges[edge, HOPS] = 1 if second < 0 else edges[first, HOPS] + edges[second, HOPS]


@inlined
def _unlink(edges: np.ndarray, lists: np.ndarray, state: int, direction: int, edge: int) -> None:
    following = NEXT_OUT + direction
    if lists[state, direction] == edge:
        lists[state, direction] = edges[edge, following]
    else:
        before = lists[state, direction]
        while edges[before, following] != edge:
            before = edges[before, following]
        edges[before, following] = edges[edge, following]


@inlined
def _horizon(overlay: Overlay, avoided: int, first_cost: float) -> float:
    """Beyond this cost, no state can be the last but one of a witness that is still wanted."""
    edges, farthest = overlay.edges, -1.0
    out = overlay.lists[avoided, OUT]
    while out >= 0:
        head, cost = edges[out, HEAD], first_cost + overlay.weights[out, 0]
        if cost < overlay.costs[head]:
            farthest = max(farthest, cost * (1 + 1e-12) - overlay.last_steps[head])
        out = edges[out, NEXT_OUT]
    return farthest


@inner
def _seek_witnesses(overlay: Overlay, source: int, avoided: int, first_cost: float, budget: int) -> int:
    """Dijkstra around the avoided state, to those that it leads to. Returns how many states it touched."""
    edges, weights, _, lists, costs, last_steps, touched, keys, items, _ = overlay
    costs[source], touched[0] = 0.0, source
    size, count, horizon = push(keys, items, 0, 0.0, source), 1, _horizon(overlay, avoided, first_cost)
    while size and keys[0] <= horizon and budget > 0:
        reached, state = keys[0], items[0]
        size = pop(keys, items, size)
        if reached > costs[state]:
            continue
        edge, has_met_target = lists[state, OUT], False
        while edge >= 0 and budget > 0:
            head, cost = edges[edge, HEAD], reached + weights[edge, 0]
            if cost < costs[head] and head != avoided and (cost <= horizon or last_steps[head] >= 0):
                costs[head], touched[count] = cost, head
                count += 1
                has_met_target |= last_steps[head] >= 0
                if cost <= horizon:
                    size = push(keys, items, size, cost, head)
            edge = edges[edge, NEXT_OUT]
            budget -= 1
        if has_met_target:
            horizon = _horizon(overlay, avoided, first_cost)
    return count


@inlined
def _mark_targets(overlay: Overlay, state: int, is_on: bool) -> None:
    edges, lists = overlay.edges, overlay.lists
    out = lists[state, OUT]
    while out >= 0:
        cheapest, into = (np.inf, lists[edges[out, HEAD], IN]) if is_on else (-1.0, np.int32(-1))
        while into >= 0:
            if into != out:
                cheapest = min(cheapest, overlay.weights[into, 0])
            into = edges[into, NEXT_IN]
        overlay.last_steps[edges[out, HEAD]] = cheapest
        out = edges[out, NEXT_OUT]


@inner
def _bypass(overlay: Overlay, state: int, for_real: bool) -> float:
    """Find the shortcuts that removing a state needs, and add them if it is for real.

    Returns the harm done: edges added per edge removed, plus the same in the arcs that they stand for.
    It is -1 if the table of edges may be too small.
    """
    edges, weights, lists, costs = overlay.edges, overlay.weights, overlay.lists, overlay.costs
    outs = ins = removed_hops = added = added_hops = 0
    out = lists[state, OUT]
    while out >= 0:
        outs, removed_hops = outs + 1, removed_hops + edges[out, HOPS]
        out = edges[out, NEXT_OUT]
    into = lists[state, IN]
    while into >= 0:
        ins, removed_hops = ins + 1, removed_hops + edges[into, HOPS]
        into = edges[into, NEXT_IN]
    if for_real and overlay.size[0] + ins * outs > len(edges):
        return -1.0
    if not for_real and ins * outs > overlay.budgets.pairs_worth_rating:
        return 3.0 * ins * outs / (ins + outs)
    budget = overlay.budgets.edges_to_contract if for_real else overlay.budgets.edges_to_rate
    _mark_targets(overlay, state, True)
    into = lists[state, IN]
    while into >= 0:
        tail = edges[into, TAIL]
        touched = _seek_witnesses(overlay, tail, state, weights[into, 0], budget)
        out = lists[state, OUT]
        while out >= 0:
            head, cost = edges[out, HEAD], weights[into, 0] + weights[out, 0]
            if cost < costs[head]:
                added, added_hops = added + 1, added_hops + edges[into, HOPS] + edges[out, HOPS]
                if for_real:
                    _link(overlay, tail, head, cost, weights[into, 1] + weights[out, 1], into, out)
                    overlay.last_steps[head] = min(overlay.last_steps[head], cost)
            out = edges[out, NEXT_OUT]
        for slot in range(touched):
            costs[overlay.touched[slot]] = np.inf
        into = edges[into, NEXT_IN]
    _mark_targets(overlay, state, False)
    return added / max(ins + outs, 1) + added_hops / max(removed_hops, 1)


@inner
def _remove(overlay: Overlay, state: int, levels: np.ndarray) -> None:
    edges, lists = overlay.edges, overlay.lists
    for direction in range(2):
        edge = lists[state, direction]
        while edge >= 0:
            neighbour = edges[edge, HEAD - direction]
            _unlink(edges, lists, neighbour, 1 - direction, edge)
            levels[neighbour] = max(levels[neighbour], levels[state] + 1)
            edge = edges[edge, NEXT_OUT + direction]


@inner
def _shorten_chains(overlay: Overlay, levels: np.ndarray, ranks: np.ndarray) -> int:
    """Rank the states with at most one way in and one way out, and return their number.

    Most states of a street map are such, and they need neither a rating nor a witness. Each round takes every
    other state of a chain, which keeps the hierarchy shallow.
    """
    edges, weights, lists, done = overlay.edges, overlay.weights, overlay.lists, 0
    for level in range(_CHAIN_ROUNDS):
        for state in range(len(lists)):
            out, into = _whole(lists[state, OUT]), _whole(lists[state, IN])
            if ranks[state] >= 0 or levels[state] > level:
                continue
            if (out >= 0 and edges[out, NEXT_OUT] >= 0) or (into >= 0 and edges[into, NEXT_IN] >= 0):
                continue
            if out >= 0 and into >= 0 and edges[into, TAIL] != edges[out, HEAD]:
                cost, other = weights[into, 0] + weights[out, 0], weights[into, 1] + weights[out, 1]
                _link(overlay, _whole(edges[into, TAIL]), _whole(edges[out, HEAD]), cost, other, into, out)
            _remove(overlay, state, levels)
            ranks[state] = done
            done += 1
    return done


@allocation_free
def _contract_all(
    overlay: Overlay,
    arcs: tuple[np.ndarray, np.ndarray, np.ndarray],
    queue: tuple[np.ndarray, np.ndarray],
    levels: np.ndarray,
    ranks: np.ndarray,
    signal: np.ndarray,
) -> bool:
    """Fill in each state's rank. Returns whether it finished."""
    (tails, heads, arc_weights), (keys, items) = arcs, queue
    for arc in range(len(tails)):
        if tails[arc] != heads[arc] and arc_weights[arc, 0] < np.inf:
            tail, head = _whole(tails[arc]), _whole(heads[arc])
            _link(overlay, tail, head, arc_weights[arc, 0], arc_weights[arc, 1], arc, _whole(-1))
    count, size = len(ranks), 0
    done = _shorten_chains(overlay, levels, ranks) if count > _FEW_STATES else 0
    for state in range(count):
        if ranks[state] < 0:
            size = push(
                keys, items, size, 0.25 * levels[state] + _bypass(overlay, state, _flag(False)), state
            )
        if signal[CANCELLED]:
            return False
    while size:
        state = _whole(items[0])
        size = pop(keys, items, size)
        # Ratings go stale as neighbours are removed, and are renewed only on reaching the top.
        rating = 0.25 * levels[state] + _bypass(overlay, state, _flag(False))
        if size and rating > keys[0]:
            size = push(keys, items, size, rating, state)
            continue
        if signal[CANCELLED] or _bypass(overlay, state, _flag(True)) < 0:
            return False
        _remove(overlay, state, levels)
        ranks[state] = done
        done += 1
        signal[FRACTION] = done / count
    return True


def contract(arcs: Arcs, weights: np.ndarray, monitor: Monitor) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each state's rank, the table of all edges, and their two weights."""
    # Junctions make the shortcuts, and the chains between them about one for each arc.
    at_junctions = int(np.count_nonzero(np.diff(arcs.offsets).take(arcs.tails) > 2))
    states, capacity = arcs.state_count, 2 * len(arcs.heads) + 4 * at_junctions + 1024
    budgets = _WITH_TURNS if states > 1.1 * (arcs.nodes.max(initial=0) + 1) else _USUAL
    scratch = budgets.edges_to_contract + 2
    while True:
        monitor.report("Preparing the hierarchy", 0.0)
        overlay = Overlay(
            np.empty((capacity, 7), np.int32),
            np.empty((capacity, 2)),
            np.zeros(1, np.int64),
            np.full((states, 2), -1, np.int32),
            np.full(states, np.inf),
            np.full(states, -1.0),
            np.empty(scratch, np.int32),
            np.empty(scratch),
            np.empty(scratch, np.int32),
            budgets,
        )
        queue = np.empty(states + 1), np.empty(states + 1, np.int32)
        levels, ranks = np.zeros(states, np.int32), np.full(states, -1, np.int32)
        if _contract_all(overlay, (arcs.tails, arcs.heads, weights), queue, levels, ranks, monitor.signal):
            return ranks, overlay.edges[: overlay.size[0]], overlay.weights[: overlay.size[0]]
        capacity *= 3
