"""ALT: A*, landmarks and the triangle inequality."""

import numpy as np

from routescope.core.graph.components import tarjan
from routescope.core.graph.conditions import Conditions
from routescope.core.monitor import Monitor
from routescope.core.paths.query import End, Found, Query
from routescope.core.paths.searches.classic import TABLE, Estimate, grow_tree, one_ended

_MOST = 8
_MOST_CELLS = 20_000_000  # of the table, which has two for each landmark and state


class Landmarks:
    """A few states far apart, with the cost from every state to each of them, and back.

    For a landmark L and a goal t, the way from v costs at least d(v, L) − d(t, L), and at least
    d(L, t) − d(L, v). A row of `table` holds all d(v, L) and then all −d(L, v), so the estimate is the
    greatest difference between the rows of v and t.
    """

    def __init__(self, conditions: Conditions, by: str, monitor: Monitor) -> None:
        graph = conditions.weights(by).graph
        size = graph.arcs.state_count
        # Of the states, and not of the nodes: some states of a busy junction can never be reached or left.
        labels = tarjan(graph.arcs, np.isfinite(conditions.weights(by).arcs))
        in_main = labels == np.bincount(labels, minlength=1).argmax()
        wanted = int(np.clip(min(size // 6, _MOST_CELLS // (2 * size or 1)), 2, _MOST))

        def costs(state: int) -> list[np.ndarray]:
            end = End([], np.array([state], np.int32), np.zeros(1), graph.positions[state])
            query = Query(graph.arcs, graph.positions, conditions.weights(by), end, end)
            found = [grow_tree(query, backward).costs for backward in (True, False)]
            # A ceiling in place of infinity keeps the bounds true, and their differences finite.
            return [np.minimum(each, each.max(where=np.isfinite(each), initial=0)) for each in found]

        # Each is the one farthest from those before it, and within the main component if that is large.
        is_large = in_main.sum() > max(conditions.open_nodes.sum() / 4, 1)
        is_eligible = in_main if is_large else conditions.open_nodes[graph.arcs.nodes]
        chosen: list[int] = []
        columns: list[list[np.ndarray]] = []
        apart = np.add(*costs(int(is_eligible.argmax()))) if size else np.zeros(0)
        while len(chosen) < wanted and is_eligible.any():
            monitor.report("Choosing landmarks", len(chosen) / wanted)
            chosen.append(int(np.where(is_eligible, apart, -np.inf).argmax()))
            is_eligible[chosen[-1]] = False
            columns.append(costs(chosen[-1]))
            apart = np.minimum(apart if len(chosen) > 1 else np.inf, np.add(*columns[-1]))
        self.states = np.array(chosen, np.int32)
        self.nodes = graph.arcs.nodes[self.states]
        rows = [*(towards for towards, _ in columns), *(-back for _, back in columns)]
        self.table = np.column_stack(rows or [np.zeros(size)])

    def estimate(self, query: Query) -> Estimate:
        goal = query.goal
        rows = self.table[goal.states] - goal.costs[:, None]
        aim = rows.max(axis=0) if len(rows) else np.zeros(self.table.shape[1])
        return Estimate("landmarks", TABLE, self.table, 1.0, aim + np.inf, aim, True)

    def search(self, query: Query) -> Found:
        return one_ended(query, self.estimate(query))
