"""Makes the views of a planner's inputs and plans off the GUI thread, and only when something has changed."""

from collections.abc import Callable
from functools import partial
from operator import is_
from typing import Any, NamedTuple

from routescope.core.errors import RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.gui import theme
from routescope.gui.shell.jobs import JobRunner


class Subject(NamedTuple):
    """What a view is of."""

    inputs: Any
    plan: Any
    network: Network


class Presenter:
    def __init__(
        self,
        jobs: JobRunner,
        lane: str,
        make: Callable[[Any, Any, Network, Monitor], Any],
        show: Callable[[Any], object],
        failed: Callable[[RoutescopeError], object],
    ) -> None:
        """`show` gets each view, or None when there is nothing to show."""
        self._jobs, self._lane, self._make, self._show, self._failed = jobs, lane, make, show, failed
        self.shown: Subject | None = None
        self.ordered: Subject | None = None  # the newest, whose view may still be on its way
        self._theme = theme.current()

    @property
    def plan(self) -> Any:
        """The one that shows."""
        return self.shown.plan if self.shown else None

    @property
    def is_busy(self) -> bool:
        return self._jobs.is_busy(self._lane)

    def present(self, subject: Subject, anew: bool = False) -> None:
        """A view that is being made is still shown, so that views keep coming while something is dragged."""
        is_ordered = self.ordered is not None and all(map(is_, subject, self.ordered))
        if anew or not is_ordered or self._theme is not theme.current():
            self.ordered, self._theme = subject, theme.current()
            work, done = partial(self._make, *subject), partial(self._on_view, subject)
            self._jobs.start(self._lane, work, done, self._on_failure, patient=True)

    def clear(self) -> None:
        self._jobs.drop(self._lane)
        self.ordered = None
        self._on_view(None, None)

    def _on_view(self, subject: Subject | None, view: Any) -> None:
        self.shown = subject
        self._show(view)

    def _on_failure(self, error: RoutescopeError) -> None:
        if not self.is_busy:  # else a newer view is on its way
            self._on_view(None, None)
            self._failed(error)
