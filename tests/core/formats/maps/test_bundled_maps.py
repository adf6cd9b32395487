import numpy as np
import pytest

import routescope
from routescope.core.cache import read_arrays
from routescope.core.formats.maps import bundled


@pytest.mark.parametrize("column", ["links.access", "links.speed_kmh", "links.length_m", "x"])
def test_a_fingerprint_covers_what_routes_depend_on(tmp_path, monkeypatch, column):
    before = bundled.load_bundled("helsinki").fingerprint
    arrays = read_arrays(bundled.FOLDER / "helsinki.npz")
    monkeypatch.setattr(bundled, "FOLDER", tmp_path)
    np.savez(tmp_path / "helsinki.npz", **arrays)
    assert bundled.load_bundled("helsinki").fingerprint == before
    arrays[column].flat[0] = 7
    np.savez(tmp_path / "helsinki.npz", **arrays)
    assert bundled.load_bundled("helsinki").fingerprint != before


def test_the_world_has_its_published_figures():
    network = routescope.Network(map := routescope.load_map("world-airports"))
    has_routes, components = network.conditions.graph.degrees > 0, network.conditions.components
    assert (len(map.ids), has_routes.sum(), len(map.links)) == (3503, 3475, 50_532)
    assert (len(set(components.labels[has_routes].tolist())), components.largest) == (12, 3457)
    assert network.route(["OPO", "SYD"]).length_m == pytest.approx(18_071_850, abs=1)
    assert network.route(["SYD", "LAX"]).length_m == pytest.approx(12_061_145, abs=1)
    assert "Kelvin R. Lawrence, 2021" in map.credit
