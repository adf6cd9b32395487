"""Lets one test worker compile a kernel while the others wait for it, and then load it from the cache."""

import sys

import pytest


@pytest.fixture(scope="session", autouse=True)
def compile_each_kernel_once():
    if sys.platform == "win32":
        yield
        return
    import fcntl

    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.dispatcher import Dispatcher

    from routescope.core.folders import cache_folder

    compile, folder = Dispatcher.compile, cache_folder("locks")

    # Under Numba's own lock a process waits for one kernel at a time, callers first, so none wait in a ring.
    @global_compiler_lock
    def compile_alone(dispatcher, signature):
        if not dispatcher.stats.cache_path or dispatcher.is_compiling:
            return compile(dispatcher, signature)
        with (folder / f"{dispatcher.__module__}.{dispatcher.__name__}").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            return compile(dispatcher, signature)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dispatcher, "compile", compile_alone)
        yield
