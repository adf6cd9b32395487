"""Run the benchmarks, all or those named, and write their figures into docs/benchmarks/.

Each `bench_NAME.py` has a function `figures()` that yields `Figure`s. Its docstring is the method.
"""

import importlib
import inspect
import subprocess
import sys
from pathlib import Path

from harness import ROOT, Figure

PAGES = ROOT / "docs" / "benchmarks"
NAMES = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))


def row(figure: Figure) -> str:
    verdict = {None: "", True: " (met)", False: " (**missed**)"}[figure.met]
    return f"| {figure.what} | {figure.ours} | {figure.peer} | {figure.target}{verdict} |"


def run(name: str) -> None:
    module = importlib.import_module(f"bench_{name}")
    title, _, method = (inspect.getdoc(module) or name).partition("\n")
    print(f"\n{title}", flush=True)
    rows = []
    for figure in module.figures():
        rows.append(row(figure))
        print(rows[-1], flush=True)
    table = "\n".join(["| | Routescope | Peer | Target |", "|---|---|---|---|", *rows])
    page = f"# {title.rstrip('.')}\n\n{method.strip()}\n\n{table}\n"
    (PAGES / f"{name}.md").write_text(page, encoding="utf-8")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(NAMES)}.")
    if len(names) == 1:
        run(names[0])
        return
    # A process for each, so that memory and native libraries do not carry over.
    failed = [name for name in names or NAMES if subprocess.call([sys.executable, __file__, name])]
    if failed:
        sys.exit(f"These benchmarks failed: {', '.join(failed)}.")


if __name__ == "__main__":
    main(sys.argv[1:])
