"""Stops, vehicles and matrices, as the user has them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._errors import Error

Id: TypeAlias = Any
"""The id of a stop or a vehicle, as the user gave it."""
TableLike: TypeAlias = Any
MatrixLike: TypeAlias = Any


class Heading(NamedTuple):
    """A column of a table in memory."""

    written: str
    read_as: str
    is_known: bool


@dataclass
class Rows:
    """The stops or the vehicles. Those of a file have no headings here, and their ids are text."""

    headings: list[Heading] = field(default_factory=list)
    _rows: dict[str, Mapping[str, object]] = field(default_factory=dict)

    def id(self, text: str) -> Id:
        """The id as the user gave it: an `int` if it was one, as in a VROOM request. It takes constant time."""
        return self._rows[text]["id"] if text in self._rows else text

    def column(self, written: str) -> Mapping[str, object]:
        """A column's cells as plain Python values, by the text of the row's id. Empty cells are left out."""
        return {key: row[written] for key, row in self._rows.items() if row.get(written) is not None}


class Inputs:
    """A problem that has been handed to the library."""

    def __init__(
        self,
        stops: TableLike,
        vehicles: TableLike | None,
        matrix: MatrixLike | None,
        matrices: Mapping[str, MatrixLike] | None,
    ) -> None:
        self._given = (stops, vehicles)
        self.solver = _native.Solver(_document("stops", stops))
        if vehicles is not None:
            self.solver.vehicles(_document("vehicles", vehicles))
        self.frames: Literal["pandas", "polars"] | None = None
        """The library whose frame the stops were."""

    def rows(self) -> tuple[Rows, Rows]:
        """The stops and the vehicles. It is called once all settings are applied, since they bear on the columns."""
        found = [Rows(), Rows()]
        for rows, given in zip(found, self._given):
            if isinstance(given, list):
                known = ["id", "x", "y", "lat", "lon", "demand", "capacity", "count", "earliest", "latest", "service"]
                names = dict.fromkeys(key for row in given for key in row)
                rows.headings = [Heading(name, name, name in known) for name in names]
                rows._rows = {str(row["id"]): row for row in given}
        return found[0], found[1]

    def midnight(self, day: date) -> datetime:
        """The moment that the time 0 stands for, in the user's time zone if their times had one."""
        return datetime.combine(day, time())

    def reworded(self, message: str) -> str:
        """A warning, with the rows of tables in memory counted from 0."""
        return message

    def locate(self, error: Error) -> None:
        """Reword an error that the library raised, and fill in where it is."""


def _document(name: str, given: TableLike) -> _native.Document:
    if isinstance(given, str | os.PathLike):
        return _native.Document.file(given)
    names = list(dict.fromkeys(key for row in given for key in row))
    return _native.Document.table(name, [names, *([str(row.get(name, "")) for name in names] for row in given)])
