"""Brings the kernels to a window that has started without them."""

import os
import subprocess
import sys
import threading
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from routescope.core import kernel_loading
from routescope.core.kernel_receipt import is_prepared
from routescope.core.monitor import Monitor
from routescope.gui.canvas.tiles import raster
from routescope.gui.shell.stage import Stage

_POLL_MS = 100
_FIRST_STAGES = 2  # of `prepare`: drawing, and routes


class Warming(QObject):
    """Another process compiles, at the lowest priority, so the window keeps its interpreter and its core."""

    _loaded = Signal()

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._compiler: subprocess.Popen[bytes] | None = None
        self._lock, self._is_stopped = threading.Lock(), False
        self._thread = threading.Thread(target=self._warm, name="warming", daemon=True)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(lambda: self._begin() if stage.canvas.is_sharp else None)
        self._loaded.connect(stage.paint_again)
        stage.map_shown.connect(self._timer.start, Qt.ConnectionType.SingleShotConnection)
        kernel_loading.set_warming(True, is_prepared)

    def _begin(self) -> None:
        """Only once the first tiles are painted, which it would slow down."""
        self._timer.stop()
        self._thread.start()

    def _warm(self) -> None:
        from routescope.core.preparing import prepare_first_route

        try:
            if not is_prepared():
                self._await_first_stages()
            if not self._is_stopped:
                with kernel_loading.insisting():
                    raster.warm_up()
                    prepare_first_route(Monitor())
        finally:
            kernel_loading.set_warming(False)
        if not self._is_stopped:
            self._loaded.emit()

    def _await_first_stages(self) -> None:
        """If the other process cannot be started, this one compiles what it needs."""
        idle = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)
        command, nothing = [sys.executable, "-P", "-m", "routescope", "prepare"], subprocess.DEVNULL
        with self._lock, suppress(OSError):
            if not self._is_stopped:
                self._compiler = subprocess.Popen(
                    command, stdin=nothing, stdout=subprocess.PIPE, stderr=nothing, creationflags=idle
                )
                if sys.platform != "win32":
                    os.setpriority(os.PRIO_PROCESS, self._compiler.pid, 19)
        if self._compiler and self._compiler.stdout:
            for _ in range(_FIRST_STAGES + 1):  # a line is printed as each stage begins
                self._compiler.stdout.readline()

    def stop(self) -> None:
        """What is compiled by now is kept, and the next start goes on from there."""
        self._timer.stop()
        with self._lock:
            self._is_stopped = True
        if self._compiler:
            self._compiler.terminate()
            self._compiler.wait()
        if self._thread.is_alive():
            self._thread.join()
        kernel_loading.set_warming(False)
