"""The manual is true to the product: its examples run, its links lead somewhere, its names exist."""

import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

from routescope.cli.main import COMMANDS, run
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.planners import PLANNERS, find_planner

ROOT = Path(__file__).resolve().parent.parent
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in (ROOT / "README.md", ROOT / "maps" / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
}
EXAMPLES = {
    name: found for name, text in PAGES.items() if (found := re.findall(r"```python\n(.*?)```", text, re.S))
}
MANUAL = "\n".join(PAGES.values())


COMMAND_LINES = {
    name: lines
    for name, text in PAGES.items()
    if (
        lines := [
            line
            for block in re.findall(r"```sh\n(.*?)```", text, re.S)
            for line in block.replace("\\\n", " ").splitlines()
            if line.startswith("routescope ")
        ]
    )
}


@pytest.fixture
def among_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "docs" / "examples", tmp_path / "examples"))


@pytest.mark.parametrize("page", COMMAND_LINES)
def test_the_commands_run(page, among_the_examples, new_user, capsys):
    for line in COMMAND_LINES[page]:
        arguments = shlex.split(line, comments=True)[1:]
        if arguments[0] in (*COMMANDS, "--help"):
            assert run(arguments) == 0, (line, capsys.readouterr().err)
        else:  # it opens the window
            assert new_user(arguments[0]).window.stage.notice.property("kind") != "error", line


@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_run(page, among_the_examples, qapp):
    tables = [ALGORITHMS, *(find_planner(key).methods for key in PLANNERS)]
    names, built_in = {}, [set(table) for table in tables]
    try:
        for example in EXAMPLES[page]:
            exec(compile(example, page, "exec"), names)
    finally:
        for table, own in zip(tables, built_in, strict=True):
            for added in set(table) - own:
                del table[added]


def test_links_lead_to_files_and_headings():
    for name, text in PAGES.items():
        for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            path = (ROOT / name).parent / target if target else ROOT / name
            assert path.exists(), (name, target)
            if heading:
                titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
                assert heading in [
                    re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in titles
                ], name


@pytest.mark.parametrize(
    "module", ["", ".errands", ".delivery", ".flights", ".crew", ".trips", ".tours", ".graphs", ".steps"]
)
def test_every_public_name_exists_and_is_described(module):
    public = importlib.import_module(f"routescope{module}")
    assert all(hasattr(public, name) for name in public.__all__)
    assert [name for name in public.__all__ if not re.search(rf"[`. ]{name}\b", MANUAL)] == []


def test_the_flags_in_the_manual_exist():
    commands = [importlib.import_module(f"routescope.cli.{name}").command for name in COMMANDS]
    flags = {
        flag for command in commands for each in command.params for flag in (*each.opts, *each.secondary_opts)
    }
    assert set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", MANUAL)) - flags <= {
        "--help",
        "--version",
        "--prefer-binary",
    }
    assert [
        name for name in COMMANDS[1:] if not re.search(rf"`{name}\b", PAGES["docs/command-line.md"])
    ] == []
