"""Gives seeded random routes to `myrmex vroom -c` and to VROOM's plan mode, and compares the whole replies."""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from typing import Any

from compare import load
from generate import Json
from vroom._vroom import VroomInputException  # type: ignore[import-untyped, import-not-found, unused-ignore]

PLACES = 6
DAY = 3000


class Case:
    """A small request whose steps break rules of every kind."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.midnight = self.random.choice((0, 100_000, 1_772_409_600))

    def some(self, share: float, **keys: Any) -> Json:
        """Each of the keys, with this chance."""
        return {key: value for key, value in keys.items() if self.random.random() < share}

    def windows(self, most: int) -> list[list[int]]:
        ends = sorted(self.random.sample(range(self.midnight, self.midnight + DAY), 2 * self.random.randint(1, most)))
        return [ends[at : at + 2] for at in range(0, len(ends), 2)]

    def amount(self, most: int) -> list[int]:
        return [self.random.randint(0, most) for _ in range(2)]

    def task(self, number: int) -> Json:
        draw = self.random.randrange
        times = self.some(0.6, setup=draw(60), service=draw(200), time_windows=self.windows(3))
        rare = self.some(0.2, description="a task", service_per_type={"van": draw(99)}, setup_per_type={"van": draw(9)})
        return {"id": number, "location_index": draw(PLACES)} | times | rare

    def demands(self) -> Json:
        return self.some(0.3, skills=[self.random.randint(1, 2)], priority=self.random.randrange(9))

    def pause(self, number: int) -> Json:
        keys = self.some(0.7, service=self.random.randrange(200), time_windows=self.windows(2))
        return {"id": number} | keys | self.some(0.3, max_load=self.amount(6), description="a break")

    def forced(self, step: Json) -> Json:
        key = self.random.choice(("service_at", "service_after", "service_before"))
        return step | self.some(0.08, **{key: self.midnight + self.random.randrange(DAY)})

    def vehicle(self, number: int, tasks: list[Json]) -> Json:
        draw = self.random.randrange
        breaks = [self.pause(n) for n in range(draw(4))]
        steps = list(tasks)
        for pause in breaks:
            if self.random.random() < 0.85:
                steps.insert(draw(len(steps) + 1), {"type": "break", "id": pause["id"]})
        steps = [self.forced(step) for step in ({"type": "start"}, *steps)]
        return (
            {"id": number, "capacity": self.amount(9), "breaks": breaks, "steps": steps if tasks else []}
            | (self.some(0.8, start_index=draw(PLACES), end_index=draw(PLACES)) or {"start_index": 0})
            | self.some(0.6, time_window=self.windows(1)[0], skills=[1], type="van")
            | self.some(0.3, max_tasks=draw(5), max_travel_time=draw(1000), max_distance=draw(9000))
            | self.some(0.3, speed_factor=self.random.choice((0.7, 1.3, 2)), description="a vehicle")
            | {"costs": self.some(0.4, fixed=draw(99), per_hour=draw(9999), per_km=draw(99), per_task_hour=draw(9999))}
        )

    def matrix(self, most: int) -> list[list[int]]:
        return [[self.random.randint(1, most) * (a != b) for b in range(PLACES)] for a in range(PLACES)]

    def request(self) -> Json:
        jobs = [
            self.task(n) | self.demands() | self.some(0.6, delivery=self.amount(3), pickup=self.amount(3))
            for n in range(self.random.randint(1, 7))
        ]
        shipments = [
            {"pickup": self.task(n), "delivery": self.task(n), "amount": self.amount(3)} | self.demands()
            for n in range(self.random.randrange(3))
        ]
        tasks = [{"type": "job", "id": job["id"]} for job in jobs]
        tasks += [{"type": kind, "id": n} for n in range(len(shipments)) for kind in ("pickup", "delivery")]
        self.random.shuffle(tasks)
        cut = self.random.randint(0, len(tasks))
        vehicles = [self.vehicle(1, tasks[:cut]), self.vehicle(2, tasks[cut + 1 :])]
        matrices = {"durations": self.matrix(400), "distances": self.matrix(4000)}
        if self.random.random() < 0.2:
            matrices["costs"] = self.matrix(900)
            for vehicle in vehicles:
                vehicle["costs"].pop("per_hour", None)
                vehicle["costs"].pop("per_km", None)
        return {"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": {"car": matrices}}


def plain(value: Any) -> Any:
    """A reply without what may differ: the computing times, the order of violations, and distances.

    pyvroom leaves the distances out. They still count through `per_km` and `max_distance`.
    """
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items() if key not in ("computing_times", "distance")}
    if isinstance(value, list):
        items = [plain(item) for item in value]
        return sorted(items, key=lambda item: item["cause"]) if items and is_violation(items[0]) else items
    return value


def is_violation(item: Any) -> bool:
    return isinstance(item, dict) and "cause" in item


def time_rank(route: Json) -> tuple[int, int]:
    """What plan mode minimises first: the time outside windows, and then the time from start to end."""
    missed = sum(violation.get("duration", 0) for violation in route["violations"])
    return missed, route["steps"][-1]["arrival"] - route["steps"][0]["arrival"]


def verdict(myrmex: str, request: Json) -> str:
    command = [myrmex, "vroom", "-c"]
    run = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, check=False)
    ours = json.loads(run.stdout)
    try:
        theirs = load(request).check().to_dict()
    except VroomInputException as error:
        if not str(error).startswith("Infeasible route"):
            return f"FAULT: VROOM says {error}"
        if ours["code"] == 0:
            return "only VROOM refuses" if keeps_forced_times(request, ours) else "FAULT: a forced time is missed"
        return "both refuse" if ours["error"].startswith("Infeasible route") else f"FAULT: {ours['error']}"
    if ours["code"] != 0:
        return f"FAULT: {ours['error']}"
    if plain(ours) == plain(theirs):
        return "the same reply"
    pairs = [(a, b) for a, b in zip(ours["routes"], theirs["routes"], strict=True) if plain(a) != plain(b)]
    if not pairs or not keeps_forced_times(request, ours) or any(untimed(a) != untimed(b) for a, b in pairs):
        return "FAULT: the replies differ"
    if all(time_rank(a) < time_rank(b) for a, b in pairs):
        return "better times than VROOM's"
    fractional = {vehicle["id"] for vehicle in request["vehicles"] if "speed_factor" in vehicle}
    if all(is_no_worse(a, b, len(a["steps"]) * (a["vehicle"] in fractional)) for a, b in pairs):
        return "other times that are as good"
    return "FAULT: worse times than VROOM's"


def untimed(route: Json) -> list[Any]:
    """What does not depend on a route's times. How far it has driven at a break does."""
    timed = ("lead_time", "delay", "max_travel_time", "max_distance")
    return [
        [step.get(key) for key in ("type", "id", "location_index", "setup", "service", "load")]
        + sorted(violation["cause"] for violation in step["violations"] if violation["cause"] not in timed)
        for step in [*route["steps"], route]
    ]


def is_no_worse(ours: Json, theirs: Json, slack: int) -> bool:
    """A reply cuts off fractions of seconds, so two timetables that are as good can differ by `slack`."""
    (missed, length), (their_missed, their_length) = time_rank(ours), time_rank(theirs)
    return missed < their_missed or (missed <= their_missed + slack and length <= their_length + slack)


def keeps_forced_times(request: Json, reply: Json) -> bool:
    given = [vehicle["steps"] for vehicle in request["vehicles"] if vehicle["steps"]]
    for steps, route in zip(given, reply["routes"], strict=True):
        for step, timed in zip(steps, route["steps"], strict=False):
            time = timed["arrival"] + timed["waiting_time"]
            at = step.get("service_at", time)
            if not step.get("service_after", time) <= time == at <= step.get("service_before", time):
                return False
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("myrmex", help="the program to run")
    parser.add_argument("--cases", type=int, default=1000, help="how many requests")
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    for seed in range(options.cases):
        found = verdict(options.myrmex, Case(seed).request())
        counts[found] += 1
        if found not in ("the same reply", "both refuse"):
            print(f"seed {seed}: {found}", flush=True)
    for found, count in counts.most_common():
        print(f"{count:5}  {found}")
    return int(any(found.startswith("FAULT") for found in counts))


if __name__ == "__main__":
    sys.exit(main())
