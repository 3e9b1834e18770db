"""A plan, by the ids that the user gave."""

from __future__ import annotations

import html
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from typing import Any, Literal

from . import _frames, _native
from ._files import Files
from ._inputs import Id, Inputs, Rows


@dataclass(frozen=True)
class Stop:
    """A stop on a route. Its published values, such as `arrival` and `load`, are attributes too."""

    id: Id
    """The id as it was given. From a file, it is text."""
    is_depot: bool
    """True for a route's start and end, and for a reload."""
    is_station: bool
    """True for a stop that any vehicle may visit any number of times, such as a charger."""
    distance: float
    """The length of the leg that leads to it."""
    amount: float | None
    """How much this visit serves of a splittable stop."""
    values: Mapping[str, float] = field(hash=False)
    """What the plugins publish for it."""

    def __getattr__(self, name: str) -> float:
        values: Mapping[str, float] = self.__dict__.get("values", {})
        if name not in values:
            known = f"its values are: {', '.join(values) or 'none'}"
            is_time = name in ("arrival", "start", "departure")
            hint = 'no rule is about time, so add `plugins={"schedule": {}}` for a timetable' if is_time else known
            raise AttributeError(f"a stop has no attribute `{name}`; {hint}")
        return values[name]


@dataclass(frozen=True)
class Event:
    """Something timed between two stops, such as a break."""

    name: str
    after: int
    """How many of the route's `stops` come before it."""
    start: float
    end: float


@dataclass(frozen=True)
class Route:
    """One vehicle's part of a plan."""

    vehicle: Id
    """The id of its vehicle."""
    copy: int
    """Which of the vehicles of that id drives it, from 1."""
    cost: float
    """Its travel, its vehicle and the rules' costs."""
    distance: float
    driving_time: float
    start: Stop | None
    """Where it starts, unless that is open."""
    stops: list[Stop]
    """Without the start and the end. A depot among them is a reload."""
    end: Stop | None
    """Where it ends, unless that is open."""
    events: list[Event]


@dataclass(frozen=True)
class LeftOut:
    """A stop that a plan does not serve."""

    id: Id
    reason: str
    is_required: bool
    """False for an optional stop, whose prize is paid instead."""
    amount: float | None
    """How much of a splittable stop is left out."""


@dataclass(frozen=True, repr=False)
class Plan:
    """A plan that every rule has judged. It can be pickled, and shows as its map in a notebook."""

    cost: float
    """Travel, vehicles, the prizes that are missed, and the rules' costs."""
    costs: dict[str, float]
    """The cost by its source."""
    routes: list[Route]
    """The routes that have stops, in the order of their vehicles."""
    left_out: list[LeftOut]
    faults: list[str]
    """Every broken rule, in words."""
    warnings: list[str] = field(compare=False)
    ants: int = field(compare=False)
    """How many ants the search ran."""
    midnight: datetime | None
    """The moment from which the times count minutes, if the problem is a table with dates."""
    _frames: Literal["pandas", "polars"] | None = field(compare=False)
    _files: Files = field(compare=False)

    @staticmethod
    def _of(native: _native.Plan, inputs: Inputs, stops: Rows, vehicles: Rows) -> Plan:
        names = native.value_names()

        def stop(fields: _native._Stop) -> Stop:
            return Stop(stops.id(fields[0]), *fields[1:5], dict(zip(names, fields[5])))

        def route(fields: _native._Route) -> Route:
            start, served, end, events = fields[5:]
            visits = (start and stop(start), list(map(stop, served)), end and stop(end))
            return Route(vehicles.id(fields[0]), *fields[1:5], *visits, [Event(*event) for event in events])

        day = native.first_day()
        return Plan(
            cost=native.cost(),
            costs=dict(native.costs()),
            routes=list(map(route, native.routes())),
            left_out=[LeftOut(stops.id(fields[0]), *fields[1:]) for fields in native.left_out()],
            faults=native.faults(),
            warnings=list(map(inputs.reworded, native.warnings())),
            ants=native.ants(),
            midnight=day and inputs.midnight(date(*day)),
            _frames=inputs.frames,
            _files=Files(native),
        )

    @property
    def is_complete_and_allowed(self) -> bool:
        """No required stop is left out and no rule is broken."""
        return not self.faults and not any(stop.is_required for stop in self.left_out)

    def moment(self, minutes: float) -> datetime:
        """A time such as `stop.arrival` as a date and time to the second, in the time zone of the problem's times."""
        if self.midnight is None:
            raise ValueError("the problem has no dates, so the plan's times are only numbers")
        later = timedelta(seconds=round(minutes * 60))
        if self.midnight.tzinfo is None:
            return self.midnight + later
        return (self.midnight.astimezone(UTC) + later).astimezone(self.midnight.tzinfo)

    def to_dicts(self) -> list[dict[str, Any]]:
        """A row for each visit and each event, then one for each stop that is left out. `type` says which it is."""
        return _frames.rows(self)

    def to_frame(self, library: Literal["pandas", "polars"] | None = None) -> Any:
        """The rows of `to_dicts` as a frame: by default of the stops' own library, or else of one that is installed."""
        return _frames.frame(self, library or self._frames)

    def to_bytes(self, format: str) -> bytes:
        """The plan in an output format, such as `json`, `csv`, `xlsx`, `html`, `geojson` or `vroom`."""
        return self._files.content(format)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its extension. If that fails, an earlier file stays whole."""
        self._files.save(path)

    def __repr__(self) -> str:
        counts = f"routes={len(self.routes)}, left_out={len(self.left_out)}, faults={len(self.faults)}"
        return f"<myrmex.Plan cost={self.cost:.10g}, {counts}>"

    def _repr_html_(self) -> str:
        page = html.escape(self.to_bytes("html").decode())
        frame = 'title="The plan" sandbox="allow-scripts allow-modals" style="width: 100%; height: 640px; border: 0"'
        return f'<iframe {frame} srcdoc="{page}"></iframe>'


# A pickle names a class by its module, and must open in later releases wherever the class is defined then.
for _class in (Stop, Event, Route, LeftOut, Plan):
    _class.__module__ = "myrmex"
