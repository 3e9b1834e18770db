from datetime import timedelta

import pytest

import myrmex

ORDERS = [
    {"dst_x": 3, "dst_y": 4, "Weight": 4, "colour": "red"},
    {"dst_x": 6, "dst_y": 8, "Weight": 4, "colour": "blue"},
]
VANS = [{"id": "van", "capacity": 5, "count": 2}]

pytestmark = pytest.mark.filterwarnings("ignore::myrmex.InputWarning")


def cost(stops=ORDERS, vehicles=VANS, **settings):
    return myrmex.solve(stops, vehicles=vehicles, iterations=200, threads=1, **{"depot": (0, 0), **settings}).cost


def test_columns_and_depot_are_keywords():
    assert cost() == 30
    assert cost(depot="-3,-4") == 50
    assert cost(columns={"stops": {"ignore": ["Weight"]}}) == 20


def test_a_function_reads_the_columns_of_numbered_rows():
    def one_colour(route):
        return len({stop.colour for stop in route.stops}) == 1

    assert cost(vehicles=None, rules=[one_colour]) == 30


def test_a_column_that_a_function_reads_keeps_its_name():
    def light(route):
        return sum(stop.weight for stop in route.stops) <= 8

    assert cost(rules=[light]) == 20


def test_an_added_depot_comes_last_in_a_matrix():
    assert cost(matrix={"distances": [[0, 1, 10], [1, 0, 100], [10, 100, 0]]}) == 220
    with pytest.raises(myrmex.InputError, match="then the depots that have no row"):
        cost(matrix=[[0, 1], [1, 0]])


def test_a_guessed_column_may_hold_durations():
    stops = [{"id": "a", "x": 3, "y": 4, "slot_start": timedelta(hours=9)}]
    plan = myrmex.solve(stops, depot=(0, 0), iterations=10, threads=1)
    assert plan.routes[0].stops[0].start == 540
