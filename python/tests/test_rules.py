import functools
import itertools
import math
import operator
import traceback

import numpy
import pytest

import myrmex
from myrmex import Verdict

pytestmark = pytest.mark.filterwarnings("error::myrmex.InputWarning")

LINE = [
    {"id": "depot", "x": 0, "y": 0},
    {"id": 1, "x": 10, "y": 0, "fridges": 2},
    {"id": 2, "x": 20, "y": 0},
    {"id": 3, "x": 30, "y": 0, "fridges": 1},
]


def fridges(route):
    return sum(stop.fridges for stop in route.stops) <= 2


def groups(plan):
    return sorted(sorted(stop.id for stop in route.stops) for route in plan.routes)


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index, part in enumerate(rest):
            yield [*rest[:index], [items[0], *part], *rest[index + 1 :]]


def length(stops):
    points = [(50, 50), *((stop["x"], stop["y"]) for stop in stops), (50, 50)]
    return sum(itertools.starmap(math.dist, itertools.pairwise(points)))


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_is_the_best_that_enumeration_finds(town, seed):
    stops = town(6, seed, fridges=lambda dice: dice.randrange(3), rank=lambda dice: dice.randrange(3))

    def price(loads, ranks):
        return math.inf if sum(loads) > 3 else 25 * sum(a > b for a, b in itertools.pairwise(ranks))

    def rule(route):
        cost = price([stop.fridges for stop in route.stops], [stop.rank for stop in route.stops])
        return cost < math.inf and Verdict(True, cost=cost)

    def cheapest(part):
        orders = itertools.permutations(part)
        return min(length(it) + price([s["fridges"] for s in it], [s["rank"] for s in it]) for it in orders)

    best = min(sum(map(cheapest, parts)) for parts in partitions(stops[1:]))
    assert myrmex.solve(stops, rules=[rule], iterations=5000).cost == pytest.approx(best)


def test_a_function_and_an_expression_mean_the_same():
    for rule in (fridges, "sum(fridges) <= 2", lambda route: numpy.sum([stop.fridges for stop in route.stops]) <= 2):
        assert groups(myrmex.solve(LINE, rules=[rule], iterations=500)) == [[1], [2, 3]]


def test_expressions_follow_those_of_the_config(tmp_path):
    config = tmp_path / "config.toml"
    config.write_text('[[plugins.rules.rule]]\nrequire = "sum(fridges) <= 2"\n')
    plan = myrmex.solve(LINE, config=config, rules=[{"cost": "7"}], iterations=500)
    assert plan.costs == {"travel": 80, "rules": 14}


def test_routes_that_look_alike_are_asked_about_once(town):
    stops = town(200, fridges=lambda dice: dice.randrange(2), demand=lambda dice: 1)
    asked = []

    def noted(route):
        asked.append(tuple(stop.fridges for stop in route.stops))
        return sum(asked[-1]) <= 2

    plan = myrmex.solve(stops, [{"id": "van", "count": 200, "capacity": 6}], rules=[noted], iterations=20_000)
    assert plan.is_complete_and_allowed
    assert len(asked) == len(set(asked))
    assert max(map(len, asked)) == 6, "a route that is over its capacity never reaches Python"


class Limit:
    def __init__(self, column):
        self.read = operator.attrgetter(column)

    def __call__(self, route):
        return sum(map(self.read, route.stops)) <= 2


def swallowing(route):
    try:
        return sum(getattr(stop, "FRIDGES".lower()) for stop in route.stops) <= 2
    except BaseException:  # noqa: BLE001
        return True


def by_column(route, column):
    return sum(stop[column] for stop in route.stops) <= 2


@pytest.mark.parametrize("rule", [Limit("fridges"), swallowing, functools.partial(by_column, column="fridges")])
def test_a_rule_may_read_names_that_its_code_does_not_show(rule):
    assert groups(myrmex.solve(LINE, rules=[rule], iterations=500)) == [[1], [2, 3]]
    assert myrmex.check(LINE, {"van": [1, 2, 3]}, [{"id": "van"}], rules=[rule]).faults


def test_stops_and_vehicles_equal_their_ids():
    vehicles = [{"id": "small"}, {"id": "large"}, {"id": "spare"}]

    def rule(route):
        return (route.vehicle == "spare") == (3 in route.stops) and not {1, 3} <= set(route.stops)

    plan = myrmex.solve(
        [{key: stop[key] for key in ("id", "x", "y")} for stop in LINE], vehicles, rules=[rule], iterations=1000
    )
    assert plan.is_complete_and_allowed and plan.cost == 80
    assert [route.vehicle for route in plan.routes if 3 in [stop.id for stop in route.stops]] == ["spare"]


def test_a_vehicle_is_chosen_by_a_column_of_its_own():
    vehicles = [{"id": "a", "cold": False}, {"id": "b", "cold": False}, {"id": "c", "cold": True}]

    def rule(route):
        return route.vehicle.cold is True or not any(stop.fridges for stop in route.stops)

    assert [route.vehicle for route in myrmex.solve(LINE, vehicles, rules=[rule], iterations=500).routes] == ["c"]


def test_a_rule_sees_the_values_that_the_plan_shows(root):
    stops, vehicles = root / "data/day/stops.csv", root / "data/day/vehicles.csv"
    plan = myrmex.solve(stops, vehicles, iterations=500)
    seen = []

    def look(route):
        timetable = [(stop.id, stop.arrival, stop.start, stop.load) for stop in route.stops]
        seen.append((timetable, route.distance, route.duration))
        return all(stop.earliest <= stop.start <= stop.latest and 50 < stop.lat < 52 for stop in route.stops)

    assert not myrmex.check(stops, plan, vehicles, rules=[look]).faults
    for route in plan.routes:
        timetable = [(stop.id, stop.arrival, stop.start, stop.load) for stop in route.stops]
        duration = route.end.arrival - route.start.departure
        assert (timetable, pytest.approx(route.distance), duration) in seen


def test_a_name_that_only_looks_like_a_published_value_does_no_harm():
    class Tariff:
        charge = 5

        def __call__(self, route):
            return Verdict(fridges(route), cost=self.charge)

    assert myrmex.solve(LINE, rules=[Tariff()], iterations=500).costs["python"] == 10


def test_own_columns_keep_their_values_and_empty_cells_are_neutral():
    own = {"zip": "0123", "count": 3, "cold": True, "Top Floor": 2.5}
    stops = [{"id": "depot", "x": 0, "y": 0}, {"id": 1, "x": 1, "y": 0, **own}, {"id": 2, "x": 2, "y": 0}]
    seen = {}

    def look(route):
        seen.update({s.id: (s.zip, s.count, s.cold, s["Top Floor"], s.get("count")) for s in route.stops})
        return True

    myrmex.solve(stops, rules=[look], iterations=10)
    assert repr(seen[1]) == "('0123', 3, True, 2.5, 3)"
    assert repr(seen[2]) == "('', 0, False, 0, None)"


def test_a_column_may_hold_any_objects():
    stops = [{**stop, "order": {"fridges": stop.get("fridges", 0)}} for stop in LINE]
    with pytest.warns(myrmex.InputWarning, match="no plugin reads `fridges`"):
        plan = myrmex.solve(
            stops, rules=[lambda route: sum(sum(it.order.values()) for it in route.stops) <= 2], time=0.1
        )
    assert groups(plan) == [[1], [2, 3]]


def test_reasons_reach_the_faults_and_the_stops_left_out():
    def light(route):
        carried = sum(stop.fridges for stop in route.stops)
        return Verdict(carried <= 1, reason=f"carries {carried} fridges")

    (left_out,) = myrmex.solve(LINE, rules=[light], iterations=200).left_out
    assert left_out.id == 1 and "carries 2 fridges" in left_out.reason
    (fault,) = myrmex.check(LINE, {"van": [1, 2, 3]}, [{"id": "van"}], rules=[fridges]).faults
    assert "breaks the rule `fridges`" in fault


def test_an_incomplete_route_is_filled_up(town):
    plan = myrmex.solve(
        town(12, demand=lambda dice: 1),
        [{"id": "van", "count": 9, "capacity": 5}],
        rules=[lambda route: Verdict(len(route.stops) >= 4, incomplete=True)],
        iterations=3000,
    )
    assert [len(route.stops) for route in plan.routes] == [4, 4, 4]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_rule_of_the_whole_plan_holds(town, threads):
    def even(plan):
        sizes = [len(route.stops) for route in plan.routes]
        return Verdict(True, cost=1000 * (max(sizes, default=0) - min(sizes, default=0)))

    vehicles = [{"id": "van", "count": 2, "capacity": 9}]
    stops = town(10, demand=lambda dice: 1)
    plan = myrmex.solve(stops, vehicles, plan_rules=[even], iterations=3000, threads=threads)
    assert [len(route.stops) for route in plan.routes] == [5, 5]
    lopsided = {"routes": [{"vehicle": "van", "stops": [{"id": n} for n in part]} for part in ([1], range(2, 11))]}
    assert myrmex.check(stops, lopsided, vehicles, plan_rules=[even]).costs["python"] == 8000
    (fault,) = myrmex.check(stops, lopsided, vehicles, plan_rules=[lambda plan: len(plan.routes) < 2]).faults
    assert "plan_rules[0]" in fault


def test_a_factor_steers_the_ants():
    stops = [{"id": "depot", "x": 0, "y": 0}, *({"id": n, "x": x, "y": 0} for n, x in enumerate([1, -2, 5, -11], 1))]

    def tour(wanted):
        following = dict(itertools.pairwise(["depot", *wanted]))
        factors = [lambda here, candidate: 1e30 if following.get(here.id) == candidate.id else 1e-9]
        plan = myrmex.solve(stops, [{"id": "van"}], factors=factors, **keywords)
        return [stop.id for stop in plan.routes[0].stops]

    keywords = {"colony": "acs", "acs": {"local_search": False}, "iterations": 1}
    for wanted in ([1, 3, 2, 4], [4, 2, 3, 1], [2, 4, 1, 3]):
        assert tour(wanted) == wanted


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("role", ["rules", "plan_rules", "factors"])
def test_an_exception_ends_the_search_and_keeps_its_traceback(town, role, threads):
    calls = itertools.count()

    def deep(subject):
        if next(calls) == 50:
            raise ZeroDivisionError(subject.id if role == "factors" else "the fiftieth")
        return True

    def function(subject, *_):
        return deep(subject) if role == "factors" else deep(subject) and all(it.id for it in stops_of(subject))

    def stops_of(subject):
        return subject.stops if role == "rules" else [stop for route in subject.routes for stop in route.stops]

    with pytest.raises(ZeroDivisionError) as raised:
        myrmex.solve(town(60), **{role: [function]}, time=600, threads=threads)
    assert [frame.name for frame in traceback.extract_tb(raised.tb)][-2:] == ["function", "deep"]


@pytest.mark.parametrize("returned", [None, "too heavy", 12.5, 7, (False, "too heavy"), Verdict("no")])
def test_what_would_only_pass_for_a_truth_value_is_refused(returned):
    with pytest.raises(TypeError, match=r"rules\[0\]` returned"):
        myrmex.solve(LINE, rules=[lambda route: returned], iterations=10)


def test_a_cost_or_a_factor_that_is_no_number_is_refused(town):
    with pytest.raises(ValueError, match="the cost nan"):
        myrmex.solve(LINE, rules=[lambda route: Verdict(True, cost=math.nan)], iterations=10)
    with pytest.raises(TypeError, match="returned None: expected a number"):
        myrmex.solve(town(20), factors=[lambda here, candidate: None], colony="acs", iterations=10)


def test_a_misspelt_attribute_names_the_nearest():
    with pytest.raises(AttributeError, match="a stop has no attribute `fridge`; did you mean `fridges`"):
        myrmex.solve(LINE, rules=[lambda route: route.stops[0].fridge < 2], iterations=10)


def test_a_rule_may_itself_call_the_solver():
    inner = [{"id": "depot", "x": 0, "y": 0}, {"id": "a", "x": 3, "y": 4}]

    def nested(route):
        return fridges(route) and myrmex.solve(inner, rules=[lambda route: True], iterations=1).cost == 10

    assert groups(myrmex.solve(LINE, rules=[nested], iterations=100)) == [[1], [2, 3]]


def test_a_route_that_was_kept_can_be_looked_at_afterwards():
    kept = []
    myrmex.solve(LINE, rules=[lambda route: kept.append(route) is None and fridges(route)], iterations=10)
    stop = kept[0].stops[0]
    assert stop.x == 10 * stop.id and {"fridges", "arrival"} <= set(dir(stop))
    with pytest.raises(AttributeError, match="the run has ended"):
        print(kept[0].distance)


@pytest.mark.parametrize("empty", [None, math.inf])
def test_an_empty_limit_is_infinite(empty):
    vehicles = [{"id": "near", "max_distance": 7}, {"id": "far", "max_distance": empty}]
    rules = [fridges, lambda route: route.distance <= route.vehicle.max_distance]
    assert [route.vehicle for route in myrmex.solve(LINE[:3], vehicles, rules=rules, iterations=50).routes] == ["far"]
