"""Seeded VROOM requests: eight kinds of day in five sizes, which together use every key that Myrmex honours."""

import math
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]

HOUR = 3600
SIZES = (50, 100, 175, 275, 400)
DEPOTS = 3
CREWS = ("solo", "pair", "crane")


@dataclass(frozen=True)
class Kind:
    """What a day has besides loads, skills, setup and service."""

    name: str
    windows: float = 0.0  # the share of tasks
    shipments: float = 0.0  # the share of tasks
    breaks: bool = False
    mixed_fleet: bool = False  # profiles, speed factors, costs and open routes
    limits: bool = False
    scarce: bool = False  # too few vehicles, so that priorities count
    steps: bool = False
    crews: bool = False  # times by type of vehicle, and a cost for the time at tasks
    light_breaks: bool = False  # breaks with a `max_load`


KINDS = (
    Kind("deliveries", steps=True),
    Kind("windows", windows=0.8, breaks=True),
    Kind("shipments", windows=0.3, shipments=0.7),
    Kind("fleet", windows=0.3, mixed_fleet=True, limits=True),
    Kind("scarce", windows=0.5, shipments=0.2, limits=True, scarce=True),
    Kind("everything", windows=0.5, shipments=0.3, breaks=True, mixed_fleet=True, limits=True, scarce=True),
    Kind("crews", windows=0.3, shipments=0.2, breaks=True, mixed_fleet=True, crews=True),
    Kind("unloaded", windows=0.3, shipments=0.3, breaks=True, crews=True, light_breaks=True),
)


class Day:
    """One request in the making. Places are metres from the centre of a town."""

    def __init__(self, kind: Kind, tasks: int) -> None:
        self.kind = kind
        self.tasks = tasks
        self.random = random.Random(f"{kind.name} {tasks}")
        self.midnight = self.random.choice((0, 1_772_409_600))
        self.districts = [self.near((0, 0), 9000) for _ in range(6)]
        self.places = [self.near((0, 0), 5000) for _ in range(DEPOTS)]

    def near(self, centre: tuple[float, float], spread: float) -> tuple[float, float]:
        return self.random.gauss(centre[0], spread), self.random.gauss(centre[1], spread)

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def window(self, opens: float, closes: float) -> list[int]:
        return [self.midnight + round(hour * HOUR) for hour in (opens, closes)]

    def task(self, number: int, first_hour: float, last_hour: float) -> Json:
        if self.chance(0.9):
            self.places.append(self.near(self.random.choice(self.districts), 3500))
        x, y = self.places[-1]
        task: Json = {
            "id": number,
            "description": f"task {number}",
            "location_index": len(self.places) - 1,
            "location": [round(4 + x / 70_000, 5), round(51 + y / 111_000, 5)],
            "setup": self.random.choice((0, 60, 180)),
            "service": self.random.randrange(120, 720, 60),
        }
        if self.chance(self.kind.windows):
            opens = self.random.uniform(first_hour, last_hour)
            task["time_windows"] = [self.window(opens, opens + self.random.uniform(1, 2.5))]
            if self.chance(0.25):
                task["time_windows"].append(self.window(opens + 3.5, opens + 5))
        if self.kind.crews:
            task["setup_per_type"] = {crew: self.random.choice((0, 45, 300)) for crew in CREWS if self.chance(0.3)}
            task["service_per_type"] = {crew: self.random.randrange(60, 900) for crew in CREWS if self.chance(0.5)}
        return task

    def needs(self) -> Json:
        needs: Json = {"skills": [self.random.randint(1, 2)] if self.chance(0.15) else []}
        if self.kind.scarce and self.chance(0.3):
            needs["priority"] = self.random.choice((1, 10, 50, 100))
        return needs

    def amount(self) -> list[int]:
        return [self.random.randint(1, 12), self.random.randint(1, 5)]

    def job(self, number: int) -> Json:
        return self.task(number, 8, 14) | self.needs() | {"pickup" if self.chance(0.2) else "delivery": self.amount()}

    def shipment(self, number: int) -> Json:
        ends = {"pickup": self.task(number, 8, 11), "delivery": self.task(number, 11, 15)}
        return ends | self.needs() | {"amount": self.amount()}

    def vehicle(self, number: int) -> Json:
        depot = number % DEPOTS
        vehicle: Json = {
            "id": number,
            "description": f"vehicle {number}",
            "start_index": depot,
            "end_index": depot,
            "capacity": [self.random.choice((90, 120)), 55],
            "skills": [[1, 2], [1], [2], []][number % 4],
            "time_window": self.window(self.random.choice((7, 8)), 17),
        }
        if self.kind.breaks:
            vehicle["breaks"] = [{"id": 1, "service": 1800, "time_windows": [self.window(11.5, 13)]}]
            if self.chance(0.3):
                either = [self.window(14.5, 15), self.window(15.5, 16)]
                vehicle["breaks"].append({"id": 2, "description": "tea", "service": 600, "time_windows": either})
        if self.kind.limits:
            vehicle["max_tasks"] = self.random.randint(16, 26)
            vehicle["max_travel_time"] = self.random.randint(3, 5) * HOUR
            vehicle["max_distance"] = self.random.randrange(90_000, 160_000, 10_000)
        if self.kind.mixed_fleet:
            self.vary(vehicle)
        if self.kind.crews:
            self.staff(vehicle)
        if self.kind.light_breaks:
            limited = self.random.choice(vehicle["breaks"])
            limited["max_load"] = [self.random.choice((0, 15, 40)), self.random.choice((10, 55))]
        return vehicle

    def staff(self, vehicle: Json) -> None:
        if self.chance(0.8):
            vehicle["type"] = self.random.choice(CREWS)
        vehicle.setdefault("costs", {})["per_task_hour"] = self.random.choice((0, 1000, 2345, 3600))

    def vary(self, vehicle: Json) -> None:
        vehicle["profile"] = ("car", "truck")[vehicle["id"] % 2]
        vehicle["speed_factor"] = self.random.choice((1, 1, 0.8, 1.3))
        vehicle["costs"] = {"fixed": self.random.choice((0, 1500, 4000))}
        # The trucks have a matrix of costs, which rules out rates.
        if vehicle["profile"] == "car":
            vehicle["costs"] |= {"per_hour": self.random.choice((2400, 3600)), "per_km": self.random.choice((0, 35))}
        if self.chance(0.35):
            del vehicle[self.random.choice(("start_index", "end_index"))]

    def matrices(self, metres_a_second: float) -> Json:
        # Each place's own access road makes the matrices asymmetric.
        access = [self.random.uniform(0, 400) for _ in self.places]
        metres = [
            [
                0 if a == b else round(1.25 * math.dist(a, b) + extra)
                for b, extra in zip(self.places, access, strict=True)
            ]
            for a in self.places
        ]
        seconds = [[round(leg / metres_a_second + 4 * leg**0.4) for leg in row] for row in metres]
        return {"durations": seconds, "distances": metres}

    def request(self) -> Json:
        pairs = round(self.tasks * self.kind.shipments / 2)
        request: Json = {
            "vehicles": [
                self.vehicle(n) for n in range(self.tasks // 24 if self.kind.scarce else self.tasks // 13 + 2)
            ],
            "jobs": [self.job(n + 1) for n in range(self.tasks - 2 * pairs)],
            "shipments": [self.shipment(n + 1) for n in range(pairs)],
            "matrices": {"car": self.matrices(13)},
        }
        if self.kind.mixed_fleet:
            truck = request["matrices"]["truck"] = self.matrices(10)
            truck["costs"] = [[leg // 9 for leg in row] for row in truck["distances"]]
        if self.kind.steps:
            first = [{"type": "job", "id": job["id"]} for job in request["jobs"][:3]]
            request["vehicles"][0]["steps"] = [{"type": "start"}, *first, {"type": "end"}]
        return request


def requests(only: re.Pattern[str]) -> Iterator[tuple[str, Json]]:
    """Each request whose name, such as `windows-100`, matches."""
    for kind in KINDS:
        for tasks in SIZES:
            if only.search(name := f"{kind.name}-{tasks}"):
                yield name, Day(kind, tasks).request()
