from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import myrmex

STOPS = [
    {"id": 0, "x": 0, "y": 0},
    {"id": 1, "x": 1.25, "y": 3, "pickup": 2},
    {"id": 2, "x": 4, "y": 3, "demand": 2, "pickup_from": 1},
    {"id": 3, "x": 4, "y": 0.1, "demand": 3},
]
VANS = [{"id": 7, "start": 0, "capacity": 4, "count": 2}]
BARE = [{"id": "depot"}, {"id": "a"}, {"id": "b"}]
IDS = ["depot", "a", "b"]
MINUTES = np.array([[0, 3, 30], [30, 0, 6], [9, 30, 0]])


def solve(stops, **given):
    return myrmex.solve(stops, iterations=50, threads=1, progress=False, **given)


def visits(plan):
    return [[stop.id for stop in route.stops] for route in plan.routes]


def error_of(stops, **given):
    with pytest.raises(myrmex.InputError) as raised:
        solve(stops, **given)
    return raised.value


def one_stop(**cells):
    return [{"id": "depot", "x": 0, "y": 0}, {"id": "a", "x": 0, "y": 2, **cells}]


@pytest.mark.parametrize(
    "form",
    [
        tuple,
        iter,
        pd.DataFrame,
        pl.DataFrame,
        pl.LazyFrame,
        lambda rows: pd.DataFrame(rows).convert_dtypes(),
        lambda rows: pd.DataFrame(rows).astype("float32"),
        lambda rows: pl.DataFrame(rows).cast(pl.Float32),
        lambda rows: pd.DataFrame(rows).astype("category"),
        lambda rows: pd.DataFrame(rows).set_index("id"),
        lambda rows: pd.DataFrame(rows, index=range(5, 5 + 3 * len(rows), 3)),
        lambda rows: {key: cells.to_numpy() for key, cells in pd.DataFrame(rows).items()},
        lambda rows: [{key: np.float32(cell) for key, cell in row.items()} for row in rows],
        lambda rows: [{key: Decimal(str(cell)) for key, cell in row.items()} for row in rows],
    ],
)
def test_each_form_gives_the_plan_of_the_same_csv(form, tmp_path):
    stops, vans = tmp_path / "stops.csv", tmp_path / "vans.csv"
    pl.DataFrame(STOPS).write_csv(stops)
    pl.DataFrame(VANS).write_csv(vans)
    expected, plan = solve(stops, vehicles=vans), solve(form(STOPS), vehicles=form(VANS))
    assert plan.cost == expected.cost
    assert visits(plan) == [list(map(int, route)) for route in visits(expected)]
    assert plan.routes[0].vehicle == 7
    assert solve(form(STOPS), vehicles=vans).cost == solve(stops, vehicles=form(VANS)).cost == plan.cost


@pytest.mark.parametrize("id", [2**63 + 1, 10**40, "007", "Total"])
def test_an_id_comes_back_as_it_was_given(id):
    assert visits(solve(one_stop(id=id))) == [[id]]


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, pd.NaT, np.datetime64("NaT", "ns"), Decimal("NaN")])
def test_a_missing_value_is_an_empty_cell(missing):
    assert visits(solve(one_stop(latest=missing, demand=missing))) == [["a"]]


@pytest.mark.parametrize(
    "cells",
    [
        {"earliest": time(8)},
        {"earliest": timedelta(hours=8)},
        {"earliest": np.datetime64("2026-03-02T08:00", "ns")},
        {"time_window": (time(8), "09:00")},
        {"time_window": [["8:00", "9:00"], [time(13), time(14)]]},
        {"time_window": ["08:00-09:00", "13:00-14:00"]},
    ],
)
def test_times_and_durations_are_minutes(cells):
    plan = solve(one_stop(**cells, **{"service (h)": timedelta(seconds=90)}))
    assert plan.routes[0].stops[0].values["departure"] == 481.5


def test_zones_compare_as_instants_across_a_change_of_the_clocks():
    opens = datetime(2026, 3, 29, 8, tzinfo=ZoneInfo("Europe/Berlin"))
    plan = solve(one_stop(earliest=opens, latest=datetime(2026, 3, 29, 6, tzinfo=UTC)))
    assert plan.midnight.astimezone(UTC) + timedelta(minutes=plan.routes[0].stops[0].values["departure"]) == opens
    assert solve(one_stop(latest=date(2026, 3, 2))).midnight == datetime(2026, 3, 2)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_keeps_its_time_zone(frame):
    plan = solve(frame(one_stop(earliest=datetime(2026, 3, 2, 8, tzinfo=ZoneInfo("America/New_York")))))
    assert plan.midnight == datetime(2026, 3, 2, 5, tzinfo=UTC)
    assert plan.routes[0].stops[0].values["departure"] == 480


def test_lists_give_skills_and_dimensions():
    vans = [
        {"id": "small", "capacity": [9, 1], "skills": {"cold", "lift"}},
        {"id": "warm", "capacity": [9, 9]},
        {"id": "right", "capacity": np.array([9, 9]), "skills": ["cold", "lift"], "fixed_cost": 5},
    ]
    assert solve(one_stop(demand=[1, 2], skills=["cold"]), vehicles=vans).routes[0].vehicle == "right"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Qty", -1), ("Requires", ["tail lift"]), ("service", object()), ("demand", timedelta(1)), ("demand", [1, -1])],
)
def test_an_error_names_the_position_and_the_heading(heading, cell):
    error = error_of(one_stop(**{heading: cell}))
    assert (error.source, error.row, error.column) == ("stops", 1, heading)
    assert str(error).startswith("stops, row 1, column ")


def test_a_plugins_error_names_the_position_and_the_heading():
    error = error_of(one_stop(Before="nobody"))
    assert (error.source, error.row, error.column) == ("stops", 1, "Before")
    assert "stops, row 1: " in str(error)


def test_every_row_in_a_message_counts_from_0():
    assert str(error_of([*one_stop(), {}, {"id": "a"}])) == "stops, row 3, column `id`: the id `a` is already on row 1"
    with pytest.warns(myrmex.InputWarning, match="stops, row 0, column `service`"):
        solve([{"id": "depot", "x": 0, "y": 0, "service": 5}, one_stop()[1]])


@pytest.mark.parametrize(
    ("stops", "words"),
    [([], "no rows"), (3, "found int"), ([[1]], "row 0: expected a dict"), ({"id": [1], "x": [1, 2]}, "expected 1")],
)
def test_what_is_no_table_is_refused(stops, words):
    assert words in str(error_of(stops))


@pytest.mark.parametrize(
    "matrix",
    [
        MINUTES,
        MINUTES.tolist(),
        np.asfortranarray(MINUTES.astype(">f4")),
        MINUTES.astype("timedelta64[m]"),
        np.where(MINUTES == 30, np.nan, MINUTES),
        np.ma.masked_equal(MINUTES % 30, 0),
        [[0, 3, None], [None, 0, 6], [9, None, 0]],
        {"duration": MINUTES},
        (MINUTES / 1.5, MINUTES),
        pd.DataFrame(MINUTES),
        pd.DataFrame(MINUTES, IDS, IDS).iloc[::-1, [1, 0, 2]],
        pl.DataFrame(MINUTES, IDS),
        pd.DataFrame(MINUTES, IDS, IDS).stack().rename_axis(["from", "to"]).reset_index(name="duration"),
    ],
)
def test_each_form_of_matrix_gives_the_same_plan(matrix):
    plan = solve(BARE, matrix=matrix)
    assert (visits(plan), plan.cost) == ([["a", "b"]], pytest.approx(12))


def test_an_empty_row_keeps_its_row_of_the_matrix():
    matrix = np.insert(np.insert(MINUTES, 1, 99, 0), 1, 99, 1)
    assert solve([BARE[0], {}, *BARE[1:]], matrix={"distances": matrix}).cost == 18


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (-MINUTES, "from `depot` to `a`"),
        (MINUTES[:2], "square"),
        (MINUTES[:2, :2], "expected 3 by 3"),
        (MINUTES.astype(str), "expected numbers"),
        ([[0, 1, 2], [1], [2, 1, 0]], "row 1"),
        ({"km": MINUTES}, "expected the keys"),
        (pd.DataFrame(MINUTES, list("abc"), list("abc")), "no row has the id `depot`"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, words):
    error = error_of(BARE, matrix=matrix)
    assert error.source == "matrix" and words in str(error)


def test_a_named_matrix_reaches_the_plugins():
    with pytest.warns(myrmex.InputWarning, match="road_class"):
        solve(BARE, matrix=MINUTES, matrices={"road_class": -MINUTES})


def test_a_vroom_request_may_hold_numpy():
    request = {
        "vehicles": [{"id": np.int64(5), "start_index": 0, "end_index": 0}],
        "jobs": [{"id": index, "location_index": index} for index in np.arange(1, 3)],
        "matrices": {"car": {"durations": MINUTES}},
    }
    plan = solve(request)
    assert (visits(plan), plan.routes[0].vehicle, plan.cost) == ([[1, 2]], 5, 18)
