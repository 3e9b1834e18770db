"""What a rule or a factor is shown, and what a rule may answer.

These classes are for type annotations and for reference. Myrmex makes the objects, and they must not be changed.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

__all__ = ["Plan", "Route", "Stop", "Vehicle", "Verdict"]


class Verdict(NamedTuple):
    """A rule's answer, where `True` or `False` does not say enough."""

    allowed: bool
    """Whether the route, or the plan, keeps the rule."""
    cost: float = 0.0
    """What it costs on top of its travel."""
    reason: str = ""
    """Why it is not allowed, in words that follow "the route", such as "carries 3 fridges"."""
    incomplete: bool = False
    """Whether more stops may mend a route that is not allowed."""

    def __bool__(self) -> bool:
        return bool(self.allowed)


class _Subject:
    """An object that holds only what its function is known to read."""

    def _missing(self, name: str) -> Any:
        raise AttributeError(name)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._missing(name)


class _Row(_Subject):
    id: Any
    """The id as it was given. A stop or a vehicle also equals its id."""
    _text: str
    _empty: frozenset[str]

    def __getitem__(self, name: str) -> Any:
        """The attribute of that name, which may be a heading such as `Weight (kg)`."""
        try:
            return self.__dict__[name] if name in self.__dict__ else self._missing(name)
        except AttributeError as error:
            raise KeyError(*error.args) from None

    def get(self, name: str, default: Any = None) -> Any:
        """The attribute of that name, or `default` if this row's cell is empty or there is no such column."""
        try:
            value = self[name]
        except KeyError:
            return default
        return default if name in self._empty else value

    def __eq__(self, other: object) -> bool:
        return bool(self.id == (other.id if isinstance(other, _Row) else other))

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._text}>"


class Stop(_Row):
    """A stop on a route. Its columns are its attributes, and so are published values such as `arrival` and `load`."""

    is_depot: bool
    """True for a route's start and end, and for a reload."""
    is_station: bool
    """True for a stop that any vehicle may visit any number of times, such as a charger."""


class Vehicle(_Row):
    """A route's vehicle. Its columns are its attributes."""


class Route(_Subject):
    """One vehicle's way from its start to its end."""

    stops: tuple[Stop, ...]
    """The stops that it serves, in order, of which there is at least one. No depot is among them."""
    vehicle: Vehicle
    """Who drives it."""
    path: tuple[Stop, ...]
    """The start, the stops and reloads, and the end."""
    distance: float
    """The length of all its legs."""
    driving_time: float
    """The usual time of all its legs."""

    @property
    def duration(self) -> float:
        """The time from leaving the start to arriving at the end."""
        return float(self.path[-1].arrival - self.path[0].departure)

    def __repr__(self) -> str:
        return f"<Route of {self.vehicle._text}: {', '.join(stop._text for stop in self.stops)}>"


@dataclass(frozen=True, slots=True)
class Plan:
    """What a rule of the whole plan is shown."""

    routes: tuple[Route, ...]
    """The routes that have stops, in no particular order. There may be none."""
