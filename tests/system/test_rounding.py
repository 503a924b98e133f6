"""Real amounts: nothing but their last digits may stay unmoved, and that is in the residue."""
import json
import random
from fractions import Fraction

import pytest

import answers
from harness import Server, run

METHODS = ["auto", "boost", "simplex", "mw"]
BRIDGE = "source,target,cost\na,b,1\nb,c,1e15\nc,d,1\n"


def solve(tmp_path, lanes, request):
    (tmp_path / "lanes.csv").write_text(lanes)
    (tmp_path / "request.json").write_text(json.dumps(
        {"epsilon": 0, "include": ["flows", "potentials", "shipments"], **request}))
    return json.loads(run("solve", "lanes.csv", "request.json", cwd=tmp_path).stdout)


def verify(tmp_path, answer):
    (tmp_path / "answer.json").write_text(json.dumps(answer))
    return json.loads(run("verify", "lanes.csv", "request.json", "answer.json",
                          cwd=tmp_path).stdout)


def one_unit_over_the_bridge(size, balance="strict"):
    return {"supply": {"a": size + 1, "c": size + 0.5}, "demand": {"b": size, "d": size + 1.5},
            "balance": balance}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("balance", ["strict", "partial"])
@pytest.mark.parametrize("size", [1e13, 3e14, 2e15, 4e15])
def test_a_whole_unit_is_never_dust(tmp_path, size, balance, method):
    answer = solve(tmp_path, BRIDGE, {**one_unit_over_the_bridge(size, balance), "method": method})
    assert answer["cost"] == pytest.approx(2 * size + 1e15, rel=1e-12)
    assert answer.get("residue", 0) == 0 and verify(tmp_path, answer)["certified"]
    assert sum(s["cost"] for s in answer["shipments"]) == pytest.approx(answer["cost"], rel=1e-12)


@pytest.mark.parametrize("residue", [0, 1, 2])
@pytest.mark.parametrize("balance", ["strict", "partial"])
@pytest.mark.parametrize("size", [3e14, 4e15])
def test_verify_rejects_a_dropped_unit(tmp_path, size, balance, residue):
    solve(tmp_path, BRIDGE, one_unit_over_the_bridge(size, balance))
    flows = [{"edge": 1, "from": "a", "to": "b", "amount": size + 1},
             {"edge": 3, "from": "c", "to": "d", "amount": size + 1.5}]
    report = verify(tmp_path, {"status": "optimal", "cost": 2 * size + 2.5, "gap": 0,
                               "lower_bound": 2 * size + 2.5, "residue": residue, "flows": flows,
                               "potentials": {"a": 1, "b": 0, "c": 1, "d": 0}})
    assert report["code"] == "rejected"


def test_verify_rejects_a_flow_that_seeps_away_before_a_dear_edge(tmp_path):
    """Each node's miss is as small as rounding, and together they are the whole flow."""
    lanes = "source,target,cost\n" + "".join(f"{v},{v + 1},{1e15 if v == 100 else 0}\n"
                                             for v in range(201)) + "x,y,1\n"
    solve(tmp_path, lanes, {"supply": {"0": 1, "x": 3e14 + 0.5},
                            "demand": {"201": 1, "y": 3e14 + 0.5}})
    flows = [{"edge": v + 1, "from": v, "to": v + 1, "amount": abs(v - 100) / 100 or 1e-15}
             for v in range(201)] + [{"edge": 202, "from": "x", "to": "y", "amount": 3e14 + 0.5}]
    report = verify(tmp_path, {"status": "timeout", "cost": 3e14 + 1.5, "lower_bound": 0,
                               "gap": None, "flows": flows})
    assert report["code"] == "rejected" and "edge 101" in report["detail"]


@pytest.mark.parametrize("method", METHODS)
def test_rounding_does_not_cross_a_dear_edge_and_is_reported(tmp_path, method):
    third = 1 / 3
    answer = solve(tmp_path, BRIDGE, {
        "supply": [{"node": "a", "amount": third}] * 3 + [{"node": "c", "amount": 1}],
        "demand": [{"node": "d", "amount": third}] * 3 + [{"node": "b", "amount": 1}],
        "method": method})
    assert answer["cost"] == pytest.approx(2, rel=1e-15) and len(answer["flows"]) == 2
    assert answer["residue"] == 2 * (1 - 3 * Fraction(third))
    assert verify(tmp_path, answer)["certified"]


@pytest.mark.parametrize("balance", ["strict", "partial"])
def test_an_amount_below_the_fixed_point_is_reported(tmp_path, balance):
    answer = solve(tmp_path, BRIDGE, {"supply": {"a": 1e20, "c": 1}, "demand": {"b": 1e20, "d": 1},
                                      "balance": balance})
    assert answer["residue"] == 2 and verify(tmp_path, answer)["certified"]


def test_partial_balance_leaves_a_unit_beside_large_amounts(tmp_path):
    answer = solve(tmp_path, BRIDGE, {"supply": {"a": 3e14 + 1.5}, "demand": {"b": 3e14 + 0.5},
                                      "balance": "partial"})
    assert answer["unused_supply"] == {"a": 1} and verify(tmp_path, answer)["certified"]


@pytest.mark.parametrize("denominator", [10, 1000, 7])
def test_shipments_join_places_of_the_request(denominator):
    chance = random.Random(denominator)
    with Server("grid:30x30", "--workers", 1) as server:
        for _ in range(150):
            places = [str(v) for v in chance.sample(range(900), 2 * chance.choice([10, 40, 300]))]
            counts = [chance.randint(1, chance.choice([9, 3000])) for _ in places[::2]]
            request = {"supply": dict(zip(places[::2], (n / denominator for n in counts))),
                       "demand": dict(zip(places[1::2], (n / denominator for n in counts[::-1]))),
                       "method": chance.choice(METHODS[:3]), "include": ["flows", "shipments"]}
            answer = server.post("/v1/solve", request).json
            for shipment in answer["shipments"]:
                assert shipment["from"] in request["supply"] and shipment["to"] in request["demand"]
            if denominator != 7:
                assert answer["residue"] == 0
                for load in answer["flows"] + answer["shipments"]:
                    assert load["amount"] == round(load["amount"] * denominator) / denominator


def test_mw_hands_over_when_it_makes_no_progress(tmp_path):
    lanes = ("source,target,cost\nn1,n0,2.06\nn2,n1,1.93\nn3,n2,1.85\nn4,n3,1e20\nn5,n0,0.55\n"
             "n1,n3,8.36\nn5,n2,7.52\n")
    request = {"supply": {"n0": 2, "n1": -827, "n3": 2, "n4": -746, "n5": 500},
               "balance": "partial", "method": "mw", "oracle": "emulator", "epsilon": 0.05}
    answer = solve(tmp_path, lanes, request)
    answers.check(answers.Graph.from_csv(lanes), request, answer, 1316.68)
    assert (answer["status"], answer["stats"]["method"]) == ("optimal", "mw+simplex")
    assert answer["stats"]["rounds"] < 10000


def entries(*pairs):
    return [{"node": node, "amount": amount} for node, amount in pairs]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("amounts, cost", [
    ({"supply": entries(*[("a", 1 / 3)] * 3, ("c", 1 / 7)), "demand": {"a": 1, "d": 1 / 7}}, 1 / 7),
    ({"supply": {"a": 1000 / 3, "c": 1000 / 7},
      "demand": {"a": 1000 / 3 - 1 / 7, "b": 1 / 7, "c": 1000 / 7 - 1 / 3, "d": 1 / 3}}, 10 / 21),
    ({"supply": {"a": 1000, "b": 999, "c": 1000, "d": 998}, "balance": "normalize",
      "demand": {"a": 2997, "b": 3000, "c": 2994, "d": 3000}}, 3 / 3997),
    ({"supply": {"a": 1e17, "b": 1, "c": 1, "d": 1.5}, "demand": {"a": 1e17}}, 2.5e15),
])
def test_entries_that_cancel_at_a_node_keep_their_rounding(tmp_path, amounts, cost, method):
    answer = solve(tmp_path, BRIDGE, {**amounts, "method": method})
    assert answer["cost"] == pytest.approx(cost, rel=1e-9) and verify(tmp_path, answer)["certified"]


def test_equal_distributions_need_no_open_edge(tmp_path):
    lanes = "source,target,cost,reverse_cost\na,b,1,-1\nb,c,1,-1\nd,c,1,-1\n"
    answer = solve(tmp_path, lanes, {"supply": [1, 2, 3, 7], "demand": [3, 6, 9, 21],
                                     "balance": "normalize"})
    assert answer["flows"] == [] and verify(tmp_path, answer)["certified"]


@pytest.mark.parametrize("back", [-1, 1e6])
@pytest.mark.parametrize("sign", [1, -1])
def test_stranded_amounts_stay_where_they_are(tmp_path, sign, back):
    rows = [("y", "a", 1, -1), ("a", "b", 1e6, back), ("b", "c", 1e6, back), ("x", "y", 0, 0)]
    lanes = "source,target,cost,reverse_cost\n" + "".join(
        "{},{},{},{}\n".format(*row[:2][::sign], *row[2:]) for row in rows)
    amounts = {"x": 1e10 + 0.5, "a": 1, "b": 1, "c": 1, "y": -1e10 - 3.5}
    answer = solve(tmp_path, lanes, {"supply": {v: sign * x for v, x in amounts.items()}})
    assert (answer["cost"], answer["residue"]) == (0, 6) and verify(tmp_path, answer)["certified"]


@pytest.mark.parametrize("side, trios, trials", [(4, 5, 12), (110, 260, 4)])
def test_the_bound_takes_no_credit_for_dropped_dust(tmp_path, side, trios, trials):
    """Two towns, each balanced in sevenths, and a bridge on which their rounding is worth much."""
    chance = random.Random(side)
    lanes = "source,target,cost\na0,b0,2e15\n" + "".join(
        f"{town}{v},{town}{w},{chance.randint(1, 9)}\n" for town in "ab" for v in range(side ** 2)
        for w in (v + 1, v + side) if w < side ** 2 and (w % side or w - v == side))
    for _ in range(trials):
        whole = {}
        for town in "ab":
            places = [f"{town}{v}" for v in chance.sample(range(side ** 2), 3 * trios)]
            for trio in zip(places[::3], places[1::3], places[2::3]):
                one, other = chance.randint(1, 50), chance.randint(1, 50)
                whole.update(zip(trio, (one + other, -one, -other)))
        optimum = solve(tmp_path, lanes, {"supply": whole})["cost"] / 7
        for method in METHODS[:3] if side < 100 else ["auto"]:
            answer = solve(tmp_path, lanes, {"supply": {v: x / 7 for v, x in whole.items()},
                                             "method": method})
            assert answer["cost"] == pytest.approx(optimum, rel=1e-9)
            assert answer["status"] == "optimal" and verify(tmp_path, answer)["certified"]


def test_verify_allows_nothing_for_a_speck_on_a_dear_edge(tmp_path):
    solve(tmp_path, "source,target,cost\na,b,1\na,b,100\nb,c,1e30\n",
          {"supply": {"a": 0.5}, "demand": {"b": 0.5}})
    flows = [{"edge": 2, "from": "a", "to": "b", "amount": 0.5},
             {"edge": 3, "from": "b", "to": "c", "amount": 1e-60}]
    report = verify(tmp_path, {"status": "optimal", "cost": 50, "lower_bound": 50, "gap": 0,
                               "flows": flows, "potentials": {"a": 0, "b": 0, "c": 0}})
    assert report["code"] == "rejected" and "lower bound of 0" in report["detail"]


def test_verify_rejects_many_small_leftovers_that_could_move(tmp_path):
    lanes = "source,target,cost\nx,y,0\n" + "".join(f"s{i},t{i},1\n" for i in range(100))
    unused, unmet = ({f"{side}{i}": 1 / 64 for i in range(100)} for side in "st")
    solve(tmp_path, lanes, {"supply": {"x": 3e14, **unused}, "demand": {"y": 3e14, **unmet},
                            "balance": "partial"})
    report = verify(tmp_path, {"status": "optimal", "cost": 0, "lower_bound": 0, "gap": 0,
                               "flows": [{"edge": 1, "from": "x", "to": "y", "amount": 3e14}],
                               "unused_supply": unused, "unmet_demand": unmet})
    assert report["code"] == "rejected" and "more could move" in report["detail"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("side, other, left", [("supply", "demand", "unused_supply"),
                                               ("demand", "supply", "unmet_demand")])
@pytest.mark.parametrize("unlimited, small", [(1e30, 5), (1e18, 0.1), (1e12, 1 / 3), (2 ** 40, 7)])
def test_an_unlimited_stock_rounds_no_order_away(tmp_path, unlimited, small, side, other, left,
                                                 method):
    lanes = "source,target,cost\na,b,2\nb,c,3\nc,d,1\n"
    answer = solve(tmp_path, lanes, {side: {"a": unlimited, "d": small},
                                     other: {"b": small, "c": 2 * small},
                                     "balance": "partial", "method": method})
    assert answer["cost"] == pytest.approx(8 * small, rel=1e-12) and answer["status"] == "optimal"
    assert answer[left] == {"a": pytest.approx(unlimited - 2 * small, rel=1e-15)}
    assert verify(tmp_path, answer)["certified"]
    for flows in [], answer["flows"][:1]:
        cheat = {**answer, "flows": flows, "lower_bound": 0, "gap": None, "status": "timeout",
                 "cost": sum(flow["amount"] * {"1": 2, "2": 3, "3": 1}[flow["edge"]]
                             for flow in flows)}
        assert "out of node" in verify(tmp_path, cheat)["detail"]


@pytest.mark.parametrize("side, left", [("supply", "unused_supply"), ("demand", "unmet_demand")])
def test_with_one_side_empty_every_entry_is_left(tmp_path, side, left):
    amounts = {"a": 1e30, "b": 5}
    answer = solve(tmp_path, "source,target,cost\na,b,2\n", {side: amounts, "balance": "partial"})
    assert answer[left] == amounts and "residue" not in answer
    assert verify(tmp_path, answer)["certified"]
