"""The progress bar, in a terminal or in a notebook."""

import os
import sys
from contextlib import suppress
from typing import Any, TextIO

from ._progress import Progress

_CELLS = 24
"""The length of a terminal's bar, where there is room."""
_USUAL_WIDTH = 80


class Bar:
    """`wanted` is the keyword `progress`: with `None`, there is a bar only where a person is watching."""

    def __init__(self, wanted: bool | None) -> None:
        self._view = _view(wanted)

    def show(self, progress: Progress) -> None:
        """It is called about ten times a second, on the thread that called `solve`."""
        if self._view is not None:
            self._view.show(progress)

    def close(self) -> None:
        """It is called once, however the run ends."""
        if self._view is not None:
            self._view.clear()


class _Line:
    """A line that is written over. It needs no escape sequence, so any terminal can show it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._length = 0

    def show(self, progress: Progress) -> None:
        room = self._room()
        words = _words(progress)
        cells = max(0, min(_CELLS, room - len(words) - 1))
        done = round(progress.fraction * cells)
        full, empty = self._glyphs()
        line = f"{full * done}{empty * (cells - done)} {words}".lstrip()
        self._write("\r" + line.ljust(self._length)[:room])
        self._length = min(len(line), room)

    def clear(self) -> None:
        if self._length:
            self._write("\r" + " " * min(self._length, self._room()) + "\r")

    def _room(self) -> int:
        """The last column stays free, because some terminals start a new line once it is filled."""
        try:
            return (os.get_terminal_size(self._stream.fileno()).columns or _USUAL_WIDTH) - 1
        except (AttributeError, OSError, ValueError):
            return _USUAL_WIDTH - 1

    def _glyphs(self) -> tuple[str, str]:
        is_unicode = (getattr(self._stream, "encoding", None) or "").lower().startswith("utf")
        return ("█", "░") if is_unicode else ("#", "-")

    def _write(self, text: str) -> None:
        # A terminal that has gone away must not cost the plan.
        with suppress(OSError, ValueError):
            self._stream.write(text)
            self._stream.flush()


class _Output:
    """An output of a notebook's cell that is replaced in place."""

    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, progress: Progress) -> None:
        words = _words(progress)
        page = f'<progress max="1" value="{progress.fraction:.3f}" aria-label="The search"></progress> {words}'
        content = {"text/html": page, "text/plain": words}
        if self._handle is None:
            self._handle = sys.modules["IPython"].display.display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)

    def clear(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/html": "", "text/plain": ""}, raw=True)


def _view(wanted: bool | None) -> _Line | _Output | None:
    if wanted is not None and not wanted:
        return None
    if _is_notebook():
        return _Output()
    return _Line(sys.stderr) if sys.stderr is not None and (wanted or _is_terminal(sys.stderr)) else None


def _is_notebook() -> bool:
    """A kernel has imported IPython already. IPython's shell in a terminal has no kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _is_terminal(stream: TextIO) -> bool:
    try:
        return stream.isatty()
    except (AttributeError, ValueError):
        return False


def _words(progress: Progress) -> str:
    vehicles = "1 vehicle" if progress.vehicles == 1 else f"{progress.vehicles} vehicles"
    missing = f", {progress.left_out} left out" if progress.left_out else ""
    return f"{progress.fraction:4.0%} {progress.elapsed:.0f}s best {round(progress.cost, 2):.12g}, {vehicles}{missing}"
