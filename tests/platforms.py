"""Shows with `pip download --platform` that each system has wheels of all the dependencies.

pip judges a dependency's condition by the machine that it runs on, so the conditions are judged here.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

GLIBC = (
    "manylinux_2_39",
    "manylinux_2_34",
    "manylinux_2_31",
    "manylinux_2_28",
    "manylinux_2_27",
    "manylinux_2_26",
    "manylinux_2_24",
    "manylinux2014",
)
SYSTEMS = {
    "windows": ("win32", "AMD64", ["win_amd64"]),
    "mac": ("darwin", "arm64", ["macosx_14_0_arm64"]),
    "intel-mac": ("darwin", "x86_64", ["macosx_14_0_x86_64"]),
    "linux": ("linux", "x86_64", [f"{each}_x86_64" for each in GLIBC]),
    "linux-arm": ("linux", "aarch64", [f"{each}_aarch64" for each in GLIBC]),
}


def wanted(system, machine):
    settings = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))
    for each in map(Requirement, settings["project"]["dependencies"]):
        if not each.marker or each.marker.evaluate({"sys_platform": system, "platform_machine": machine}):
            yield f"{each.name}{each.specifier}"


def resolves(name):
    system, machine, tags = SYSTEMS[name]
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "pip",
            "download",
            "--quiet",
            "--only-binary",
            ":all:",
            "--dest",
            folder,
        ]
        status = subprocess.call([*command, *(f"--platform={tag}" for tag in tags), *wanted(system, machine)])
        print(f"{name}: {'FAILED' if status else f'{len(list(Path(folder).iterdir()))} wheels'}", flush=True)
    return status == 0


if __name__ == "__main__":
    sys.exit(not all([resolves(name) for name in sys.argv[1:] or SYSTEMS]))  # noqa: C419
