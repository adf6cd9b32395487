"""Strongly connected components, by Tarjan's and by Kosaraju's method, without recursion."""

from collections.abc import Callable

import numpy as np

from routescope.core.compiled import allocation_free, early
from routescope.core.graph.arcs import Arcs


@early
@allocation_free
def _tarjan(
    offsets: np.ndarray, heads: np.ndarray, is_open: np.ndarray, rows: tuple[np.ndarray, ...]
) -> None:
    label, visit, low, cursor, path, waiting = rows
    size = len(label)
    clock = found = waiting_size = 0
    for root in range(size):
        if visit[root] >= 0:
            continue
        path[0], depth = root, 1
        while depth:
            state = path[depth - 1]
            if visit[state] < 0:
                visit[state] = low[state] = clock
                waiting[waiting_size] = state
                clock += 1
                waiting_size += 1
            arc = cursor[state]
            if arc < offsets[state + 1]:
                cursor[state] += 1
                head = heads[arc]
                if is_open[arc] and visit[head] < 0:
                    path[depth] = head
                    depth += 1
                elif is_open[arc] and label[head] < 0:
                    low[state] = min(low[state], visit[head])
                continue
            depth -= 1
            if depth:
                low[path[depth - 1]] = min(low[path[depth - 1]], low[state])
            if low[state] == visit[state]:
                while label[state] < 0:
                    waiting_size -= 1
                    label[waiting[waiting_size]] = found
                found += 1


@early
@allocation_free
def _kosaraju(
    offsets: np.ndarray,
    heads: np.ndarray,
    is_open: np.ndarray,
    reverse: tuple[np.ndarray, np.ndarray, np.ndarray],
    seen: np.ndarray,
    rows: tuple[np.ndarray, ...],
) -> None:
    reverse_offsets, reverse_tails, reverse_arcs = reverse
    label, cursor, stack, finished = rows
    size = len(label)
    done = 0
    for root in range(size):
        if seen[root]:
            continue
        seen[root], stack[0], depth = True, root, 1
        while depth:
            state = stack[depth - 1]
            arc = cursor[state]
            if arc == offsets[state + 1]:
                finished[done] = state
                done += 1
                depth -= 1
                continue
            cursor[state] += 1
            if is_open[arc] and not seen[heads[arc]]:
                seen[heads[arc]], stack[depth] = True, heads[arc]
                depth += 1
    found = 0
    for place in range(size):
        root = finished[size - 1 - place]
        if label[root] >= 0:
            continue
        label[root], stack[0], depth = found, root, 1
        while depth:
            depth -= 1
            state = stack[depth]
            for slot in range(reverse_offsets[state], reverse_offsets[state + 1]):
                tail = reverse_tails[slot]
                if is_open[reverse_arcs[slot]] and label[tail] < 0:
                    label[tail], stack[depth] = found, tail
                    depth += 1
        found += 1


def tarjan(arcs: Arcs, is_open: np.ndarray) -> np.ndarray:
    """Label each state with its component over the open arcs, in one depth-first pass."""
    label, visit, low, path, waiting = (np.full(arcs.state_count, -1, np.int32) for _ in range(5))
    _tarjan(arcs.offsets, arcs.heads, is_open, (label, visit, low, arcs.offsets.copy(), path, waiting))
    return label


def kosaraju(arcs: Arcs, is_open: np.ndarray) -> np.ndarray:
    """The same in two passes: finishing order on the graph, then a flood on its reverse."""
    label, stack, finished = (np.full(arcs.state_count, -1, np.int32) for _ in range(3))
    rows = label, arcs.offsets.copy(), stack, finished
    _kosaraju(arcs.offsets, arcs.heads, is_open, arcs.reverse, np.zeros(len(label), bool), rows)
    return label


COMPONENT_METHODS: dict[str, Callable[[Arcs, np.ndarray], np.ndarray]] = {
    "tarjan": tarjan,
    "kosaraju": kosaraju,
}


def _firsts(labels: np.ndarray, count: int | None = None) -> np.ndarray:
    """Where each label first occurs."""
    firsts = np.full(count or len(labels), len(labels))
    firsts[labels[::-1]] = np.arange(len(labels))[::-1]
    return firsts


class Components:
    """The components of a graph's nodes, numbered from the largest down. Closed nodes have -1."""

    def __init__(self, arcs: Arcs, open_arcs: np.ndarray, open_nodes: np.ndarray, method: str = "tarjan"):
        of_state = COMPONENT_METHODS[method](arcs, open_arcs)
        node_count = len(open_nodes)
        of_node = of_state[:node_count].copy()
        if arcs.state_count > node_count:
            # A node with several states belongs to the largest component that any of them is in.
            states = np.r_[np.unique(arcs.nodes[node_count:]), node_count : arcs.state_count]
            labels = of_state[states]
            by_size = states[np.lexsort((_firsts(of_state)[labels], np.bincount(of_state)[labels]))]
            of_node[arcs.nodes[by_size]] = of_state[by_size]
        sizes = np.bincount(of_node[open_nodes], minlength=of_state.max(initial=0) + 1)
        # Ties go to the component with the first node, so that both methods give the same numbers.
        order = np.argsort(_firsts(of_node, len(sizes)) - sizes * (node_count + 1), kind="stable")
        rank = np.empty(len(order), np.int32)
        rank[order] = np.arange(len(order))

        self.sizes: np.ndarray = sizes[order][: np.count_nonzero(sizes)]
        self.labels: np.ndarray = np.where(open_nodes, rank.take(of_node), -1)
        self._arcs, self._open_arcs, self._in_main = arcs, open_arcs, of_state == order[0]

    def main_links(self, link_count: int) -> np.ndarray:
        """For each link, whether it can be reached from the largest component and left for it again."""
        arcs, main = self._arcs, np.zeros(link_count, bool)
        inside = self._open_arcs & self._in_main.take(arcs.tails) & self._in_main.take(arcs.heads)
        main[arcs.edges[inside] >> 1] = True
        return main

    @property
    def count(self) -> int:
        return len(self.sizes)

    @property
    def largest(self) -> int:
        return int(self.sizes[0]) if len(self.sizes) else 0
