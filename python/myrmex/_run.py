"""Follows a run from Python's own thread, where signals, the progress bar and the callback belong."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from time import monotonic

from . import _native
from ._bar import Bar
from ._errors import InputError, Interrupted
from ._functions import Function, Unforeseen
from ._plan import Plan
from ._progress import Progress

_TICK = 0.1
"""The seconds between two looks at the run."""
_MOMENT = 0.5
"""The seconds that a run gets to end, where nothing more is to be had from it."""


class Follower:
    """One call of `solve` or `check`."""

    def __init__(
        self,
        solver: _native.Solver,
        functions: Sequence[Function],
        make_plan: Callable[[_native.Plan], Plan],
        bar: Bar,
        on_progress: Callable[[Progress], object] | None,
    ) -> None:
        self._solver = solver
        self._functions = functions
        self._make_plan = make_plan
        self._bar = bar
        self._on_progress = on_progress
        self._reported: Progress | None = None

    def finish(self, plan: _native.Document | None, seconds: float | None) -> Plan:
        """Judge `plan`, or else search. If the run has to start again, it gets what is left of `seconds`."""
        started = monotonic()
        try:
            while (found := self._attempt(plan)) is None:
                if seconds is not None and self._reported is not None:
                    self._solver.set("time", repr(max(0.0, seconds - (monotonic() - started))))
            return found
        finally:
            for function in self._functions:
                function.has_ended = True
            self._bar.close()

    def _attempt(self, plan: _native.Document | None) -> Plan | None:
        """It gives `None` if the functions must be given other objects."""
        for function in self._functions:
            function.must_restart = False
        run = self._solver.start(plan, list(self._functions), self._on_progress is not None)
        found = None
        try:
            while (found := run.wait(_TICK)) is None and not self._must_restart():
                self._report(run)
            if found is None or self._must_restart():
                return None
            self._report(run, found)
            return self._make_plan(found)
        except KeyboardInterrupt:
            interrupted = Interrupted()
            found = found or self._best_so_far(run)
            interrupted.plan = None if found is None or self._must_restart() else self._make_plan(found)
            raise interrupted from None
        except InputError:
            had_guessed = [function.forget_guessed_values() for function in self._functions]
            if any(had_guessed) and run.progress() is None:
                return None
            raise
        except (Unforeseen, Exception):
            if self._must_restart():
                return None
            raise
        finally:
            run.abandon(_MOMENT)

    def _must_restart(self) -> bool:
        return any(function.must_restart for function in self._functions)

    def _report(self, run: _native.Run, found: _native.Plan | None = None) -> None:
        def best_plan() -> Plan | None:
            best = found or run.best_plan()
            return best and self._make_plan(best)

        figures = run.progress()
        progress = figures and Progress(*figures, run.stop, best_plan)
        if progress is not None and progress != self._reported:
            self._reported = progress
            self._bar.show(progress)
            if self._on_progress is not None:
                self._on_progress(progress)

    def _best_so_far(self, run: _native.Run) -> _native.Plan | None:
        """A search that has a plan is waited for, until a second Ctrl-C. One that has none yet gets only a moment."""
        run.stop()
        with suppress(KeyboardInterrupt, Unforeseen, Exception):
            while (found := run.wait(_MOMENT)) is None and run.progress() is not None:
                pass
            return found
        return None
