import os
import subprocess
import sys

from routescope.core.files import replacing

WRITER = """
import sys
from pathlib import Path
from routescope.core.files import replacing
with replacing(Path(sys.argv[1])) as scratch:
    scratch.write_text("half")
    print(scratch.name, flush=True)
    sys.stdin.read()
"""


def test_a_scratch_file_is_cleared_away_only_once_its_writer_is_dead(tmp_path):
    def save():
        with replacing(tmp_path / "mine.txt") as scratch:
            scratch.write_text("whole")
        return {each.name for each in tmp_path.iterdir()} - {"mine.txt", ".routescope-notes"}

    (tmp_path / ".routescope-notes").write_text("the user's own")
    command = [sys.executable, "-c", WRITER, tmp_path / "theirs.txt"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as writer:
        left = writer.stdout.readline().strip()
        assert save() == {left}
        writer.kill()
    if sys.platform == "win32":
        os.utime(tmp_path / left, (0, 0))
    assert save() == set()
    assert (tmp_path / ".routescope-notes").exists()
