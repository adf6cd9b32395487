"""import-linter holds the layers. This holds what it cannot say: no circle anywhere, of any length."""

import ast
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).resolve().parent.parent


def test_no_import_runs_in_a_circle():
    files = {
        ".".join(("routescope", *file.relative_to(ROOT).with_suffix("").parts)).removesuffix(
            ".__init__"
        ): file
        for folder in ("core", "gui", "cli")
        for file in (ROOT / folder).rglob("*.py")
    }
    imports = nx.DiGraph()
    for module, file in files.items():
        for node in ast.walk(ast.parse(file.read_bytes())):
            for alias in node.names if isinstance(node, ast.ImportFrom) else ():
                whole = f"{node.module}.{alias.name}"
                imports.add_edge(module, whole if whole in files else node.module)
    assert imports.has_edge("routescope.gui.shell.window", "routescope.gui.shell.menus")
    assert [each for each in nx.strongly_connected_components(imports) if len(each) > 1] == []
