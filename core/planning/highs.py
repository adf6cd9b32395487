"""The one way to make and run a model of HiGHS, the solver of linear and mixed-integer programmes (MIPs)."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import highspy
import numpy as np

from routescope.core.monitor import Monitor

Status = highspy.HighsModelStatus

_DEFAULTS = {"output_flag": False, "threads": 1, "presolve": "off"}  # presolve outlasts our searches
_SMALL_NONZEROS = 20_000  # HiGHS stops such a MIP sooner than a process would start
_POLL_S = 0.02
_CHILD = "from routescope.core.planning.highs import _serve; _serve()"
_LP_FIELDS = (
    *("num_col_", "num_row_", "offset_", "sense_", "integrality_"),
    *("col_cost_", "col_lower_", "col_upper_", "row_lower_", "row_upper_"),
)
_MATRIX_FIELDS = ("format_", "num_col_", "num_row_", "start_", "index_", "value_")


class Progress(NamedTuple):
    """News from a MIP."""

    values: np.ndarray | None  # of the columns, in a better solution
    bound: float  # no solution costs less; it may be infinite
    proven: bool = False  # the search is complete: there is no better solution than the last, if any


def new_model(**options: Any) -> highspy.Highs:
    """An empty model that prints nothing and uses one thread. `options` are HiGHS's own."""
    model = highspy.Highs()
    for name, value in (_DEFAULTS | options).items():
        model.setOptionValue(name, value)
    return model


def run_model(model: highspy.Highs) -> Status:
    """Solve on this thread. Nothing interrupts it, so give a large model an iteration limit."""
    # HiGHS keeps a scheduler for each thread. It refuses to run under one of another size, and on Windows a
    # thread that ends with one can deadlock.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        model.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    return model.getModelStatus()


def solve_mip(
    model: highspy.Highs, monitor: Monitor, start: np.ndarray | None = None, **options: Any
) -> Generator[Progress, None, None]:
    """Solve a copy of a model that has integer columns, and yield each better solution and bound.

    It ends when the search does, or when the monitor says stop. `start` is a known solution, and `options`
    are HiGHS's own: those set on `model` are not copied. Inside a long LP, HiGHS heeds neither its time
    limit nor an interrupt, so a large model is solved in a child process, which is killed.
    """
    lp = model.getLp()
    job = (
        {name: getattr(lp, name) for name in _LP_FIELDS},
        {name: getattr(lp.a_matrix_, name) for name in _MATRIX_FIELDS},
        start,
        {"mip_rel_gap": 0.0} | options,
    )
    news: SimpleQueue[Progress | None] = SimpleQueue()
    stop, child = threading.Event(), None
    if model.getNumNz() > _SMALL_NONZEROS:
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _CHILD],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def work() -> None:
        try:
            _relay(child, job, news.put) if child else _search(job, news.put, stop)
        finally:
            news.put(None)

    worker = threading.Thread(target=work)
    worker.start()
    try:
        while not (monitor.should_stop and news.empty()):
            with suppress(Empty):
                if (progress := news.get(timeout=_POLL_S)) is None:
                    return
                yield progress
    finally:
        stop.set()
        if child:
            child.kill()
        worker.join()


def _search(job: tuple[Any, ...], tell: Callable[[Progress], object], stop: threading.Event) -> None:
    fields, matrix, start, options = job
    lp, model, bound = highspy.HighsLp(), new_model(**options), -np.inf
    for target, values in ((lp, fields), (lp.a_matrix_, matrix)):
        for name, value in values.items():
            setattr(target, name, value)
    model.passModel(lp)
    if start is not None:
        model.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    def poll(event: Any) -> None:
        nonlocal bound
        if event.data_out.mip_dual_bound > bound:
            bound = event.data_out.mip_dual_bound
            tell(Progress(None, bound))
        event.interrupt(stop.is_set())

    model.cbMipInterrupt.subscribe(poll)
    model.cbMipImprovingSolution.subscribe(
        lambda event: tell(Progress(np.array(event.data_out.mip_solution), bound))
    )
    proven = run_model(model) in (Status.kOptimal, Status.kInfeasible, Status.kObjectiveBound)
    if (solution := model.getSolution()).value_valid:
        tell(Progress(np.array(solution.col_value), model.getInfo().mip_dual_bound, proven))
    else:
        tell(Progress(None, bound, proven))


def _relay(child: "subprocess.Popen[bytes]", job: object, tell: Callable[[Progress], object]) -> None:
    assert child.stdin and child.stdout
    with suppress(OSError, EOFError, pickle.UnpicklingError), child:
        pickle.dump(job, child.stdin)
        child.stdin.flush()
        while True:
            tell(pickle.load(child.stdout))


def _serve() -> None:
    """The child process. Its input closes when its parent dies, and then it ends too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    job = pickle.load(sys.stdin.buffer)

    def tell(progress: Progress) -> None:
        pickle.dump(progress, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    _search(job, tell, threading.Event())
    os._exit(0)
