"""Compares the time and the cost of `myrmex vroom -x LEVEL` with VROOM's at the same level, on one thread each."""

import argparse
import json
import math
import random
import statistics
import subprocess

from compare import load, rank
from generate import KINDS, Day, Json


def tour(tasks: int) -> Json:
    """One vehicle and no rule, which VROOM has a quicker method for."""
    draw = random.Random(tasks).random
    places = [(draw() * 1e4, draw() * 1e4) for _ in range(tasks + 1)]
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": n, "location_index": n} for n in range(1, tasks + 1)],
        "matrices": {"car": {"durations": [[round(math.dist(a, b)) for b in places] for a in places]}},
    }


def race(myrmex: str, request: Json, level: int) -> tuple[Json, Json]:
    command = [myrmex, "vroom", "-t", "1", "-x", str(level)]
    run = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, check=True)
    return json.loads(run.stdout), load(request).solve(level, nb_threads=1).to_dict()


def row(name: str, level: int, races: list[tuple[Json, Json]]) -> str:
    """The times are the medians of each reply's own `solving`. Costs count where both serve as much."""
    times = [
        statistics.median(pair[side]["summary"]["computing_times"]["solving"] for pair in races) for side in (0, 1)
    ]
    ranks = [(rank(ours), rank(theirs)) for ours, theirs in races]
    # A speed factor lets two costs of one route differ by a few units.
    level_with = sum(ours <= (*theirs[:2], theirs[2] + 3) for ours, theirs in ranks)
    ratios = [ours[2] / theirs[2] for ours, theirs in ranks if ours[:2] == theirs[:2]]
    cost = f"{statistics.mean(ratios) - 1:+.1%}" if ratios else ""
    return f"| {name} | {level} | {times[0]:.0f} | {times[1]:.0f} | {level_with} of {len(races)} | {cost} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("myrmex", help="the program to run")
    parser.add_argument("--tasks", type=int, nargs="*", default=[5, 10, 25, 50, 100], help="the sizes of the days")
    parser.add_argument("--tours", type=int, nargs="*", default=[100, 400], help="the sizes of the plain tours")
    parser.add_argument("--levels", type=int, nargs="+", default=[0, 5])
    options = parser.parse_args()
    print("| tasks | `-x` | Myrmex, ms | VROOM, ms | as good or better | cost |\n|---|---|---|---|---|---|")
    for tasks in options.tasks:
        days = [request for kind in KINDS if (request := Day(kind, tasks).request())["vehicles"]]
        for level in options.levels:
            print(row(str(tasks), level, [race(options.myrmex, day, level) for day in days]), flush=True)
    for tasks in options.tours:
        print(row(f"a plain tour of {tasks}", 5, [race(options.myrmex, tour(tasks), 5)]), flush=True)


if __name__ == "__main__":
    main()
