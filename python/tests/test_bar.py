"""The progress bar in a terminal."""

import io
import os
import pty
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

import myrmex

STOPS = [{"id": "depot", "x": 0, "y": 0}, {"id": "bakery", "x": 3, "y": 4}]


def on_terminal(keywords="", columns=80, encoding="utf-8"):
    """What a solve writes to a terminal, cut at each return to the line's start."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, columns))
    code = f"import myrmex; myrmex.solve({STOPS}, time=0.3, {keywords})"
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    written = b""
    with subprocess.Popen([sys.executable, "-c", code], stderr=theirs, env=environment) as process:
        os.close(theirs)
        with suppress(OSError):
            while more := os.read(ours, 4096):
                written += more
    os.close(ours)
    assert process.returncode == 0, written
    return written.decode(encoding).split("\r")


@pytest.mark.usefixtures("same_package")
@pytest.mark.parametrize(("encoding", "glyphs"), [("utf-8", "█░"), ("ascii", "#-")])
def test_a_terminal_gets_one_line_that_is_cleared(encoding, glyphs):
    *_, last, blank, rest = lines = on_terminal(encoding=encoding)
    assert set(last[:24]) <= set(glyphs) and "best 10, 1 vehicle" in last
    assert (blank, rest) == (" " * len(last.rstrip()), "")
    assert "\n" not in "".join(lines)


@pytest.mark.usefixtures("same_package")
def test_the_line_fits_a_narrow_terminal():
    assert max(map(len, on_terminal(columns=20))) == 19


@pytest.mark.usefixtures("same_package")
def test_the_bar_can_be_turned_off():
    assert on_terminal("progress=False") == [""]


@pytest.mark.parametrize("wanted", [None, True])
def test_a_file_gets_a_bar_only_if_asked(capsys, wanted):
    myrmex.solve(STOPS, time=0.2, progress=wanted)
    out, err = capsys.readouterr()
    assert (out, "best 10" in err) == ("", bool(wanted))


@pytest.mark.parametrize("wanted", [None, True])
def test_a_closed_or_missing_stream_does_not_cost_the_plan(monkeypatch, wanted):
    closed = io.StringIO()
    closed.close()
    for stream in (closed, None):
        monkeypatch.setattr(sys, "stderr", stream)
        assert myrmex.solve(STOPS, time=0.2, progress=wanted).cost == 10
