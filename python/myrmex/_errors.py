"""What can go wrong, sorted by whose fault it is."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._plan import Plan


class Error(Exception):
    """Myrmex could not do what was asked. It is raised itself when a plugin or the system fails."""

    __module__ = "myrmex"


class InputError(Error, ValueError):
    """The problem, a plan or a setting is wrong. The attributes say where, as far as that is known."""

    __module__ = "myrmex"

    source: str | None = None
    """The file's path, or the argument's name, such as `stops`."""
    row: int | None = None
    """In a table in memory, the row's position from 0. In a file, its row or line from 1."""
    column: str | None = None
    """The column's heading."""


class NoRoadError(InputError):
    """The road server has no road near a stop, or none that leads to it."""

    __module__ = "myrmex"


class RouterError(Error):
    """The road server could not be reached, or gave no usable answer."""

    __module__ = "myrmex"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the search."""

    __module__ = "myrmex"

    plan: Plan | None = None
    """The best plan so far, or `None` if the search had not made one."""


class InputWarning(UserWarning):
    """Something may not be what was meant, such as a column that no rule reads."""

    __module__ = "myrmex"
