"""Maps from other programs' files.

The GeoPackage is generated: 500,000 lines of four points, with a name, a class, a direction and a speed
limit. `load_map` reads it with an empty cache, and fills the cache. The peer is `pyogrio.read_dataframe`.
Times are medians of three, taken in turns.

The country is a generated PBF file of 50 million nodes and 5 million ways. The command `routescope extract`
cuts a square of 50 km out of it. The peer is a process that runs `osmium.apply` over the file with no
handler. Both are timed from start to exit, and memory is the process's peak.

For the routes, each library writes a graph in each of its formats, and finds the shortest distances from
ten vertices to all others. Routescope must find the same from the file.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import gis_files
import networkx as nx
import numpy as np
import pyogrio

from harness import Figure, data, median_seconds
from routescope import Network, load_map

Distances = dict[str, dict[str, float]]


def geopackages(folder: Path) -> Iterator[Figure]:
    for crs, title in (("EPSG:4326", "in degrees"), ("EPSG:32629", "in UTM")):
        if not (path := folder / f"streets {title}.gpkg").exists():
            gis_files.write_streets(path, 500_000, crs)

        def load(path: Path = path) -> None:
            with tempfile.TemporaryDirectory() as cache:
                os.environ["ROUTESCOPE_CACHE"] = cache
                assert len(load_map(path).links) == 500_000

        before = dict(os.environ)
        ours, peer = median_seconds(load, lambda path=path: pyogrio.read_dataframe(path), rounds=3)  # type: ignore[misc]
        os.environ.clear()
        os.environ.update(before)
        what = f"GeoPackage of 500,000 lines, {title}"
        yield Figure(
            what, f"{ours:.2f} s, {ours / peer:.1f}×", f"{peer:.2f} s", "at most 3×", ours <= 3 * peer
        )


def seconds_and_megabytes(*arguments: str) -> tuple[float, float]:
    began = time.perf_counter()
    # The command's own measure, since a child's peak as its parent sees it starts from the parent's.
    kilobytes = "open('/proc/self/status').read().split('VmHWM:')[1].split()[0]"
    peak = f"import atexit; atexit.register(lambda: print({kilobytes}))"
    said = subprocess.run(
        [sys.executable, "-c", f"{peak}; {arguments[0]}", *arguments[1:]], check=True, capture_output=True
    )
    return time.perf_counter() - began, int(said.stdout.split()[-1]) / 1000


def country(folder: Path) -> Iterator[Figure]:
    if not (path := folder / "country.osm.pbf").exists():
        gis_files.write_country(path, 50_000_000)
    cut = (
        "from routescope.cli.main import main; main()",
        "extract",
        str(path),
        "--around",
        "39.5,-8",
        "--size",
        "50",
    )
    bare = "import sys, osmium; osmium.apply(sys.argv[1])", str(path)
    runs = [
        [seconds_and_megabytes(*each) for each in ((*cut, "--out", str(folder / "cut.pbf")), bare)]
        for _ in range(3)
    ]
    (ours, memory), (peer, peer_memory) = np.median(runs, axis=0)
    what = f"`extract` from 50 million nodes ({path.stat().st_size / 1e6:.0f} MB)"
    yield Figure(
        what, f"{ours:.1f} s, {ours / peer:.1f}×", f"{peer:.1f} s", "at most 3×", bool(ours <= 3 * peer)
    )
    yield Figure(
        "Its memory", f"{memory:.0f} MB", f"{peer_memory:.0f} MB", "under 1,000 MB", bool(memory < 1000)
    )


def agree(
    path: Path, expected: Distances, name_of: Callable[[Any, int], str] | None = None, **options: Any
) -> bool:
    map = load_map(path, **options)
    ids = {
        map.label(node) if name_of is None else name_of(map, node): map.node_id(node)
        for node in range(len(map.ids))
    }
    for start, row in expected.items():
        found = Network(map).costs_from(ids[start])
        if not all(
            np.isclose(found.get(ids[goal], np.inf), row.get(goal, np.inf), rtol=1e-5) for goal in ids
        ):
            return False
    return True


def distances(graph: nx.Graph, weight: str) -> Distances:
    starts = random.Random(1).sample(list(graph), 10)
    found = (nx.single_source_dijkstra_path_length(graph, start, weight=weight) for start in starts)
    return {
        str(start): {str(goal): cost for goal, cost in row.items()}
        for start, row in zip(starts, found, strict=True)
    }


def weighted_graph() -> nx.DiGraph:
    graph, chance = nx.gnm_random_graph(200, 900, seed=1, directed=True), random.Random(1)
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = chance.randint(1, 4000) / 16
    return graph


def by_networkx(folder: Path) -> dict[str, bool]:
    graph, results = weighted_graph(), {}
    writers = {
        **{"graphml": nx.write_graphml, "gml": nx.write_gml, "gexf": nx.write_gexf, "net": nx.write_pajek},
        **{"edgelist": nx.write_edgelist, "txt": nx.write_weighted_edgelist, "dot": nx.nx_pydot.write_dot},
        "csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    }
    for suffix, write in writers.items():
        write(graph, path := folder / f"networkx.{suffix}")
        results[suffix] = agree(path, distances(graph, "weight"))
    return results


def by_igraph(folder: Path) -> dict[str, bool]:
    import igraph

    source, results = weighted_graph(), {}
    graph = igraph.Graph(
        200, list(source.edges), True, edge_attrs={"weight": [w for *_, w in source.edges(data="weight")]}
    )
    graph.vs["name"] = graph.vs["label"] = graph.vs["id"] = names = [f"v{number}" for number in range(200)]
    rows = graph.distances(range(10), weights="weight")
    expected = {names[start]: dict(zip(names, row, strict=True)) for start, row in enumerate(rows)}
    for suffix, form in {
        "graphml": "graphml",
        "gml": "gml",
        "net": "pajek",
        "dot": "dot",
        "ncol": "ncol",
    }.items():
        graph.write(str(path := folder / f"igraph.{suffix}"), form)
        results[suffix] = agree(path, expected)
    graph.write_adjacency(str(path := folder / "igraph.txt"), attribute="weight")
    return results | {"matrix": agree(path, expected, lambda map, node: f"v{map.node_id(node)}")}


def by_osmnx_and_gdal(folder: Path) -> tuple[dict[str, bool], dict[str, bool]]:
    import osmium
    import osmnx

    xml, roads = (
        folder / "monaco.osm",
        osmium.filter.TagFilter(
            *(("highway", kind) for kind in ("primary", "secondary", "tertiary", "residential"))
        ),
    )
    with osmium.BackReferenceWriter(xml, data("osm", "monaco.osm.pbf"), overwrite=True) as writer:
        for way in osmium.FileProcessor(data("osm", "monaco.osm.pbf"), osmium.osm.WAY).with_filter(roads):
            writer.add(
                way.replace(
                    tags={
                        key: value
                        for key, value in way.tags
                        if key in ("highway", "name", "oneway", "junction", "maxspeed")
                    }
                )
            )
    graph = osmnx.graph_from_xml(xml)
    expected, (nodes, edges) = distances(graph, "length"), osmnx.graph_to_gdfs(graph)
    osmnx.save_graphml(graph, folder / "osmnx.graphml")
    osmnx.save_graphml(osmnx.project_graph(graph), folder / "projected.graphml")
    osmnx.save_graph_geopackage(graph, folder / "osmnx.gpkg")
    osmnx.save_graph_geopackage(graph, folder / "directed.gpkg", directed=True)
    nodes.to_csv(folder / "osmnx_nodes.csv")
    edges.to_csv(folder / "osmnx_edges.csv")
    places = {str(id): (x, y) for id, x, y in zip(nodes.index, nodes.x, nodes.y, strict=True)}

    def agrees(name: str) -> bool:
        network = Network(map := load_map(folder / name))
        own = {id: map.node_id(np.hypot(map.x - x, map.y - y).argmin()) for id, (x, y) in places.items()}
        found = {start: network.costs_from(own[start]) for start in expected}
        pairs = [
            (found[start].get(own[goal], np.inf), row.get(goal, np.inf))
            for start, row in expected.items()
            for goal in places
        ]
        return bool(np.allclose(*zip(*pairs, strict=True), rtol=1e-4, atol=0.05))

    own = ("osmnx.graphml", "projected.graphml", "osmnx.gpkg", "directed.gpkg", "osmnx_edges.csv")
    streets = pyogrio.read_dataframe(folder / "osmnx.gpkg", layer="edges")
    converted = {
        "lines.shp": 2154,
        "lines.shp.zip": 32632,
        "lines.fgb": 3857,
        "lines.kml": 4326,
        "lines.geojson": 4326,
    }
    for name, code in converted.items():
        pyogrio.write_dataframe(
            streets.to_crs(code),
            folder / name,
            driver="LIBKML" if name.endswith("kml") else "ESRI Shapefile" if ".shp" in name else None,
        )
    pyogrio.write_dataframe(pyogrio.read_dataframe(xml, layer="lines"), folder / "other_tags.gpkg")
    return {name: agrees(name) for name in own}, {
        name: agrees(name) for name in (*converted, "other_tags.gpkg")
    }


def routes(folder: Path) -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore"):
        results = by_networkx(folder), by_igraph(folder), *by_osmnx_and_gdal(folder)
    for library, own in zip(("NetworkX", "igraph", "OSMnx", "GDAL"), results, strict=True):
        differing = [name for name, is_same in own.items() if not is_same]
        told = f"{len(own) - len(differing)} of {len(own)} agree" + f" (not {', '.join(differing)})" * bool(
            differing
        )
        yield Figure(f"Routes on files that {library} wrote", told, "", "all", not differing)


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        for part in (routes, geopackages, country):
            yield from part(Path(name))
