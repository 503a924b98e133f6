"""Capacities, minimums, negative costs and prices in a request, and what the answer explains."""
import csv
import io
import json
import random

import pytest

from contract import Client
from harness import run

# Two ways from s to t: a cheap one through m, and a dear one. A lane leads back.
LANES = """id,source,target,cost,capacity
in,s,m,1,3
out,m,t,1,
direct,s,t,5,9
back,t,s,1,
"""
FIVE = {"supply": {"s": 5}, "demand": {"t": 5}, "epsilon": 0}
COSTS = ["cost", "supply_cost", "penalty_cost"]
PROOF = ["flows", "potentials", "bottlenecks", "shipments"]


@pytest.fixture(scope="module")
def ways(tmp_path_factory):
    path = tmp_path_factory.mktemp("ways") / "lanes.csv"
    path.write_text(LANES)
    with Client(path, "--directed", "--workers", 1) as client:
        client.graph = path
        yield client


def proven(ways, body):
    body = {"epsilon": 0, "include": PROOF, **body}
    answer = ways.solve(body)
    saved = ways.graph.with_name("answer.json")
    saved.write_text(json.dumps(answer))
    done = run("verify", ways.graph, "-", saved, "--directed", stdin=json.dumps(body))
    assert json.loads(done.stdout).get("certified") and answer["status"] == "optimal", done.stdout
    return answer


@pytest.mark.parametrize("changes, cost", [
    ({}, 16),
    ({"edges": [{"edge": "in", "capacity": None}]}, 10),
    ({"edges": [{"edge": "in", "capacity": 1}, {"edge": "in", "capacity": 4}]}, 13),
    ({"edges": [{"edge": "in", "capacity": 4}, {"edge": "in", "cost": 2}]}, 17),
    ({"edges": [{"edge": "direct", "minimum": 4}]}, 22),
    ({"edges": [{"edge": "direct", "minimum": 4}, {"edge": "direct", "minimum": None}]}, 16),
    ({"edges": [{"edge": "back", "minimum": 1, "closed": True}]}, 16),
    ({"edges": [{"edge": "direct", "cost": -2}]}, -14),
    ({"nodes": [{"node": "m", "capacity": 2}]}, 19),
    ({"nodes": [{"node": "m", "capacity": 2}, {"node": "m", "capacity": None}]}, 16)])
def test_changes_touch_one_request(ways, changes, cost):
    assert proven(ways, {**FIVE, **changes})["cost"] == cost


def test_bottlenecks(ways):
    answer = proven(ways, FIVE)
    assert answer["bottlenecks"] == [
        {"edge": "in", "from": "s", "to": "m", "capacity": 3, "price": 3}]
    assert not {"node_prices", "supply_cost", "penalty_cost"} & set(answer)
    answer = proven(ways, {**FIVE, "nodes": [{"node": "m", "capacity": 2}]})
    assert answer["bottlenecks"] == [{"node": "m", "capacity": 2, "price": 3}]
    assert answer["node_prices"] == {"m": 3}


PRICED = {"balance": "priced", "epsilon": 0,
          "supply": [{"node": "s", "amount": 9, "cost": 4, "id": "dear"},
                     {"node": "s", "amount": 2, "cost": 1, "id": "cheap"}],
          "demand": [{"node": "t", "amount": 4, "penalty": 7, "id": "may"},
                     {"node": "t", "amount": 1, "id": "must"},
                     {"node": "s", "amount": 1, "penalty": 0.5, "id": "never"}]}


def test_prices(ways):
    answer = proven(ways, PRICED)
    assert [answer[key] for key in ("cost", "supply_cost", "penalty_cost")] == [26.5, 6, 14.5]
    assert answer["unused_supply"] == {"dear": 8}
    assert answer["unmet_demand"] == {"may": 2, "never": 1}


def test_the_costs_of_a_table_add_up(ways):
    text = ways.post("/v1/solve", PRICED, {"Accept": "text/csv"}).body.decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [sum(float(row[column]) for row in rows) for column in COSTS] == [6, 6, 14.5]


@pytest.mark.parametrize("seed", range(60))
def test_random_entries_are_accounted_for(ways, seed):
    draw = random.Random(seed)
    unit = draw.choice([1, 0.1, 1 / 3])
    balance = draw.choice(["partial", "priced"])
    body = {"balance": balance, "epsilon": 0, "edges": [{"edge": "in", "minimum": seed % 2}]}
    for side, price in ("supply", "cost"), ("demand", "penalty"):
        body[side] = [{"node": draw.choice("smt"), "amount": draw.randint(1, 9) * unit,
                       "id": f"{side}{i}"} for i in range(draw.randint(1, 7))]
        for entry in body[side] if side == "supply" or balance == "priced" else []:
            entry[price] = draw.randint(0, 9)
    cost = proven(ways, body)["cost"]
    text = ways.post("/v1/solve", body, {"Accept": "text/csv"}).body.decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert sum(float(row[column]) for row in rows for column in COSTS) == pytest.approx(cost)
    assert all(float(row["amount"]) > 0.01 for row in rows if row["kind"] != "cycle")
    for entry in body["supply"] + body["demand"]:
        own = [float(row["amount"]) for row in rows if entry["id"] in row.values()]
        assert sum(own) == pytest.approx(entry["amount"], rel=1e-12)


def test_of_entries_with_one_price_the_first_is_served_first(ways):
    demand = [{"node": "m", "amount": 2, "penalty": penalty, "id": i}
              for i, penalty in enumerate([7, 9, 7, 7, 7])]
    answer = proven(ways, {"balance": "priced", "supply": {"s": 9}, "demand": demand})
    assert answer["unmet_demand"] == {"0": 1, "2": 2, "3": 2, "4": 2}


def test_of_two_stocks_without_limit_the_cheaper_is_named(ways):
    supply = [{"node": "s", "amount": 1e30, "cost": cost, "id": f"at {cost}"} for cost in (3, 2, 4)]
    answer = proven(ways, {"balance": "priced", "supply": supply, "demand": {"m": 2, "s": 1}})
    assert sorted((s["from_id"], s["to"], s["amount"]) for s in answer["shipments"]) == [
        ("at 2", "m", 2), ("at 2", "s", 1)]


def test_flow_round_a_cycle_belongs_to_no_entry(ways):
    body = {"supply": [{"node": "s", "amount": 1, "id": "own"}], "demand": {"s": 1},
            "edges": [{"edge": "back", "minimum": 2}]}
    assert sorted((s["amount"], s["cost"], s.get("from_id"))
                  for s in proven(ways, body)["shipments"]) == [(1, 0, "own"), (2, 6, None)]
    assert ",2,6,cycle," in ways.post("/v1/solve", body, {"Accept": "text/csv"}).body.decode()


def test_a_cut_that_is_too_narrow(ways):
    body = {"supply": {"s": 14}, "demand": {"t": 14}, "nodes": [{"node": "m", "capacity": 2}]}
    problem = ways.refusal("/v1/solve", body, 422, "infeasible")
    assert (problem["edges"], problem["full_nodes"], problem["surplus"]) == (["direct"], ["m"], 3)
    assert 'the supply at "s" is 3 more' in problem["detail"]
    assert 'edge "direct" ("s" to "t"), and node "m"' in problem["detail"]
    assert proven(ways, {**body, "balance": "partial"})["unmet_demand"] == {"t": 3}


def test_minimums_that_cannot_be_met(ways):
    body = {"edges": [{"edge": "back", "minimum": 13}], "balance": "partial"}
    problem = ways.refusal("/v1/solve", body, 422, "infeasible")
    assert (sorted(problem["edges"]), problem["forced_edges"]) == (["direct", "in"], ["back"])
    assert problem["surplus"] == 1 and "lower a minimum" in problem["detail"]


def test_demand_that_must_be_met(ways):
    body = {"supply": {"s": 99}, "demand": {"t": 13}, "balance": "priced"}
    problem = ways.refusal("/v1/solve", body, 422, "infeasible")
    assert problem["amounts"] == {"t": -13} and '"penalty"' in problem["detail"]


def test_unbounded(ways):
    body = {**FIVE, "edges": [{"edge": "direct", "cost": -2, "capacity": None}]}
    problem = ways.refusal("/v1/solve", body, 422, "unbounded")
    assert sorted(problem["edges"]) == ["back", "direct"] and '"direct"' in problem["detail"]


def test_a_negative_cycle_leaves_no_cheapest_way(tmp_path):
    (tmp_path / "g.csv").write_text("source,target,cost,capacity\na,b,-2,1\nb,a,1,1\n")
    with Client(tmp_path / "g.csv", "--directed", "--workers", 1) as client:
        assert client.solve({})["cost"] == -1
        client.refusal("/v1/route", {"from": "a", "to": "b"}, 422, "unbounded")
        client.refusal("/v1/distances", {"from": ["a"]}, 422, "unbounded")
        client.refusal("/v1/assign", {"left": ["a"], "right": ["b"]}, 422, "unbounded")


@pytest.mark.parametrize("body, pointer", [
    ({"edges": [{"edge": "ab", "capacity": -1}]}, "/edges/0/capacity"),
    ({"edges": [{"edge": "ab", "capacity": 1, "minimum": 2}]}, "/edges/0"),
    ({"edges": [{"edge": "ab", "cost": -1}]}, "/edges/0/cost"),
    ({"nodes": [{"node": "a"}]}, "/nodes/0/capacity"),
    ({"nodes": {"a": 1}}, "/nodes"),
    ({"supply": [{"node": "a", "amount": 1, "penalty": 1}]}, "/supply/0/penalty"),
    ({"supply": [{"node": "a", "amount": -1, "cost": 1}]}, "/supply/0"),
    ({"supply": [{"node": "a", "amount": 1, "id": []}]}, "/supply/0/id"),
    ({"demand": [{"node": "a", "amount": 1, "id": 1}, {"node": "a", "amount": 1, "penalty": 1}]},
     "/demand/1/penalty"),
    ({"demand": [{"node": "a", "amount": 1, "penalty": -1}], "balance": "priced"},
     "/demand/0/penalty"),
    ({"nodes": [{"node": "a", "capacity": 1}], "method": "mw"}, "/method")])
def test_invalid_request(api, body, pointer):
    assert api.refusal("/v1/solve", body, 400, "invalid_request")["pointer"] == pointer


def test_a_file_that_holds_the_whole_problem(tmp_path):
    problem, answer = tmp_path / "problem.min", tmp_path / "answer.json"
    problem.write_text("p min 3 3\nn 1 5\nn 3 -5\na 1 2 0 3 1\na 2 3 0 9 1\na 1 3 0 9 5\n")
    run("solve", problem, "--include", "flows,potentials", "-o", answer)
    assert json.loads(run("verify", problem, answer).stdout)["lower_bound"] == 16
    assert json.loads(run("solve", problem, "-", stdin="{}").stdout)["cost"] == 16
    assert json.loads(run("solve", problem, "-", stdin='{"supply": {}}').stdout)["cost"] == 0


def test_a_sheet_with_penalties_is_priced(ways, tmp_path):
    (tmp_path / "sites.csv").write_text("Site,Stock,Orders,Penalty\ns,9,,\nt,,5,4\n")
    done = run("solve", ways.graph, "--directed", "--amounts", tmp_path / "sites.csv")
    assert json.loads(done.stdout)["cost"] == 14
