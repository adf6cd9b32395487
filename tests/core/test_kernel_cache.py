import os
import subprocess
import sys

KERNEL = """
from routescope.core.compiled import kernel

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
