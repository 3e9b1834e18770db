import os
import random
from pathlib import Path

import pytest

import myrmex


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def town():
    """Makes a depot and so many stops, with these further columns, each a function of a random generator."""

    def make(count, seed=1, **columns):
        dice = random.Random(seed)
        stops = [{"id": "depot", "x": 50, "y": 50}]
        for number in range(1, count + 1):
            own = {name: draw(dice) for name, draw in columns.items()}
            stops.append({"id": number, "x": dice.randrange(100), "y": dice.randrange(100), **own})
        return stops

    return make


@pytest.fixture
def same_package(monkeypatch):
    """Lets other processes import the package under test, from any folder."""
    monkeypatch.setenv("PYTHONPATH", str(Path(myrmex.__file__).parents[1]), prepend=os.pathsep)
