import os
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

# Set before Routescope is imported. Kernels stay cached between runs; settings do not.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["ROUTESCOPE_CACHE"] = str(ROOT / "build" / "test-cache")
os.environ["ROUTESCOPE_STATE"] = tempfile.mkdtemp(prefix="routescope-test-")
# No test may reach the real services. This is no address, so nothing is even attempted.
for service in ("NOMINATIM", "OVERPASS", "OPENFLIGHTS"):
    os.environ[f"ROUTESCOPE_{service}_URL"] = "offline"


pytest_plugins = ["support.window", "support.own_searches", "support.shared_compiling"]


def pytest_collection_modifyitems(items):
    """The longest test must not end last. It follows the commands' tests, which compile the kernels."""
    items.sort(key=lambda item: (item.path.parent.name != "cli", item.path.stem != "test_random_actions"))


@pytest.fixture(scope="session")
def data():
    """The folder of real data. Tests that ask for it skip where it is missing."""
    folder = Path(os.environ.get("ROUTESCOPE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real data is not here: set ROUTESCOPE_DATA to its folder")
    return folder
