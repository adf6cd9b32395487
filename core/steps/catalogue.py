"""Every algorithm that can be told, by the name that commands and modes use."""

from routescope.core.steps.searches import (
    alt,
    astar,
    bellman_ford,
    best_first,
    bidirectional,
    bidirectional_astar,
    breadth_first,
    depth_first,
    dijkstra,
    floyd_warshall,
    hierarchy,
)
from routescope.core.steps.seeds import knapsack, savings
from routescope.core.steps.step import Family, Lesson
from routescope.core.steps.structure import kosaraju, kruskal, prim, tarjan
from routescope.core.steps.tours import (
    bitonic,
    brute_force,
    christofides,
    held_karp,
    lin_kernighan,
    nearest_neighbour,
    two_opt,
)

LESSONS: dict[str, Lesson] = {
    "dijkstra": dijkstra.LESSON,
    "bidirectional-dijkstra": bidirectional.LESSON,
    "astar": astar.LESSON,
    "bidirectional-astar": bidirectional_astar.LESSON,
    "bfs": breadth_first.LESSON,
    "dfs": depth_first.LESSON,
    "best-first": best_first.LESSON,
    "alt": alt.LESSON,
    "bellman-ford": bellman_ford.LESSON,
    "floyd-warshall": floyd_warshall.LESSON,
    "ch": hierarchy.LESSON,
    "tarjan": tarjan.LESSON,
    "kosaraju": kosaraju.LESSON,
    "prim": prim.LESSON,
    "kruskal": kruskal.LESSON,
    "nearest-neighbour": nearest_neighbour.LESSON,
    "two-opt": two_opt.LESSON,
    "christofides": christofides.LESSON,
    "bitonic": bitonic.LESSON,
    "held-karp": held_karp.LESSON,
    "brute-force": brute_force.LESSON,
    "lin-kernighan": lin_kernighan.LESSON,
    "savings": savings.LESSON,
    "knapsack": knapsack.LESSON,
}


def lessons_of(*families: Family) -> dict[str, Lesson]:
    return {key: lesson for key, lesson in LESSONS.items() if lesson.family in families}
