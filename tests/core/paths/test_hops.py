import networkx as nx
import pytest

import routescope
from routescope.core.graph.closures import Closures
from routescope.core.paths.hops import hops_from


@pytest.mark.parametrize("seed", range(3))
def test_the_fewest_flights_agree_with_networkx(seed):
    map = routescope.load_map("us-airports")
    conditions = routescope.Network(map, closures=Closures(weather_share=0.2, weather_seed=seed)).conditions
    is_open = conditions.open_edges
    graph = nx.DiGraph(
        zip(
            *(each[is_open].tolist() for each in (conditions.graph.edge_tails, conditions.graph.edge_heads)),
            strict=True,
        )
    )
    start = list(graph)[seed]
    for most in (None, 2):
        hops = hops_from(conditions, start, most).hops.tolist()
        found = {node: count for node, count in enumerate(hops) if count >= 0}
        assert found == nx.single_source_shortest_path_length(graph, start, most)
