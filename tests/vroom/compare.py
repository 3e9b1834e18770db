"""Has VROOM check Myrmex's replies to the generated requests and, given --time, races the two on one thread each."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from pathlib import Path

import vroom  # type: ignore[import-untyped, import-not-found, unused-ignore]
from generate import HOUR, Json, requests


def load(request: Json) -> vroom.Input:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "request.json")
        path.write_text(json.dumps(request))
        return vroom.Input.from_json(path)


def solve(myrmex: str, budget: list[str], request: Json) -> Json:
    command = [myrmex, "solve", "-", "--format", "vroom", "--threads", "1", "--seed", "1", *budget]
    run = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, check=False)
    if run.returncode not in (0, 3):
        raise RuntimeError(run.stderr)
    reply: Json = json.loads(run.stdout)
    return reply


def checked(request: Json, reply: Json) -> Json:
    """What VROOM's plan mode makes of the reply's routes."""
    steps = {
        route["vehicle"]: [{key: step[key] for key in ("type", "id") if key in step} for step in route["steps"]]
        for route in reply["routes"]
    }
    vehicles = [vehicle | {"steps": steps.get(vehicle["id"], [])} for vehicle in request["vehicles"]]
    verdict: Json = load(request | {"vehicles": vehicles}).check().to_dict()
    return verdict


def cost_slack(vehicle: Json, route: Json) -> float:
    """How far two of VROOM's own costs for one route can differ.

    A speed factor makes times fractional. VROOM cuts them to seconds and prices the differences, so the route loses
    up to a second at each wait, and where it waits is a choice.
    """
    if vehicle.get("speed_factor", 1) == 1:
        return 0
    waits = sum(step["waiting_time"] > 0 or step["type"] == "break" for step in route["steps"])
    return float(1 + (waits + 1) * vehicle.get("costs", {}).get("per_hour", HOUR) / HOUR)


def disagreements(request: Json, ours: Json, theirs: Json) -> list[str]:
    found = [f"violation: {violation}" for violation in theirs["summary"]["violations"]]
    for key in ("routes", "unassigned", "priority", "setup", "service", "delivery", "pickup"):
        if ours["summary"][key] != theirs["summary"][key]:
            found.append(f"{key}: {ours['summary'][key]}, but VROOM has {theirs['summary'][key]}")
    vehicles = {vehicle["id"]: vehicle for vehicle in request["vehicles"]}
    for route, other in zip(ours["routes"], theirs["routes"], strict=True):
        vehicle = vehicles[route["vehicle"]]
        if abs(route["cost"] - other["cost"]) > max(cost_slack(vehicle, route), cost_slack(vehicle, other)):
            found.append(f"vehicle {vehicle['id']} costs {route['cost']}, but VROOM has {other['cost']}")
        if [step["load"] for step in route["steps"]] != [step["load"] for step in other["steps"]]:
            found.append(f"vehicle {vehicle['id']} has other loads")
    return found


def rank(reply: Json) -> tuple[int, int, int]:
    """VROOM's objective: smaller is better."""
    summary = reply["summary"]
    return -summary["priority"], summary["unassigned"], summary["cost"]


def describe(reply: Json) -> str:
    return "priority {priority:5}  unassigned {unassigned:3}  cost {cost:7}".format(**reply["summary"])


def compare(name: str, request: Json, options: argparse.Namespace) -> tuple[bool, bool]:
    """Whether VROOM agrees with the reply, and whether the reply is at least as good as VROOM's own."""
    budget = ["--time", str(options.time)] if options.time else ["--iterations", str(options.iterations)]
    ours = solve(options.myrmex, budget, request)
    verdict = checked(request, ours)
    faults = disagreements(request, ours, verdict)
    line = f"{name:15} {describe(ours)} ({verdict['summary']['cost'] - ours['summary']['cost']:+} by VROOM)"
    level = True
    if options.time:
        rival = load(request).solve(options.level, nb_threads=1, timeout=timedelta(seconds=options.time)).to_dict()
        level = rank(verdict) <= rank(rival)
        line += f" | VROOM: {describe(rival)}{'' if level else '  AHEAD'}"
    print("\n  ".join([line, *faults]), flush=True)
    return not faults, level


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("myrmex", help="the program to run")
    parser.add_argument("--time", type=float, help="seconds for each solver on each request")
    parser.add_argument("--iterations", type=int, default=2000, help="Myrmex's budget without --time")
    parser.add_argument("--level", type=int, default=5, help="VROOM's exploration level, 0 to 5")
    parser.add_argument("--only", default="", help="a pattern for the requests' names, such as `windows|-400`")
    parser.add_argument("--jobs", type=int, default=2, help="requests at once")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs) as pool:
        runs = [pool.submit(compare, name, request, options) for name, request in requests(re.compile(options.only))]
        results = [run.result() for run in runs]
    agreed = sum(agrees for agrees, _ in results)
    print(f"VROOM agrees on {agreed} of {len(results)}")
    if options.time:
        print(f"Myrmex is as good or better on {sum(level for _, level in results)} of {len(results)}")
    return 0 if results and agreed == len(results) else 1


if __name__ == "__main__":
    sys.exit(main())
