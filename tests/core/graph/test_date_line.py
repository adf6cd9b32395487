"""The earth has no edge: a map that is turned to any longitude gives the same answers."""

import numpy as np
import pytest

import routescope
from routescope.core.graph.closures import Area, Closures
from routescope.core.graph.geometry import Space, distance_m, great_circles, wrapped
from routescope.core.paths.directions import directions
from routescope.core.paths.reach import reach_bands
from routescope.core.places.snapping import snap

LATITUDE, SIDE = -16.8, 7


def write_osm(path, nodes, ways):
    points = (f'<node id="{id}" lat="{lat:.7f}" lon="{lon:.7f}"/>' for id, (lon, lat) in nodes.items())
    tags = '<tag k="highway" v="secondary"/><tag k="name" v="{}"/>'
    roads = (
        f'<way id="{id}">' + "".join(f'<nd ref="{node}"/>' for node in way) + f"{tags.format(name)}</way>"
        for id, (name, way) in enumerate(ways, 1)
    )
    path.write_text(f'<osm version="0.6">{"".join([*points, *roads])}</osm>')
    return routescope.load_map(path)


def answers(folder, seed, lon):
    """On a generated town of crooked blocks, whose middle is at a longitude."""
    random, ids = np.random.default_rng(seed), np.arange(1, SIDE * SIDE + 1).reshape(SIDE, SIDE)

    def turned(offsets):
        return [(float(wrapped(lon + x)), LATITUDE + y) for x, y in offsets.round(6).tolist()]

    offsets = (np.indices(ids.shape).reshape(2, -1).T - 3 + random.uniform(-0.3, 0.3, (ids.size, 2))) * 0.003
    ways = [(f"Road {number}", way) for number, way in enumerate([*ids.tolist(), *ids.T.tolist()])]
    map = write_osm(folder / f"{lon}.osm", dict(enumerate(turned(offsets), 1)), ways)
    network, places = routescope.Network(map), turned(random.uniform(-0.008, 0.008, (10, 2)))
    snapped = [snap(network.conditions, x, y) for x, y in places]
    routes = [network.route(snapped[at : at + 2], "astar") for at in range(0, len(snapped), 2)]
    closed = [
        routescope.Network(map, closures=Closures(areas=(Area(kind, tuple(places[:3])),))).conditions.closed
        for kind in ("storm", "works")
    ]
    return {
        "snaps": [float(each) for at in snapped for each in (wrapped(at.x - lon) * 1e5, at.y * 1e5)],
        "lengths": [route.length_m for route in routes],
        "area": reach_bands(network.conditions, snapped[0], 1, 1)[1][0].area_m2,
        "nodes": [route.nodes for route in routes],
        "directions": [[step.text for step in directions(route)] for route in routes],
        "closed": (sorted(map.node_ids(np.flatnonzero(closed[0].nodes))), closed[1].links.sum()),
    }


@pytest.mark.parametrize("seed", range(4))
def test_a_turned_town_has_the_same_routes_snaps_and_areas(tmp_path, seed):
    usual = answers(tmp_path, seed, 10.0)
    for lon in (180.0, 179.996, -179.995, round(np.random.default_rng(seed).uniform(-180, 180), 3)):
        turned = answers(tmp_path, seed, lon)
        assert turned["snaps"] == pytest.approx(usual["snaps"], abs=0.05)
        assert turned["lengths"] == pytest.approx(usual["lengths"], abs=0.1)
        assert turned["area"] == pytest.approx(usual["area"], rel=0.03)
        assert all(turned[key] == usual[key] for key in ("nodes", "directions", "closed"))


def test_streets_that_end_on_both_sides_of_the_line_are_joined(tmp_path):
    nodes = dict(enumerate([(lon, LATITUDE) for lon in (179.99, 180, -180, -179.99)], 1))
    map = write_osm(tmp_path / "seam.osm", nodes, [("Coast Road", [1, 2]), ("Coast Road", [3, 4])])
    route = routescope.Network(map).route(["-16.8,179.99", "-16.8,-179.99"], by="time")
    assert route.length_m == pytest.approx(2129, abs=1)
    assert len(directions(route)) == 2 and np.abs(route.course[:, 0] - route.course[:, 2]).max() < 0.02


def test_great_circles_keep_their_ends_and_their_length():
    ends = np.random.default_rng(0).uniform((-180, -89) * 2, (180, 89) * 2, (300, 4))
    ends[:20, 0], ends[10:30, 2] = 180, -180
    steps, owners = great_circles(ends)
    assert np.abs(steps[:, 0] - steps[:, 2]).max() <= 180
    lengths = np.bincount(owners, distance_m(Space.GLOBE, *steps.T))
    assert lengths == pytest.approx(distance_m(Space.GLOBE, *ends.T), rel=2e-3)
    firsts = steps[np.unique(owners, return_index=True)[1], :2]
    assert distance_m(Space.GLOBE, *firsts.T, *ends[:, :2].T).max() < 1e-3
