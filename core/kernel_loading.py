"""A kernel that imports Numba only when it is first needed, and may run as plain Python until then."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import update_wrapper
from typing import Any

import numpy as np

# Items of an array. With more, loading the machine code is the quicker way; and then even compiling it.
_MOST_UNLOADED, _MOST_INTERPRETED = 50_000, 300_000
_JOBS = {"canvas": "drawing", "delivery": "deliveries", "crew": "crews"} | {
    name: name for name in ("errands", "flights", "trips", "tours")
}
_making = threading.RLock()


class _Thread(threading.local):
    interprets = False  # it is inside a kernel that runs as plain Python
    insists = False  # it is there to load the machine code


_thread = _Thread()
_is_warming = False
_are_compiled: Callable[[], bool] = bool
compiling: dict[threading.Thread, str] = {}  # the module of the kernel that each thread waits for


def awaited_kernels() -> str:
    """What is being compiled in this process, as a sentence for whoever waits; or nothing."""
    for module in list(compiling.values()):
        job = next((_JOBS[part] for part in module.split(".") if part in _JOBS), "routes")
        return f"Compiling the code for {job}. This happens only once."
    return ""


def set_warming(is_warming: bool, are_compiled: Callable[[], bool] = bool) -> None:
    """The window sets this from its start until the kernels of its first minute are loaded.

    If they `are_compiled`, a large map ends it early.
    """
    global _is_warming, _are_compiled
    _is_warming, _are_compiled = is_warming, are_compiled


def is_warming() -> bool:
    """Whether to do without machine code, where there is another way."""
    return _is_warming and not _thread.insists


@contextmanager
def insisting() -> Iterator[None]:
    """This thread gets machine code, even while others do without."""
    _thread.insists = True
    try:
        yield
    finally:
        _thread.insists = False


class Kernel:
    """Numba takes it for the dispatcher that it stands for, as it hands on all of its attributes."""

    def __init__(self, function: Callable[..., Any], is_cached: bool, **options: Any) -> None:
        update_wrapper(self, function)
        self.py_func, self.is_cached, self.options = function, is_cached, options
        self.stand_in: Callable[..., Any] | None = None
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if _thread.interprets:
            return self.py_func(*arguments, **named)
        if _is_warming and self.stand_in and not _thread.insists:
            if self.stand_in is not self.py_func:
                return self.stand_in(*arguments, **named)
            if (size := _largest(arguments)) > _MOST_UNLOADED and _are_compiled():
                set_warming(False)
            elif size <= _MOST_INTERPRETED:
                return self._interpret(arguments, named)
        return (self._dispatcher or self.dispatcher)(*arguments, **named)

    def _interpret(self, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
        _thread.interprets = True
        try:
            with np.errstate(all="ignore"):
                return self.py_func(*arguments, **named)
        finally:
            _thread.interprets = False

    @property
    def dispatcher(self) -> Any:
        with _making:
            if self._dispatcher is None:
                from routescope.core.kernel_cache import make_dispatcher

                self._dispatcher = make_dispatcher(self.py_func, self.is_cached, self.options, compiling)
        return self._dispatcher

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.dispatcher, name)


def _largest(value: Any) -> int:
    if isinstance(value, tuple):
        return max(map(_largest, value), default=0)
    return len(value) if isinstance(value, np.ndarray) and value.ndim else 0
