"""The state of a running search."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ._plan import Plan


@dataclass(frozen=True)
class Progress:
    """What `on_progress` is called with: the state of the search, and the figures of its best plan so far."""

    seed: int
    """It tells several runs apart."""
    elapsed: float
    """The seconds since the run started."""
    fraction: float
    """The share of the run's budget that is spent, from 0 to 1."""
    ants: int
    """The ants that have run."""
    cost: float
    """With the rules' costs and the prizes that are missed."""
    vehicles: int
    """The vehicles that are used."""
    left_out: int
    """The required stops that are left out."""
    _stop: Callable[[], None] = field(default=lambda: None, repr=False, compare=False)
    _best_plan: Callable[[], Plan | None] = field(default=lambda: None, repr=False, compare=False)

    def stop(self) -> None:
        """End the search, so that `solve` returns its best plan so far."""
        self._stop()

    def best_plan(self) -> Plan | None:
        """The best plan at this moment, or `None` if the search is between two runs or has since ended."""
        return self._best_plan()
