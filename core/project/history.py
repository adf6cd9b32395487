"""Undo and redo, as snapshots of the document. Snapshots share all that did not change."""

import time
from dataclasses import dataclass, replace

from routescope.core.project.document import Document

MOST_STEPS = 200
_MERGE_WITHIN_S = 1.5
_HELD = ("drag", "brush")  # gestures that last until the mouse's button is let go, however long it rests


@dataclass(frozen=True)
class _Step:
    document: Document
    description: str


class History:
    def __init__(self, document: Document) -> None:
        self._steps = [_Step(document, "")]
        self._position = 0
        self._open_gesture = "", 0.0

    @property
    def document(self) -> Document:
        return self._steps[self._position].document

    def edit(self, document: Document, description: str, gesture: str = "") -> None:
        """Edits of one `gesture` that follow each other closely, as in a drag, undo as one."""
        last, when = self._open_gesture
        is_recent = gesture in _HELD or time.monotonic() - when < _MERGE_WITHIN_S
        if not (gesture and gesture == last and is_recent):
            self._position += 1
        self._steps[self._position :] = [_Step(document, description)]
        self._open_gesture = gesture, time.monotonic()
        if len(self._steps) > MOST_STEPS + 1:
            del self._steps[0]
            self._position -= 1

    def amend(self, document: Document) -> None:
        """Change the present step. A plan that arrives belongs to the edit that asked for it."""
        self._steps[self._position] = replace(self._steps[self._position], document=document)

    def share_plan(self, key: str) -> None:
        """Give a mode's plan to the steps that were made in other modes while it was being found."""
        basis, state = self.document.basis, self.document.modes[key]
        for position, step in enumerate(self._steps):
            own = step.document.modes.get(key)
            is_waiting = own and own.plan is None and own.inputs is state.inputs
            if is_waiting and step.document.basis == basis and replace(state, plan=None) == own:
                self._steps[position] = replace(step, document=step.document.with_mode(key, state))

    def end_gesture(self) -> None:
        self._open_gesture = "", 0.0

    @property
    def to_undo(self) -> str | None:
        return self._steps[self._position].description if self._position else None

    @property
    def to_redo(self) -> str | None:
        return self._steps[self._position + 1].description if self._position + 1 < len(self._steps) else None

    def undo(self) -> None:
        self.end_gesture()
        self._position = max(self._position - 1, 0)

    def redo(self) -> None:
        self.end_gesture()
        self._position = min(self._position + 1, len(self._steps) - 1)
