import copy
import csv
import html
import io
import json
import pickle

import pytest

import myrmex


@pytest.fixture
def day(root):
    return myrmex.solve(root / "data/day/stops.csv", root / "data/day/vehicles.csv", iterations=500)


def test_the_objects_say_what_the_json_says(day):
    written = json.loads(day.to_bytes("json"))
    assert (day.cost, day.costs) == (written["cost"], written["costs"])
    assert any(route.events for route in day.routes)
    for route, other in zip(day.routes, written["routes"], strict=True):
        assert (route.vehicle, route.distance) == (other["vehicle"], other["distance"])
        assert [{"id": stop.id, **stop.values} for stop in route.stops] == other["stops"]
        assert [vars(event) for event in route.events] == other.get("events", [])


def test_the_rows_are_those_of_the_csv(day):
    written = csv.DictReader(io.StringIO(day.to_bytes("csv").decode("utf-8-sig")))
    cells = [[str(row[name] or "") for name in ("route", "vehicle", "type", "id")] for row in day.to_dicts()]
    assert cells == [[row[name] for name in ("route", "vehicle", "type", "id")] for row in written]


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_joins_with_the_stops_on_integer_ids(library):
    module = pytest.importorskip(library)
    stops = module.DataFrame({"id": [0, 1, 2], "x": [0, 3, 6], "y": [0, 4, 8], "demand": [0, 1, 9]})
    vehicles = [{"id": 7, "start": 0, "end": 0, "capacity": 5}]
    frame = myrmex.solve(stops, vehicles, iterations=50).to_frame()
    assert isinstance(frame, module.DataFrame)
    joined = frame.merge(stops, on="id") if library == "pandas" else frame.join(stops, on="id", maintain_order="left")
    assert list(zip(joined["type"], joined["x"])) == [("start", 0), ("stop", 3), ("end", 0), ("left out", 6)]


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_holds_mixed_ids_and_no_rows(town, library):
    assert list(map(str, myrmex.solve(town(1), iterations=1).to_frame(library)["id"])) == ["depot", "1", "depot"]
    assert len(myrmex.solve(town(0), iterations=1).to_frame(library)) == 0


def test_times_become_moments_where_the_problem_has_dates(town):
    stops = town(1, earliest=lambda dice: "2026-03-02 23:30")
    plan = myrmex.solve(stops, iterations=1)
    assert str(plan.moment(plan.routes[0].stops[0].start)) == "2026-03-02 23:30:00"
    assert plan.to_dicts()[1]["start"] == plan.moment(23.5 * 60)


def test_a_pickled_plan_is_whole(day, root, tmp_path):
    for twin in (pickle.loads(pickle.dumps(day)), copy.deepcopy(pickle.loads(pickle.dumps(day)))):
        assert twin == day and twin.to_dicts() == day.to_dicts()
        for name in ("plan.html", "plan.csv", "plan.GeoJSON"):
            twin.save(tmp_path / name)
            written = (tmp_path / name).read_bytes()
            day.save(tmp_path / name)
            assert written == (tmp_path / name).read_bytes()
        assert myrmex.check(root / "data/day/stops.csv", twin, root / "data/day/vehicles.csv") == day


def test_a_failed_save_leaves_the_earlier_file(day, tmp_path):
    for plan in (day, pickle.loads(pickle.dumps(day))):
        for name in ("plan.vroom", "plan.doc"):
            (tmp_path / name).write_text("earlier")
            with pytest.raises(myrmex.InputError):
                plan.save(tmp_path / name)
            assert (tmp_path / name).read_text() == "earlier"
        with pytest.raises(myrmex.Error, match="cannot write"):
            plan.save(tmp_path / "missing" / "plan.json")
    assert len(list(tmp_path.iterdir())) == 2


def test_a_notebook_gets_the_page_inside_a_frame(day):
    opening, page = day._repr_html_().removesuffix('"></iframe>').split(' srcdoc="')
    assert "sandbox" in opening and "<" not in page and '"' not in page
    assert html.unescape(page).encode() == day.to_bytes("html")
