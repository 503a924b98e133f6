"""`verify` accepts a true answer and names the fault in each kind of false one."""
import json

import pytest

from harness import run, run_verify

LANES = """source,target,cost,reverse_cost
a,b,1,1
b,d,1,-1
a,c,2,2
c,d,3,3
"""
REQUEST = {"supply": {"a": 2}, "demand": {"d": 2}}
PARTIAL = {"supply": {"a": 2, "b": 2}, "demand": {"d": 2}, "balance": "partial"}
POTENTIALS = {"a": 2, "b": 1, "d": 0, "c": 1}


def flows(*steps, amount=2):
    return [{"edge": edge, "from": u, "to": v, "amount": amount} for edge, u, v in steps]


TRUE = {"status": "optimal", "cost": 4, "lower_bound": 4, "gap": 0, "flows": flows("1ab", "2bd"),
        "potentials": POTENTIALS, "stats": {"anything": [1, {}]}}
# Nothing leaves d, so its supply can only be dropped.
TRIFLE = {"supply": {"a": 2, "d": 1e-10}, "demand": {"b": 2, "c": 1e-10},
          "edges": [{"edge": 3, "closed": True}, {"edge": 4, "closed": True}]}
A_TO_B = {"flows": flows("1ab"), "cost": 2, "lower_bound": 2}
DETOUR = {"flows": flows("3ac", "4cd"), "cost": 10}


@pytest.fixture
def verify(tmp_path):
    def check(request, changes, without=()):
        answer = {key: value for key, value in {**TRUE, **changes}.items() if key not in without}
        return run_verify(tmp_path, LANES, request, answer)
    return check


@pytest.mark.parametrize("request_, changes", [
    (REQUEST, {}),
    (REQUEST, {"potentials": {node: p + 1e15 for node, p in POTENTIALS.items()}}),
    (REQUEST, {**DETOUR, "gap": 1.5, "status": "timeout"}),
    (REQUEST, {"lower_bound": 0, "gap": None, "status": "timeout"}),
    ({**REQUEST, "supply": {"a": 2.000001}}, {"residue": 2.000001 - 2}),
    ({**REQUEST, "balance": "normalize", "supply": {"a": 7}},
     {"flows": flows("1ab", "2bd", amount=1), "cost": 2, "lower_bound": 2}),
    ({**REQUEST, "edges": [{"edge": 2, "closed": True}]},
     {**DETOUR, "lower_bound": 10, "potentials": {"a": 5, "b": 5, "c": 3, "d": 0}}),
    (TRIFLE, {**A_TO_B, "residue": 2e-10}),
    ({"supply": {"a": 1e-6, "d": 1e8}, "demand": {"b": 1e-6, "d": 1e8}},
     {"flows": flows("1ab", amount=0.99995e-6), "cost": 0.99995e-6, "lower_bound": 0.99995e-6,
      "potentials": {**POTENTIALS, "a": 1.99995}}),
    (PARTIAL, {"flows": flows("2bd"), "cost": 2, "lower_bound": 2, "unused_supply": {"a": 2}}),
    ({**PARTIAL, "supply": [{"node": "a", "amount": 1e30}, {"node": "a", "amount": 5, "id": "z"}]},
     {"unused_supply": {"a": 1e30, "z": 5}}),
])
def test_true_answers(verify, request_, changes):
    assert verify(request_, changes)["certified"]


@pytest.mark.parametrize("missing, unproven", [("flows", "cost"), ("potentials", "lower_bound")])
def test_half_a_proof_is_no_certificate(verify, missing, unproven):
    report = verify(REQUEST, {}, without=[missing])
    assert report["valid"] and not report["certified"] and report[unproven] is None


@pytest.mark.parametrize("method", ["auto", "boost", "simplex"])
@pytest.mark.parametrize("lanes, request_", [
    ("b,a,0.702358464194202,-1\nc,b,0.0319231800451857,-1\nd,c,687396549622.44983,-1\n"
     "e,d,0.129173323969579,-1\nc,e,132385394435.11549,-1\n",
     {"supply": {"b": 3818682151448, "d": 37}, "demand": {"a": 3818682151485}}),
    ("c,a,159277486908.81445,159277486908.81445\nb,c,2.5801225104980188,2.5801225104980188\n",
     {"supply": {"a": 1422575804, "c": 61}, "demand": {"b": 61}, "balance": "partial"}),
    ("a,b,1,1\nc,d,1,1\ne,f,1,1\n",
     {"supply": [2 ** 53, 0, 1, 0, 1, 0], "demand": [0, 2 ** 53, 0, 1, 0, 1]}),
], ids=["far potentials", "far spare stock", "large whole totals"])
def test_bounds_stay_proven_where_doubles_run_short(tmp_path, method, lanes, request_):
    (tmp_path / "lanes.csv").write_text("source,target,cost,reverse_cost\n" + lanes)
    (tmp_path / "request.json").write_text(json.dumps(
        {**request_, "method": method, "epsilon": 0, "include": ["flows", "potentials"]}))
    answer = run("solve", "lanes.csv", "request.json", cwd=tmp_path).stdout
    (tmp_path / "answer.json").write_text(answer)
    report = run("verify", "lanes.csv", "request.json", "answer.json", cwd=tmp_path).stdout
    assert json.loads(report).get("certified"), answer + report


def test_what_is_no_answer(verify):
    assert "include" in verify(REQUEST, {}, without=["flows", "potentials"])["detail"]
    report = verify(REQUEST, {}, without=["cost"])
    assert (report["pointer"], report["document"]) == ("/cost", "answer")
    assert verify({"suply": {}}, {})["document"] == "request"
    assert verify(REQUEST, {"flows": flows("9ab")})["code"] == "unknown_edge"


@pytest.mark.parametrize("request_, changes, fault", [
    (REQUEST, {"cost": 4.001, "lower_bound": 4.001}, "flows cost 4"),
    (REQUEST, {"flows": flows("1ab")}, "out of node b"),
    (REQUEST, {"flows": flows("1ad")}, "open direction"),
    ({"supply": {"d": 2, "a": -2}}, {"flows": flows("2db", "1ba")}, "open direction"),
    ({**REQUEST, "edges": [{"edge": 2, "closed": True}]}, {}, "open direction"),
    ({**REQUEST, "edges": [{"edge": 2, "cost": 1.5}]}, {}, "flows cost 5"),
    (REQUEST, {"flows": flows("1ba", amount=-2)}, "not positive"),
    (REQUEST, {"flows": flows("1ab", amount=0.5)}, "whole number"),
    (REQUEST, {"flows": flows("1ab", "2bd", "3ac", "4cd", amount=1), "cost": 7}, "cycle"),
    (REQUEST, {"potentials": {"a": 2, "b": 1, "d": 0}}, "node c has no"),
    (REQUEST, {"potentials": {**POTENTIALS, "a": 2 + 1e-15}}, "along edge 1"),
    (REQUEST, {"potentials": {**POTENTIALS, "c": 3.5}}, "along edge 4"),
    (REQUEST, {**DETOUR, "lower_bound": 10}, "lower bound of 4"),
    ({"supply": {"a": 2.0, "c": 0.1}, "demand": {"d": 2, "c": 0.1}},
     {**DETOUR, "lower_bound": 10, "potentials": dict.fromkeys("abcd", 1e30)}, "lower bound of 0"),
    (REQUEST, DETOUR, "gap is 1.5, not 0"),
    (REQUEST, {**DETOUR, "gap": 1.5}, "status allows 1e-09"),
    (REQUEST, {**DETOUR, "gap": 1.5, "status": "within_epsilon"}, "status allows 0.01"),
    (REQUEST, {"residue": 1}, "residue"),
    (REQUEST, {"residue": 1e-10}, "residue"),
    (TRIFLE, {**A_TO_B, "residue": 1e-10}, "out of node c"),
    (TRIFLE, {**A_TO_B, "residue": 1e-8}, "residue"),
    ({**REQUEST, "supply": {"a": 3}}, {}, "has no answer"),
    ({**REQUEST, "supply": {"a": 2.00001}}, {"residue": 1e-5}, "has no answer"),
    (REQUEST, {"flows": [], "unused_supply": {"a": 2}, "unmet_demand": {"d": 2}}, "only partial"),
    (PARTIAL, {"unused_supply": {"b": 2}}, "lower bound of 2"),
    (PARTIAL, {"unused_supply": {"b": 3}}, "unused_supply gives 3"),
    (PARTIAL, {"unused_supply": {"b": 2}, "unmet_demand": {"c": 1}}, "unmet_demand gives 1"),
    (PARTIAL, {"flows": flows("2bd", amount=1), "cost": 1, "lower_bound": 1,
               "unused_supply": {"a": 2, "b": 1}, "unmet_demand": {"d": 1}}, "more could move"),
    # Only by taking a's unit back from d can d's neighbour c be of use.
    ({"supply": {"a": 2, "c": 2}, "demand": {"b": 2, "d": 2}, "balance": "partial",
      "edges": [{"edge": 3, "closed": True}]},
     {"unused_supply": {"c": 2}, "unmet_demand": {"b": 2}}, "from node c to node b"),
])
def test_false_answers(verify, request_, changes, fault):
    report = verify(request_, changes)
    assert report["code"] == "rejected" and fault in report["detail"]
