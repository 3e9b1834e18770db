#!/usr/bin/env python3
"""A rule for the `external` plugin: do a route's pallets fit on the truck's floor?

Each pallet must leave straight through the rear door at its stop, so the last stop's go in first.
Pallets may be turned, and are not stacked. A loading that is found is real; a rare one may be missed.
"""

import json
import sys
from typing import Any, NamedTuple

# The most positions that are tried for one route.
MOST_TRIES = 2000
SLACK = 1e-9


class Placed(NamedTuple):
    left: float
    right: float
    rear: float


def fits(pallets: list[tuple[float, float]], length: float, width: float) -> bool:
    """Pushes each pallet forward until it meets the wall or an earlier one, and backtracks."""
    tries = 0

    def load(placed: list[Placed]) -> bool:
        nonlocal tries
        tries += 1
        if len(placed) == len(pallets) or tries > MOST_TRIES:
            return len(placed) == len(pallets)
        a, b = pallets[len(placed)]
        options = set()
        for along, across in ((a, b), (b, a)):
            for left in {0.0, *(other.right for other in placed)}:
                right = left + across
                ahead = (other.rear for other in placed if other.left < right - SLACK and left < other.right - SLACK)
                rear = max(ahead, default=0.0) + along
                if right <= width + SLACK and rear <= length + SLACK:
                    options.add(Placed(left, right, rear))
        return any(load([*placed, option]) for option in sorted(options, key=lambda it: (it.rear, it.left)))

    return sum(a * b for a, b in pallets) <= length * width + SLACK and load([])


def judge(route: dict[str, Any]) -> dict[str, Any]:
    stops, truck = reversed(route["stops"]), route["vehicle"]
    pallets = [(s["pallet_length"], s["pallet_width"]) for s in stops for _ in range(int(s.get("pallets", 0)))]
    if fits(pallets, truck["floor_length"], truck["floor_width"]):
        return {"allowed": True}
    return {"allowed": False, "reason": f"its {len(pallets)} pallets do not fit on the floor in unloading order"}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(judge(json.loads(line))), flush=True)
