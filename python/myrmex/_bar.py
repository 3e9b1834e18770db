"""The progress bar, in a terminal or in a notebook."""

from ._progress import Progress


class Bar:
    """`wanted` is the keyword `progress`: with `None`, there is a bar only where a person is watching."""

    def __init__(self, wanted: bool | None) -> None:
        self._wanted = wanted

    def show(self, progress: Progress) -> None:
        """It is called about ten times a second, on the thread that called `solve`."""

    def close(self) -> None:
        """It is called once, however the run ends."""
