"""The player of a recording that may still be growing."""

from PySide6.QtWidgets import QWidget

from routescope.core.recordings.recording import Recording
from routescope.gui.shell.player import Animation, Player
from routescope.gui.viewer.live.canvas import LiveCanvas
from routescope.gui.widgets.basics import row, tool_button

_FRAME_S = 0.3
_LONGEST_S = 20.0


class Timeline(QWidget):
    """It follows the program until the user moves to a frame, and again once the last is reached."""

    def __init__(self, recording: Recording, canvas: LiveCanvas) -> None:
        super().__init__()
        self._recording, self._canvas = recording, canvas
        self._known = 0, 0  # the frames and the last position, when the player was loaded
        self.is_following = self.is_running = True
        self._is_loading = False
        self.player = Player()
        self.live_button = tool_button("Pause", self._toggle_following, kind="link")
        self.setLayout(layout := row(self.player, self.live_button, margins=(0, 0, 10, 0)))
        layout.setStretch(0, 1)

    def catch_up(self, is_running: bool) -> None:
        recording, self.is_running = self._recording, is_running
        if (now := (recording.frame_count, recording.latest)) != self._known:
            last, self._known = max(self._known[0] - 1, 0), now
            frames = max(now[0] - 1, 1)
            frame = (
                self.player.share * last
                if self.player.is_playing
                else recording.frame_at(self._canvas.position)
            )
            animation = Animation(
                min(frames * _FRAME_S, _LONGEST_S),
                self._show,
                lambda share, by: (round(share * frames) + by) / frames,
            )
            self._is_loading = True
            self.player.load(animation, 1.0 if self.is_following else frame / frames, self.player.is_playing)
            self._is_loading = False
        self.live_button.setVisible(is_running)
        self.live_button.setText("Pause" if self.is_following else "Follow live")
        self.live_button.setAccessibleName(self.live_button.text())

    def _show(self, share: float) -> str:
        count, latest = self._known
        frame = round(share * max(count - 1, 0))
        if not self._is_loading:
            self.is_following = share >= 1
        if self.is_following or not self._is_loading or self.player.is_playing:
            self._canvas.show_position(latest if self.is_following else self._recording.position_of(frame))
        return f"Frame {frame + 1:,} of {max(count, 1):,}"

    def _toggle_following(self) -> None:
        if self.is_following:
            self.is_following = False
        else:
            self.player.skip()
        self.catch_up(self.is_running)

    def toggle(self) -> None:
        """Pause what is live, or else play and pause the recording."""
        if self.is_following and self.is_running:
            self._toggle_following()
        else:
            self.player.toggle()
