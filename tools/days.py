#!/usr/bin/env python3
"""Measures what the rules of a working day cost in speed, by solving one made-up day under each set of them.

A wholesaler delivers to shops in a city and in the villages along the roads out of it. `plain` has loads, shifts and
one hard window a shop. The shops are the same under every set of rules. The result is a Markdown table.
"""

import argparse
import csv
import json
import math
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

Row = dict[str, str | float]

ROADS = 5
VILLAGES_A_ROAD = 3
SHOPS_A_VAN = 10
SLOTS = ("07:30-10:30", "09:00-12:00", "10:30-13:30", "12:00-15:00", "13:30-16:30", "07:30-16:30")
AROUND_A_SIESTA = "07:30-10:30; 13:30-16:30"

# These are the columns that each rule adds to the vans and to the shops. `split` changes the shops' windows instead.
OF_VANS: dict[str, Row] = {
    "wages": {"cost_per_hour": 24, "max_duration": 570},
    "lunch": {"break_duration": 40, "break_earliest": "11:45", "break_latest": "13:15"},
    "rests": {"break_duration": 40, "break_after": 135},
    "charging": {"battery_kwh": 20, "kwh_per_km": 0.3},
}
OF_SHOPS: dict[str, Row] = {"soft": {"late_cost": 0.8}, "setup": {"setup": 3}}
OF_DEPOT: dict[str, Row] = {"docks": {"loading_docks": 6, "dock_time": 10}}
RUSH_HOURS = '{from="07:00", to="09:00", speed_factor=0.6}, {from="15:30", to="18:00", speed_factor=0.7}'
SETTINGS = {
    "traffic": f"plugins.traffic.periods=[{RUSH_HOURS}]",
    "changeover": 'plugins.changeover.pairs=[{from="frozen", to="fresh", time=3}]',
}
# There is a charger beside one shop in this many, and under `sync` one in this many needs a second van.
SHOPS_A_CHARGER = 25
SHOPS_A_PAIR = 20
RULE_SETS = (
    *(("plain",), ("wages",), ("lunch",), ("rests",), ("soft",), ("split",)),
    *(("wages", "lunch"), ("wages", "soft"), ("wages", "rests")),
    ("wages", "lunch", "soft", "split", "setup"),
    *(("traffic",), ("wages", "traffic"), ("wages", "lunch", "traffic")),
    *(("charging",), ("changeover",), ("sync",), ("wages", "lunch", "sync"), ("docks",), ("wages", "docks")),
)


class Shop(NamedTuple):
    x: float
    y: float
    crates: int
    slot: str
    has_siesta: bool


class Outcome(NamedTuple):
    ants_a_second: float
    cost: float
    routes: int
    left_out: int


def make_shops(count: int, seed: int) -> list[Shop]:
    """Places are kilometres from the depot, which lies at the edge of the city."""
    rng = random.Random(seed)
    bearings = [math.tau * (road + rng.random()) / ROADS for road in range(ROADS)]
    along_roads = [(bearing, rng.uniform(7, 24)) for bearing in bearings for _ in range(VILLAGES_A_ROAD)]
    villages = [(far * math.cos(bearing), far * math.sin(bearing)) for bearing, far in along_roads]
    shops = []
    for _ in range(count):
        is_in_city = rng.random() < 0.4
        x, y = (4.0, 0.0) if is_in_city else rng.choice(villages)
        spread = 3.0 if is_in_city else 1.0
        place = round(rng.gauss(x, spread), 3), round(rng.gauss(y, spread), 3)
        shops.append(Shop(*place, crates=rng.randint(1, 12), slot=rng.choice(SLOTS), has_siesta=rng.random() < 1 / 3))
    return shops


def columns_of(rules: tuple[str, ...], by_rule: dict[str, Row]) -> Row:
    return {name: value for rule in rules for name, value in by_rule.get(rule, {}).items()}


def stops_table(shops: list[Shop], rules: tuple[str, ...]) -> list[Row]:
    rows: list[Row] = [{"id": "depot", "x": 0, "y": 0, **columns_of(rules, OF_DEPOT)}]
    for number, shop in enumerate(shops, start=1):
        row: Row = {"id": f"shop-{number}", "x": shop.x, "y": shop.y, "demand": shop.crates}
        row["service"] = 4 + shop.crates // 2
        row["time_window"] = AROUND_A_SIESTA if shop.has_siesta and "split" in rules else shop.slot
        if "changeover" in rules:
            row["category"] = "frozen" if number % 3 == 0 else "fresh"
        rows.append(row | columns_of(rules, OF_SHOPS))
        if "sync" in rules and number % SHOPS_A_PAIR == 0:
            rows.append(rows[-1] | {"id": f"helper-{number}", "demand": 0, "sync_with": row["id"]})
        if "charging" in rules and number % SHOPS_A_CHARGER == 0:
            rows.append({"id": f"charger-{number}", "x": shop.x, "y": shop.y, "service": 2, "charger_kw": 50})
    return rows


def vehicles_table(shops: list[Shop], rules: tuple[str, ...]) -> list[Row]:
    van: Row = {"id": "van", "count": len(shops) // SHOPS_A_VAN + 2, "capacity": 200, "time_window": "06:30-17:30"}
    costs: Row = {"fixed_cost": 80, "cost_per_km": 0.35}
    return [van | costs | columns_of(rules, OF_VANS)]


def save(rows: list[Row], path: Path) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, fieldnames=list(dict.fromkeys(column for row in rows for column in row)))
        table.writeheader()
        table.writerows(rows)
    return path


def measure(binary: str, seconds: float, shops: list[Shop], rules: tuple[str, ...]) -> Outcome:
    """Solves the day on one thread. The speed is the one that the summary states."""
    with tempfile.TemporaryDirectory() as folder:
        stops = save(stops_table(shops, rules), Path(folder, "stops.csv"))
        vehicles = save(vehicles_table(shops, rules), Path(folder, "vehicles.csv"))
        output = Path(folder, "plan.json")
        files = [str(stops), f"--vehicles={vehicles}", f"--output={output}"]
        command = [binary, "solve", *files, f"--time={seconds}", "--threads=1", "--seed=1"]
        command += [f"--set={SETTINGS[rule]}" for rule in rules if rule in SETTINGS]
        ran = subprocess.run(command, capture_output=True, text=True, check=False)
        speed = re.search(r"(\d+) ants a second", ran.stdout)
        # Exit code 3 is a plan that leaves stops out, which the table shows.
        if ran.returncode not in (0, 3) or not speed:
            sys.exit(f"{'+'.join(rules)}: no speed was measured; exit code {ran.returncode}\n{ran.stdout}{ran.stderr}")
        plan = json.loads(output.read_text(encoding="utf-8"))
    return Outcome(float(speed[1]), plan["cost"], len(plan["routes"]), len(plan["left_out"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=5.0, help="for each set of rules")
    parser.add_argument("--seed", type=int, default=1, help="it makes the day; the search always has the seed 1")
    parser.add_argument("--binary", default="target/release/myrmex")
    parser.add_argument("--only", default="", help="only `plain` and the sets that have one of these rules")
    args = parser.parse_args()
    shops = make_shops(args.stops, args.seed)
    print("| rules | ants a second | share of `plain` | cost | routes | left out |\n|---|---|---|---|---|---|")
    plain_speed = 0.0
    wanted = {"plain", *args.only.split(",")}
    for rules in (rules for rules in RULE_SETS if not args.only or wanted.intersection(rules)):
        speed, cost, routes, left_out = measure(args.binary, args.seconds, shops, rules)
        if rules == ("plain",):
            plain_speed = speed
        share = speed / plain_speed if plain_speed else math.nan
        print(f"| `{'+'.join(rules)}` | {speed:,.0f} | {share:.2f} | {cost:.0f} | {routes} | {left_out} |", flush=True)


if __name__ == "__main__":
    main()
