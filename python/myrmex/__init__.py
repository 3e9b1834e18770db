"""Myrmex plans vehicle routes, and a rule of your own is a function.

>>> import myrmex
>>> stops = [{"id": "depot", "x": 0, "y": 0}, {"id": "bakery", "x": 3, "y": 4}]
>>> myrmex.solve(stops, iterations=100).cost
10.0
"""

from . import rules
from ._errors import Error, InputError, InputWarning, Interrupted, NoRoadError, RouterError
from ._native import VERSION as __version__
from ._plan import Event, LeftOut, Plan, Route, Stop
from ._progress import Progress
from ._solve import check, solve
from .rules import Verdict

__all__ = [
    "Error",
    "Event",
    "InputError",
    "InputWarning",
    "Interrupted",
    "LeftOut",
    "NoRoadError",
    "Plan",
    "Progress",
    "Route",
    "RouterError",
    "Stop",
    "Verdict",
    "__version__",
    "check",
    "rules",
    "solve",
]
