"""A plan as a table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._plan import Plan, Route, Stop

_TIMES = ("arrival", "start", "departure")


def rows(plan: Plan) -> list[dict[str, Any]]:
    """Every row has every column. Times are dates and times if the problem had dates."""
    given = _given_cells(plan)
    columns = _columns(given)
    table = [{name: row.get(name) for name in columns} for row in given]
    for name in _TIMES if plan.midnight else ():
        for row in table:
            if (minutes := row.get(name)) is not None:
                row[name] = plan.moment(minutes) if math.isfinite(minutes) else None
    return table


def frame(plan: Plan, library: str | None) -> Any:
    library = library or next((name for name in ("pandas", "polars") if find_spec(name)), None)
    if library is None:
        raise ImportError("`to_frame` needs pandas or polars; `to_dicts` gives the same rows without them")
    if library not in ("pandas", "polars"):
        raise ValueError(f"expected the library 'pandas' or 'polars', found {library!r}")
    module, table = import_module(library), rows(plan)
    columns = {name: [row[name] for row in table] for name in (table[0] if table else _columns([]))}
    for name, cells in columns.items():
        kinds = {type(cell) for cell in cells if cell is not None}
        if library == "pandas" and kinds == {int}:
            # Empty cells would otherwise turn whole numbers into floats.
            columns[name] = module.array(cells)
        elif library == "polars" and len(kinds) > 1:
            columns[name] = [None if cell is None else str(cell) for cell in cells]
    return module.DataFrame(columns)


def _columns(given: list[dict[str, Any]]) -> list[str]:
    first, last = ["route", "vehicle", "copy", "type", "id"], ["distance", "reason"]
    values = dict.fromkeys(name for row in given for name in row)
    return [*first, *(name for name in values if name not in first + last), *last]


def _given_cells(plan: Plan) -> list[dict[str, Any]]:
    given = [
        row | {"route": number, "vehicle": route.vehicle, "copy": route.copy}
        for number, route in enumerate(plan.routes, start=1)
        for row in _rows_of(route)
    ]
    return given + [
        {"type": "left out", "id": it.id, "reason": it.reason, **_amount(it.amount)} for it in plan.left_out
    ]


def _rows_of(route: Route) -> Iterator[dict[str, Any]]:
    visits: list[tuple[str, Stop | None]] = [
        ("start", route.start),
        *(("reload" if stop.is_depot else "station" if stop.is_station else "stop", stop) for stop in route.stops),
        ("end", route.end),
    ]
    for position, (kind, stop) in enumerate(visits):
        if stop is not None:
            yield {**stop.values, **_amount(stop.amount), "type": kind, "id": stop.id, "distance": stop.distance}
        for event in route.events:
            if event.after == position:
                yield {"type": event.name, "start": event.start, "departure": event.end}


def _amount(amount: float | None) -> dict[str, float]:
    return {} if amount is None else {"amount": amount}
