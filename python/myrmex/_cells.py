"""The values in a table, from whatever library they come, as plain Python values and as the native layer takes them."""

import math
import sys
from collections.abc import Set as AbstractSet
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from numbers import Real
from typing import Any

SIMPLE = frozenset({type(None), bool, int, float, str})
"""The types that the native layer takes as they are."""
PLAIN = SIMPLE | {date, datetime, time, timedelta}
"""The types that need no converting, and hold no other values."""


def plain(value: Any) -> Any:
    """The value without the types of numpy and pandas. A missing one is `None`."""
    kind = type(value)
    if kind in PLAIN:
        return None if kind is float and math.isnan(value) else value
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
        return None
    if (numpy := sys.modules.get("numpy")) and isinstance(value, numpy.generic | numpy.ndarray):
        if value.ndim:
            return [plain(item) for item in value]
        if value.dtype.kind == "f":
            # The shortest digits of a float32 are the ones that were meant, but a whole one is exact as it is.
            return plain(float(value) if float(value).is_integer() else float(str(value)))
        if value.dtype.kind in "mM" and numpy.datetime_data(value.dtype)[0] == "ns":
            value = value.astype(f"{value.dtype.kind}8[us]")
        return plain(value.item())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, AbstractSet):
        return sorted(map(plain, value), key=str)
    return None if isinstance(value, Decimal) and value.is_nan() else value


def encoded(value: Any) -> object:
    """A plain value for the native layer. A duration is `(minutes,)`, and a time is `(date, seconds, offset)`."""
    if type(value) in SIMPLE:
        return value
    if isinstance(value, datetime):
        offset = value.utcoffset()
        ahead = None if offset is None else round(offset.total_seconds() / 60)
        return (value.year, value.month, value.day), _seconds(value), ahead
    if isinstance(value, date):
        return (value.year, value.month, value.day), None, None
    if isinstance(value, time):
        if value.tzinfo is not None:
            raise TypeError("a time with a time zone needs a date: give a datetime")
        return None, _seconds(value), None
    if isinstance(value, timedelta):
        return (value.total_seconds() / 60,)
    if isinstance(value, list):
        return [encoded(item) for item in value]
    if isinstance(value, Enum):
        return encoded(plain(value.value))
    if isinstance(value, Real | Decimal):
        number: Any = value
        return int(number) if math.isfinite(number) and number == int(number) else float(number)
    # A frame may have columns of any objects. A rule in Python gets them as they are, and the library as text.
    return str(value)


def _seconds(clock: datetime | time) -> int:
    return clock.hour * 3600 + clock.minute * 60 + clock.second + (clock.microsecond >= 500_000)
