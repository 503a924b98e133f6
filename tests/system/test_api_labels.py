"""Entries with an id stay apart in shipments and leftovers."""
import json
import random
from collections import Counter
from decimal import Decimal

import pytest

from harness import run

EXACT = {"epsilon": 0, "include": ["flows", "shipments", "potentials"]}


def entries(*rows):
    return [dict(zip(("node", "amount", "id"), row)) for row in rows]


def rows_of(answer):
    return sorted((s.get("from_id", s["from"]), s.get("to_id", s["to"]), s["amount"], s["cost"])
                  for s in answer["shipments"])


def verdict(lanes, tmp_path, body, answer):
    (tmp_path / "answer.json").write_text(json.dumps(answer))
    done = run("verify", lanes, "-", tmp_path / "answer.json", stdin=json.dumps(body))
    return json.loads(done.stdout)


def test_the_first_entry_is_served_first(api, lanes, tmp_path):
    body = {"supply": entries(("a", 8, "mill")), "balance": "partial", **EXACT,
            "demand": entries(("d", 5, "one"), ("d", 5, 2), ("x", 1))}
    answer = api.solve(body)
    assert rows_of(answer) == [("mill", "2", 3, 6), ("mill", "one", 5, 10)]
    assert (answer["unused_supply"], answer["unmet_demand"]) == ({}, {"2": 2, "x": 1})
    assert verdict(lanes, tmp_path, body, answer)["certified"]
    for wrong in {"2": 1, "x": 1}, {"d": 2, "x": 1}:
        report = verdict(lanes, tmp_path, body, {**answer, "unmet_demand": wrong})
        assert report["code"] == "rejected"


def test_supply_serves_its_own_node(api):
    answer = api.solve(supply=entries(("a", 5, "stock")), **EXACT,
                       demand=entries(("a", 2, "here"), ("d", 3, "there")))
    assert rows_of(answer) == [("stock", "here", 2, 0), ("stock", "there", 3, 6)]
    assert sorted(s["path"] for s in answer["shipments"]) == [["a"], ["a", "b", "d"]]


def test_without_labels_a_node_is_netted(api):
    answer = api.solve(supply=entries(("a", 5, None)), demand=entries(("a", 2), ("d", 3)), **EXACT)
    assert rows_of(answer) == [("a", "d", 3, 6)]


def test_a_negative_entry_changes_sides(api):
    answer = api.solve(supply=entries(("a", 1, "in"), ("d", -3, "out")), balance="partial", **EXACT)
    assert rows_of(answer) == [("in", "out", 1, 2)] and answer["unmet_demand"] == {"out": 2}


def test_a_stock_without_limit(api):
    answer = api.solve(supply=entries(("a", 1e30, "well"), ("a", 2, "tank")), balance="partial",
                       demand=entries(("a", 1.5, "here"), ("d", 4, "there")), **EXACT)
    assert rows_of(answer) == [("well", "here", 1.5, 0), ("well", "there", 4, 8)]
    assert answer["unused_supply"] == {"well": 1e30, "tank": 2}


def test_scaled_amounts(api):
    answer = api.solve(supply=entries(("a", 1, "p"), ("a", 2, "q")), balance="normalize", **EXACT,
                       demand=entries(("a", 10, "r"), ("d", 20, "s")))
    assert [row[:2] for row in rows_of(answer)] == [("p", "r"), ("q", "s")]
    assert [row[2] for row in rows_of(answer)] == pytest.approx([1 / 3, 2 / 3], rel=1e-12)


def test_a_label_on_several_nodes(api, lanes, tmp_path):
    body = {"demand": entries(("a", 1, "Co"), ("b", 2, "Co"), ("b", 4, "Co"), ("c", 8, "d"),
                              ("d", 16), ("x", 32, 'only\u00e9"')), "balance": "partial", **EXACT}
    answer = api.solve(body)
    assert answer["unmet_demand"] == {"Co (a)": 1, "Co (b)": 6, "d (c)": 8, "d": 16,
                                      'only\u00e9"': 32}
    assert verdict(lanes, tmp_path, body, answer)["certified"]
    body["demand"] += entries(("y", 1, "Co (a)"))
    assert '"Co (a)"' in api.refusal("/v1/solve", body, 400, "invalid_request")["detail"]


@pytest.mark.parametrize("seed", range(40))
def test_each_entry_is_accounted_for_exactly(api, lanes, tmp_path, seed):
    draw = random.Random(seed)
    unit = Decimal(draw.choice(["1", "0.1", "0.001"]))
    sides = {side: [(draw.choice("abcd7x"), draw.randint(0, 99) * unit, f"{side}{i}")
                    for i in range(draw.randint(1, 9))] for side in ("supply", "demand")}
    body = {side: entries(*((node, float(amount), label) for node, amount, label in rows))
            for side, rows in sides.items()} | {"balance": "partial", **EXACT}
    response = api.post("/v1/solve", body)
    answer = json.loads(response.body, parse_float=Decimal)
    nodes = {label: node for rows in sides.values() for node, _, label in rows}
    totals = Counter({**answer["unused_supply"], **answer["unmet_demand"]})
    for shipment in answer["shipments"]:
        for end in "from", "to":
            assert nodes[shipment[f"{end}_id"]] == shipment[end]
            totals[shipment[f"{end}_id"]] += shipment["amount"]
    assert totals == {label: size for rows in sides.values() for _, size, label in rows if size}
    cost = sum(shipment["cost"] for shipment in answer["shipments"])
    assert float(cost) == pytest.approx(float(answer["cost"]))
    assert verdict(lanes, tmp_path, body, response.json)["certified"]


def test_an_assignment_repeats_labels(api):
    pairs = api.answer("/v1/assign", {"left": ["b", {"node": "x", "id": "van"}],
                                      "right": [{"node": "d", "id": 9}, "y"]})["pairs"]
    assert [(p.get("left_id"), p.get("right_id")) for p in pairs] == [(None, "9"), ("van", None)]


@pytest.mark.parametrize("number", ["7.0", "7e0", "70E-1", "7.00000000000000000000"])
def test_a_whole_number_is_an_id_however_it_is_written(api, number):
    assert api.answer("/v1/route", f'{{"from": "d", "to": {number}}}')["cost"] == 5
    body = f'{{"supply": {{"d": 1}}, "demand": [{{"node": {number}, "amount": 1}}]}}'
    assert api.solve(body)["cost"] == 5


@pytest.mark.parametrize("number", ["7.5", "9007199254740993.0", "1e300"])
def test_other_numbers_are_no_ids(api, number):
    api.refusal("/v1/route", f'{{"from": "d", "to": {number}}}', 400, "invalid_request")
