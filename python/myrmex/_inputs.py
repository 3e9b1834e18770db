"""Stops, vehicles and matrices, as the user has them."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timezone
from decimal import Decimal
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _matrices, _native, _tables
from ._cells import plain
from ._errors import Error, InputError
from ._tables import Columns, fault

Id: TypeAlias = Any
"""The id of a stop or a vehicle, as the user gave it."""
TableLike: TypeAlias = Any
MatrixLike: TypeAlias = Any

_FIRST_ROW = 2
"""The library numbers rows as a spreadsheet does, where the headings are row 1."""
_TIME_COLUMN = re.compile(r"(break_)?(earliest|latest)(_\d+)?|time_window|release")
_DIMENSION = re.compile(r"(demand|pickup|capacity)_(\d+)")


class Heading(NamedTuple):
    """A column of a table in memory."""

    written: str
    read_as: str
    is_known: bool
    own_name: str | None
    """The name that a guessed or mapped column keeps beside ours."""


@dataclass
class Rows:
    """The stops or the vehicles. Those of a file have no headings here, and their ids are text."""

    headings: list[Heading] = field(default_factory=list)
    _columns: Columns = field(default_factory=dict)
    _ids: dict[str, Id] = field(default_factory=dict)
    _texts: list[str] = field(default_factory=list)
    _written: dict[str, str] = field(default_factory=dict)
    """The user's heading, by each name that a message may have for the column."""

    def id(self, text: str) -> Id:
        """The id as the user gave it: an `int` if it was one, as in a VROOM request. It takes constant time."""
        return self._ids.get(text, text)

    def column(self, written: str) -> Mapping[str, object]:
        """A column's cells as plain Python values, by the text of the row's id. Empty cells are left out."""
        cells = zip(self._texts, self._columns.get(written, ()), strict=False)
        return {text: cell for text, cell in cells if plain(cell) not in (None, "")}


class Inputs:
    """A problem that has been handed to the library."""

    def __init__(
        self,
        stops: TableLike,
        vehicles: TableLike | None,
        matrix: MatrixLike | None,
        matrices: Mapping[str, MatrixLike] | None,
    ) -> None:
        self._rows = {"stops": Rows(), "vehicles": Rows()}
        self._in_memory: set[str] = set()
        """The names of the tables whose rows count from 0."""
        self.solver = _native.Solver(self._request(stops) if _is_request(stops) else self._table("stops", stops))
        if vehicles is not None:
            self.solver.vehicles(self._table("vehicles", vehicles))
        if matrix is not None:
            self.solver.matrix(self._matrix("matrix", matrix))
        if not isinstance(matrices, Mapping | None):
            raise fault("matrices", f"expected a dict of matrices by name, found {type(matrices).__name__}")
        for name, named in (matrices or {}).items():
            self.solver.named_matrix(str(name), self._matrix(f"matrices.{name}", named))
        self.frames: Literal["pandas", "polars"] | None = _tables.frame_library(stops)
        """The library whose frame the stops were."""

    def rows(self) -> tuple[Rows, Rows]:
        """The stops and the vehicles. It is called once all settings are applied, since they bear on the columns."""
        if self._in_memory & self._rows.keys():
            for (name, rows), reading in zip(self._rows.items(), self.solver.columns(), strict=True):
                if reading and name in self._in_memory:
                    _learn(name, rows, *reading)
        return self._rows["stops"], self._rows["vehicles"]

    def midnight(self, day: date) -> datetime:
        """The moment that the time 0 stands for, in the user's time zone if their times had one."""
        for rows in self._rows.values():
            for written, read_as, is_known, _ in rows.headings:
                if is_known and _TIME_COLUMN.fullmatch(read_as):
                    for moment in _moments(rows._columns[written]):
                        # The library counts in the first offset, also where the zone has another at midnight.
                        if (offset := moment.utcoffset()) is not None:
                            return datetime.combine(day, time(), timezone(offset)).astimezone(moment.tzinfo)
        return datetime.combine(day, time())

    def reworded(self, message: str) -> str:
        """A warning, with the rows of tables in memory counted from 0."""
        source = re.split("[,:]", message, maxsplit=1)[0]

        def renumbered(found: re.Match[str]) -> str:
            if found["line"] and found["table"] in self._in_memory:
                return f"{found['table']}, row {int(found['line']) - _FIRST_ROW}"
            # A row in brackets follows a stop's id, whichever file the message is about.
            if found["row"] and ("stops" if found["before"] == "(" else source) in self._in_memory:
                row = int(found["row"]) - _FIRST_ROW
                return f"{found['before']}row {row}" if row >= 0 else ""
            return found[0]

        places = r"`[^`]*`|(?<!\S)(?P<table>[\w.]+):(?P<line>\d+)(?=: )|(?P<before>, | |\()row (?P<row>\d+)"
        # Where a message names a flag of the command, the keyword of that name is meant.
        return re.sub(r"`[^`]*`|(?<!\S)--([a-z]+)\b(?!-)", _as_keyword, re.sub(places, renumbered, message))

    def locate(self, error: Error) -> None:
        """Reword an error that the library raised, and fill in where it is."""
        message = str(error)
        if isinstance(error, InputError):
            if error.source is not None:
                return
            if location := _native.Document.location(message):
                error.source, error.row, error.column = location
                if error.source in self._in_memory:
                    error.row = location[1] - _FIRST_ROW if location[1] >= _FIRST_ROW else None
                if error.column is not None and (rows := self._rows.get(location[0])):
                    error.column = rows._written.get(error.column, error.column)
            elif (source := message.partition(": ")[0]) in {"matrix", *self._rows, *self._in_memory}:
                error.source = source
        error.args = (self.reworded(message),)

    def _table(self, name: str, given: TableLike) -> _native.Document:
        if isinstance(given, str | os.PathLike):
            return _native.Document.file(given)
        self._in_memory.add(name)
        self._rows[name]._columns = _tables.columns_of(name, given)
        return _tables.document(name, self._rows[name]._columns)

    def _matrix(self, name: str, given: MatrixLike) -> _native.Document:
        if not isinstance(given, str | os.PathLike):
            self._in_memory.add(name)
        return _matrices.document(name, given)

    def _request(self, request: Mapping[str, Any]) -> _native.Document:
        try:
            content = json.dumps(request, default=_for_json, allow_nan=False)
        except (TypeError, ValueError) as cause:
            raise fault("stops", f"the VROOM request cannot be written as JSON: {cause}") from None
        self._rows = {name: _Numbered() for name in self._rows}
        return _native.Document.content("request", content.encode())


def _as_keyword(found: re.Match[str]) -> str:
    return f"`{found[1]}=`" if found[1] else found[0]


class _Numbered(Rows):
    """The tasks or the vehicles of a VROOM request, whose ids are integers."""

    def id(self, text: str) -> Id:
        return int(text) if text.isdecimal() else text


def _is_request(given: object) -> bool:
    return isinstance(given, Mapping) and "id" not in given and bool({"jobs", "shipments", "vehicles"} & given.keys())


def _for_json(value: Any) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if getattr(getattr(value, "dtype", None), "kind", "O") in "biu":
        return value.tolist()
    if (simpler := plain(value)) is value:
        raise TypeError(f"it holds a {type(value).__name__}")
    return simpler


def _learn(
    name: str,
    rows: Rows,
    columns: list[tuple[str, str, bool, str | None, str | None]],
    id_column: int | None,
    made_ids: list[tuple[int, str]],
) -> None:
    """Notes how the library reads each column."""
    rows.headings = [Heading(*column[:4]) for column in columns if column[0] in rows._columns]
    unmatched = rows._columns.keys() - {heading.written for heading in rows.headings}
    for written, read_as, _, _, attribute in columns:
        # A column with lists of loads is read as one column for each dimension.
        if written not in rows._columns and (load := _DIMENSION.fullmatch(written)):
            written = next((heading for heading in unmatched if heading.lower() == load[1]), written)
        rows._written.update(dict.fromkeys((read_as, attribute or read_as), written))
    rows._written.update(
        (heading if len(heading) <= 40 else f"{heading[:40]}...", heading) for heading in rows._columns
    )
    if id_column is not None and (ids := rows._columns.get(heading := columns[id_column][0])):
        rows._texts = _native.Document.id_texts(_tables.encoded_column(name, heading, ids))
        whole = (int(id) if type(id) is float and id.is_integer() else id for id in ids)
        rows._ids = dict(zip(rows._texts, whole, strict=True))
    elif made_ids:
        rows._texts = [""] * max(map(len, rows._columns.values()))
    for row, text in made_ids:
        rows._texts[row - _FIRST_ROW] = text


def _moments(cells: list[Any]) -> Iterator[datetime]:
    for cell in cells:
        if isinstance(cell, list):
            yield from _moments(cell)
        elif isinstance(cell, datetime):
            yield cell
        elif isinstance(cell, str) and (found := re.search(r"\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d:\d\d)", cell)):
            with suppress(ValueError):
                yield datetime.fromisoformat(found[0])
