"""The names that a function may read of stops and vehicles, and the objects that hold their values."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

from ._inputs import Rows
from ._tables import LIMITS

Cells: TypeAlias = Mapping[str, list[list[float]] | list[str]]
"""The attributes that were asked for. Each has the numbers of every row, or else the text."""


class Problem(NamedTuple):
    """What the native module tells of the problem."""

    stops: list[tuple[str, bool, bool, list[float] | None, int, float | None]]
    """The id, whether it is a depot, whether it is a station, the coordinates, the priority and the prize."""
    vehicles: list[tuple[str, float]]
    """The id and the fixed cost."""
    is_geographic: bool
    stop_attributes: list[str]
    vehicle_attributes: list[str]
    published: list[str]

    def publishes(self, name: str) -> bool:
        """A plugin announces `load` alone, since only the problem decides whether `load_2` follows."""
        stem, _, number = name.rpartition("_")
        return name in self.published or (stem in self.published and number.isdigit())


class Reads(NamedTuple):
    """What the native module must declare and supply for a function."""

    stop_attributes: list[str]
    vehicle_attributes: list[str]
    published: list[str]
    vehicle_ids: bool
    path: bool
    legs: bool


class Objects(NamedTuple):
    """An object for each stop or vehicle. Those that hold equal values are of one kind."""

    objects: list[object]
    kinds: list[int]


class Field(NamedTuple):
    """Where the values of a name come from."""

    values: Callable[[Cells], Sequence[object]]
    """One for each row, with `None` for an empty cell."""
    attribute: str | None = None
    """The attribute that reading this name reads."""
    empty: object = None
    """What an empty cell reads as, unless that follows from the other cells."""


# Tables have these columns under other names than their attributes have.
_COLUMN_NAMES = {
    "service_time": "service",
    "setup_time": "setup",
    "release_time": "release",
    "max_length": "max_distance",
}


def stop_fields(problem: Problem, rows: Rows) -> dict[str, Field]:
    stops = problem.stops
    fields = {
        "is_depot": Field(lambda _: [stop[1] for stop in stops]),
        "is_station": Field(lambda _: [stop[2] for stop in stops]),
        "priority": Field(lambda _: [stop[4] for stop in stops]),
        "prize": Field(lambda _: [stop[5] for stop in stops], empty=0),
    }
    if any(stop[3] for stop in stops):
        across, up = ("lon", "lat") if problem.is_geographic else ("x", "y")
        fields[across] = Field(lambda _: [stop[3] and stop[3][0] for stop in stops], empty=math.nan)
        fields[up] = Field(lambda _: [stop[3] and stop[3][1] for stop in stops], empty=math.nan)
    return _fields(fields, [stop[0] for stop in stops], problem.stop_attributes, rows)


def vehicle_fields(problem: Problem, rows: Rows) -> dict[str, Field]:
    fields = {"fixed_cost": Field(lambda _: [vehicle[1] for vehicle in problem.vehicles])}
    return _fields(fields, [vehicle[0] for vehicle in problem.vehicles], problem.vehicle_attributes, rows)


def _fields(fields: dict[str, Field], ids: list[str], attributes: list[str], rows: Rows) -> dict[str, Field]:
    """A known column is read as plugins read it, in our units. The user's own keeps the values that it was given."""

    def as_given(written: str, read_as: str, is_known: bool) -> Field:
        attribute = read_as if read_as in attributes else None
        empty = math.inf if is_known and LIMITS.fullmatch(read_as) else None
        return Field(lambda _: list(map(rows.column(written).get, ids)), attribute, empty)

    for name in attributes:
        fields[name] = _of_attribute(name)
        if name in _COLUMN_NAMES:
            fields.setdefault(_COLUMN_NAMES[name], fields[name])
    if "time_window" in attributes:
        fields["earliest"] = _end_of_windows(0, empty=0)
        fields["latest"] = _end_of_windows(-1, empty=math.inf)
    for written, read_as, is_known, own_name in rows.headings:
        if not is_known or read_as not in fields:
            fields[read_as] = as_given(written, read_as, is_known)
        if own_name is not None:
            fields[own_name] = as_given(written, own_name, False)
        fields.setdefault(written, fields[own_name or read_as])
    fields["id"] = Field(lambda _: [rows.id(text) for text in ids])
    return fields


def _of_attribute(name: str) -> Field:
    def values(cells: Cells) -> Sequence[object]:
        rows: list[Any] = cells[name]
        if rows and isinstance(rows[0], str):
            return [(_words(text) if name == "skills" else text) or None for text in rows]
        if all(number.is_integer() for numbers in rows for number in numbers):
            rows = [[int(number) for number in numbers] for numbers in rows]
        if name == "skills" or any(len(numbers) > 1 for numbers in rows):
            return [tuple(numbers) or None for numbers in rows]
        return [numbers[0] if numbers else None for numbers in rows]

    return Field(values, name, math.inf if LIMITS.fullmatch(name) else None)


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.translate(str.maketrans(",;|", "   ")).split())


def _end_of_windows(index: int, empty: float) -> Field:
    return Field(lambda cells: [row[index] if row else None for row in cells["time_window"]], "time_window", empty)


def objects(make: type, ids: Iterable[str], fields: Mapping[str, Field], cells: Cells) -> Objects:
    """Instances of `make` that hold these fields."""
    columns = {name: field.values(cells) for name, field in fields.items()}
    empties = {name: _empty(columns[name]) if field.empty is None else field.empty for name, field in fields.items()}
    made = Objects([], [])
    kinds: dict[object, int] = {}
    for row, text in enumerate(ids):
        held = {name: values[row] for name, values in columns.items()}
        made.kinds.append(kinds.setdefault(tuple(map(_identity, held.values())), len(kinds)))
        empty = frozenset(name for name, value in held.items() if value is None)
        subject = make()
        subject.__dict__ = (
            held | {name: empties[name] for name in empty} | {"_row": row, "_text": text, "_empty": empty}
        )
        made.objects.append(subject)
    return made


def _empty(values: Sequence[object]) -> object:
    """What an empty cell reads as among these values, so that a sum or a comparison works on every row."""
    given = [value for value in values if value is not None]
    for kind, empty in ((bool, False), (Real, 0), (str, ""), ((tuple, list, set, frozenset), ())):
        if all(isinstance(value, kind) for value in given):
            return empty if given else 0
    return None


def _identity(value: object) -> object:
    """It is equal for two values only if no function could tell them apart."""
    if isinstance(value, tuple | list):
        return (type(value), *map(_identity, value))
    return (type(value), value) if isinstance(value, str | int | float | None) else id(value)
