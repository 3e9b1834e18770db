"""Arrays, nested lists and frames of legs, on their way into the library's one copy."""

import math
import os
import sys
from array import array
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any

from . import _native, _tables
from ._cells import plain
from ._tables import fault, frame_library

_BLOCK_ROWS = 64
"""So many rows are converted at a time, which keeps a second copy of the whole from being made."""
_MEASURES = {"distances": 0, "distance": 0, "durations": 1, "duration": 1}
_ORIGINS = {"from", "origin", "source", "from_id", "origin_id", "source_id"}


def is_table_of_legs(given: Any) -> bool:
    """Whether this is a frame whose first column says where each leg starts."""
    return frame_library(given) is not None and any(str(first).lower() in _ORIGINS for first in given.columns[:1])


def document(name: str, given: Any) -> _native.Document:
    """The argument `name` for the library."""
    if isinstance(given, str | os.PathLike):
        return _native.Document.file(given)
    if is_table_of_legs(given):
        return _tables.document(name, _tables.columns_of(name, given))
    measures = [None if measure is None else _square(name, measure) for measure in _measures(name, given)]
    labels = [ids for ids, _ in filter(None, measures)]
    if any(ids != labels[0] for ids in labels):
        raise fault(name, "expected the same ids, in the same order, on the distances and the durations")
    distances, durations = (measure and measure[1] for measure in measures)
    return _native.Document.matrix(name, labels[0] if labels else None, distances, durations)


def _measures(name: str, given: Any) -> Sequence[Any]:
    """The distances and the durations, either of which may be `None`."""
    if isinstance(given, Mapping):
        found = {_MEASURES.get(key): value for key, value in given.items()}
        if None in found or len(found) < len(given):
            raise fault(name, f"expected the keys `distances`, `durations` or both, found {list(given)[:4]}")
        return found.get(0), found.get(1)
    is_pair = isinstance(given, tuple | list) and len(given) == 2 and any(map(_has_rows, given))
    return given if is_pair else (None, given)


def _has_rows(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return bool(given) and hasattr(given[0], "__len__") and not isinstance(given[0], str)
    return len(getattr(given, "shape", ())) == 2


def _square(name: str, given: Any) -> tuple[list[object] | None, tuple[int, Iterator[object]]]:
    """The ids if it has any, its size, and its rows in blocks."""
    ids, order = None, None
    if library := frame_library(given):
        if library == "pandas":
            ids, order = _labels(name, given)
        else:
            given = given.lazy().collect()
            if given.columns != [f"column_{index}" for index in range(given.width)]:
                ids = list(given.columns)
    elif not hasattr(given, "__array_interface__"):
        if not isinstance(given, list | tuple):
            raise fault(name, f"expected an array, a list of rows, a frame or a path, found {type(given).__name__}")
        return None, (len(given), _listed_rows(name, given))
    if len(given.shape) != 2 or given.shape[0] != given.shape[1]:
        raise fault(name, f"expected a square, found the shape {given.shape}")
    if library == "polars":
        return ids, (len(given), (_row(name, index, row) for index, row in enumerate(given.iter_rows())))
    return ids, (len(given), _blocks(name, given, order))


def _labels(name: str, frame: Any) -> tuple[list[object] | None, list[int] | None]:
    """A pandas frame's ids, and the column of each. The labels that pandas gives by default are no ids."""
    rows, columns = (_tables.encoded_column(name, None, _tables.listed(axis)) for axis in frame.axes)
    is_default = [isinstance(axis, sys.modules["pandas"].RangeIndex) and axis.start == 0 for axis in frame.axes]
    if all(is_default) or len(rows) != len(columns):
        return None, None
    of_rows, of_columns = _native.Document.id_texts(rows), _native.Document.id_texts(columns)
    if of_rows == of_columns:
        return rows, None
    if sorted(of_rows) != sorted(of_columns):
        raise fault(name, "expected the same ids in the frame's index and in its columns")
    position = {text: index for index, text in enumerate(of_columns)}
    return rows, [position[text] for text in of_rows]


def _blocks(name: str, given: Any, order: list[int] | None) -> Iterator[object]:
    numpy = sys.modules["numpy"]
    for start in range(0, len(given), _BLOCK_ROWS):
        rows = getattr(given, "iloc", given)[start : start + _BLOCK_ROWS]
        block = numpy.asarray(rows)
        if block.dtype.kind == "m":
            block = block / numpy.timedelta64(1, "m")
        elif block.dtype.kind == "O":
            block = numpy.array([_row(name, index, row) for index, row in enumerate(block, start)])
        elif block.dtype.kind not in "biuf":
            raise fault(name, f"expected numbers, found the dtype {block.dtype}")
        if hasattr(rows, "filled"):
            block = numpy.where(rows.mask, math.inf, block)
        yield numpy.require(block if order is None else block[:, order], float, "CA")


def _listed_rows(name: str, rows: Sequence[Any]) -> Iterator[object]:
    for index, row in enumerate(rows):
        if isinstance(row, str | bytes | Mapping) or not hasattr(row, "__len__") or len(row) != len(rows):
            raise fault(name, f"expected a list of {len(rows)} numbers, since there are so many rows", index)
        yield _row(name, index, row)


def _row(name: str, index: int, row: Any) -> object:
    try:
        return array("d", row)
    except (TypeError, OverflowError):
        pass
    try:
        return array("d", map(_leg, map(plain, row)))
    except (TypeError, OverflowError) as cause:
        raise fault(name, f"expected numbers, or None for no road: {cause}", index) from None


def _leg(value: Any) -> Any:
    if isinstance(value, timedelta):
        return value.total_seconds() / 60
    return math.inf if value is None else value
