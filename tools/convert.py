#!/usr/bin/env python3
"""Turns a benchmark with rules that change time into tables and a config.

    convert.py FILE FOLDER
    myrmex solve FOLDER/problem.csv --config FOLDER/config.toml

| file          | suite                                                              | a stop's id |
|---------------|--------------------------------------------------------------------|-------------|
| NAME.vrp.json | speeds by road class and period (Ichoua, Gendreau and Potvin)      | its number  |
| NAME.txt      | batteries that stations fill (Schneider, Stenger and Goeke)        | `C30`, `S5` |
| NAME.json     | home care, with visits in step (Mankowska, Meisel and Bierwirth)   | `p4:s2`     |

A unit of time becomes a minute and a unit of distance a kilometre. A plan's cost is the suite's own objective.
"""

import argparse
import csv
import gzip
import json
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

Row = dict[str, object]


def clock(minutes: float) -> str:
    """A time as tables write it. They count whole seconds, so a finer time is refused instead of being rounded."""
    seconds = round(minutes * 60)
    if abs(seconds - minutes * 60) > 1e-9:
        raise ValueError(f"the time {minutes} is no whole number of seconds")
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def window(opens: float, closes: float) -> Row:
    return {"earliest": clock(opens), "latest": clock(closes)}


def write_table(path: Path, rows: Sequence[Row]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
        writer.writeheader()
        writer.writerows(rows)


def write_matrix(path: Path, ids: Sequence[object], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", *ids])
        writer.writerows([stop, *row] for stop, row in zip(ids, rows, strict=True))


def write_problem(folder: Path, stops: Sequence[Row], vehicles: Sequence[Row], config: Sequence[str]) -> None:
    write_table(folder / "problem.csv", stops)
    write_table(folder / "vehicles.csv", vehicles)
    (folder / "config.toml").write_text("\n".join(['vehicles = "vehicles.csv"', *config, ""]))


def convert_traffic(path: Path, folder: Path) -> None:
    """The cost is the sum of the routes' durations."""
    data = json.loads(path.read_text())
    model = data["td"]
    columns = zip(data["coordinates"], data["demands"], data["service_times"], data["time_windows"], strict=True)
    stops: list[Row] = [
        {"id": number, "x": x, "y": y, "demand": demand, "service": service, **window(*times)}
        for number, ((x, y), demand, service, times) in enumerate(columns)
    ]
    fleet = {"count": data["num_vehicles"], "capacity": data["vehicle_capacity"], "cost_per_hour": 60}
    classes = json.loads(gzip.decompress((path.parent / model["categories_path"]).read_bytes()))["categories"]
    write_matrix(folder / "classes.csv", range(len(stops)), classes)

    config = ["travel.speed = 60", 'matrices.road_class = "classes.csv"']
    starts = [start for start, _ in model["time_periods"]]
    for period, (start, end) in enumerate(zip(starts, [*starts[1:], "inf"], strict=True)):
        factors = ", ".join(f"{road} = {speeds[period]}" for road, speeds in enumerate(model["speeds"]))
        config += ["", "[[plugins.traffic.periods]]", f"from = {start}", f"to = {end}"]
        config += [f"speed_factor = {{ {factors} }}"]
    write_problem(folder, stops, [{"id": "vehicle", "start": data["depot"], **fleet}], config)


def convert_electric(path: Path, folder: Path) -> None:
    """The cost is the distance, and a station always fills the battery."""
    text = path.read_text()
    figure = {name: float(value) for name, value in re.findall(r"^(\w) .*/(.+)/", text, re.MULTILINE)}
    nodes = [words for line in text.splitlines()[1:] if len(words := line.split()) == 8]
    stops: list[Row] = []
    for name, kind, x, y, demand, opens, closes, service in nodes:
        stop: Row = {"id": name, "x": x, "y": y, "demand": demand, "service": service}
        charger: Row = {"charger_kw": 60 / figure["g"]} if kind == "f" else {}
        stops.append(stop | window(float(opens), float(closes)) | charger)
    depot = next(name for name, kind, *_ in nodes if kind == "d")
    vehicle: Row = {"id": "vehicle", "count": "unlimited", "start": depot, "capacity": figure["C"]}
    battery: Row = {"battery_kwh": figure["Q"], "kwh_per_km": figure["r"]}
    config = [f"travel.speed = {60 * figure['v']}", 'plugins.charging.policy = "full"']
    write_problem(folder, stops, [vehicle | battery], config)


def convert_care(path: Path, folder: Path) -> None:
    """The cost is a third each of the distance, of all lateness and of the worst lateness."""
    third = 1 / 3
    data = json.loads(path.read_text())
    x, y = data["central_offices"][0]["location"]
    stops: list[Row] = [{"id": "depot", "x": x, "y": y}]
    places = [0]
    for place, patient in enumerate(data["patients"], 1):
        x, y = patient["location"]
        for index, need in enumerate(patient["required_caregivers"]):
            stop: Row = {"id": f"{patient['id']}:{need['service']}", "x": x, "y": y, "skills": need["service"]}
            stop |= {"service": need["duration"], **window(*patient["time_window"]), "late_cost": third}
            if index > 0:
                least, most = patient["synchronization"].get("distance", (0, 0))
                stop |= {"sync_with": stops[-1]["id"], "sync_min_gap": least, "sync_max_gap": most}
            stops.append(stop)
            places.append(place)
    legs = ([data["distances"][a][b] for b in places] for a in places)
    write_matrix(folder / "distances.csv", [stop["id"] for stop in stops], legs)
    carers: list[Row] = [
        {"id": carer["id"], "skills": " ".join(carer["abilities"]), "cost_per_km": third}
        for carer in data["caregivers"]
    ]
    config = ['matrix = "distances.csv"', "travel.speed = 60", f"plugins.schedule.worst_late_cost = {third}"]
    write_problem(folder, stops, carers, config)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    by_ending = {".vrp.json": convert_traffic, ".json": convert_care, ".txt": convert_electric}
    convert = next((convert for ending, convert in by_ending.items() if args.file.name.endswith(ending)), None)
    if convert is None:
        sys.exit(f"{args.file}: expected a name that ends in {', '.join(by_ending)}")
    try:
        args.folder.mkdir(parents=True, exist_ok=True)
        convert(args.file, args.folder)
    except KeyError as key:
        sys.exit(f"{args.file}: {key} is missing")
    except (OSError, ValueError) as cause:
        sys.exit(f"{args.file}: {cause}")


if __name__ == "__main__":
    main()
