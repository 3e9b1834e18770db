"""Frames, rows and columns in memory, as lists of plain values."""

import math
import re
import sys
from array import array
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, Literal, TypeAlias

from . import _native
from ._cells import PLAIN, SIMPLE, encoded, plain
from ._errors import InputError

Columns: TypeAlias = dict[str, list[Any]]
"""The cells by heading. A missing value is `None` or NaN."""

LIMITS = re.compile(r"(capacity|latest)(_\w+)?|max_(distance|length|duration|driving_time|stops|ride_time)")
"""The columns and attributes in which an empty cell means that there is no limit."""


def fault(source: str, cause: object, row: int | None = None, column: str | None = None) -> InputError:
    """An error in the argument `source`."""
    place = source + ("" if row is None else f", row {row}") + ("" if column is None else f", column `{column}`")
    error = InputError(f"{place}: {cause}")
    error.source, error.row, error.column = source, row, column
    return error


def frame_library(given: object) -> Literal["pandas", "polars"] | None:
    """Whose frame this is. A library that nobody has imported cannot have made it."""
    if (pandas := sys.modules.get("pandas")) and isinstance(given, pandas.DataFrame):
        return "pandas"
    if (polars := sys.modules.get("polars")) and isinstance(given, polars.DataFrame | polars.LazyFrame):
        return "polars"
    return None


def columns_of(name: str, given: Any) -> Columns:
    """The columns of the argument `name`."""
    columns: Columns = {}
    for key, cells in _headed(name, given):
        heading = str(key).strip()
        if heading in columns:
            raise fault(name, "two columns have this heading: rename one", column=heading)
        if isinstance(cells, str | bytes | Mapping | AbstractSet) or not isinstance(cells, Iterable):
            raise fault(name, f"expected a list of cells, found {type(cells).__name__}", column=heading)
        columns[heading] = listed(cells)
        if LIMITS.fullmatch(heading.lower()):
            columns[heading] = [None if cell == math.inf else cell for cell in columns[heading]]
    return columns


def listed(cells: Any) -> list[Any]:
    """A series, an array or any other iterable as a list of plain values."""
    if hasattr(getattr(cells, "array", None), "to_pydatetime"):
        # The standard library's datetimes are made and read several times as fast as pandas' own.
        values = cells.array.to_pydatetime().tolist()
    elif hasattr(cells, "to_list"):
        kind = str(cells.dtype).lower()
        values = cells.to_list()
        if kind in ("float32", "float[pyarrow]"):
            values = [_shortened(plain(value)) for value in values]
    else:
        values = cells.tolist() if getattr(getattr(cells, "dtype", None), "char", "O") in "?dilqU" else list(cells)
    return list(values if PLAIN.issuperset(map(type, values)) else map(plain, values))


def document(name: str, columns: Columns) -> _native.Document:
    """The table for the library."""
    return _native.Document.table(name, ((key, encoded_column(name, key, cells)) for key, cells in columns.items()))


def encoded_column(name: str, heading: str | None, cells: list[Any]) -> list[object]:
    """The cells for the native layer."""
    if SIMPLE.issuperset(map(type, cells)):
        return cells
    done: list[object] = []
    try:
        for cell in cells:
            done.append(encoded(cell))
    except TypeError as cause:
        raise fault(name, cause, len(done), heading) from None
    return done


def _headed(name: str, given: Any) -> Iterable[tuple[object, Any]]:
    library = frame_library(given)
    if library == "pandas":
        levels = [level for level in given.index.names if level is not None and level not in given.columns]
        return [*((level, given.index.get_level_values(level)) for level in levels), *given.items()]
    if library == "polars":
        return [(series.name, series) for series in given.lazy().collect().get_columns()]
    if hasattr(given, "to_pydict"):
        given = given.to_pydict()
    if isinstance(given, Mapping):
        return given.items()
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        expected = "a data frame, a list of dicts, a dict of columns or a path"
        raise fault(name, f"expected {expected}, found {type(given).__name__}")
    rows = list(given)
    keys: dict[object, object] = {}
    for position, row in enumerate(rows):
        if type(row) is not dict and not isinstance(row, Mapping):
            raise fault(name, f"expected a dict, found {type(row).__name__}", position)
        keys.update(row)
    return [(key, [row.get(key) for row in rows]) for key in keys]


def _shortened(number: float | None) -> float | None:
    """A float32 with the fewest digits that stand for it, since the further ones are noise."""
    if number is None or number.is_integer():
        return number
    for digits in (".6g", ".7g", ".8g"):
        short = float(format(number, digits))
        if array("f", [short])[0] == number:
            return short
    return float(format(number, ".9g"))
