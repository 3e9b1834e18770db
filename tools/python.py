#!/usr/bin/env python3
"""Measures the Python package: against the command, in taking large inputs, and with rules against OR-Tools.

Run it with a Python that has the package, numpy, pandas and ortools.
"""

import argparse
import csv
import importlib
import math
import random
import statistics
import subprocess
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import myrmex

CAPACITY = 100
MOST_FRIDGES = 2
VEHICLES = [{"id": "van", "count": 200, "capacity": CAPACITY}]
Stops = list[dict[str, Any]]


def town(count: int, seed: int) -> Stops:
    """A depot and stops at random on a square of 100 km, of which 15% take a fridge."""
    dice = random.Random(seed)
    stops: Stops = [{"id": "depot", "x": 50, "y": 50, "demand": 0, "fridges": 0, "value": 0}]
    for number in range(1, count + 1):
        place = {"id": str(number), "x": dice.uniform(0, 100), "y": dice.uniform(0, 100)}
        stops.append(place | {"demand": dice.randint(1, 10), "fridges": int(dice.random() < 0.15)})
        stops[-1]["value"] = dice.random()
    return stops


def fridges(route: myrmex.rules.Route) -> bool:
    return bool(sum(stop.fridges for stop in route.stops) <= MOST_FRIDGES)


def insured(route: myrmex.rules.Route) -> bool:
    return bool(sum(stop.value for stop in route.stops) <= 8)


def on_time(route: myrmex.rules.Route) -> bool:
    return all(stop.arrival <= 200 for stop in route.stops)


def even(plan: myrmex.rules.Plan) -> myrmex.Verdict:
    return myrmex.Verdict(True, cost=max((len(route.stops) for route in plan.routes), default=0))


def against_the_command(binary: Path, rounds: int) -> None:
    """The same ants by both doors, in turns."""
    stops, ants, ratios = town(1000, 1), 1_000_000, []
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in (("stops.csv", stops), ("vehicles.csv", VEHICLES)):
            with Path(folder, name).open("w", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
        flags = ["--vehicles", "vehicles.csv", "--iterations", str(ants), "--threads", "1"]
        for _ in range(rounds):
            started = time.perf_counter()
            subprocess.run([binary, "solve", "stops.csv", *flags], cwd=folder, check=True, capture_output=True)
            between = time.perf_counter()
            myrmex.solve(stops, VEHICLES, iterations=ants, threads=1, progress=False)
            ratios.append((between - started) / (time.perf_counter() - between))
    print(f"ants a second, as a share of the command's: {statistics.median(ratios):.3f}", sorted(ratios))


def handing_over() -> None:
    """The time until the library holds the problem."""
    pandas, numpy = importlib.import_module("pandas"), importlib.import_module("numpy")
    many, few = town(100_000, 1), pandas.DataFrame(town(4999, 1))
    minutes = numpy.random.default_rng(1).uniform(1, 100, (5000, 5000))
    cases = {
        "100,000 stops as a frame": (pandas.DataFrame(many), None),
        "100,000 stops as dicts": (many, None),
        "a matrix of 5,000": (few, minutes),
    }
    for name, (stops, matrix) in cases.items():
        started = time.perf_counter()
        try:
            # A colony that does not exist is found out once the problem has been read.
            myrmex.solve(stops, VEHICLES, matrix=matrix, colony="none")
        except myrmex.InputError as error:
            if "colony" not in str(error):
                raise
        print(f"{name}: {time.perf_counter() - started:.2f} s")


def with_rules(seeds: range) -> None:
    cases: dict[str, dict[str, Any]] = {
        "fridges, an expression": {"rules": [f"sum(fridges) <= {MOST_FRIDGES}"]},
        "fridges, a function": {"rules": [fridges]},
        "a sum of values that all differ": {"rules": [insured]},
        "arrival times": {"rules": [on_time]},
        "the whole plan": {"plan_rules": [even]},
    }
    for name, rules in cases.items():
        plans = [myrmex.solve(town(1000, seed), VEHICLES, time=1, threads=1, progress=False, **rules) for seed in seeds]
        assert all(plan.is_complete_and_allowed for plan in plans)
        ants, cost = statistics.mean(plan.ants for plan in plans), statistics.mean(plan.cost for plan in plans)
        print(f"{name}: {ants:.0f} ants in 1 s, cost {cost:.0f}")


def by_or_tools(stops: Stops, seconds: int) -> float:
    """Only the fridges are a callback. It starts from savings, and goes on by guided local search."""
    solver, enums = (
        importlib.import_module(f"ortools.constraint_solver.{it}") for it in ("pywrapcp", "routing_enums_pb2")
    )
    points = [(stop["x"], stop["y"]) for stop in stops]
    manager = solver.RoutingIndexManager(len(stops), 100, 0)
    model = solver.RoutingModel(manager)
    metres = [[round(1000 * math.dist(a, b)) for b in points] for a in points]
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(metres))
    model.AddDimension(model.RegisterUnaryTransitVector([stop["demand"] for stop in stops]), 0, CAPACITY, True, "load")
    callback = model.RegisterUnaryTransitCallback(lambda index: stops[manager.IndexToNode(index)]["fridges"])
    model.AddDimension(callback, 0, MOST_FRIDGES, True, "fridges")
    parameters = solver.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = enums.FirstSolutionStrategy.SAVINGS
    parameters.local_search_metaheuristic = enums.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.seconds = seconds
    solution = model.SolveWithParameters(parameters)
    return float(solution.ObjectiveValue() / 1000) if solution else math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/myrmex"))
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    seeds = range(1, arguments.seeds + 1)
    warnings.simplefilter("ignore", myrmex.InputWarning)
    against_the_command(arguments.binary.resolve(), rounds=7)
    handing_over()
    with_rules(seeds)
    print(f"OR-Tools in 30 s: cost {statistics.mean(by_or_tools(town(1000, seed), 30) for seed in seeds):.0f}")


if __name__ == "__main__":
    main()
