"""Opens the first screen, the search for commands and the manual, and knows what each should offer."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog

from routescope.gui.shell.workbench import Workbench

if TYPE_CHECKING:
    from routescope.gui.help.manual import Manual
    from routescope.gui.help.welcome import Welcome


class HelpDesk:
    """Each part is imported when it is first asked for, as most starts need none."""

    def __init__(self, window: Workbench, actions: Mapping[str, QAction]) -> None:
        self._window, self._actions = window, actions

    @cached_property
    def welcome(self) -> "Welcome":
        from routescope.gui.help.welcome import Welcome

        return Welcome(self._window)

    @cached_property
    def manual(self) -> "Manual":
        from routescope.gui.help.manual import Manual

        return Manual(self._window)

    def show_palette(self) -> QDialog:
        from routescope.gui.help import entries
        from routescope.gui.help.palette import Palette

        commands = entries.commands(self._window, self._actions, lambda name: self.manual.show_page(name))
        palette = Palette(self._window, commands, partial(entries.algorithms, self._window))
        palette.show()
        return palette

    def show_manual(self) -> None:
        self.manual.show_page(self._page_for_the_screen())

    def _page_for_the_screen(self) -> str:
        window, map = self._window, self._window.stage.map
        if window.projects.is_a_show or window.mode is None or map is None:
            return "README.md"
        if window.stage.player.steps_button.isChecked() and not window.editor.is_editing:
            return "steps.md"
        if window.mode.key != "route":
            return f"{window.mode.key}.md"
        return "graphs.md" if map.is_abstract else "world.md" if map.is_air else "route.md"
