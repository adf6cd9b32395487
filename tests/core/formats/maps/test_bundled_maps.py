import numpy as np
import pytest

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
