#!/usr/bin/env python3
"""Set up, run and test Routescope, with nothing but Python 3.11 or later.

python3 tasks.py run [ARGUMENTS]    open the window, or run a command
python3 tasks.py test [ARGUMENTS]   the checks and all tests; with arguments, pytest alone
python3 tasks.py check              ruff, mypy and the import contracts
python3 tasks.py bench [NAMES]      the benchmarks, beside their peers
python3 tasks.py pictures [NAMES]   make the manual's pictures again
python3 tasks.py platforms          show that each system has wheels of all that is needed
python3 tasks.py maps               rebuild the bundled maps
python3 tasks.py setup              only the set-up, into .venv
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def call(*command: object, folder: Path = ROOT) -> None:
    status = subprocess.call([str(part) for part in command], cwd=folder)
    if status:
        sys.exit(status)


def setup(extras: str = "") -> None:
    """Install what is missing. A stamp for each set of extras makes later calls instant."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extras or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv. This takes a minute or two, once.", file=sys.stderr, flush=True)
    if not (PYTHON.exists() and shutil.which("pip", path=SCRIPTS)):
        made = subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]) == 0
        if not made:
            sys.exit("Python cannot make a virtual environment. On Debian: sudo apt-get install python3-venv")
    call(
        PYTHON,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--prefer-binary",
        "--editable",
        f".[{extras}]" if extras else ".",
    )
    # As pip does for an installed wheel. It halves the start-up where Python may not write bytecode itself.
    call(PYTHON, "-m", "compileall", "-q", "api", "cli", "core", "gui")
    # Missing libraries are named, and commands that need no window still work.
    if subprocess.call([str(PYTHON), "-m", "routescope.gui.system_libraries"], cwd=ROOT) == 0:
        stamp.write_text(wanted)


def check() -> None:
    import tomllib

    call(PYTHON, "-m", "ruff", "check", ".")
    call(PYTHON, "-m", "ruff", "format", "--check", ".")
    # mypy and import-linter need the folders laid out as they are installed.
    settings = ROOT / "pyproject.toml"
    packages = tomllib.loads(settings.read_text(encoding="utf-8"))["tool"]["setuptools"]["package-dir"]
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch)
        del packages["routescope.docs"]  # it holds the manual, and no source
        for package, folder in packages.items():
            ignored = shutil.ignore_patterns("__pycache__", "*.npz")
            shutil.copytree(ROOT / folder, tree.joinpath(*package.split(".")), ignore=ignored)
        shutil.copy(settings, tree)
        call(PYTHON, "-m", "mypy", "--cache-dir", ROOT / ".mypy_cache", "routescope", folder=tree)
        call(SCRIPTS / "lint-imports", "--no-cache", folder=tree)


def check_and_test() -> None:
    """Side by side, as the checks leave a core idle."""
    with tempfile.TemporaryFile("w+") as report:
        checks = subprocess.Popen([sys.executable, __file__, "check"], stdout=report, stderr=report)
        # Three workers fill two cores, as the window's tests often wait.
        failed = subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "3", "--dist", "worksteal"], cwd=ROOT)
        checks.wait()
        report.seek(0)
        print(report.read(), end="")
    sys.exit(failed or checks.returncode)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Routescope needs Python 3.11 or later.")
    task, *arguments = sys.argv[1:] or [""]
    if task == "setup":
        setup("dev")
        print("Ready. To compile everything now, and not on first use: python3 tasks.py run prepare")
    elif task == "run":
        setup()
        call(SCRIPTS / "routescope", *arguments, folder=Path.cwd())
    elif task == "check":
        setup("dev")
        check()
    elif task == "test":
        setup("dev")
        if arguments:
            call(PYTHON, "-m", "pytest", *arguments)
        else:
            check_and_test()
    elif task == "bench":
        setup("peers")
        call(PYTHON, ROOT / "benchmarks" / "run.py", *arguments)
    elif task == "pictures":
        setup("dev")
        call(PYTHON, ROOT / "docs" / "pictures" / "make.py", *arguments)
    elif task == "platforms":
        setup("dev")
        call(PYTHON, ROOT / "tests" / "platforms.py", *arguments)
    elif task == "maps":
        setup()
        call(PYTHON, "-m", "routescope.maps.rebuild", *arguments)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
