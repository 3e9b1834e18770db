"""Solves a week of depots on a Dask cluster, and keeps the best plan of each depot's day.

    python week_on_a_cluster.py plans/ [--scheduler tcp://HOST:8786]

Each seed of each day is a task of its own. If a worker dies, Dask gives its tasks to another.
"""

import argparse
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

from distributed import Client, as_completed

import myrmex

Stops = list[dict[str, str | int]]

DEPOTS = ("north", "south", "harbour")
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday")
VANS = [{"id": "van", "count": 8, "capacity": 30}]


def orders(name: str, count: int = 60) -> Stops:
    """Makes up the stops of one depot's day."""
    dice = random.Random(name)
    stops: Stops = [{"id": "depot", "x": 50, "y": 50}]
    for number in range(1, count + 1):
        place = {"x": dice.randrange(100), "y": dice.randrange(100)}
        stops.append({"id": number, **place, "demand": dice.randint(1, 5), "fridges": int(dice.random() < 0.2)})
    return stops


def fridges(route: myrmex.rules.Route) -> bool:
    return bool(sum(stop.fridges for stop in route.stops) <= 2)


def solve_day(stops: Stops, seed: int, iterations: int) -> myrmex.Plan:
    """With a count of iterations in place of a time, a task that is run again gives the same plan."""
    return myrmex.solve(stops, VANS, rules=[fridges], seed=seed, iterations=iterations, threads=1, progress=False)


def rank(plan: myrmex.Plan) -> tuple[bool, int, float]:
    """The solver's order of plans, for stops without a priority. The least is the best."""
    return bool(plan.faults), sum(stop.is_required for stop in plan.left_out), plan.cost


def best_of(*plans: myrmex.Plan) -> myrmex.Plan:
    return min(plans, key=rank)


def best_plans(
    client: Client, week: Mapping[str, Stops], seeds: Iterable[int], solve: Callable[[Stops, int], myrmex.Plan]
) -> Iterator[tuple[str, myrmex.Plan]]:
    """Each day's name and best plan, as soon as all its seeds are done."""
    seeds = list(seeds)
    names = {}
    for name, stops in week.items():
        plans = [client.submit(solve, stops, seed, pure=False) for seed in seeds]
        names[client.submit(best_of, *plans)] = name
    for best in as_completed(names):
        yield names[best], best.result()


def main() -> None:
    parser = argparse.ArgumentParser(description="Solves a week of depots on a Dask cluster.")
    parser.add_argument("folder", type=Path, help="where the plans go")
    parser.add_argument("--scheduler", help="the cluster's address; without one, this machine's cores are used")
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--iterations", type=int, default=20_000)
    args = parser.parse_args()

    week = {name: orders(name) for name in (f"{depot}-{day}" for depot in DEPOTS for day in DAYS)}
    args.folder.mkdir(parents=True, exist_ok=True)
    # A rule in Python holds the GIL, so each worker is a process with one thread.
    local = {} if args.scheduler else {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with Client(args.scheduler, **local) as client:
        for name, plan in best_plans(client, week, range(args.seeds), partial(solve_day, iterations=args.iterations)):
            plan.save(args.folder / f"{name}.html")
            print(f"{name}: cost {plan.cost:.0f}, {len(plan.routes)} vans, {len(plan.left_out)} left out")


if __name__ == "__main__":
    main()
