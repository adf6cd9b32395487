"""Playback: play, pause, step, scrub, speed and skip, for whatever a mode animates."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QComboBox, QSlider, QStyle, QWidget

from routescope.gui.canvas.surface import FRAME_MS
from routescope.gui.icons import icon
from routescope.gui.widgets.basics import ElidedLabel, boxed, configured, row, tool_button

_NOTCHES = 10_000
_SPEEDS = (0.1, 0.25, 0.5, 1, 2, 4, 8)
_CAPTION_EVERY_S = 0.08


@dataclass(frozen=True)
class Animation:
    """`show` draws the moment at a share of the whole, from 0 to 1, and returns its caption.

    At 1 it draws the finished result. `step` gives the share one step ahead (+1) or back (−1).
    """

    seconds: float
    show: Callable[[float], str]
    step: Callable[[float, int], float] = lambda share, direction: share + direction / 100


class Scrubber(QSlider):
    """A slider whose handle jumps to a click."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = round(event.position().x()) - 8
        self.setValue(
            QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), position, self.width() - 16)
        )
        super().mousePressEvent(event)


class Player(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.animation: Animation | None = None
        self._own: Animation | None = None  # the mode's, which waits while a guest has the player
        self._has_guest = self._wants_playing = False
        self.share = 1.0
        self._ticked_at = self._captioned_at = 0.0
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

        self.play_button = tool_button("Play", self.toggle, "play")
        self._show_playing(False)
        self.slider = configured(
            Scrubber(Qt.Orientation.Horizontal), maximum=_NOTCHES, singleStep=50, pageStep=500
        )
        self.slider.setAccessibleName("Position in the animation")
        self.slider.valueChanged.connect(self._on_scrub)
        self.caption = ElidedLabel("small")
        self.speed = configured(QComboBox(), accessibleName="Speed", toolTip="Speed")
        self.speed.addItems([f"{speed:g}×" for speed in _SPEEDS])
        self.speed.setCurrentIndex(_SPEEDS.index(1))
        buttons = (
            tool_button("Back to the start", self.rewind, "skip-back"),
            tool_button("Step back", self.step_back, "step-back"),
            self.play_button,
            tool_button("Step forward", self.step_forward, "step-forward"),
            tool_button("Skip to the result", self.skip, "skip-forward"),
        )
        layout = row(row(*buttons, spacing=0), spacing=12)
        layout.addWidget(self.slider, 5)
        layout.addWidget(self.caption, 3)
        layout.addWidget(self.speed)
        self._transport = boxed(layout)
        self.steps_button = tool_button("Steps", None, "list-ordered", "tab")
        self.steps_button.setToolTip("See each step of the algorithm, and its reason (F4)")
        self.steps_button.setCheckable(True)
        self.setLayout(row(self._transport, self.steps_button, margins=(8, 4, 10, 4)))
        self.steps_button.hide()
        self.load(None)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def load(self, animation: Animation | None, share: float = 1.0, play: bool = False) -> None:
        self._own, self._wants_playing = animation, play
        if not self._has_guest:
            self._start(animation, share, play)
        elif animation:
            animation.show(1.0)
        else:
            self._set_playing(False)

    def host(self, guest: Animation | None, share: float = 1.0, play: bool = False) -> None:
        """Play another animation in place of the mode's, until the guest is None. The mode draws its end."""
        had_guest, self._has_guest = self._has_guest, guest is not None
        self.caption.setVisible(guest is None)
        if guest and self._own and not had_guest:
            self._own.show(1.0)
        if guest or had_guest:
            self._start(guest or self._own, share, play)

    def take_wish_to_play(self) -> bool:
        """Whether the mode's last animation was to be played. It is told only once."""
        wish, self._wants_playing = self._wants_playing, False
        return wish

    def _start(self, animation: Animation | None, share: float, play: bool) -> None:
        self.animation = animation
        self._transport.setEnabled(animation is not None)
        self._set_playing(play and animation is not None)
        self._show(share if animation else 0.0)

    def toggle(self) -> None:
        if self.animation is not None:
            self._set_playing(not self.is_playing)
            self._show(0.0 if self.is_playing and self.share >= 1 else self.share)

    def seek(self, share: float) -> None:
        self._set_playing(False)
        self._show(share)

    def rewind(self) -> None:
        self.seek(0.0)

    def skip(self) -> None:
        self.seek(1.0)

    def step_back(self) -> None:
        self._step(-1)

    def step_forward(self) -> None:
        self._step(1)

    def _step(self, direction: int) -> None:
        if self.animation:
            self.seek(self.animation.step(self.share, direction))

    def _on_scrub(self, notch: int) -> None:
        self.seek(notch / _NOTCHES)

    def _set_playing(self, playing: bool) -> None:
        self._ticked_at = time.monotonic()
        if playing == self.is_playing:
            return
        if playing:
            self._timer.start()
        else:
            self._timer.stop()
        self._show_playing(playing)

    def _show_playing(self, playing: bool) -> None:
        name = "Pause" if playing else "Play"
        self.play_button.setIcon(icon(name.lower(), "accent_text"))
        self.play_button.setAccessibleName(name)
        self.play_button.setToolTip(f"{name} (Space)")

    def _tick(self) -> None:
        now = time.monotonic()
        passed, self._ticked_at = min(now - self._ticked_at, 0.25), now
        if self.animation:
            share = self.share + passed * _SPEEDS[self.speed.currentIndex()] / self.animation.seconds
            if share >= 1:
                self._set_playing(False)
            self._show(share)

    def _show(self, share: float) -> None:
        self.share = min(max(share, 0.0), 1.0)
        caption = self.animation.show(self.share) if self.animation else ""
        if not self.is_playing or time.monotonic() - self._captioned_at > _CAPTION_EVERY_S:
            self._captioned_at = time.monotonic()
            self.caption.setText(caption)
            self.slider.blockSignals(True)
            self.slider.setValue(round(self.share * _NOTCHES))
            self.slider.blockSignals(False)
