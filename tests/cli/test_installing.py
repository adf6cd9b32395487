import configparser
import json
import os
import plistlib
import shlex
import subprocess
import sys

import pytest
from PIL import Image

from routescope.cli.main import run

# It names the kernels that `prepare` has neither compiled nor loaded.
UNPREPARED = """
import importlib, json, pathlib, sys
import routescope.core
from routescope.cli.main import run
from routescope.core.kernel_loading import Kernel
from routescope.core.kernel_receipt import is_prepared

assert run(["prepare", "--json"]) == 0 and is_prepared()
root = pathlib.Path(routescope.core.__file__).parent
for file in root.rglob("*.py"):
    if "core.compiled import" in file.read_text(encoding="utf-8"):
        importlib.import_module(".".join(["routescope.core", *file.relative_to(root).with_suffix("").parts]))
modules = [module for name, module in sys.modules.items() if name.startswith("routescope.")]
kernels = {each for module in modules for each in vars(module).values() if type(each) is Kernel}
reached = [each for each in kernels if each.signatures]
for caller in reached:  # its machine code holds those that it calls
    code = caller.py_func.__code__
    reached += {each for each in kernels if each.__name__ in code.co_names} - set(reached)
missing = [f"{each.__module__}.{each.__name__}" for each in kernels - set(reached) if each.is_cached]
print(json.dumps(sorted(missing)))
"""


def test_prepare_compiles_every_kernel():
    command = [sys.executable, "-c", UNPREPARED]
    answer, missing = map(json.loads, subprocess.check_output(command, text=True).splitlines())
    assert answer["folder"].startswith(os.environ["ROUTESCOPE_CACHE"]) and missing == []


def test_a_code_page_without_an_arrow_gets_no_question_mark():
    command = [sys.executable, "-m", "routescope", "route", "us-airports", "--from", "SEA", "--to", "EYW"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert b"->" in printed and b"?" not in printed


@pytest.mark.skipif(sys.platform != "linux", reason="it would change the real menu")
def test_the_menu_entry_starts_the_window_and_can_be_removed(tmp_path, monkeypatch, qapp):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/opt/Aula 3/São/python")
    assert run(["desktop"]) == 0
    (entry := configparser.RawConfigParser()).read(tmp_path / "applications" / "routescope.desktop")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == [sys.executable, "-P", "-m", "routescope", "%f"]
    assert "*.routescope" in (tmp_path / "mime" / "packages" / "routescope.xml").read_text()
    assert run(["desktop", "--remove"]) == 0 and not list(tmp_path.rglob("routescope.*"))


@pytest.mark.skipif(sys.platform != "linux", reason="it would change the real menu")
def test_a_macs_bundle_has_its_icon_and_names_project_files(tmp_path, monkeypatch, qapp):
    from routescope.gui import desktop

    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "darwin")
    contents = desktop.install()[0] / "Contents"
    about = plistlib.loads((contents / "Info.plist").read_bytes())
    assert about["CFBundleDocumentTypes"][0]["CFBundleTypeExtensions"] == ["routescope"]
    with Image.open(contents / "Resources" / about["CFBundleIconFile"]) as icon:
        assert icon.convert("RGBA").getbbox()
    assert b"version" in subprocess.check_output(
        [contents / "MacOS" / about["CFBundleExecutable"], "--version"]
    )
