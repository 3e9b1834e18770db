"""The user's rules and factors, as the native module asks them."""

import difflib
import math
from collections.abc import Callable
from contextlib import suppress
from numbers import Real
from typing import Any, Literal, TypeAlias

from . import _reads, rules
from ._guess import names_read_by
from ._inputs import Rows
from ._reads import Cells, Field, Objects, Problem, Reads

Role: TypeAlias = Literal["rules", "plan_rules", "factors"]
Scope: TypeAlias = Literal["route", "stop", "vehicle"]

_ROUTE_NAMES = ("stops", "vehicle", "path", "distance", "driving_time")


class Unforeseen(BaseException):
    """A function reads something that its objects were not given, so the run must start again."""


class Function:
    """One rule or factor.

    The plugins must be told at the start what is read, and every name that is not read makes more routes alike.
    So the objects hold only the names that the function's code mentions, and those that it has turned out to need.
    """

    def __init__(self, role: Role, position: int, code: Callable[..., object], stops: Rows, vehicles: Rows) -> None:
        self.role = role
        self.code = code
        name = getattr(getattr(code, "func", code), "__name__", type(code).__name__)
        self._name = f"{role}[{position}]" if name == "<lambda>" else name
        self._rows = (stops, vehicles)
        mentioned = names_read_by(code)
        if "duration" in mentioned:
            mentioned |= {"path", "arrival", "departure"}
        self._guessed: dict[Scope, set[str]] = {
            "route": mentioned,
            "stop": mentioned,
            "vehicle": mentioned if "vehicle" in mentioned else set(),
        }
        self._needed: dict[Scope, set[str]] = {"route": set(), "stop": set(), "vehicle": set()}
        self._fields: dict[Scope, dict[str, Field]] = {}
        self._guessed_values: set[str] = set()
        self.must_restart = False
        """It is a flag beside the exception, because the function may catch that."""
        self.has_ended = False
        """A debugger, or a list that the function filled, may still hold its objects."""

    def forget_guessed_values(self) -> bool:
        """Stop guessing at published values, whose plugins may not suit the problem. It says whether it did guess."""
        guessed, self._guessed_values = self._guessed_values, set()
        self._guessed["stop"] = self._guessed["stop"] - guessed
        return bool(guessed)

    def reads(self, problem: Problem) -> Reads:
        self._problem = problem
        self._fields = {
            "stop": _reads.stop_fields(problem, self._rows[0]),
            "vehicle": _reads.vehicle_fields(problem, self._rows[1]),
        }
        of_stops, of_vehicles = self._read_fields("stop").values(), self._read_fields("vehicle").values()
        published = {name for name in self._names("stop") - self._fields["stop"].keys() if problem.publishes(name)}
        self._guessed_values = published - self._needed["stop"]
        return Reads(
            stop_attributes=[field.attribute for field in of_stops if field.attribute],
            vehicle_attributes=[field.attribute for field in of_vehicles if field.attribute],
            published=sorted(published),
            vehicle_ids=any(field.attribute is None for field in of_vehicles),
            path="path" in self._names("route"),
            legs=not self._names("route").isdisjoint(("distance", "driving_time")),
        )

    def objects(self, of_stops: Cells, of_vehicles: Cells) -> tuple[Objects, Objects, type]:
        stop_ids = (stop[0] for stop in self._problem.stops)
        vehicle_ids = (vehicle[0] for vehicle in self._problem.vehicles)
        return (
            _reads.objects(self._class(rules.Stop, "stop"), stop_ids, self._read_fields("stop"), of_stops),
            _reads.objects(
                self._class(rules.Vehicle, "vehicle"), vehicle_ids, self._read_fields("vehicle"), of_vehicles
            ),
            self._class(rules.Route, "route"),
        )

    def plan(self, routes: tuple[rules.Route, ...]) -> rules.Plan:
        return rules.Plan(routes)

    def verdict(self, returned: Any) -> rules.Verdict:
        """What the rule returned, checked. A number or a text would pass as true, and so is refused."""
        verdict = returned if isinstance(returned, rules.Verdict) else rules.Verdict(returned)
        if not _is_truth(verdict.allowed):
            raise TypeError(f"the rule `{self._name}` returned {returned!r}: expected True, False or a myrmex.Verdict")
        if not isinstance(verdict.cost, Real) or not math.isfinite(verdict.cost):
            hint = "; a reason is given as `reason=`" if isinstance(verdict.cost, str) else ""
            raise ValueError(
                f"the rule `{self._name}` returned the cost {verdict.cost!r}: expected a finite number{hint}"
            )
        return rules.Verdict(bool(verdict.allowed), float(verdict.cost), verdict.reason, bool(verdict.incomplete))

    def reason(self, subject: object) -> str:
        return str(self.verdict(self.code(subject)).reason or f"breaks the rule `{self._name}`")

    def no_factor(self, returned: object) -> TypeError:
        return TypeError(f"the factor `{self._name}` returned {returned!r}: expected a number")

    def _names(self, scope: Scope) -> set[str]:
        return self._guessed[scope] | self._needed[scope]

    def _read_fields(self, scope: Scope) -> dict[str, Field]:
        return {name: field for name, field in self._fields[scope].items() if name in self._names(scope)}

    def _class(self, base: type, scope: Scope) -> type:
        members = {
            "_missing": lambda subject, name: self._missing(scope, subject, name),
            "__dir__": lambda subject: self._known(scope),
        }
        return type(base.__name__, (base,), members)

    def _known(self, scope: Scope) -> list[str]:
        if scope == "route":
            return list(_ROUTE_NAMES)
        return sorted([*self._fields[scope], *(self._problem.published if scope == "stop" else ())])

    def _missing(self, scope: Scope, subject: Any, name: str) -> object:
        known = self._known(scope)
        if name not in known and not (scope == "stop" and self._problem.publishes(str(name))):
            near = difflib.get_close_matches(str(name), known, n=1)
            hint = f"did you mean `{near[0]}`?" if near else f"it has {', '.join(known)}"
            raise AttributeError(f"a {scope} has no attribute `{name}`; {hint}")
        if not self.has_ended:
            self._needed[scope].add(name)
            self.must_restart = True
            raise Unforeseen
        # Only the attributes and the published values were the native module's to give.
        with suppress(KeyError):
            return self._fields[scope][name].values({})[subject._row]
        raise AttributeError(f"the run has ended, and `{name}` was not kept, since `{self._name}` did not read it")


def _is_truth(value: object) -> bool:
    is_numpy_bool = getattr(getattr(value, "dtype", None), "kind", None) == "b" and getattr(value, "ndim", None) == 0
    return is_numpy_bool or (isinstance(value, int) and value in (0, 1))
