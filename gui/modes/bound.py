"""A mode whose inputs are edited through forms and tables that follow the document by themselves."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from routescope.core.errors import InputError
from routescope.core.formats.tables import Schema
from routescope.gui.modes.base import Host, Mode
from routescope.gui.tables.editor import TableEditor
from routescope.gui.tables.matches import ShownMap
from routescope.gui.widgets.form import Form, value_at, with_value


class BoundMode(Mode):
    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.editors: dict[str, TableEditor] = {}
        self._forms: list[Form] = []
        self._shown_inputs: Any = None
        self._wants_fitting = False  # so much has come that the map should move to show it

    def show_inputs(self, inputs: Any) -> None:
        """Set the widgets that are not bound by `form` or `table`."""

    def form(self) -> Form:
        """A form whose paths are those of the inputs."""
        self._forms.append(form := Form())
        form.edited.connect(self.edit_value)
        return form

    def table(self, path: str, schema: Schema) -> TableEditor:
        """An editor for the tuple of rows at a path of the inputs. Put it in `tabs`."""
        editor = TableEditor(schema, partial(self.host.jobs.start, f"table {self.key} {path}"))
        editor.edited.connect(partial(self._edit_rows, path))
        editor.shown_map = lambda: (
            ShownMap(self.host.jobs, drawn) if (drawn := self.host.stage.canvas.basemap) else None
        )
        self.editors[path] = editor
        return editor

    def edit_value(self, path: str, value: Any, title: str, gesture: str = "") -> None:
        """Change one field of the inputs. If they refuse the value, the notice says why."""
        self._edit_or_refuse(
            lambda: with_value(self.inputs, path, value), f"Change {title.lower()}", gesture or path
        )

    def dropped(self, path: Path) -> bool:
        shown = [each for each in self.editors.values() if each.isVisible()] or list(self.editors.values())
        if shown:
            shown[0].import_file(path)
        return bool(shown)

    def _show_bound(self) -> None:
        inputs, network = self.inputs, self.network
        if inputs is not self._shown_inputs:
            self._shown_inputs = inputs
            for form in self._forms:
                form.show_values(inputs)
            for path, editor in self.editors.items():
                editor.set_rows(value_at(inputs, path) or ())
            self.show_inputs(inputs)
        for editor in self.editors.values():
            editor.near = network.map.bounds if network and network.map.is_geographic else None

    def _edit_rows(self, path: str, rows: tuple[Any, ...], description: str) -> None:
        self._wants_fitting |= len(rows) > len(value_at(self.inputs, path) or ()) + 1
        self._edit_or_refuse(lambda: with_value(self.inputs, path, rows), description)

    def _edit_or_refuse(self, change: Callable[[], Any], description: str, gesture: str = "") -> None:
        try:
            self.edit(change(), description, gesture)
        except InputError as error:
            self._shown_inputs = None
            self._show_bound()
            self.complain(error)
