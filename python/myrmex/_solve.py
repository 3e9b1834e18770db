"""The package's two functions."""

import json
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from numbers import Real
from typing import Any, TypeAlias

from . import _native, _settings
from . import rules as shown
from ._bar import Bar
from ._errors import Error, InputWarning
from ._functions import Function, Role
from ._inputs import Inputs, MatrixLike, TableLike
from ._plan import Plan, Stop
from ._progress import Progress
from ._run import Follower

Path: TypeAlias = str | os.PathLike[str]
Rule: TypeAlias = Callable[[shown.Route], bool | shown.Verdict] | str | Mapping[str, str]
PlanRule: TypeAlias = Callable[[shown.Plan], bool | shown.Verdict]
Factor: TypeAlias = Callable[[shown.Stop, shown.Stop], float]
PlanLike: TypeAlias = Plan | Path | Mapping[Any, Any]


def solve(
    stops: TableLike,
    vehicles: TableLike | None = None,
    *,
    matrix: MatrixLike | None = None,
    matrices: Mapping[str, MatrixLike] | None = None,
    router: str | None = None,
    rules: Iterable[Rule] = (),
    plan_rules: Iterable[PlanRule] = (),
    factors: Iterable[Factor] = (),
    initial: PlanLike | None = None,
    time: float | timedelta | None = None,
    config: Path | None = None,
    progress: bool | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **settings: object,
) -> Plan:
    """Search for the best plan. One that leaves stops out is no error: see `Plan.left_out`.

    Args:
        stops: A pandas or polars frame, a list of dicts, the path of a problem in any format, or a VROOM request as a
            dict. The columns are those of a table of stops: `id`, `lat`, `lon`, `demand`, `earliest` and so on.
        vehicles: The table of vehicles, in the same forms. Without one, there are as many as needed.
        matrix: The minutes between the stops in the order of their rows, or a dict with `durations` in minutes and
            `distances` in kilometres, or a path.
        matrices: Further numbers for each leg, by the name under which a plugin reads them.
        router: A road server, such as `"osrm=http://localhost:5000"`.
        rules: Functions of a route that return a truth value or a `Verdict`. A string is an expression that every
            route must meet, and `{"cost": "..."}` is one that every route pays.
        plan_rules: Functions of the whole plan, which return the same.
        factors: Functions of a stop and a candidate for the next, which say how attractive that is. 1 is neutral.
        initial: A plan to start from, in any form that `check` takes.
        time: The seconds to search for.
        config: The path of a config in TOML. The keywords go on top of it.
        progress: Whether to show a progress bar. By default there is one in a terminal and in a notebook.
        on_progress: It is called with a `Progress` up to ten times a second, on the calling thread.
        **settings: Any other key of a config, such as `seed=3` or `plugins={"route-length": {"max": 80}}`.

    Raises:
        InputError: The problem or a setting is wrong.
        RouterError: The road server failed.
        Interrupted: Ctrl-C was pressed. The best plan so far is the exception's `plan`.
    """
    if callable(progress):
        raise TypeError("`progress` is True, False or None; give a callback as `on_progress`")
    inputs = Inputs(stops, vehicles, matrix, matrices)
    functions: dict[Role, Iterable[Any]] = {"rules": rules, "plan_rules": plan_rules, "factors": factors}
    settings = {"router": router, "time": time, **settings}
    return _run(inputs, None, initial, functions, config, settings, progress, on_progress)


def check(
    stops: TableLike,
    plan: PlanLike,
    vehicles: TableLike | None = None,
    *,
    matrix: MatrixLike | None = None,
    matrices: Mapping[str, MatrixLike] | None = None,
    router: str | None = None,
    rules: Iterable[Rule] = (),
    plan_rules: Iterable[PlanRule] = (),
    initial: PlanLike | None = None,
    config: Path | None = None,
    **settings: object,
) -> Plan:
    """Judge a plan, and return it with its times and costs. One that breaks rules is no error: see `Plan.faults`.

    `plan` is a `Plan`, the path of one in any format, a JSON plan or a VROOM reply as a dict, or a dict that gives each
    vehicle's id the ids of its stops. With the setting `now`, it is judged as a replan of `initial`, or else of itself.
    The other arguments are those of `solve`.
    """
    if isinstance(stops, Plan):
        raise TypeError("`check` takes the stops first, and then the plan")
    inputs = Inputs(stops, vehicles, matrix, matrices)
    functions: dict[Role, Iterable[Any]] = {"rules": rules, "plan_rules": plan_rules}
    settings = {"router": router, **settings}
    return _run(inputs, _plan_document("plan", plan), initial, functions, config, settings, False, None)


def _run(
    inputs: Inputs,
    plan: _native.Document | None,
    initial: PlanLike | None,
    given: Mapping[Role, Iterable[Any]],
    config: Path | None,
    settings: dict[str, object],
    progress: bool | None,
    on_progress: Callable[[Progress], object] | None,
) -> Plan:
    solver = inputs.solver
    listed = [(role, position, item) for role, items in given.items() for position, item in _numbered(role, items)]
    try:
        if config is not None:
            solver.config(_native.Document.file(config))
        if initial is not None:
            solver.initial(_plan_document("initial", initial))
        _settings.apply(solver, settings)
        _settings.add_expressions(solver, (item for _, _, item in listed if not callable(item)))
        stops, vehicles = inputs.rows()
        functions = [Function(role, at, item, stops, vehicles) for role, at, item in listed if callable(item)]
        if functions and solver.threads() is None:
            # Threads that take turns at the GIL are slower than one alone.
            solver.set("threads", "1")
        follower = Follower(
            solver, functions, lambda native: Plan._of(native, inputs, stops, vehicles), Bar(progress), on_progress
        )
        found = follower.finish(plan, _seconds(settings.get("time")))
    except Error as error:
        inputs.locate(error)
        raise
    for warning in found.warnings:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return found


def _numbered(role: Role, items: Any) -> list[tuple[int, Any]]:
    """One rule alone stands for a list of one."""
    items = [items] if callable(items) or isinstance(items, str | Mapping) else list(items or ())
    for position, item in enumerate(items):
        if not callable(item) and not (role == "rules" and isinstance(item, str | Mapping)):
            expected = "a function or an expression" if role == "rules" else "a function"
            raise TypeError(f"{role}[{position}]: expected {expected}, found {item!r}")
    return list(enumerate(items))


def _seconds(time: object) -> float | None:
    return time.total_seconds() if isinstance(time, timedelta) else float(time) if isinstance(time, Real) else None


def _routes(vehicle: object, stops: list[Any]) -> list[dict[str, object]]:
    """A vehicle that stands for several may have a list of routes."""
    if stops and all(isinstance(route, Iterable) and not isinstance(route, str) for route in stops):
        return [written for route in stops for written in _routes(vehicle, list(route))]
    ids = [str(stop.id if isinstance(stop, Stop) else stop) for stop in stops]
    # Only a depot can come both first and last.
    served = ids[1:-1] if len(ids) > 1 and ids[0] == ids[-1] else ids
    return [{"vehicle": str(vehicle), "stops": [{"id": id} for id in served]}]


def _plan_document(name: str, plan: PlanLike) -> _native.Document:
    if isinstance(plan, Plan):
        return _native.Document.content(name, plan.to_bytes("json"))
    if isinstance(plan, str | os.PathLike):
        return _native.Document.file(plan)
    if not isinstance(plan, Mapping):
        raise TypeError(f"{name}: expected a Plan, a path or a dict, found {type(plan).__name__}")
    if "routes" not in plan:
        plan = {"routes": [route for vehicle, stops in plan.items() for route in _routes(vehicle, list(stops))]}
    return _native.Document.content(name, json.dumps(plan, default=lambda number: number.tolist()).encode())
