"""All that the search for commands can find."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QAction, QKeySequence

from routescope.core.monitor import Monitor
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.planners import PLANNERS, find_planner
from routescope.gui.help import examples
from routescope.gui.help.manual import pages
from routescope.gui.help.palette import Entry
from routescope.gui.modes.catalogue import ALL_MODES
from routescope.gui.shell.workbench import Workbench


def commands(
    window: Workbench, actions: Mapping[str, QAction], show_page: Callable[[str], object]
) -> list[Entry]:
    found = [
        Entry("Watch an algorithm", "example", partial(examples.watch, window), "steps"),
        Entry("The world's flights", "example", partial(examples.fly, window), "globe"),
        Entry(
            "Deliveries example: a working day",
            "example",
            partial(examples.deliver, window),
            "shifts addresses",
        ),
    ]
    found.append(Entry("Trips example: round the world", "example", partial(examples.travel, window)))
    for key, mode in ALL_MODES.items():
        found.append(Entry(mode.title, "mode", partial(window.set_mode, key), mode.purpose))
        found.append(Entry(f"{mode.title} example", "example", partial(examples.example, window, key)))
    titles = {entry.title for entry in found}
    for title, action in actions.items():
        if title not in titles:
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            found.append(Entry(title, keys or "command", action.trigger, "command"))
    for each in window.mode.exports() if window.mode else ():
        export = partial(window.export, each.title, each.suffixes, lambda each=each: each.write)  # type: ignore[misc]
        found.append(Entry(f"Export: {each.title}", "command", export, " ".join(each.suffixes)))
    return found + [
        Entry(title, "manual", partial(show_page, name), "help") for name, title in pages().items()
    ]


def algorithms(window: Workbench, monitor: Monitor) -> list[Entry]:
    """It imports every planner, so it runs off the GUI thread."""
    from routescope.core.sketches.gallery import GALLERY
    from routescope.core.steps.catalogue import LESSONS
    from routescope.gui.help.lessons import watch

    found = [
        Entry(each.title, "search", partial(_search, window, key), key) for key, each in ALGORITHMS.items()
    ]
    found += [
        Entry(f"{each.title}, step by step", "algorithm", partial(watch, window, key), key)
        for key, each in LESSONS.items()
    ]
    found += [
        Entry(each.sketch.name, "example graph", partial(examples.watch, window, key), key)
        for key, each in GALLERY.items()
    ]
    for job in PLANNERS:
        monitor.check()
        for key, method in find_planner(job).methods.items():
            found.append(
                Entry(
                    method.title, f"method of {ALL_MODES[job].title}", partial(_method, window, job, key), key
                )
            )
    return found


def _search(window: Workbench, key: str) -> None:
    def choose(mode: Any) -> None:
        mode.edit(replace(mode.inputs, algorithm=key), "Choose an algorithm")
        mode.run()

    window.in_mode("route", choose)


def _method(window: Workbench, job: str, key: str) -> None:
    window.in_mode(job, lambda mode: mode.controls.edited.emit(key, mode.state.effort, "Choose a method"))  # type: ignore[attr-defined]
