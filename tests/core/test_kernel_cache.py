import os
import subprocess
import sys

import numpy as np
import pytest

from routescope.core import kernel_loading
from routescope.core.compiled import early, inlined

KERNEL = """
import os, pathlib
from routescope.core.compiled import kernel

touch = pathlib.Path.touch
def touch_unless_shared(path):  # permissions do not hold back an administrator
    if "READ_ONLY" in os.environ and path.is_relative_to(os.environ["ROUTESCOPE_CACHE"]):
        raise PermissionError
    touch(path)
pathlib.Path.touch = touch_unless_shared

@kernel
def triangle(size):
    return sum([each for each in range(size + 1)])

print(triangle(10), sum(triangle.stats.cache_hits.values()))
"""


def test_a_kernel_with_a_block_of_zeros_in_it_is_compiled_again(tmp_path):
    (script := tmp_path / "own.py").write_text(KERNEL)

    def run():
        cache = {"ROUTESCOPE_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, script], env=os.environ | cache, text=True).split()

    assert run() == ["55", "0"]
    (stored,) = tmp_path.rglob("*.nbc")
    with stored.open("r+b") as file:
        file.seek(512)
        file.write(bytes(1024))
    assert [run(), run()] == [["55", "0"], ["55", "1"]]


def test_a_shared_cache_that_cannot_be_written_is_used_as_it_is(tmp_path):
    (script := tmp_path / "own.py").write_text(KERNEL)
    folders = {"ROUTESCOPE_CACHE": str(tmp_path / "shared"), "XDG_CACHE_HOME": str(tmp_path / "own")}

    def run(**more):
        answer = subprocess.check_output([sys.executable, script], env=os.environ | folders | more, text=True)
        return answer.split(), {path: path.stat().st_mtime_ns for path in (tmp_path / "shared").rglob("*")}

    _, prepared = run()
    assert run(READ_ONLY="1") == (["55", "1"], prepared)
    script.write_text(f"{KERNEL}\n")  # a kernel that it lacks goes into the user's own cache
    assert [run(READ_ONLY="1") for _ in range(2)] == [(["55", "0"], prepared), (["55", "1"], prepared)]


@pytest.mark.parametrize(
    ("size", "are_compiled", "stays"), [(10, True, True), (60_000, False, True), (60_000, True, False)]
)
def test_only_a_large_map_with_compiled_kernels_ends_the_first_seconds(size, are_compiled, stays):
    count = early(inlined(lambda values: len(values)))
    kernel_loading.set_warming(True, lambda: are_compiled)
    try:
        assert (count(np.zeros(size)), kernel_loading.is_warming()) == (size, stays)
        assert bool(count.signatures) != stays
    finally:
        kernel_loading.set_warming(False)
