"""The window's menus and shortcuts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.project.storage import SUFFIX
from routescope.gui.application import apply_theme, settings
from routescope.gui.canvas.layers import LAYER_TITLES
from routescope.gui.canvas.snapshot import FILM_SUFFIXES, PICTURE_SUFFIXES
from routescope.gui.dialogs import information
from routescope.gui.help.desk import HelpDesk
from routescope.gui.modes.base import Export
from routescope.gui.modes.catalogue import MODES
from routescope.gui.shell.map_files import AXES_TITLES
from routescope.gui.shell.project_files import recent_files
from routescope.gui.shell.workbench import Workbench
from routescope.gui.widgets.basics import plain_title

_ON_THE_MAP = (
    ("Pan the map", "Arrow keys, or drag"),
    ("Zoom", "+ and −, or the wheel"),
    ("Click at the map's centre", "Enter"),
    ("Add a via point", "Shift+click"),
)
_THEMES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}


class Menus:
    """`actions` has every fixed entry by its title."""

    def __init__(self, window: Workbench) -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}
        self.map, self.project, self.export, self.view, self.help = (QMenu(window) for _ in range(5))
        self.desk = HelpDesk(window, self.actions)
        self._fill_map()
        self._fill_project()
        self._fill_view()
        self._fill_help()
        self.export.aboutToShow.connect(self._fill_export)
        self._add_keys()

    def _add(self, menu: QMenu | None, title: str, action: Callable[[], object], *keys: str) -> QAction:
        self.actions[title] = made = QAction(title, self._window)
        made.triggered.connect(lambda: action())
        made.setShortcuts([QKeySequence(key) for key in keys])
        if keys:
            self._window.addAction(made)
        if menu is not None:
            menu.addAction(made)
        return made

    def _fill_map(self) -> None:
        window, menu, maps = self._window, self.map, self._window.maps
        for name, title in BUNDLED_MAPS.items():
            self._add(menu, title, partial(maps.open, name))
        menu.addSeparator()
        self._add(menu, "Open a map…", maps.choose_file, "Ctrl+Shift+O")
        self._add(menu, "Open a map's folder…", maps.choose_folder)
        self._add(menu, "Download a map…", window.show_download, "Ctrl+D")
        self.recent_maps = menu.addMenu("Recent maps")
        menu.aboutToShow.connect(lambda: self._fill_recent(self.recent_maps, projects=False))
        reload = self._add(menu, "Reload", self._reload, "Ctrl+Shift+R")
        menu.addSeparator()
        self._add(menu, "New graph", window.editor.new_graph, "Ctrl+G")
        self._add(menu, "New grid", window.editor.new_grid, "Ctrl+Shift+G")
        self._add(menu, "Example graphs…", window.editor.show_gallery)
        self._add(menu, "Paste a graph", window.editor.paste)
        editing = self._add(menu, "Edit this graph", window.editor.edit_map)
        menu.aboutToShow.connect(lambda: editing.setEnabled(window.editor.can_edit))
        menu.addSeparator()
        two_way = self._add(menu, "Read as two-way", lambda: maps.read_again(two_way=two_way.isChecked()))
        two_way.setCheckable(True)
        reading = self._add(menu, "How the map is read…", maps.show_reading)
        menu.aboutToShow.connect(lambda: reading.setEnabled(maps.can_show_reading))
        axes = menu.addMenu("Coordinates")
        for key, title in AXES_TITLES.items():
            self._add(axes, title, partial(maps.read_again, axes=key)).setCheckable(True)
        speeds = self._add(menu, "Speeds and vehicle…", self._show_speeds)
        facts = self._add(menu, "About this map", self._show_map_facts)

        def update() -> None:
            reference = window.session.document.map
            two_way.setChecked(reference.two_way)
            two_way.setEnabled(not reference.drawn)
            speeds.setEnabled(not (window.session.map and window.session.map.is_unitless))
            axes.setEnabled(self._has_file)
            reload.setEnabled(self._has_file)
            facts.setEnabled(window.session.network is not None)
            for key, title in AXES_TITLES.items():
                self.actions[title].setChecked(key == reference.axes)

        menu.aboutToShow.connect(update)
        menu.aboutToHide.connect(lambda: reload.setEnabled(True))  # for its key

    @property
    def _has_file(self) -> bool:
        reference = self._window.session.document.map
        return not reference.drawn and reference.source not in BUNDLED_MAPS

    def _reload(self) -> None:
        if self._has_file:
            self._window.maps.read_again()

    def _show_speeds(self) -> None:
        from routescope.gui.dialogs.speeds import show_speeds

        show_speeds(self._window, self._window.session)

    def _show_map_facts(self) -> None:
        if network := self._window.session.network:
            information.show_map_facts(self._window, network)

    def _fill_project(self) -> None:
        window, menu, projects = self._window, self.project, self._window.projects
        self._add(menu, "New project", projects.new, "Ctrl+N")
        self._add(menu, "Open a project…", projects.choose, "Ctrl+O")
        self.recent = menu.addMenu("Recent projects")
        menu.aboutToShow.connect(lambda: self._fill_recent(self.recent, projects=True))
        menu.addSeparator()
        self._add(menu, "Save", projects.save, "Ctrl+S")
        self._add(menu, "Save as…", projects.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "Quit", window.close, "Ctrl+Q")

    def _fill_recent(self, menu: QMenu, projects: bool) -> None:
        menu.clear()
        for path in map(Path, recent_files()):
            if (path.suffix.lower() == SUFFIX) == projects:
                entry = menu.addAction(plain_title(f"{path.name}   ({path.parent})"))
                entry.triggered.connect(lambda _=False, path=path: self._window.open(path))
        menu.setEnabled(not menu.isEmpty())

    def _fill_export(self) -> None:
        window, menu, stage = self._window, self.export, self._window.stage

        def add(title: str, action: Callable[[], object], is_possible: bool = True) -> None:
            entry = menu.addAction(plain_title(title))
            entry.triggered.connect(lambda: action())
            entry.setEnabled(is_possible)

        def export_view(title: str, as_film: bool) -> None:
            from routescope.gui.exports.writing import ViewExport

            window.export(
                title,
                FILM_SUFFIXES if as_film else PICTURE_SUFFIXES,
                lambda: ViewExport(stage, as_film).write,
            )

        def kinds(suffixes: tuple[str, ...]) -> str:
            return "\t" + " ".join(suffix[1:] for suffix in suffixes)

        menu.clear()
        exports = window.mode.exports() if window.mode else []
        exports += [Export(*each) for each in window.guide.exports()]
        for each in exports:
            action = partial(window.export, each.title, each.suffixes, lambda each=each: each.write)  # type: ignore[misc]
            add(f"{each.title}…{kinds(tuple(each.suffixes))}", action)
        if not exports:
            add("There is no result to export yet", lambda: None, False)
        menu.addSeparator()
        add(
            f"Picture…{kinds(PICTURE_SUFFIXES)}",
            partial(export_view, "Picture", False),
            stage.map is not None,
        )
        add(
            f"Animation…{kinds(FILM_SUFFIXES)}",
            partial(export_view, "Animation", True),
            stage.player.animation is not None,
        )

    def _fill_view(self) -> None:
        window, menu, stage = self._window, self.view, self._window.stage
        for name, title in LAYER_TITLES.items():
            layer = self._add(menu, title, partial(self._toggle_layer, name))
            layer.setCheckable(True)
        menu.addSeparator()
        themes, group = menu.addMenu("Theme"), QActionGroup(window)
        for key, title in _THEMES.items():
            entry = self._add(themes, title, partial(self._choose_theme, key))
            entry.setCheckable(True)
            entry.setChecked(key == settings().value("theme", "system"))
            group.addAction(entry)
        self._add(menu, "Show the whole map", stage.panes.fit_map, "Ctrl+0")
        self._add(menu, "Show the result", lambda: window.mode.fit() if window.mode else None, "Ctrl+R")
        self._add(menu, "Show or hide the tables", stage.drawer.toggle, "Ctrl+T")
        self._add(menu, "Show or hide the steps", window.guide.toggle, "F4")
        self._add(menu, "Present", window.guide.present, "F5", "Shift+F5")  # a clicker may send either

        def update() -> None:
            for name, title in LAYER_TITLES.items():
                self.actions[title].setChecked(getattr(stage.layers, name))

        menu.aboutToShow.connect(update)

    def _toggle_layer(self, name: str) -> None:
        stage = self._window.stage
        stage.set_layer(name, not getattr(stage.layers, name))

    @staticmethod
    def _choose_theme(choice: str) -> None:
        settings().setValue("theme", choice)
        apply_theme(choice)

    def _fill_help(self) -> None:
        window = self._window
        self._add(self.help, "Find a command…", self.desk.show_palette, "Ctrl+K")
        self._add(self.help, "Manual", self.desk.show_manual, "F1")
        self._add(
            self.help, "Shortcuts", lambda: information.show_shortcuts(window, self.shortcuts()), "Ctrl+/"
        )
        self._add(self.help, "First screen", lambda: window.projects.once_safe(self.desk.welcome.open))
        self._add(self.help, "About Routescope", lambda: information.show_about(window))

    def _add_keys(self) -> None:
        window, player = self._window, self._window.stage.player
        for title, action, *keys in (
            ("Undo", window.session.undo, "Ctrl+Z"),
            ("Redo", window.session.redo, "Ctrl+Shift+Z", "Ctrl+Y"),
            (
                "Search the map",
                lambda: window.bar.search.setFocus(Qt.FocusReason.ShortcutFocusReason),
                "Ctrl+F",
            ),
            ("Export", window.bar.show_export, "Ctrl+E"),
            ("Algorithm lab", window.show_lab, "Ctrl+L"),
            *(
                (each.title, partial(window.set_mode, key), f"Ctrl+{n}")
                for n, (key, each) in enumerate(MODES.items(), 1)
            ),
            ("Load the example", lambda: window.mode.load_example() if window.mode else None, "Ctrl+Shift+E"),
            ("Plan", lambda: window.mode.run() if window.mode else None, "Ctrl+Return", "Ctrl+Enter"),
            ("Cancel, or put the tool down", window.escape, "Esc"),
            ("Play or pause", player.toggle, "Space"),
            ("Step back", partial(window.guide.step, -1), "F7", ","),
            ("Step forward", partial(window.guide.step, 1), "F8", "."),
            ("Step back a vertex", partial(window.guide.step, -1, "VERTEX"), "Shift+F7"),
            ("Step forward a vertex", partial(window.guide.step, 1, "VERTEX"), "Shift+F8"),
            ("Step back a phase", partial(window.guide.step, -1, "PHASE"), "Ctrl+F7"),
            ("Step forward a phase", partial(window.guide.step, 1, "PHASE"), "Ctrl+F8"),
            ("Open your own algorithm…", window.guide.open_script),
            ("Back to the start", player.rewind, "["),
            ("Skip to the result", player.skip, "]"),
        ):
            self._add(None, title, action, *keys)  # type: ignore[arg-type]

    def shortcuts(self) -> list[tuple[str, str]]:
        native = QKeySequence.SequenceFormat.NativeText
        keyed = [(title, each.shortcut().toString(native)) for title, each in self.actions.items()]
        return [*((title.rstrip("…"), keys) for title, keys in keyed if keys), *_ON_THE_MAP]
