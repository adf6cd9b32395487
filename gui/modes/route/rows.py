"""The table of an answer. Its rows and their things on the map select each other."""

import numpy as np

from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.modes.base import Mode
from routescope.gui.modes.route import results, scenes
from routescope.gui.modes.route.answers import Answer
from routescope.gui.widgets.result_table import ResultTable


class AnswerTable(ResultTable):
    def __init__(self, mode: Mode) -> None:
        super().__init__("Directions", "A route's directions, or the distances to all, show here.")
        self._mode = mode
        self.answer: Answer | None = None
        self.scene: scenes.RouteScene | None = None  # in which a row is picked out
        self.row_selected.connect(self._on_row)

    def show_answer(self, answer: Answer | None) -> None:
        self.answer = answer
        self.show_rows(*results.table(answer))

    def clicked_on_map(self, pick: Pick) -> bool:
        """Whether the click was on a marker, or on a step of the route while the table shows."""
        if isinstance(pick.key, tuple):
            if pick.key[0] == "alternative" and self.answer:
                self._select(len(self.answer.directions) + pick.key[1])
            return True
        if (step := self._step_under(pick) if self.isVisible() and not pick.shift else -1) >= 0:
            self._select(step)
        return step >= 0

    def _step_under(self, pick: Pick) -> int:
        steps = self.answer.directions if self.answer else []
        if not steps or (pick.on_node and self.answer and self.answer.network.map.is_abstract):
            return -1
        row = pick.nearest(Geometry(np.concatenate([step.course for step in steps])), 4)
        ends = np.cumsum([len(step.course) for step in steps])
        return int(ends.searchsorted(row, "right")) if row >= 0 else -1

    def _select(self, index: int) -> None:
        self.select_row(index)
        self._emphasise(index)

    def _on_row(self, index: int) -> None:
        self._emphasise(index)
        if self.answer and 0 <= index < len(self.answer.directions):
            map, step = self.answer.network.map, self.answer.directions[index]
            if not (map.is_air or map.is_abstract):
                self._mode.fit([step.junction])

    def _emphasise(self, index: int) -> None:
        answer, mode = self.answer, self._mode
        if answer and answer.tree and not answer.bands:
            map, nodes = answer.network.map, answer.tree.reached[: results.MOST_LISTED][index : index + 1]
            mode.animate(scenes.tree_animation(answer, mode.draw, *nodes.tolist()))
            mode.fit(np.column_stack([map.x[nodes], map.y[nodes]]), only_if_hidden=True)
        if answer is None or self.scene is None:
            return
        courses = [
            *(step.course for step in answer.directions),
            *(each.course.rows for each in answer.alternatives),
        ]
        self.scene.emphasise(Geometry(courses[index]) if index >= 0 else None)
        mode.host.stage.player.skip()
        if index >= 0:
            mode.fit(courses[index], only_if_hidden=True)
