"""A program that uses every public name of the second release. It is run in an empty folder, and its types are checked.

`MYRMEX_TEST_ROUTER` is the address of a stand-in for OSRM that finds no road.
"""

import json
import os
import pickle
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import myrmex
from myrmex import rules

DAY = datetime.fromisoformat("2026-03-02T00:00+01:00")
EIGHT, SIX = DAY + timedelta(hours=8), DAY + timedelta(hours=18)
STOPS: list[dict[str, Any]] = [
    {"id": "depot", "x": 0, "y": 0},
    {"id": 1, "x": 3, "y": 0, "demand": 1, "service": timedelta(minutes=5), "Top Floor": 3},
    {"id": 2, "x": 3, "y": 4, "demand": 1},
    {"id": "piano", "x": 1, "y": 1, "demand": 9},
]
BREAK = {"break_duration": 30, "break_earliest": EIGHT, "break_latest": EIGHT}
VEHICLES = [{"id": "van", "capacity": 2, "shift": (EIGHT, SIX), **BREAK}]
KILOMETRES = [[0, 3, 5, 1], [3, 0, 4, 1], [5, 4, 0, 1], [1, 1, 1, 0]]
MATRIX = {"distances": KILOMETRES, "durations": KILOMETRES}


def upstairs_first(route: rules.Route) -> myrmex.Verdict:
    vehicle: rules.Vehicle = route.vehicle
    first: rules.Stop = route.stops[0]
    assert vehicle.id == "van" and vehicle["capacity"] == vehicle.get("capacity") == 2
    assert route.path[0].is_depot and not first.is_station and first.arrival >= 8 * 60
    assert route.duration >= route.driving_time == route.distance
    is_first = first["Top Floor"] == 3 or all(stop.get("top_floor") is None for stop in route.stops)
    return myrmex.Verdict(allowed=is_first, cost=1, reason="climbs late", incomplete=False)


def one_route(plan: rules.Plan) -> bool:
    return len(plan.routes) <= 1


def nearby(here: rules.Stop, candidate: rules.Stop) -> float:
    return 1 if here.id == candidate.id else 2


def follow(progress: myrmex.Progress) -> None:
    assert progress.seed == 3 and progress.elapsed >= 0 and 0 <= progress.fraction <= 1 and progress.ants >= 0
    best = progress.best_plan()
    if best and (progress.cost, progress.vehicles, progress.left_out) == (15, 1, 1):
        progress.stop()


assert isinstance(myrmex.__version__, str) and rules.Verdict is myrmex.Verdict
verdict = myrmex.Verdict(False, 2, "is too long", True)
assert not verdict and (verdict.allowed, verdict.cost, verdict.reason, verdict.incomplete) == (0, 2, "is too long", 1)

Path("config.toml").write_text("seed = 3")
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    plan: myrmex.Plan = myrmex.solve(
        STOPS,
        VEHICLES,
        matrix=MATRIX,
        matrices={"tolls": KILOMETRES},
        router=None,
        rules=[upstairs_first, "stops <= 2", {"cost": "stops"}],
        plan_rules=[one_route],
        factors=[nearby],
        initial={"van": [1]},
        time=timedelta(minutes=1),
        config="config.toml",
        progress=False,
        on_progress=follow,
        plugins={"route-length": {"max": 20}},
    )
assert any(warning.category is myrmex.InputWarning for warning in caught)
assert any("tolls" in warning for warning in plan.warnings)
assert (plan.cost, plan.costs["travel"], plan.faults, plan.is_complete_and_allowed) == (15, 12, [], False)
assert plan.ants >= 0 and plan.midnight == DAY

route: myrmex.Route = plan.routes[0]
assert (route.vehicle, route.copy, route.cost, route.distance, route.driving_time) == ("van", 1, 15, 12, 12)
assert route.start and route.end and route.start.is_depot and route.end.id == "depot"
stop: myrmex.Stop = route.stops[0]
assert (stop.id, stop.distance, stop.amount, stop.is_station, stop.load) == (1, 3, None, False, 1)
assert plan.moment(stop.values["arrival"]) == EIGHT + timedelta(minutes=33)
event: myrmex.Event = route.events[0]
assert (event.name, event.after, event.start, event.end) == ("break", 0, 480, 510)
left_out: myrmex.LeftOut = plan.left_out[0]
assert (left_out.id, left_out.is_required, left_out.amount) == ("piano", True, None) and left_out.reason

rows = plan.to_dicts()
assert [row["type"] for row in rows] == ["start", "break", "stop", "stop", "end", "left out"]
assert {"route", "vehicle", "copy", "id", "arrival", "start", "departure", "load", "distance", "reason"} < set(rows[0])
assert len(plan.to_frame()) == len(plan.to_frame("pandas")) == len(plan.to_frame(library="polars")) == len(rows)
plan.save("plan.json")
assert json.loads(plan.to_bytes("json")) == json.loads(Path("plan.json").read_text())
assert pickle.loads(pickle.dumps(plan)) == plan

judged = myrmex.check(STOPS, {"van": [2, 1]}, VEHICLES, matrix=MATRIX, rules=[upstairs_first], plan_rules=[one_route])
assert any("climbs late" in fault for fault in judged.faults)

failures: list[myrmex.Error] = []
ON_EARTH = [{"id": "depot", "lat": 47.1, "lon": 9.5}, {"id": 1, "lat": 47.2, "lon": 9.5}]
for stops, router in [
    ([{"id": "depot", "x": 0, "y": 0}, {"id": 1, "x": "east", "y": 0}], None),
    (ON_EARTH, f"osrm={os.environ['MYRMEX_TEST_ROUTER']}"),
    (ON_EARTH, f"osrm={os.environ['MYRMEX_TEST_ROUTER']}/elsewhere"),
]:
    try:
        myrmex.solve(stops, router=router, iterations=10)
    except myrmex.Error as error:
        failures.append(error)
bad_cell, no_road, no_server = failures
assert isinstance(bad_cell, myrmex.InputError) and (bad_cell.source, bad_cell.row, bad_cell.column) == ("stops", 1, "x")
assert isinstance(no_road, myrmex.NoRoadError) and isinstance(no_server, myrmex.RouterError)
assert issubclass(myrmex.NoRoadError, myrmex.InputError) and issubclass(myrmex.InputError, ValueError)
assert issubclass(myrmex.Interrupted, KeyboardInterrupt) and myrmex.Interrupted().plan is None
