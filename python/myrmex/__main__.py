"""The command `myrmex`, which is also `python -m myrmex`."""

import os
import signal
import sys

from . import _native


def main() -> int:
    """Run the program, and return its exit code."""
    # The program's own handler would call Python's, which would raise once the plan is written.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _fill_closed_streams()
    name, *arguments = sys.argv
    own_arguments = sys.orig_argv[1 : len(sys.orig_argv) - len(arguments)]
    return _native.command(["myrmex" if name == __file__ else name, *arguments], sys.executable, own_arguments)


def _fill_closed_streams() -> None:
    """A Rust program does so as it starts, or else the first file that it opens would get what it prints."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


if __name__ == "__main__":
    sys.exit(main())
